//! L_p modulo p by the half-length method: for a prime of a forest, or for one on its own.

use super::congruence::{Congruence, Splitting, failed_check};
use super::descent::cartier_matrix;
use super::half;
use super::recurrence::half_length;
use crate::arith::field::{FieldElement, Fp, Fp2};
use crate::arith::lanes::Backend;
use crate::arith::linear::{Square, reversed_characteristic_polynomial};
use crate::arith::polynomial::translate;
use crate::curve::{Model, Reduction};
use crate::error::Result;
use crate::forest::Product;
use std::array::from_fn;

/// L_p modulo p from P = M_1 ⋯ M_n, at a prime that is not exceptional for the model.
pub fn by_half_product(model: &Model, product: &Product) -> Result<Congruence> {
    let cartier = match Splitting::of(model, product.field) {
        Splitting::Split { root } => at_split_prime(model, product, root)?,
        Splitting::Inert { d } => at_inert_prime(model, product, d)?,
    };
    Ok(Congruence::of_model(model, &cartier))
}

/// W itself lies over F_p, where √D is `root`.
fn at_split_prime(model: &Model, product: &Product, root: Fp) -> Result<Square<Fp, 3>> {
    // Over Z every b is zero, and the product is spared.
    let embed = |[a, b]: [Fp; 2]| if b.is_zero() { a } else { a + b * root };
    let h = model.h.each_ref().map(|c| embed(c.modulo(product.field)));
    half::hasse_witt(&h, product, embed)
}

/// W lies over F_p(√d), and a change of basis brings it down to F_p.
fn at_inert_prime(model: &Model, product: &Product, d: Fp) -> Result<Square<Fp, 3>> {
    let field = product.field;
    let embed = |[a, b]: [Fp; 2]| Fp2::new(a, b, d);
    let h = model.h.each_ref().map(|c| embed(c.modulo(field)));
    let w = half::hasse_witt(&h, product, embed)?;

    let (_, psi) = model.extension.as_ref().expect("over Z no prime is inert");
    let b = from_fn(|power| from_fn(|axis| embed(psi[axis][power].modulo(field))));
    cartier_matrix(&w, &b).ok_or_else(|| failed_check(field, "the Cartier matrix is not over F_p"))
}

/// L_p modulo p for one prime p ≥ 11, by running the recurrence modulo p.
pub fn at_one_prime(backend: Backend, curve: &Reduction) -> Result<Congruence> {
    let h = with_units_at_both_ends(curve)?;
    let product = half_product(backend, &h);
    let w = half::hasse_witt(&h, &product, |[a, _]| a)?;
    Ok(Congruence::Residues(reversed_characteristic_polynomial(&w)))
}

/// A model with h₀ ≠ 0, of degree 7 or 8.
fn with_units_at_both_ends(curve: &Reduction) -> Result<[Fp; 9]> {
    let [h0, .., h7, h8] = curve.0;
    if !(h0.is_zero() || h7.is_zero() && h8.is_zero()) {
        return Ok(curve.0);
    }
    let field = curve.field();
    let mut non_roots = field.elements().filter(|&x| !curve.at(x).is_zero());
    let (Some(x0), Some(x1)) = (non_roots.next(), non_roots.next()) else {
        return Err(failed_check(field, "h has too many roots"));
    };
    // Move x0 to infinity and x1 to zero.
    let mut h = curve.with_infinity_at(x0).0;
    translate(&mut h, (x1 - x0).inverse());
    Ok(h)
}

/// P = M_1 ⋯ M_n for an h over F_p, with no tree. The M_k are those of [`recurrence`](super::recurrence()).
pub(super) fn half_product(backend: Backend, h: &[Fp; 9]) -> Product {
    let field = h[0].field();
    let subdiagonal = [field.of(0), h[0] + h[0]];
    let last_column = from_fn(|row| {
        let i = 8 - row;
        [h[i] * field.of(i as i64), -h[i] - h[i]]
    });
    Product::over_prime_field(backend, subdiagonal, last_column, half_length(field.p()))
}
