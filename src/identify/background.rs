//! What the equations of a curve add to its L-polynomials.

use crate::arith::integers::coprime_factors;
use crate::curve::{Curve, Involution};
use crate::notation::{Equations, Sparse};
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

fn coefficients(curve: &Curve) -> impl Iterator<Item = &Rational> {
    let polynomials: [&Sparse; 2] = match curve.equations() {
        Equations::Cover { f, g } => [f, g],
        Equations::Hyperelliptic { q, r } => [q, r],
    };
    polynomials
        .into_iter()
        .flat_map(Sparse::terms)
        .map(|(_, c)| c)
}

impl Background for Curve {
    fn size(&self) -> u64 {
        let bits = |c: &Rational| c.numer().significant_bits() + c.denom().significant_bits() - 1;
        coefficients(self).map(bits).map(u64::from).sum()
    }

    fn involutions(&self) -> Vec<Involution> {
        Curve::involutions(self)
    }

    fn bad_factors(&self) -> Option<Vec<Integer>> {
        // A twist by a number that will not factor still shows that number in a coefficient.
        let hints: Vec<&Integer> = coefficients(self)
            .flat_map(|c| [c.numer(), c.denom()])
            .collect();
        let mut factors = coprime_factors(&self.multiple_of_bad_primes(), &hints);
        factors.retain(Integer::is_odd);
        Some(factors)
    }
}
