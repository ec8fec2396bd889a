//! The method of Harvey, Massierer and Sutherland: the first rows of three translates give the
//! Hasse–Witt matrix, and at an inert prime that gives only L_p(T) L_p(−T) modulo p.

use super::{Congruence, Place, failed, recurrence, twisted};
use crate::arith::field::{FieldElement, Fp, Fp2};
use crate::arith::linear::{self, Square, reversed_characteristic_polynomial};
use crate::arith::quadratic::Quadratic;
use crate::curve::Model;
use crate::error::Result;
use crate::forest::{Product, Recurrence};
use rug::Integer;
use std::array::from_fn;

/// The curves y² = h(x + β) for three small β that are not roots of h.
pub struct Translates([(i64, [Quadratic; 9]); 3]);

impl Translates {
    pub fn of(model: &Model) -> Self {
        let translate = |beta: i64| {
            let mut h = model.h.clone();
            for i in (0..8).flat_map(|done| (done..8).rev()) {
                let next = h[i + 1].clone();
                h[i].add_multiple(&next, &beta.into());
            }
            (beta, h)
        };
        // They differ by at most 10, and smaller primes than 11 never come here.
        let mut usable = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5]
            .into_iter()
            .map(translate)
            .filter(|(_, h)| !h[0].is_zero());
        Self(from_fn(|_| usable.next().expect("h has at most 8 roots")))
    }

    pub fn recurrences(&self, model: &Model) -> [Recurrence; 3] {
        self.0.each_ref().map(|(_, h)| recurrence(h, model.d()))
    }

    /// Primes that divide this are exceptional, beside those of the model.
    pub fn exceptional(&self, model: &Model) -> Integer {
        self.0
            .iter()
            .map(|(_, h)| h[0].norm(model.d().unwrap_or(&Integer::ZERO)))
            .product()
    }

    /// From the full-length products of the three translates.
    pub fn congruence(&self, model: &Model, products: [&Product; 3]) -> Result<Congruence> {
        let failure = |cause| failed(products[0], cause);
        let unsolvable = || failure("the translates coincide");
        match Place::of(model, products[0]) {
            Place::Split(root) => Ok(twisted(
                model,
                &self
                    .hasse_witt(products, |[a, b]| a + b * root)
                    .ok_or_else(unsolvable)?,
            )),
            Place::Inert(d) => {
                let w = self
                    .hasse_witt(products, |[a, b]| Fp2::new(a, b, d))
                    .ok_or_else(unsolvable)?;
                let frobenius = linear::product(&w, &w.map(|row| row.map(Fp2::frobenius)));
                match reversed_characteristic_polynomial(&frobenius).map(Fp2::in_prime_field) {
                    [Some(b1), Some(b2), Some(b3)] => Ok(Congruence::Norm([b1, b2, b3])),
                    _ => Err(failure("the L-polynomial over F_p² is not over F_p")),
                }
            }
        }
    }

    /// W(β) = T(β) W T(−β), so (1, β, β²) W is the first row of W(β) times T(β).
    fn hasse_witt<F: FieldElement>(
        &self,
        products: [&Product; 3],
        embed: impl Fn([Fp; 2]) -> F,
    ) -> Option<Square<F, 3>> {
        let field = products[0].field;
        let one = embed([field.of(1), field.of(0)]);
        let betas = self.0.each_ref().map(|(beta, _)| one.constant(*beta));
        let rows = from_fn(|i| {
            let scale = -embed(self.0[i].1[0].modulo(field))
                .pow((field.p() / 2).into())
                .inverse();
            let ([u1, u2, u3], beta) = (
                [7, 6, 5].map(|j| embed(products[i].entry(j, 7)) * scale),
                betas[i],
            );
            [u1, u1 * beta + u2, (u1 * beta + u2 + u2) * beta + u3]
        });
        Some(linear::product(
            &linear::inverse(&betas.map(|beta| [one, beta, beta * beta]))?,
            &rows,
        ))
    }
}

/// The residues a1, a2, a3, at most eight, with the given L(T) L(−T) and a1 among `traces`.
pub fn square_roots(
    [b1, b2, b3]: [Fp; 3],
    traces: impl Iterator<Item = i64>,
) -> Vec<(i64, [Fp; 2])> {
    let (Some(root), mut found) = ((-b3).sqrt(), Vec::new()) else {
        return Vec::new();
    };
    for trace in traces {
        // b1 = 2a2 − a1², b2 = a2² − 2a1a3 and b3 = −a3².
        let a1 = b1.constant(trace);
        let a2 = (b1 + a1 * a1).half();
        let (wanted, got) = ((a2 * a2 - b2).half(), a1 * root);
        if got == wanted {
            found.push((trace, [a2, root]));
        }
        if -got == wanted && !root.is_zero() {
            found.push((trace, [a2, -root]));
        }
    }
    found
}
