//! J\[2\], from the way Frobenius permutes the eight roots of h.
//!
//! The points of order 2 are the sets of an even number of roots, modulo complements.

use crate::arith::field::{FieldElement, Fp};
use crate::arith::linear::{Square, product, transpose};
use crate::arith::polynomial::Polynomial;
use crate::curve::Reduction;
use std::array::from_fn;
use std::iter::repeat_n;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TwoTorsion {
    /// a1, a2 and a3 modulo 2.
    pub parities: [i64; 3],
    /// The dimension of J(F_p)\[2\], which is also that of the twist.
    pub rank: u32,
}

impl TwoTorsion {
    /// For p ≥ 11, so that a number of roots is determined by its residue.
    pub fn of(curve: &Reduction) -> Self {
        let degrees = factor_degrees(curve);

        // L_p = Π (1 + T^d) / (1 + T)² modulo 2, over the degrees d. Bit i stands for T^i.
        let mut numerator = 1u32;
        for degree in &degrees {
            numerator ^= numerator << degree;
        }
        // Up to T³, dividing by (1 + T)² is multiplying by 1 + T².
        let l_polynomial = numerator ^ (numerator << 2);
        let parities = [1, 2, 3].map(|i| i64::from(l_polynomial >> i & 1));

        // Unions of k orbits span k dimensions, and complements take one away. If some orbit is
        // odd, evenness takes another. If none is, there is one more instead, from a set of four
        // roots that Frobenius sends to its complement.
        let orbits = degrees.len() as u32;
        let rank = if degrees.iter().all(|degree| degree % 2 == 0) {
            orbits
        } else {
            orbits - 2
        };
        Self { parities, rank }
    }
}

/// The degrees of the irreducible factors of h as a binary octic.
fn factor_degrees(curve: &Reduction) -> Vec<u32> {
    // The trace of the k-th power of Frobenius counts the roots in F_(p^k).
    let frobenius = frobenius_matrix(curve);
    let square = product(&frobenius, &frobenius);
    let roots_in_p1 = trace(&frobenius);
    let roots_in_p2 = trace_of_product(&frobenius, &frobenius);
    let roots_in_p3 = trace_of_product(&square, &frobenius);
    let roots_in_p4 = trace_of_product(&square, &square);
    let roots_by_degree = [
        roots_in_p1,
        roots_in_p2 - roots_in_p1,
        roots_in_p3 - roots_in_p1,
        roots_in_p4 - roots_in_p2,
    ];

    let mut degrees = Vec::new();
    for (degree, roots) in (1..).zip(roots_by_degree) {
        degrees.extend(repeat_n(degree, (roots / degree) as usize));
    }
    // There is room for only one factor of degree above 4.
    let remaining = 8 - roots_by_degree.iter().sum::<u32>();
    if remaining > 0 {
        degrees.push(remaining);
    }
    degrees
}

/// The matrix of the p-th power on F_p\[x\]/h: row i is x^(ip). If h has degree 7, the last row is
/// that of the identity, for the rational root at infinity.
fn frobenius_matrix(curve: &Reduction) -> Square<Fp, 8> {
    let field = curve.field();
    let h = curve.polynomial().monic();
    let x_to_the_p = h.power_of(&Polynomial::variable(field), field.p().into());
    let mut power = Polynomial::constant(field.of(1));
    from_fn(|i| {
        if i > 0 {
            power = (&power * &x_to_the_p).modulo(&h);
        }
        if (i as i32) < h.degree() {
            from_fn(|j| power.at(j))
        } else {
            from_fn(|j| field.of(i64::from(i == j)))
        }
    })
}

fn trace(m: &Square<Fp, 8>) -> u32 {
    (1..8).fold(m[0][0], |sum, i| sum + m[i][i]).value()
}

fn trace_of_product(a: &Square<Fp, 8>, b: &Square<Fp, 8>) -> u32 {
    Fp::dot(a.as_flattened(), transpose(b).as_flattened()).value()
}
