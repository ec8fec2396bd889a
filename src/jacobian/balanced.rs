//! The model with two rational points at infinity, on which the group law runs.

use super::formulas::Typical;
use crate::arith::field::FieldElement;
use crate::arith::polynomial::translate;

/// y² = x⁸ + h₆x⁶ + … + h₀
#[derive(Clone, Copy, Debug)]
pub struct Balanced<F> {
    /// h₀ to h₆.
    pub h: [F; 7],
    /// What h was divided by to make it monic. That twists the curve unless it is a square.
    /// If it is zero, this is no model at all.
    pub twist: F,
}

/// 2δ, which is typical unless the denominator is zero.
pub struct TwoDelta<F> {
    pub class: Typical<F>,
    pub denominator: F,
}

impl<F: FieldElement> Balanced<F> {
    /// The model of y² = h(x) with the points over x₀ at infinity. Its twist is h(x₀).
    #[inline(always)]
    pub fn at(mut h: [F; 9], x0: F) -> Self {
        translate(&mut h, x0);
        h.reverse();
        let twist = h[8];
        let scale = twist.inverse();
        for coefficient in &mut h {
            *coefficient = *coefficient * scale;
        }
        // x → x − h₇/8 removes the term in x⁷.
        let shift = -h[7].half().half().half();
        translate(&mut h, shift);
        let [h @ .., _, _] = h;
        Self { h, twist }
    }

    /// V₀, V₁ and V₂, where V = x⁴ + V₂x² + V₁x + V₀ is the polynomial part of √h.
    /// So h − V² has degree at most 3.
    #[inline(always)]
    pub fn square_root(&self) -> [F; 3] {
        let v2 = self.h[6].half();
        let v1 = self.h[5].half();
        let v0 = (self.h[4] - v2 * v2).half();
        [v0, v1, v2]
    }

    /// The smallest multiple of δ that can be typical.
    ///
    /// Its points are the zeros of y + V. So u is h − V² made monic, and v is −V modulo u.
    #[inline(always)]
    pub fn two_delta(&self) -> TwoDelta<F> {
        let h = &self.h;
        let [v0, v1, v2] = self.square_root();
        let denominator = h[3] - (v1 + v1) * v2;
        let scale = denominator.inverse();
        let u0 = (h[0] - v0 * v0) * scale;
        let u1 = (h[1] - (v0 + v0) * v1) * scale;
        let u2 = (h[2] - v1 * v1 - (v0 + v0) * v2) * scale;
        let class = Typical {
            u: [u0, u1, u2],
            v: [-v0 - u2 * u0, u0 - v1 - u2 * u1, u1 - v2 - u2 * u2],
        };
        TwoDelta { class, denominator }
    }
}
