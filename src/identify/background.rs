//! What the equations of a curve add to its L-polynomials.

use crate::curve::{Curve, Involution};
use crate::sato_tate::{Background, NumberField, Statistics};
use rug::{Integer, Rational};
use std::sync::Arc;

impl Statistics {
    /// Statistics for the L-polynomials of this curve, from the first prime on. Its equations give
    /// further proofs, and say how many primes may mislead. A survey uses these.
    pub fn of_curve(curve: &Curve, field: Option<NumberField>) -> Self {
        Self::with_background(Arc::new(curve.clone()), field)
    }
}

impl Background for Curve {
    fn size(&self) -> u64 {
        let bits = |c: &Rational| c.numer().significant_bits() + c.denom().significant_bits() - 1;
        self.nonzero_coefficients().map(bits).map(u64::from).sum()
    }

    fn involutions(&self) -> Vec<Involution> {
        Curve::involutions(self)
    }

    fn bad_factors(&self) -> Option<Vec<Integer>> {
        Some(self.odd_bad_factors(None))
    }
}
