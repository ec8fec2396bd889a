//! The model with two rational points at infinity, on which the group law runs.

use super::formulas::Typical;
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::polynomial::translate;
use crate::curve::Reduction;
use std::array::from_fn;

/// y² = x⁸ + h₆x⁶ + … + h₀
#[derive(Clone, Copy, Debug)]
pub struct Balanced {
    /// h₀ to h₆.
    pub(super) h: [Fp; 7],
    /// 1 if this is a model of the given curve, and −1 if of its quadratic twist.
    pub sign: i64,
}

impl Balanced {
    /// The model with the points over x₀ at infinity. None if h(x₀) = 0.
    ///
    /// Making it monic divides by h(x₀), which twists the curve unless that is a square.
    pub fn new(curve: &Reduction, x0: Fp) -> Option<Self> {
        let Reduction(h) = curve.with_infinity_at(x0);
        let sign = h[8].character();
        if sign == 0 {
            return None;
        }
        let scale = h[8].inverse();
        let mut monic = h.map(|c| c * scale);
        // x → x − h₇/8 removes the term in x⁷.
        let shift = -monic[7].half().half().half();
        translate(&mut monic, shift);
        Some(Self {
            h: from_fn(|i| monic[i]),
            sign,
        })
    }

    pub(super) fn field(&self) -> PrimeField {
        self.h[0].field()
    }

    /// V₀, V₁ and V₂, where V = x⁴ + V₂x² + V₁x + V₀ is the polynomial part of √h.
    /// So h − V² has degree at most 3.
    pub(super) fn square_root(&self) -> [Fp; 3] {
        let v2 = self.h[6].half();
        let v1 = self.h[5].half();
        let v0 = (self.h[4] - v2 * v2).half();
        [v0, v1, v2]
    }

    /// 2δ, the smallest multiple of δ that can be typical. None if it is not.
    ///
    /// Its points are the zeros of y + V. So u is h − V² made monic, and v is −V modulo u.
    pub(super) fn two_delta(&self) -> Option<Typical<Fp>> {
        let h = &self.h;
        let [v0, v1, v2] = self.square_root();
        let leading = h[3] - (v1 + v1) * v2;
        if leading.is_zero() {
            return None;
        }
        let scale = leading.inverse();
        let u0 = (h[0] - v0 * v0) * scale;
        let u1 = (h[1] - (v0 + v0) * v1) * scale;
        let u2 = (h[2] - v1 * v1 - (v0 + v0) * v2) * scale;
        Some(Typical {
            u: [u0, u1, u2],
            v: [-v0 - u2 * u0, u0 - v1 - u2 * u1, u1 - v2 - u2 * u2],
        })
    }
}
