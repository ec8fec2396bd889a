//! A component y² = h(t) of positive genus, and its L-polynomial.
//!
//! Each has at least three of the eight roots. So it lies over F_p or F_p², and over F_p² it has genus
//! 1, except on a conic with no p-adic point, where `odd` avoids it.

use super::finite_field::{Element, FiniteField};
use super::{elliptic, genus_two};
use crate::arith::field::{FieldElement, Fp, Fp2, PrimeField};
use crate::arith::lanes::Backend;
use crate::arith::polynomial::evaluate;
use crate::curve::Reduction;
use crate::error::{Error, Result};
use crate::lpoly::at_one_prime;
use rug::Integer;
use std::array::from_fn;

pub struct Component {
    pub genus: usize,
    /// Of its field, over F_p.
    field_degree: usize,
    /// None if p is beyond 2^32.
    right_side: Option<RightSide>,
}

/// The coefficients of h as a form of degree 2·genus + 2.
enum RightSide {
    OverFp(Vec<Fp>),
    OverFp2(Vec<Fp2>),
}

/// F_p or F_p², for counting points.
pub trait Countable: FieldElement + PartialEq {
    /// Of the field of `self`.
    fn size(self) -> u64;
    /// From 0 to the size.
    fn index(self) -> u64;
    fn with_index(self, index: u64) -> Self;
    fn quadratic_character(self) -> i64;
}

impl Countable for Fp {
    fn size(self) -> u64 {
        self.field().p().into()
    }

    fn index(self) -> u64 {
        self.value().into()
    }

    fn with_index(self, index: u64) -> Self {
        self.field().reduce(index)
    }

    fn quadratic_character(self) -> i64 {
        self.character()
    }
}

impl Countable for Fp2 {
    fn size(self) -> u64 {
        self.d().size().pow(2)
    }

    fn index(self) -> u64 {
        self.rational().index() + self.irrational().index() * self.d().size()
    }

    fn with_index(self, index: u64) -> Self {
        let d = self.d();
        Self::new(d.with_index(index), d.with_index(index / d.size()), d)
    }

    fn quadratic_character(self) -> i64 {
        self.norm().character()
    }
}

/// Σ χ(h(t)) over the projective line, for a form of even degree. It is the number of points less q + 1.
pub fn character_sum<F: Countable>(h: &[F]) -> i64 {
    let at_infinity = h[h.len() - 1];
    let values = (0..at_infinity.size()).map(|index| evaluate(h, at_infinity.with_index(index)));
    values
        .chain([at_infinity])
        .map(F::quadratic_character)
        .sum()
}

/// F_p(z) as F_p(√d). With z² = uz + v we have z = u/2 + √d, for d = u²/4 + v.
fn into_fp2(field: &FiniteField, small: PrimeField, elements: &[Element]) -> Vec<Fp2> {
    let coordinates = |x: &Element| [0, 1].map(|i| small.of_big(&x[i]));
    let z = vec![Integer::new(), Integer::from(1)];
    let [v, u] = coordinates(&field.multiply(&z, &z));
    let d = u.half() * u.half() + v;
    let convert = |[a, b]: [Fp; 2]| Fp2::new(a + b * u.half(), b, d);
    elements.iter().map(coordinates).map(convert).collect()
}

impl Component {
    /// For a squarefree h. None if the genus is zero.
    pub fn new(field: &FiniteField, h: &[Element]) -> Option<Self> {
        let genus = (h.len() - 2) / 2;
        let mut form = h.to_vec();
        form.resize(2 * genus + 3, field.of(0));
        let right_side = |p| match (PrimeField::new(p), field.degree) {
            (small, 1) => RightSide::OverFp(form.iter().map(|c| small.of_big(&c[0])).collect()),
            (small, _) => RightSide::OverFp2(into_fp2(field, small, &form)),
        };
        (genus > 0).then(|| Self {
            genus,
            field_degree: field.degree,
            right_side: field.p.to_u32().map(right_side),
        })
    }

    /// Of its Euler factor.
    pub fn degree(&self) -> usize {
        2 * self.genus * self.field_degree
    }

    /// Its L-polynomial in T = p^−s, constant first. None if p is beyond 2^32.
    pub fn euler_factor(&self, backend: Backend) -> Result<Option<Vec<Integer>>> {
        let coefficients: Vec<i128> = match (&self.right_side, self.genus) {
            (None, _) => return Ok(None),
            (Some(RightSide::OverFp2(h)), 1) if self.field_degree == 2 => {
                vec![1, 0, elliptic::a1(h)?.into(), 0, h[0].size().into()]
            }
            (Some(RightSide::OverFp(h)), 1) => vec![1, elliptic::a1(h)?.into(), h[0].size().into()],
            (Some(RightSide::OverFp(h)), 2) => {
                let p = i128::from(h[0].size());
                let [a1, a2] = genus_two::coefficients(backend, h)?.map(i128::from);
                vec![1, a1, a2, p * a1, p * p]
            }
            (Some(RightSide::OverFp(h)), _) => {
                at_one_prime(backend, &Reduction(from_fn(|i| h[i])))?
                    .all_coefficients()
                    .into()
            }
            _ => {
                return Err(Error::Failure(
                    "a component of the reduction has too large a field".into(),
                ));
            }
        };
        Ok(Some(coefficients.into_iter().map(Integer::from).collect()))
    }
}
