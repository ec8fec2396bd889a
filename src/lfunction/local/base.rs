//! The local field K = Q_p(√d), for an odd p. Its elements are exact, in Z\[√d\].

use super::finite_field::{Element, FiniteField};
use crate::arith::integers::{split_off, sqrt_mod};
use crate::arith::quadratic::Quadratic;
use rug::Integer;
use rug::ops::Pow;
use std::rc::Rc;

enum Kind {
    /// K = Q_p, and √d reduces to this. The uniformiser π is p.
    Split { root: Integer },
    /// The residue field is F_p(√d), and π is p.
    Inert,
    /// d is p times this unit, and π is √d.
    Ramified { unit: Integer },
}

pub struct Base {
    pub p: Integer,
    pub d: Integer,
    pub residue_field: Rc<FiniteField>,
    kind: Kind,
}

/// The first term of an element as a series in π.
pub struct LeadingTerm {
    pub exponent: u32,
    pub coefficient: Element,
}

impl Base {
    /// p² must not divide d.
    pub fn new(p: &Integer, d: &Integer) -> Self {
        let mut residue_field = FiniteField::prime(p);
        let kind = if d.is_divisible(p) {
            Kind::Ramified {
                unit: Integer::from(d / p),
            }
        } else if *d == 1 {
            Kind::Split { root: 1.into() }
        } else if let Some(root) = sqrt_mod(d, p) {
            Kind::Split { root }
        } else {
            let modulus = [-d.clone(), 0.into(), 1.into()].map(|c| residue_field.of(c));
            (residue_field, _) = residue_field.with_root(&modulus.into());
            Kind::Inert
        };
        Self {
            p: p.clone(),
            d: d.clone(),
            residue_field,
            kind,
        }
    }

    pub fn multiply(&self, x: &Quadratic, y: &Quadratic) -> Quadratic {
        let mut product = Quadratic::default();
        product.add_product(x, y, &self.d);
        product
    }

    /// None for zero.
    pub fn leading_term(&self, x: &Quadratic) -> Option<LeadingTerm> {
        let field = &self.residue_field;
        let nonzero = x.0.iter().filter(|part| !part.is_zero());
        let common = nonzero.map(|part| split_off(part, &self.p).1).min()?;
        let power = self.p.clone().pow(common);
        let [a, b] = x.0.clone().map(|part| part.div_exact(&power));

        let (exponent, coefficient) = match &self.kind {
            Kind::Inert => (
                common,
                [a, b].map(|part| field.of(part).swap_remove(0)).into(),
            ),
            Kind::Ramified { unit } => {
                // p = π²/unit
                let scale = field.power(&field.of(unit), -i64::from(common));
                let (extra, part) = if a.is_divisible(&self.p) {
                    (1, b)
                } else {
                    (0, a)
                };
                (2 * common + extra, field.multiply(&field.of(part), &scale))
            }
            Kind::Split { root } => {
                let residue = Integer::from(&a + &b * root);
                if residue.is_divisible(&self.p) {
                    // Then the conjugate is a unit, and the element is its norm over that.
                    let conjugate = field.of(Integer::from(&a - &b * root));
                    let (unit, extra) = split_off(&Quadratic([a, b]).norm(&self.d), &self.p);
                    (
                        common + extra,
                        field.multiply(&field.of(unit), &field.power(&conjugate, -1)),
                    )
                } else {
                    (common, field.of(residue))
                }
            }
        };
        Some(LeadingTerm {
            exponent,
            coefficient,
        })
    }

    /// An element with this leading term.
    pub fn lift(
        &self,
        LeadingTerm {
            exponent,
            mut coefficient,
        }: LeadingTerm,
    ) -> Quadratic {
        coefficient.resize(2, Integer::new());
        let [a, b] = [0, 1].map(|i| coefficient[i].clone());
        match self.kind {
            Kind::Ramified { .. } => {
                let parts = if exponent % 2 == 0 { [a, b] } else { [b, a] };
                Quadratic(parts).scaled(&self.d.clone().pow(exponent / 2))
            }
            _ => Quadratic([a, b]).scaled(&self.p.clone().pow(exponent)),
        }
    }
}
