//! MacLane's valuations on K\[x\], as in the algorithm of Montes.
//!
//! See Guàrdia, Montes and Nart, *Newton polygons of higher order in algebraic number theory*.
//!
//! A [`Vertex`] is a disc of the p-adic line: the valuation that gives a *key* polynomial φ the value
//! λ, and Σ a_j φ^j the least value of a term. Its residue field is F(t). An irreducible polynomial in
//! t is a [`Direction`] from there, and lifts to a key for the vertices further on.
//!
//! ```text
//! base ── Vertex(φ₁ = x, λ₁) ── Direction(root z₁) ── Vertex(φ₂, λ₂) ── Direction(root z₂) ── …
//! ```
//!
//! Only an element of value zero has a residue. Any other is first divided by a [`Monomial`] in π and
//! the keys. The caller chooses it, and takes a square when it asks whether the element is one.

use super::base::{Base, LeadingTerm};
use super::finite_field::{Element, FiniteField, Polynomial, is_zero};
use crate::arith::quadratic::Quadratic;
use rug::Integer;
use std::rc::Rc;

/// The value of π. Ramification is at most 8, so every value is then a whole number.
pub const VALUE_OF_PI: i64 = 840;

/// Over K, constant first.
pub type Exact = Vec<Quadratic>;

/// The exponents of π, φ₁, φ₂, ….
#[derive(Clone)]
pub struct Monomial(Vec<i64>);

impl Monomial {
    pub fn pow(&self, exponent: i64) -> Self {
        Self(self.0.iter().map(|n| n * exponent).collect())
    }

    fn over(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(m, n)| m - n).collect())
    }

    /// The exponent of the last key, and the monomial in the others.
    fn split_last(&self) -> (i64, Self) {
        let (&last, others) = self.0.split_last().expect("there is a key");
        (last, Self(others.into()))
    }
}

/// A valuation on the polynomials of lower degree than the next key. Its residue field is finite.
pub enum Direction {
    Base(Rc<Base>),
    From {
        vertex: Rc<Vertex>,
        field: Rc<FiniteField>,
        root: Element,
    },
}

pub struct Vertex {
    pub below: Rc<Direction>,
    key: Exact,
    /// λ, the value of the key.
    value: i64,
    /// The least e for which eλ is a value below.
    pub ramification: i64,
    /// Below, of the value eλ. The variable t of the residue field is φ^e over this.
    normaliser: Monomial,
}

/// t^`lowest` times a polynomial whose constant term is not zero.
pub struct Residual {
    pub lowest: i64,
    pub polynomial: Polynomial,
}

impl Direction {
    pub fn base(&self) -> &Base {
        match self {
            Self::Base(base) => base,
            Self::From { vertex, .. } => vertex.below.base(),
        }
    }

    pub fn field(&self) -> &Rc<FiniteField> {
        match self {
            Self::Base(base) => &base.residue_field,
            Self::From { field, .. } => field,
        }
    }

    /// The least positive value.
    pub fn granularity(&self) -> i64 {
        match self {
            Self::Base(_) => VALUE_OF_PI,
            Self::From { vertex, .. } => vertex.granularity(),
        }
    }

    /// None for zero.
    pub fn value(&self, f: &Exact) -> Option<i64> {
        match self {
            Self::Base(base) => {
                Some(VALUE_OF_PI * i64::from(base.leading_term(f.first()?)?.exponent))
            }
            Self::From { vertex, .. } => vertex.value(f),
        }
    }

    /// One of this value.
    pub fn monomial(&self, value: i64) -> Monomial {
        match self {
            Self::Base(_) => Monomial(vec![value / VALUE_OF_PI]),
            Self::From { vertex, .. } => vertex.monomial(value),
        }
    }

    /// The residue of f over a monomial of the same value.
    pub fn residue(&self, f: &Exact, monomial: &Monomial) -> Element {
        match self {
            Self::Base(base) => base.leading_term(&f[0]).expect("f has a value").coefficient,
            Self::From {
                vertex,
                field,
                root,
            } => {
                let Residual { lowest, polynomial } = vertex.residual(f, monomial);
                let mut sum = field.of(0);
                for coefficient in polynomial.into_iter().rev() {
                    sum = field.add(&field.multiply(&sum, root), &field.embed(coefficient));
                }
                field.multiply(&sum, &field.power(root, lowest))
            }
        }
    }

    /// An f whose residue over this monomial is `residue`.
    fn lift(&self, residue: &Element, monomial: &Monomial) -> Exact {
        match self {
            _ if is_zero(residue) => Vec::new(),
            Self::Base(base) => {
                let exponent = u32::try_from(monomial.0[0]).expect("keys are integral");
                vec![base.lift(LeadingTerm {
                    exponent,
                    coefficient: residue.clone(),
                })]
            }
            Self::From {
                vertex,
                field,
                root,
            } => {
                // The lowest power of the key that can occur gives this power of t.
                let lowest = -monomial.split_last().0.div_euclid(vertex.ramification);
                let shifted = field.multiply(residue, &field.power(root, -lowest));
                let polynomial = vertex.below.field().coefficients_of(&shifted);
                vertex.lift(&Residual { lowest, polynomial }, monomial)
            }
        }
    }

    /// The a_j in f = Σ a_j φ^j, for a monic φ.
    pub fn expansion(&self, f: &Exact, key: &Exact) -> Vec<Exact> {
        let degree = key.len() - 1;
        let mut rest = f.clone();
        let mut coefficients = Vec::new();
        while rest.len() > degree {
            // Long division in place: the quotient ends up above the remainder.
            for i in (0..rest.len() - degree).rev() {
                let multiplier = rest[i + degree].scaled(Integer::NEG_ONE);
                for j in 0..degree {
                    rest[i + j].add_product(&multiplier, &key[j], &self.base().d);
                }
            }
            let quotient = rest.split_off(degree);
            coefficients.push(std::mem::replace(&mut rest, quotient));
        }
        coefficients.push(rest);
        coefficients
    }
}

impl Vertex {
    pub fn new(below: Rc<Direction>, key: Exact, value: i64) -> Rc<Self> {
        let granularity = below.granularity();
        let ramification = granularity / num_integer::gcd(granularity, value);
        let normaliser = below.monomial(ramification * value);
        Rc::new(Self {
            below,
            key,
            value,
            ramification,
            normaliser,
        })
    }

    pub fn granularity(&self) -> i64 {
        self.below.granularity() / self.ramification
    }

    /// The value of each a_j φ^j.
    fn values(&self, expansion: &[Exact]) -> Vec<Option<i64>> {
        let of_term = |(j, a)| Some(self.below.value(a)? + j * self.value);
        (0..).zip(expansion).map(of_term).collect()
    }

    pub fn value(&self, f: &Exact) -> Option<i64> {
        let expansion = self.below.expansion(f, &self.key);
        self.values(&expansion).into_iter().flatten().min()
    }

    pub fn monomial(&self, value: i64) -> Monomial {
        let rest = |j: i64| value - j * self.value;
        let exponent = (0..self.ramification).find(|&j| rest(j) % self.below.granularity() == 0);
        let exponent = exponent.expect("it is a value of this vertex");
        let mut monomial = self.below.monomial(rest(exponent));
        monomial.0.push(exponent);
        monomial
    }

    /// The residue of f over a monomial Mφ^m of the same value. A term a φ^(m + ke) gives t^k
    /// times the residue of a over M/normaliser^k.
    pub fn residual(&self, f: &Exact, monomial: &Monomial) -> Residual {
        let (m, rest) = monomial.split_last();
        let expansion = self.below.expansion(f, &self.key);
        let values = self.values(&expansion);
        let least = values.iter().flatten().min().copied();

        let mut lowest = None;
        let mut polynomial = Vec::new();
        for j in (0..values.len()).filter(|&j| values[j] == least) {
            let k = (j as i64 - m) / self.ramification;
            let place = k - *lowest.get_or_insert(k);
            polynomial.resize(place as usize, self.below.field().of(0));
            polynomial.push(
                self.below
                    .residue(&expansion[j], &rest.over(&self.normaliser.pow(k))),
            );
        }
        Residual {
            lowest: lowest.unwrap_or(0),
            polynomial,
        }
    }

    /// The converse of [`Self::residual`].
    fn lift(&self, residual: &Residual, monomial: &Monomial) -> Exact {
        let (m, rest) = monomial.split_last();
        let base = self.below.base();
        let mut sum = Exact::new();
        for (k, coefficient) in (residual.lowest..).zip(&residual.polynomial) {
            let mut term = self
                .below
                .lift(coefficient, &rest.over(&self.normaliser.pow(k)));
            for _ in 0..m + k * self.ramification {
                term = product(base, &term, &self.key);
            }
            sum.resize(sum.len().max(term.len()), Quadratic::default());
            for (total, part) in sum.iter_mut().zip(&term) {
                total.add_multiple(part, Integer::ONE);
            }
        }
        while sum.pop_if(|c| c.is_zero()).is_some() {}
        sum
    }

    /// Where a monic irreducible ψ(t) other than t leads.
    pub fn branch(self: &Rc<Self>, psi: &Polynomial) -> Branch {
        let degree = psi.len() as i64 - 1;
        let mut monomial = self.normaliser.pow(degree);
        monomial.0.push(0);
        // The top term lifts to φ^(e·degree), so the key is monic.
        let key = self.lift(
            &Residual {
                lowest: 0,
                polynomial: psi.clone(),
            },
            &monomial,
        );
        let direction = if key.len() == self.key.len() {
            // The new key only refines the old one, which no lower polynomial involves.
            self.below.clone()
        } else {
            let (field, root) = self.below.field().with_root(psi);
            Rc::new(Direction::From {
                vertex: self.clone(),
                field,
                root,
            })
        };
        Branch {
            direction,
            key,
            least_value: degree * self.ramification * self.value,
        }
    }
}

/// The vertices that give one key ever higher values.
pub struct Branch {
    pub direction: Rc<Direction>,
    pub key: Exact,
    /// The value of the key at the vertex where the branch starts.
    pub least_value: i64,
}

fn product(base: &Base, f: &Exact, g: &Exact) -> Exact {
    let mut sums = vec![Quadratic::default(); f.len() + g.len() - 1];
    for (i, a) in f.iter().enumerate() {
        for (j, b) in g.iter().enumerate() {
            sums[i + j].add_product(a, b, &base.d);
        }
    }
    sums
}
