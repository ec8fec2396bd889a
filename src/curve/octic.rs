//! Binary forms of degree 8 over Z: the right side of y² = h(x).

use super::discriminant::discriminant;
use super::vector::nearest_quotient;
use crate::arith::field::{FieldElement, PrimeField};
use crate::arith::integer_polynomial::translate;
use crate::arith::integers::{gcd_of, split_off};
use crate::arith::polynomial::Polynomial;
use crate::arith::quadratic::Quadratic;
use crate::error::Result;
use crate::notation::{Sparse, completed_square};
use rug::Integer;
use rug::ops::Pow;
use std::array::from_fn;

/// The degree of the discriminant in the coefficients: 2(n − 1) for a form of degree n = 8.
pub const DISCRIMINANT_DEGREE: u32 = 14;

/// The p-adic precision of coefficients that are known exactly.
pub const EXACT: u32 = u32::MAX;

/// The substitution x → px multiplies the discriminant by p^56, and each p taken out of h divides
/// it by p^14. So it gains only if this many come out, which needs a cluster of as many roots that
/// agree modulo p.
const CLUSTER_SIZE: u32 = 5;

/// A step of [`Octic::reduced`] must shrink the sum of the squares of the coefficients below this
/// fraction of itself. Any fraction below 1 bounds the steps by a multiple of the length of h.
/// This one is a tuned value, and the choice of the model depends on it.
const SHRINK_NUMERATOR: u32 = 8;
const SHRINK_DENOMINATOR: u32 = 9;

/// Coefficients, constant first.
#[derive(Clone, Debug, PartialEq)]
pub struct Octic(pub [Integer; 9]);

impl Octic {
    /// 4r + q², times a square that clears its denominators.
    pub fn new(q: &Sparse, r: &Sparse) -> Result<Self> {
        let h = completed_square(q, r)?;
        let scale = h.denominator().square();
        let coefficients = from_fn(|i| h.scaled_coefficient([i as u32, 0, 0, 0], &scale));
        Ok(Self(coefficients))
    }

    /// Up to sign and a power of 2.
    pub fn discriminant(&self) -> Integer {
        let Quadratic([rational_part, _]) = discriminant(&self.over_k(), &Integer::ZERO);
        rational_part
    }

    /// The coefficients as elements of any Z[√D].
    pub fn over_k(&self) -> [Quadratic; 9] {
        self.0.each_ref().map(Quadratic::rational)
    }

    /// The degree in x of a form with distinct roots: 7 if one of them is at infinity.
    pub fn degree(&self) -> usize {
        if self.0[8] == 0 { 7 } else { 8 }
    }

    /// h(x + shift)
    pub fn translated(&self, shift: &Integer) -> Self {
        let mut h = self.0.clone();
        translate(&mut h, shift);
        Self(h)
    }

    /// x⁸ h(1/x)
    pub fn reversed(&self) -> Self {
        Self(from_fn(|i| self.0[8 - i].clone()))
    }

    /// Replaces h(x) by h(px).
    pub fn scale_variable(&mut self, p: u32) {
        for (coefficient, i) in self.0.iter_mut().zip(0u32..) {
            *coefficient *= Integer::from(p).pow(i);
        }
    }

    /// Divides by the largest power of p, and returns its exponent. None for the zero form.
    fn remove_powers_of(&mut self, p: u32) -> Option<u32> {
        let content = gcd_of(&self.0);
        if content == 0 {
            return None;
        }
        let (_, exponent) = split_off(&content, &p.into());
        let power = Integer::from(p).pow(exponent);
        for coefficient in &mut self.0 {
            coefficient.div_exact_mut(&power);
        }
        Some(exponent)
    }

    /// Lowers the power of p in the discriminant as far as changes of x can, and returns the
    /// exponent of the power of p that was divided out.
    ///
    /// The coefficients are known modulo p^`precision`. None if that is too little to decide.
    pub fn minimise_at(&mut self, p: u32, precision: u32) -> Option<u32> {
        let mut removed = self.remove_powers_of(p)?;
        while removed < precision {
            let Some(mut h) = self.centred_on_cluster(p) else {
                return Some(removed);
            };
            h.scale_variable(p);
            let exponent = h.remove_powers_of(p)?;
            if exponent < CLUSTER_SIZE {
                let is_certain = removed + CLUSTER_SIZE <= precision;
                return is_certain.then_some(removed);
            }
            *self = h;
            removed += exponent;
        }
        None
    }

    /// The form with a root of multiplicity at least [`CLUSTER_SIZE`] modulo p moved to zero, if
    /// it has one.
    fn centred_on_cluster(&self, p: u32) -> Option<Self> {
        let field = PrimeField::new(p);
        let mut h = Polynomial::new(field, self.0.iter().map(|c| field.of_big(c)));
        let roots_at_infinity = 8 - h.degree();
        if roots_at_infinity >= CLUSTER_SIZE as i32 {
            return Some(self.reversed());
        }

        // Each gcd lowers a multiplicity by one, unless p divides it. So the cluster survives,
        // and if p exceeds the degree then no other root does.
        for _ in 1..CLUSTER_SIZE {
            h = h.gcd(&h.derivative());
        }
        let degree = h.degree();
        if degree == 0 {
            return None;
        }
        let candidates = if p < 8 {
            0..p
        } else {
            // What is left is a power of x − root.
            let sum_of_roots = -h.at(degree as usize - 1);
            let root = (sum_of_roots * field.of(degree.into()).inverse()).value();
            root..root + 1
        };
        candidates
            .map(|root| self.translated(&root.into()))
            .find(|moved| moved.has_cluster_at_zero(p))
    }

    fn has_cluster_at_zero(&self, p: u32) -> bool {
        let low_coefficients = &self.0[..CLUSTER_SIZE as usize];
        low_coefficients.iter().all(|c| c.is_divisible_u(p))
    }

    /// An equivalent form under GL₂(Z) with small coefficients, by descent. It stops when the gain
    /// is slight: unit steps would shrink x⁷ + c a little at a time, for c^(1/7) steps.
    pub fn reduced(mut self) -> Self {
        loop {
            let best = [self.neighbours(), self.reversed().neighbours()]
                .into_iter()
                .flatten()
                .min_by_key(Self::sum_of_squares)
                .expect("there are six neighbours");
            let threshold = self.sum_of_squares() * SHRINK_NUMERATOR;
            if best.sum_of_squares() * SHRINK_DENOMINATOR >= threshold {
                return self;
            }
            self = best;
        }
    }

    /// The translates by the mean of the roots, which takes many unit steps at once, and by ±1.
    fn neighbours(&self) -> [Self; 3] {
        let degree = self.degree();
        let denominator = Integer::from(&self.0[degree] * degree);
        let mean = -nearest_quotient(&self.0[degree - 1], &denominator);
        [mean, 1.into(), (-1).into()].map(|shift| self.translated(&shift))
    }

    fn sum_of_squares(&self) -> Integer {
        self.0.iter().map(|c| c.clone().square()).sum()
    }
}
