//! From the Hasse–Witt matrix over F_p² to the Cartier matrix over F_p.
//!
//! See "Descent at inert primes" in `docs/algorithm.md`, whose symbols these are.

use crate::arith::field::{FieldElement, Fp, Fp2};
use crate::arith::linear::{self, Square};

/// The matrix of p-th powers: σ(m).
pub fn conjugate(m: &Square<Fp2, 3>) -> Square<Fp2, 3> {
    m.map(|row| row.map(Fp2::frobenius))
}

/// The Cartier matrix A = −σ(B)⁻¹ W B in the basis Xω, Yω, Zω. None unless it lies over F_p.
///
/// `b[j][a]` is the coefficient of x^j in ψ_a. The true change of basis is cB for a constant c. Our
/// ψ runs from a point to its conjugate through a rational pole, which makes c a rational multiple
/// of √D. So c/σ(c) = −1, and that is the sign.
pub fn cartier_matrix(w: &Square<Fp2, 3>, b: &Square<Fp2, 3>) -> Option<Square<Fp, 3>> {
    let conjugate_inverse = linear::inverse(&conjugate(b))?;
    let minus_a = linear::product(&conjugate_inverse, &linear::product(w, b));
    let [first, second, third] = minus_a.map(|row| in_prime_field(row.map(|x| -x)));
    Some([first?, second?, third?])
}

/// None unless all three lie in F_p.
pub fn in_prime_field([x, y, z]: [Fp2; 3]) -> Option<[Fp; 3]> {
    Some([
        x.in_prime_field()?,
        y.in_prime_field()?,
        z.in_prime_field()?,
    ])
}
