//! The primes just under 2^49 that transforms work modulo, and their roots of unity.

use rug::Integer;
use rug::integer::IsPrime;
use std::sync::{LazyLock, OnceLock};

/// The most that [`crate::arith::lanes::Modulo`] allows.
const PRIME_BITS: usize = 49;

/// Each prime has roots of unity of order 2^30, which is beyond any transform that fits in memory.
const TWO_ADICITY: usize = 30;

/// A given D is a square modulo about half of the primes, and three are needed. With this many,
/// about one D in 56,000 has too few, and its products take a slower path.
const PRIME_COUNT: usize = 24;

/// All transforms of up to 2^this points share one set of twiddles. It affects only memory.
const SMALLEST_TWIDDLES_LOG: u32 = 8;

pub struct TransformPrime {
    pub p: u64,
    /// Of order 2^`TWO_ADICITY`.
    root_of_unity: u64,
    /// For each log₂ of a size, once it has been needed.
    twiddles: [OnceLock<Twiddles>; TWO_ADICITY + 1],
}

/// The roots of unity w\[j\] of a transform, and their inverses, at most p/2 in size.
///
/// A transform descends a tree of moduli. Node j holds a polynomial modulo xⁿ − w\[j\]², and its
/// children, the nodes 2j and 2j + 1, hold it modulo x^(n/2) ∓ w\[j\]. As w\[0\] = 1, node 0 is
/// xⁿ − 1 and node 1 is xⁿ + 1, at every level.
pub struct Twiddles {
    pub p: f64,
    pub forward: Vec<f64>,
    pub inverse: Vec<f64>,
}

/// The largest primes below 2^49 that are 1 modulo 2^30, largest first.
pub static TRANSFORM_PRIMES: LazyLock<Vec<TransformPrime>> = LazyLock::new(|| {
    let candidates = (0..1u64 << (PRIME_BITS - TWO_ADICITY))
        .rev()
        .map(|k| (k << TWO_ADICITY) + 1);
    // GMP's test has no false positive below 2^64.
    let primes = candidates.filter(|&p| Integer::from(p).is_probably_prime(1) != IsPrime::No);
    primes.take(PRIME_COUNT).map(TransformPrime::new).collect()
});

impl TransformPrime {
    fn new(p: u64) -> Self {
        let non_square = (2..)
            .find(|&a| Integer::from(a).jacobi(&p.into()) < 0)
            .expect("p is an odd prime");
        let mut prime = Self {
            p,
            root_of_unity: 0,
            twiddles: [const { OnceLock::new() }; TWO_ADICITY + 1],
        };
        prime.root_of_unity = prime.pow(non_square, p >> TWO_ADICITY);
        prime
    }

    pub fn mul(&self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.p)) as u64
    }

    fn pow(&self, base: u64, exponent: u64) -> u64 {
        let mut power = 1;
        for bit in (0..=exponent.ilog2()).rev() {
            power = self.mul(power, power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }

    fn inverse(&self, a: u64) -> u64 {
        self.pow(a, self.p - 2)
    }

    /// 1/a, between −p/2 and p/2.
    pub fn balanced_inverse(&self, a: u64) -> f64 {
        self.balanced(self.inverse(a % self.p))
    }

    /// 1/n, for a power of two n.
    pub fn inverse_of_size(&self, n: usize) -> u64 {
        self.p - (self.p - 1) / n as u64
    }

    /// The representative between −p/2 and p/2.
    pub fn balanced(&self, a: u64) -> f64 {
        if a > self.p / 2 {
            a as f64 - self.p as f64
        } else {
            a as f64
        }
    }

    /// The twiddles for transforms of up to `size` points.
    pub fn twiddles(&self, size: usize) -> &Twiddles {
        let log_size = size.next_power_of_two().ilog2().max(SMALLEST_TWIDDLES_LOG) as usize;
        self.twiddles[log_size].get_or_init(|| Twiddles {
            p: self.p as f64,
            forward: self.bit_reversed_powers(self.root_of_unity, log_size),
            inverse: self.bit_reversed_powers(self.inverse(self.root_of_unity), log_size),
        })
    }

    /// Half of the roots of unity of order dividing 2^log_size, in bit-reversed order.
    /// `root` has order 2^`TWO_ADICITY`.
    fn bit_reversed_powers(&self, root: u64, log_size: usize) -> Vec<f64> {
        let mut powers = Vec::with_capacity(1 << (log_size - 1));
        powers.push(1);
        for level in 2..=log_size {
            // This has order 2^level.
            let step = self.pow(root, 1 << (TWO_ADICITY - level));
            for j in 0..powers.len() {
                powers.push(self.mul(powers[j], step));
            }
        }
        powers.into_iter().map(|w| self.balanced(w)).collect()
    }
}
