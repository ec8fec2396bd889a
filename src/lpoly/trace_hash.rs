//! The trace hash of the LMFDB, which isogenous Jacobians share.
//!
//! It is Σ a_p c_p modulo M = 2^61 − 1, over the primes between 2^12 and 2^13. Here a_p = −a1, and
//! c_p = ⌊π Mᵉ⌋ for the e-th of those primes. It is due to Booker, Sijsling, Sutherland, Voight and Yasaki.

use super::count;
use super::polynomial::LPolynomial;
use crate::arith::primes::SMALL_PRIMES;
use crate::curve::{Curve, Reduction};
use rug::Integer;
use rug::ops::Pow;
use std::ops::Range;
use std::sync::LazyLock;

const MODULUS: u64 = (1 << 61) - 1;
const PRIMES: Range<u64> = 1 << 12..1 << 13;

struct Weight {
    p: u32,
    c: u64,
}

/// The c_p are the digits of π in base M, after the point.
static WEIGHTS: LazyLock<Vec<Weight>> = LazyLock::new(|| {
    let is_used = |&p: &u32| PRIMES.contains(&u64::from(p));
    let primes: Vec<u32> = SMALL_PRIMES.iter().copied().filter(is_used).collect();
    // One more digit absorbs the rounding, which is below 2^20.
    let scale = Integer::from(MODULUS).pow(primes.len() as u32 + 1);
    // Machin's formula.
    let mut pi: Integer = arccotangent(5, &scale) * 16 - arccotangent(239, &scale) * 4;
    let mut weights = Vec::new();
    for &p in primes.iter().rev() {
        pi /= MODULUS;
        let c = Integer::from(&pi % MODULUS).to_u64_wrapping();
        weights.push(Weight { p, c });
    }
    weights.reverse();
    weights
});

/// scale · arctan(1/x), by its series.
fn arccotangent(x: u32, scale: &Integer) -> Integer {
    let mut sum = Integer::new();
    let mut power = Integer::from(scale / x);
    let mut denominator = 1u32;
    while power != 0 {
        sum += Integer::from(&power / denominator);
        power /= -i64::from(x * x);
        denominator += 2;
    }
    sum
}

/// The sum over the L-polynomials so far.
#[derive(Default)]
pub struct TraceHash {
    /// Σ −a1·c_p, not reduced.
    sum: i128,
}

impl TraceHash {
    pub fn push(&mut self, polynomial: &LPolynomial) {
        self.add(polynomial.p(), polynomial.coefficients()[0]);
    }

    fn add(&mut self, p: u32, a1: i64) {
        if PRIMES.contains(&u64::from(p))
            && let Ok(position) = WEIGHTS.binary_search_by_key(&p, |weight| weight.p)
        {
            self.sum -= i128::from(a1) * i128::from(WEIGHTS[position].c);
        }
    }

    /// The hash, once all good primes below `bound` have been given. None if that is too low, or if
    /// the reduction at a bad prime of the sum is worse than nodal.
    pub fn finish(mut self, curve: &Curve, bad_primes: &[u32], bound: u64) -> Option<u64> {
        if bound < PRIMES.end {
            return None;
        }
        for &p in bad_primes
            .iter()
            .filter(|&&p| PRIMES.contains(&u64::from(p)))
        {
            let reduction = curve.reduce_equations(p).filter(is_irreducible_and_nodal)?;
            // On a stable model the trace counts the points, as at a good prime.
            self.add(p, count::trace(&reduction));
        }
        Some(self.sum.rem_euclid(MODULUS.into()) as u64)
    }
}

/// Whether h has no triple root, and is not a constant times a square. Roots at infinity count.
fn is_irreducible_and_nodal(reduction: &Reduction) -> bool {
    let h = reduction.polynomial();
    let repeated = h.gcd(&h.derivative());
    let nodes = repeated.degree() + i32::from(h.degree() == 6);
    h.degree() >= 6 && repeated.is_squarefree() && nodes < 4
}
