//! The primes just under 2^49 that transforms work modulo, and their roots of unity.

use crate::arith::integers::sqrt_mod;
use rug::Integer;
use rug::integer::IsPrime;
use std::sync::{LazyLock, OnceLock};

/// Each prime has roots of unity of order 2^30.
const TWO_ADICITY: usize = 30;

pub struct TransformPrime {
    pub p: u64,
    root_of_unity: u64,
    twiddles: [OnceLock<Twiddles>; TWO_ADICITY + 1],
}

/// Block j of a transform holds a polynomial modulo xⁿ − w\[j\]². Its halves, the blocks 2j and
/// 2j + 1, hold it modulo x^(n/2) ∓ w\[j\]. All entries are at most p/2 in size.
pub struct Twiddles {
    pub p: f64,
    pub forward: Vec<f64>,
    pub inverse: Vec<f64>,
}

static PRIMES: LazyLock<Vec<TransformPrime>> = LazyLock::new(|| {
    let candidates = (0..1u64 << (49 - TWO_ADICITY))
        .rev()
        .map(|k| (k << TWO_ADICITY) + 1);
    // GMP's test has no false positive below 2^64.
    let primes = candidates.filter(|&p| Integer::from(p).is_probably_prime(1) != IsPrime::No);
    primes.take(24).map(TransformPrime::new).collect()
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
        (0..=exponent.ilog2()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 {
                self.mul(square, base)
            } else {
                square
            }
        })
    }

    fn inverse(&self, a: u64) -> u64 {
        self.pow(a, self.p - 2)
    }

    /// 1/n, for a power of two n.
    pub fn inverse_of_size(&self, n: usize) -> u64 {
        self.p - (self.p - 1) / n as u64
    }

    pub fn balanced(&self, a: u64) -> f64 {
        if a > self.p / 2 {
            a as f64 - self.p as f64
        } else {
            a as f64
        }
    }

    /// The twiddles for transforms of up to `size` points.
    pub fn twiddles(&self, size: usize) -> &Twiddles {
        let log = size.next_power_of_two().ilog2().max(8) as usize;
        let table = |root: u64| {
            let mut table = vec![1];
            for level in 2..=log {
                let step = self.pow(root, 1 << (TWO_ADICITY - level));
                table.extend(
                    (0..table.len())
                        .map(|j| self.mul(table[j], step))
                        .collect::<Vec<_>>(),
                );
            }
            table.into_iter().map(|w| self.balanced(w)).collect()
        };
        self.twiddles[log].get_or_init(|| Twiddles {
            p: self.p as f64,
            forward: table(self.root_of_unity),
            inverse: table(self.inverse(self.root_of_unity)),
        })
    }
}

/// Three primes p₀, p₁, p₂, with what the Chinese remainder theorem needs.
pub struct Basis {
    pub primes: [&'static TransformPrime; 3],
    /// A square root of D modulo each.
    pub roots: [u64; 3],
    pub inverse_roots: [f64; 3],
    /// 1/p₀ mod p₁, 1/p₀ mod p₂ and 1/p₁ mod p₂.
    pub garner: [f64; 3],
    /// The digits of p₀ and of p₀p₁.
    pub weights: [[f64; 5]; 2],
}

impl Basis {
    pub fn for_integers() -> &'static Self {
        static BASIS: LazyLock<Basis> =
            LazyLock::new(|| Basis::splitting(&1.into()).expect("1 is a square"));
        &BASIS
    }

    /// Primes at which `d` is a nonzero square, so that Z[√D] becomes two copies of F_p.
    pub fn splitting(d: &Integer) -> Option<Self> {
        let root = |prime: &TransformPrime| {
            sqrt_mod(d, &prime.p.into())?
                .to_u64()
                .filter(|&root| root != 0)
        };
        let mut suitable = PRIMES
            .iter()
            .filter_map(|prime| Some((prime, root(prime)?)));
        let chosen = [suitable.next()?, suitable.next()?, suitable.next()?];
        let primes @ [p0, p1, p2] = chosen.map(|(prime, _)| prime);
        let inverse = |a: u64, prime: &TransformPrime| prime.balanced(prime.inverse(a % prime.p));
        let weights = [Integer::from(p0.p), Integer::from(p0.p) * p1.p].map(|weight| {
            let digits = super::row::digits_of(&weight);
            std::array::from_fn(|i| digits.get(i).map_or(0.0, |&digit| digit.into()))
        });
        Some(Self {
            primes,
            roots: chosen.map(|(_, root)| root),
            inverse_roots: chosen.map(|(prime, root)| inverse(root, prime)),
            garner: [inverse(p0.p, p1), inverse(p0.p, p2), inverse(p1.p, p2)],
            weights,
        })
    }
}
