//! From a product of the recurrence's matrices to the Hasse–Witt matrix, and on to L_p modulo p.

mod half;
mod paper;
#[cfg(test)]
mod tests;

pub use paper::{Translates, square_roots};

use crate::arith::field::{FieldElement, Fp, Fp2};
use crate::arith::lanes::Backend;
use crate::arith::linear::{self, Square, reversed_characteristic_polynomial};
use crate::arith::polynomial::translate;
use crate::arith::quadratic::Quadratic;
use crate::curve::{Model, Reduction};
use crate::error::{Error, Result};
use crate::forest::{self, Linear, Product, Recurrence};
use rug::Integer;
use std::array::from_fn;

/// What the Hasse–Witt matrix tells of the L-polynomial.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Congruence {
    /// a1, a2 and a3 modulo p.
    Residues([Fp; 3]),
    /// The coefficients of T², T⁴ and T⁶ in L_p(T) L_p(−T), modulo p.
    Norm([Fp; 3]),
}

/// The recurrence of the coefficients of h^((p−1)/2): the transposes of the paper's M_k.
pub fn recurrence(h: &[Quadratic; 9], d: Option<&Integer>) -> Recurrence {
    let shift = Linear {
        constant: Quadratic::default(),
        slope: h[0].scaled(&2.into()),
    };
    let entry = |i: usize| Linear {
        constant: h[i].scaled(&i.into()),
        slope: h[i].scaled(&(-2).into()),
    };
    Recurrence {
        d: d.cloned(),
        shift,
        last_row: from_fn(|r| entry(8 - r)),
    }
}

/// The steps that the half-length method needs at p.
pub fn half_length(p: u32) -> u64 {
    (p / 2).into()
}

/// The steps that the paper's method needs at p.
pub fn full_length(p: u32) -> u64 {
    (p - 1).into()
}

/// The residue field of the chosen prime of K above p, by the image of √D.
enum Place {
    Split(Fp),
    Inert(Fp),
}

impl Place {
    fn of(model: &Model, product: &Product) -> Self {
        let d = product.field.of_big(model.d().unwrap_or(&Integer::ZERO));
        d.sqrt().map_or(Self::Inert(d), Self::Split)
    }
}

fn failed(product: &Product, cause: &'static str) -> Error {
    Error::Check {
        p: product.field.p(),
        cause,
    }
}

/// The residues for y² = twist · h(x), from the Cartier matrix of y² = h(x) over F_p.
fn twisted(model: &Model, cartier: &Square<Fp, 3>) -> Congruence {
    let [a1, a2, a3] = reversed_characteristic_polynomial(cartier);
    Congruence::Residues(if a1.field().of_big(&model.twist).character() < 0 {
        [-a1, a2, -a3]
    } else {
        [a1, a2, a3]
    })
}

/// L_p modulo p from the half-length product, at a prime that is not exceptional for the model.
pub fn by_half_product(model: &Model, product: &Product) -> Result<Congruence> {
    let h = model.h.each_ref().map(|c| c.modulo(product.field));
    match (Place::of(model, product), &model.extension) {
        (Place::Inert(d), Some((_, psi))) => {
            let embed = |[a, b]: [Fp; 2]| Fp2::new(a, b, d);
            let w = half::hasse_witt(&h.map(embed), product, embed)?;
            let b = from_fn(|power| from_fn(|axis| embed(psi[axis][power].modulo(product.field))));
            let cartier = descend(&w, &b)
                .ok_or_else(|| failed(product, "the Cartier matrix is not over F_p"))?;
            Ok(twisted(model, &cartier))
        }
        (Place::Split(root) | Place::Inert(root), _) => {
            let embed = |[a, b]: [Fp; 2]| if b.is_zero() { a } else { a + b * root };
            Ok(twisted(
                model,
                &half::hasse_witt(&h.map(embed), product, embed)?,
            ))
        }
    }
}

/// The Cartier matrix in the basis Xω, Yω, Zω, where `b` holds the coefficients of ψ.
///
/// The true change of basis is c·b. Our ψ runs from a point to its conjugate through a rational
/// pole, which makes c a rational multiple of √D. So c/σ(c) = −1.
fn descend(w: &Square<Fp2, 3>, b: &Square<Fp2, 3>) -> Option<Square<Fp, 3>> {
    let inverse = linear::inverse(&b.map(|row| row.map(Fp2::frobenius)))?;
    let [first, second, third] =
        linear::product(&inverse, &linear::product(w, b)).map(|[x, y, z]| {
            Some([
                -x.in_prime_field()?,
                -y.in_prime_field()?,
                -z.in_prime_field()?,
            ])
        });
    Some([first?, second?, third?])
}

/// L_p modulo p for one prime p ≥ 11, by running the recurrence modulo p.
pub fn at_one_prime(backend: Backend, curve: &Reduction) -> Result<Congruence> {
    let field = curve.field();
    let mut ordinary = field.elements().filter(|&x| !curve.at(x).is_zero());
    let no_model = Error::Check {
        p: field.p(),
        cause: "h has too many roots",
    };
    let (x0, x1) = ordinary.next().zip(ordinary.next()).ok_or(no_model)?;
    // Infinity goes to x0 and zero to x1, so that neither is a root.
    let mut h = curve.with_infinity_at(x0).0;
    translate(&mut h, (x1 - x0).inverse());
    let recurrence = recurrence(&h.map(|c| Quadratic::rational(c.value())), None);
    let product = forest::directly(backend, &recurrence, field.p(), half_length(field.p()));
    Ok(Congruence::Residues(reversed_characteristic_polynomial(
        &half::hasse_witt(&h, &product, |[a, _]| a)?,
    )))
}
