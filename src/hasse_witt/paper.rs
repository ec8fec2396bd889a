//! The method of Harvey, Massierer and Sutherland. The first rows of three translates give the
//! Hasse–Witt matrix (Section 5), and at an inert prime that gives only L_p(T) L_p(−T) modulo p (Section 6).

use super::congruence::{Cartier, Congruence, Splitting, failed_check};
use super::descent::conjugate;
use super::recurrence::recurrence;
use crate::arith::field::{FieldElement, Fp, Fp2};
use crate::arith::linear::{self, Square, reversed_characteristic_polynomial};
use crate::arith::quadratic::Quadratic;
use crate::curve::Model;
use crate::error::Result;
use crate::forest::{Product, Recurrence};
use rug::Integer;
use std::array::from_fn;

/// The choices for β, smallest first. Among eleven, three are not roots of h. They differ by at most
/// 10, so they are distinct modulo every p ≥ 11, and smaller primes never come here.
const SHIFTS: [i64; 11] = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5];

/// The curve y² = h(x + β).
struct Translate {
    beta: i64,
    /// The coefficients of h(x + β).
    h: [Quadratic; 9],
}

impl Translate {
    /// By Horner's rule: each pass makes one more coefficient final.
    fn new(model: &Model, beta: i64) -> Self {
        let mut h = model.h.clone();
        for finished in 0..8 {
            for i in (finished..8).rev() {
                let next = h[i + 1].clone();
                h[i].add_multiple(&next, &beta.into());
            }
        }
        Self { beta, h }
    }

    /// The first row of W(β), by Proposition 3.1: the end of the last row of M_1 ⋯ M_(p−1),
    /// reversed, and divided by −h₀^((p−1)/2).
    fn first_row<F: FieldElement>(
        &self,
        product: &Product,
        embed: impl Fn([Fp; 2]) -> F,
    ) -> [F; 3] {
        let field = product.field;
        let h0 = embed(self.h[0].modulo(field));
        let scale = -h0.pow((field.p() / 2).into()).inverse();
        [7, 6, 5].map(|column| embed(product.entry(7, column)) * scale)
    }
}

/// The translates by three small β that are not roots of h.
pub struct Translates([Translate; 3]);

impl Translates {
    pub fn of(model: &Model) -> Self {
        let mut usable = SHIFTS
            .into_iter()
            .map(|beta| Translate::new(model, beta))
            .filter(|translate| !translate.h[0].is_zero());
        Self(from_fn(|_| usable.next().expect("h has at most 8 roots")))
    }

    pub fn recurrences(&self, model: &Model) -> [Recurrence; 3] {
        self.0
            .each_ref()
            .map(|translate| recurrence(&translate.h, model.d()))
    }

    /// Primes that divide this are exceptional, beside those of the model.
    pub fn exceptional(&self, model: &Model) -> Integer {
        let zero = Integer::ZERO;
        let d = model.d().unwrap_or(&zero);
        self.0
            .iter()
            .map(|translate| translate.h[0].norm(d))
            .product()
    }

    /// From M_1 ⋯ M_(p−1) for each of the three translates.
    pub fn congruence(&self, model: &Model, products: [&Product; 3]) -> Result<Congruence> {
        let field = products[0].field;
        match Splitting::of(model, field) {
            Splitting::Split { root } => {
                let w = self.hasse_witt(products, |[a, b]| a + b * root)?;
                Ok(Congruence::of_model(model, Cartier::of(&w)))
            }
            Splitting::Inert { d } => {
                // Over F_p² the L-polynomial is det(I − T W σ(W)). At T² it is L_p(T) L_p(−T).
                let w = self.hasse_witt(products, |[a, b]| Fp2::new(a, b, d))?;
                let frobenius = linear::product(&w, &conjugate(&w));
                let norm = in_prime_field(reversed_characteristic_polynomial(&frobenius))
                    .ok_or_else(|| {
                        failed_check(field, "the L-polynomial over F_p² is not over F_p")
                    })?;
                Ok(Congruence::Norm(norm))
            }
        }
    }

    /// Section 5 has W(β) = T(β) W T(−β), where T(β) has the rows (1, β, β²), (0, 1, 2β) and (0, 0, 1).
    /// So (1, β, β²) W is the first row of W(β) times T(β), and three β make a Vandermonde system.
    fn hasse_witt<F: FieldElement>(
        &self,
        products: [&Product; 3],
        embed: impl Fn([Fp; 2]) -> F,
    ) -> Result<Square<F, 3>> {
        let field = products[0].field;
        let one = embed([field.of(1), field.of(0)]);
        let betas = self
            .0
            .each_ref()
            .map(|translate| one.constant(translate.beta));
        let vandermonde = betas.map(|beta| [one, beta, beta * beta]);
        let vandermonde_times_w = from_fn(|i| {
            let beta = betas[i];
            let [w1, w2, w3] = self.0[i].first_row(products[i], &embed);
            [w1, w1 * beta + w2, (w1 * beta + w2 + w2) * beta + w3]
        });
        let inverse = linear::inverse(&vandermonde)
            .ok_or_else(|| failed_check(field, "the translates coincide"))?;
        Ok(linear::product(&inverse, &vandermonde_times_w))
    }
}

/// Each a1 among `traces`, with a2 and a3 modulo p, that gives this [`Congruence::Norm`]. There are at most eight.
///
/// Modulo p, L(T) L(−T) = 1 + b1 T² + b2 T⁴ + b3 T⁶ with b1 = 2a2 − a1², b2 = a2² − 2a1a3 and b3 = −a3².
pub fn square_roots(
    [b1, b2, b3]: [Fp; 3],
    traces: impl Iterator<Item = i64>,
) -> Vec<(i64, [Fp; 2])> {
    // This is a3 up to its sign.
    let Some(root) = (-b3).sqrt() else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for trace in traces {
        let a1 = b1.constant(trace);
        let a2 = (b1 + a1 * a1).half();
        let a1_a3 = (a2 * a2 - b2).half();
        let a1_root = a1 * root;
        if a1_root == a1_a3 {
            found.push((trace, [a2, root]));
        }
        if -a1_root == a1_a3 && !root.is_zero() {
            found.push((trace, [a2, -root]));
        }
    }
    found
}

/// None unless all three lie in F_p.
fn in_prime_field([x, y, z]: [Fp2; 3]) -> Option<[Fp; 3]> {
    Some([
        x.in_prime_field()?,
        y.in_prime_field()?,
        z.in_prime_field()?,
    ])
}
