//! What one prime says of the algebras, in a form that takes nanoseconds to combine.
//!
//! Each algebra has a word. Its bits stand for the fields that the prime allows as the first centre
//! other than Q, hashed by their discriminants. The true field has its bit set at every prime. So an
//! algebra is ruled out once the words of some primes have no bit in common. That is a part of what
//! [`UpperBound`](super::UpperBound) proves from the same primes.

use super::algebra::{ALGEBRAS, Algebra, CentreKind, Letters};
use super::dealing::allowed_centres;
use super::frobenius::{SimpleFactor, simple_factors};
use crate::lpoly::LPolynomial;

const ANY_FIELD: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature([u32; ALGEBRAS.len()]);

fn word(algebra: &Algebra, factors: &[SimpleFactor]) -> u32 {
    let block = algebra
        .blocks
        .iter()
        .position(|block| block.centre != CentreKind::Rational);
    let mut word = 0;
    for centres in allowed_centres(algebra, factors) {
        word |= match block.and_then(|block| centres[block].as_ref()) {
            Some(field) => 1 << (field.fingerprint() % u32::BITS),
            None => ANY_FIELD,
        };
    }
    word
}

impl Signature {
    /// It allows the algebras with these letters, and no others.
    pub fn allowing(sought: Letters) -> Self {
        Self(ALGEBRAS.each_ref().map(|algebra| {
            if sought.contains(algebra.letter) {
                ANY_FIELD
            } else {
                0
            }
        }))
    }

    /// Which of the algebras with these letters a prime allows.
    pub fn of(polynomial: &LPolynomial, sought: Letters) -> Self {
        let Some(factors) = simple_factors(polynomial) else {
            return Self::allowing(sought);
        };
        Self(ALGEBRAS.each_ref().map(|algebra| {
            if sought.contains(algebra.letter) {
                word(algebra, &factors)
            } else {
                0
            }
        }))
    }

    /// Keeps what both allow, and says whether anything is left.
    #[inline]
    pub fn narrow(&mut self, other: &Self) -> bool {
        let mut any = 0;
        for (ours, theirs) in self.0.iter_mut().zip(other.0) {
            *ours &= theirs;
            any |= *ours;
        }
        any != 0
    }
}
