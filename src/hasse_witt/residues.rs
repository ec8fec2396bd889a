//! L_p modulo p by the half-length method: for the primes of a forest, or for primes on their own.
//!
//! They go through [`side_by_side`] eight at a time. Where that gives up, each is taken alone, which
//! either succeeds or names the prime at which a check fails.

use super::congruence::{Cartier, Congruence, Splitting, failed_check};
use super::descent::{cartier_matrix, descended_middle};
use super::half::{self, Failure};
use super::recurrence::half_length;
use super::side_by_side::{self, Inert, Split};
use crate::arith::field::{FieldElement, Fp, Fp2};
use crate::arith::lanes::Backend;
use crate::arith::linear::{Square, reversed_characteristic_polynomial};
use crate::arith::polynomial::translate;
use crate::curve::{Model, Reduction};
use crate::error::Result;
use crate::forest::Product;
use std::array::from_fn;

/// L_p modulo p from each P = M_1 ⋯ M_n, at primes that are not exceptional for the model.
pub fn by_half_products(
    backend: Backend,
    model: &Model,
    products: &[Product],
) -> Result<Vec<Congruence>> {
    let splittings: Vec<Splitting> = products
        .iter()
        .map(|product| Splitting::of(model, product.field))
        .collect();
    let mut split = Vec::with_capacity(products.len());
    let mut inert = Vec::new();
    for (product, splitting) in products.iter().zip(&splittings) {
        let h: [_; 9] = from_fn(|i| model.h[i].modulo(product.field));
        match *splitting {
            Splitting::Split { root } => {
                let h = from_fn(|i| h[i][0] + h[i][1] * root);
                split.push(Split { product, h, root });
            }
            Splitting::Inert { d } => {
                let (_, psi) = model.extension.as_ref().expect("over Z no prime is inert");
                let b = from_fn(|power| from_fn(|axis| psi[axis][power].modulo(product.field)));
                inert.push(Inert { product, h, b, d });
            }
        }
    }
    let mut split = in_eights(
        backend,
        &split,
        side_by_side::at_split_primes,
        at_split_prime,
    )?
    .into_iter();
    let mut inert = in_eights(
        backend,
        &inert,
        side_by_side::at_inert_primes,
        at_inert_prime,
    )?
    .into_iter();
    let residues = splittings.iter().filter_map(|splitting| match splitting {
        Splitting::Split { .. } => split.next(),
        Splitting::Inert { .. } => inert.next(),
    });
    Ok(residues
        .map(|cartier| Congruence::of_model(model, cartier))
        .collect())
}

/// L_p modulo p for some primes p ≥ 11, by running the recurrence modulo each.
pub fn at_primes(backend: Backend, curves: &[Reduction]) -> Result<Vec<Congruence>> {
    let models = curves
        .iter()
        .map(with_units_at_both_ends)
        .collect::<Result<Vec<_>>>()?;
    let products: Vec<Product> = models.iter().map(|h| half_product(backend, h)).collect();
    let mut split = Vec::with_capacity(curves.len());
    for (product, &h) in products.iter().zip(&models) {
        let root = product.field.of(0);
        split.push(Split { product, h, root });
    }
    let residues = in_eights(
        backend,
        &split,
        side_by_side::at_split_primes,
        at_split_prime,
    )?;
    Ok(residues
        .into_iter()
        .map(|cartier| Congruence::Residues(cartier.residues))
        .collect())
}

pub fn at_one_prime(backend: Backend, curve: &Reduction) -> Result<Congruence> {
    Ok(at_primes(backend, &[*curve])?[0])
}

fn in_eights<Prime>(
    backend: Backend,
    primes: &[Prime],
    together: impl Fn(Backend, &[&Prime; 8]) -> Option<[Cartier; 8]>,
    alone: impl Fn(&Prime) -> Result<Cartier>,
) -> Result<Vec<Cartier>> {
    let mut residues = Vec::with_capacity(primes.len());
    for eight in primes.chunks(8) {
        // Spare lanes repeat the last prime.
        let lanes = from_fn(|lane| &eight[lane.min(eight.len() - 1)]);
        if let Some(found) = together(backend, &lanes) {
            residues.extend(&found[..eight.len()]);
        } else {
            for prime in eight {
                residues.push(alone(prime)?);
            }
        }
    }
    Ok(residues)
}

/// P, with each entry a + b√D taken to the residue field.
pub(super) fn embedded<F>(product: &Product, embed: impl Fn([Fp; 2]) -> F) -> Square<F, 8> {
    from_fn(|row| from_fn(|column| embed(product.entry(row, column))))
}

/// W itself lies over F_p.
pub(super) fn at_split_prime(prime: &Split) -> Result<Cartier> {
    let p = embedded(prime.product, |[a, b]| a + b * prime.root);
    let w =
        half::hasse_witt(&prime.h, &p).map_err(|cause| failed_check(prime.product.field, cause))?;
    Ok(Cartier::of(&w))
}

/// W lies over F_p(√d), and a change of basis brings it down to F_p.
fn at_inert_prime(prime: &Inert) -> Result<Cartier> {
    let failed = |cause: Failure| failed_check(prime.product.field, cause);
    let embed = |[a, b]: [Fp; 2]| Fp2::new(a, b, prime.d);
    let w =
        half::hasse_witt(&prime.h.map(embed), &embedded(prime.product, embed)).map_err(failed)?;
    let cartier = cartier_matrix(&w, &prime.b.map(|row| row.map(embed)))
        .ok_or(failed("the Cartier matrix is not over F_p"))?;
    let residues = reversed_characteristic_polynomial(&cartier).map(Fp2::rational);
    let middle = descended_middle(&w).rational();
    Ok(Cartier { residues, middle })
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
    let subdiagonal_slope = h[0] + h[0];
    let last_column = from_fn(|row| {
        let i = 8 - row;
        [h[i] * field.of(i as i64), -h[i] - h[i]]
    });
    Product::over_prime_field(
        backend,
        subdiagonal_slope,
        last_column,
        half_length(field.p()),
    )
}
