//! The group J(F_p), and searches in it.
//!
//! The curve is y² = h(x) with h monic of degree 8, so it has two points ∞₊ and ∞₋ at infinity.
//! A class is D − 2∞₊ − ∞₋ for an effective divisor D of degree 3, and δ is the class of ∞₊ − ∞₋.

mod batch;
mod formulas;
mod group;
mod search;
mod sylow;
#[cfg(test)]
mod tests;
mod two_torsion;

pub use batch::WIDTH;
pub use group::{Divisor, Jacobian};
pub use search::{Query, search};
pub use sylow::Subgroup;
pub use two_torsion::TwoTorsion;

use crate::arith::field::{FieldElement, Fp};
use crate::arith::polynomial::translate;
use crate::curve::Reduction;

/// y² = x⁸ + h₆x⁶ + … + h₀, as h₀ to h₆.
#[derive(Clone, Copy, Debug)]
pub struct Balanced([Fp; 7]);

impl Balanced {
    /// The model with the points over x₀ at infinity, and the character of h(x₀). Where that is −1
    /// it is a model of the quadratic twist. None if h(x₀) = 0.
    pub fn new(curve: &Reduction, x0: Fp) -> Option<(Self, i64)> {
        let h = curve.with_infinity_at(x0).0;
        let (sign, scale) = (h[8].character(), h[8].inverse());
        let mut h = h.map(|c| c * scale);
        let shift = -h[7].half().half().half();
        translate(&mut h, shift);
        (sign != 0).then(|| (Self(std::array::from_fn(|i| h[i])), sign))
    }

    /// The low coefficients of the monic quartic V with h − V² of degree at most 3. It has no x³.
    fn square_root(&self) -> [Fp; 3] {
        let v2 = self.0[6].half();
        [(self.0[4] - v2 * v2).half(), self.0[5].half(), v2]
    }
}
