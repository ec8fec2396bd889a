//! From the Hasse–Witt matrix over F_p² to the Cartier matrix over F_p.
//!
//! See "Descent at inert primes" in `docs/algorithm.md`, whose symbols these are.

use crate::arith::field::FieldElement;
use crate::arith::linear::{self, Square};

/// The matrix of p-th powers: σ(m).
#[inline(always)]
pub fn conjugate<F: FieldElement>(m: &Square<F, 3>) -> Square<F, 3> {
    let mut conjugate = *m;
    for entry in conjugate.as_flattened_mut() {
        *entry = entry.frobenius();
    }
    conjugate
}

/// The Cartier matrix A = −σ(B)⁻¹ W B in the basis Xω, Yω, Zω. None unless it lies over F_p.
///
/// `b[j][a]` is the coefficient of x^j in ψ_a. The true change of basis is cB for a constant c. Our
/// ψ runs from a point to its conjugate through a rational pole, which makes c a rational multiple
/// of √D. So c/σ(c) = −1, and that is the sign.
#[inline(always)]
pub fn cartier_matrix<F: FieldElement>(w: &Square<F, 3>, b: &Square<F, 3>) -> Option<Square<F, 3>> {
    let conjugate_inverse = linear::inverse(&conjugate(b))?;
    let mut a = linear::product(&conjugate_inverse, &linear::product(w, b));
    for entry in a.as_flattened_mut() {
        if !(*entry - entry.frobenius()).is_zero() {
            return None;
        }
        *entry = -*entry;
    }
    Some(a)
}

/// If h is even, the eigenvalue of A on x dx/y. The middle row of B is rational, so only the sign changes.
#[inline(always)]
pub fn descended_middle<F: FieldElement>(w: &Square<F, 3>) -> F {
    -w[1][1]
}
