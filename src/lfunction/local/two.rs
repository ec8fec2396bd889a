//! The Euler factor at 2 of a curve with good reduction there, by counting points.

use crate::curve::{Curve, SmoothAtTwo};
use crate::lpoly::LPolynomial;

/// F₂, F₄ and F₈, by the bits of an irreducible polynomial over F₂.
const MODULI: [u32; 3] = [0b10, 0b111, 0b1011];

fn multiply(mut x: u32, y: u32, modulus: u32) -> u32 {
    let mut product = 0;
    for bit in 0..modulus.ilog2() {
        if y >> bit & 1 == 1 {
            product ^= x;
        }
        x <<= 1;
        x = x.min(x ^ modulus);
    }
    product
}

/// The number of points over one field, less its size and 1.
fn excess(curve: &SmoothAtTwo, modulus: u32) -> i64 {
    let elements = 0..1 << modulus.ilog2();
    let value = |form: &[bool], x| {
        form.iter()
            .rev()
            .fold(0, |sum, &c| multiply(sum, x, modulus) ^ u32::from(c))
    };
    let excess_of_fibre = |q: u32, r: u32| {
        let roots = elements
            .clone()
            .filter(|&y| multiply(y ^ q, y, modulus) == r);
        roots.count() as i64 - 1
    };
    let affine = elements
        .clone()
        .map(|x| excess_of_fibre(value(&curve.q, x), value(&curve.r, x)));
    affine.sum::<i64>() + excess_of_fibre(curve.q[4].into(), curve.r[8].into())
}

/// None if the curve is bad at 2.
pub fn factor_at_two(curve: &Curve) -> Option<LPolynomial> {
    let reduction = curve.reduction_at_two()?;
    let sums = MODULI.map(|modulus| excess(&reduction, modulus));
    Some(LPolynomial::from_point_counts(2, sums))
}
