//! J[2], from the way Frobenius permutes the eight roots of h.

use crate::arith::field::{FieldElement, Fp};
use crate::arith::linear::{Square, product, transpose};
use crate::arith::polynomial::Polynomial;
use crate::curve::Reduction;
use std::array::from_fn;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TwoTorsion {
    /// a1, a2 and a3 modulo 2.
    pub parities: [i64; 3],
    /// The dimension of J(F_p)\[2\], which is also that of the twist.
    pub rank: u32,
}

impl TwoTorsion {
    /// For p ≥ 11.
    pub fn of(curve: &Reduction) -> Self {
        let degrees = factor_degrees(curve);
        // J[2] is the even sets of roots modulo complements, so L_p = Π (1 − T^d) / (1 − T)² mod 2.
        let cycles = degrees
            .iter()
            .fold(1u32, |product, degree| product ^ product << degree);
        let l = cycles ^ cycles << 2;
        let count = degrees.len() as u32;
        let rank = if degrees.iter().all(|degree| degree % 2 == 0) {
            count
        } else {
            count - 2
        };
        Self {
            parities: [1, 2, 3].map(|i| (l >> i & 1).into()),
            rank,
        }
    }
}

/// The degrees of the irreducible factors of h as a binary octic.
fn factor_degrees(curve: &Reduction) -> Vec<u32> {
    let (field, h) = (curve.field(), curve.polynomial().monic());
    let x_to_the_p = h.power_of(&Polynomial::variable(field), field.p().into());
    let mut power = Polynomial::constant(field.of(1));
    let frobenius: Square<Fp, 8> = from_fn(|i| {
        if i > 0 {
            power = (&power * &x_to_the_p).modulo(&h);
        }
        from_fn(|j| {
            if (i as i32) < h.degree() {
                power.at(j)
            } else {
                field.of((i == j).into())
            }
        })
    });
    // The trace of the k-th power of Frobenius on F_p[x]/h counts the roots in F_(p^k).
    let square = product(&frobenius, &frobenius);
    let trace = |a: &Square<Fp, 8>, b: &Square<Fp, 8>| {
        Fp::dot(a.as_flattened(), transpose(b).as_flattened()).value()
    };
    let linear = (1..8)
        .fold(frobenius[0][0], |sum, i| sum + frobenius[i][i])
        .value();
    let quadratic = trace(&frobenius, &frobenius);
    let roots = [
        linear,
        quadratic - linear,
        trace(&square, &frobenius) - linear,
        trace(&square, &square) - quadratic,
    ];
    let mut degrees: Vec<u32> = (1..)
        .zip(roots)
        .flat_map(|(d, roots)| std::iter::repeat_n(d, (roots / d) as usize))
        .collect();
    degrees.extend(Some(8 - roots.iter().sum::<u32>()).filter(|&rest| rest > 0));
    degrees
}
