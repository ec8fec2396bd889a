//! The field F of definition of the endomorphisms, from primes that split completely in it.
//! See "The field of the endomorphisms" in docs/identification.md.

use super::characters::Characters;
use crate::arith::field::PrimeField;
use crate::arith::integer_polynomial::{composed_sum, cyclotomic};
use crate::arith::integers::prime_divisors;
use crate::arith::small_fields::{quadratic_discriminant, quadratic_polynomial};
use crate::notation::Sparse;
use num_integer::gcd;
use rug::Integer;
use serde::{Deserialize, Serialize};

/// There must be this many more split primes than unknown exponents. A field that is not in F then
/// passes with a probability near 2^−12, and has yet to give the right number of fields.
const SPARE_PRIMES: usize = 12;
/// More spare primes than this are not looked at.
const AMPLE_PRIMES: usize = 40;
/// No cyclotomic field of a higher conductor has a degree that an abelian group of components has.
const LARGEST_CONDUCTOR: u32 = 126;

/// The least field over which all endomorphisms are defined. Its Galois group is the group of components.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EndomorphismField {
    /// The fundamental discriminants of all its quadratic subfields, increasing.
    pub quadratic_subfields: Vec<Integer>,
    /// A polynomial for the whole field, if it is abelian.
    pub polynomial: Option<String>,
}

impl EndomorphismField {
    pub(crate) fn new(radicands: &[Integer], polynomial: Option<&[Integer]>) -> Self {
        let mut quadratic_subfields: Vec<Integer> =
            span(radicands).iter().map(quadratic_discriminant).collect();
        quadratic_subfields.sort();
        Self {
            quadratic_subfields,
            polynomial: polynomial.map(|f| Sparse::in_x(f).to_lowercase_text()),
        }
    }

    /// Whether no discriminant can hide a square.
    pub(crate) fn is_factored(&self) -> bool {
        self.quadratic_subfields
            .iter()
            .all(|d| prime_divisors(d).complete)
    }

    /// The base field itself.
    pub(crate) fn trivial() -> Self {
        Self {
            quadratic_subfields: Vec::new(),
            polynomial: Some("x".into()),
        }
    }

    /// The compositum of the Q(√d), for independent squarefree d.
    pub(crate) fn multiquadratic(radicands: &[Integer]) -> Self {
        Self::new(
            radicands,
            Some(&compositum(&quadratic_polynomials(radicands, None))),
        )
    }
}

/// What the group of components says of Gal(F/Q).
#[derive(Clone, Copy)]
pub struct GaloisGroup<'a> {
    pub order: u32,
    /// The prime powers that are the orders of the cyclic factors of its largest abelian quotient.
    pub abelian_invariants: &'a [u32],
}

impl GaloisGroup<'_> {
    fn factors_divisible_by(self, n: u32) -> usize {
        self.abelian_invariants
            .iter()
            .filter(|order| order.is_multiple_of(n))
            .count()
    }

    fn is_abelian(self) -> bool {
        self.abelian_invariants.iter().product::<u32>() == self.order
    }
}

/// Why F was not found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    TooFewPrimes,
    /// F is ramified at a prime that was not given, or the group is wrong.
    MissingRamification,
    /// After base change to the field that was found, the group is not connected.
    NotConfirmed,
}

/// The subfields that were found.
pub struct Subfields {
    /// Independent squarefree d, whose products give all Q(√d).
    pub radicands: Vec<Integer>,
    /// Of F, if it is abelian.
    pub polynomial: Option<Vec<Integer>>,
}

pub struct FieldSearch<'a> {
    pub group: GaloisGroup<'a>,
    /// Primes that split completely in F, the most trustworthy first.
    pub split_primes: &'a [u32],
}

impl FieldSearch<'_> {
    /// How many split primes are of use, with so many odd primes that may ramify.
    pub fn primes_wanted(ramified: usize) -> usize {
        ramified + AMPLE_PRIMES
    }

    /// `ramified` has pairwise coprime odd numbers, and F is unramified outside them and 2.
    ///
    /// Every true subfield passes the test of the split primes. So when just as many pass as the
    /// group has, they are the true ones.
    pub fn run(&self, ramified: &[Integer]) -> Result<Subfields, Unknown> {
        let generators = [&[(-1).into(), 2.into()], ramified].concat();
        if self.split_primes.len() < generators.len() + SPARE_PRIMES {
            return Err(Unknown::TooFewPrimes);
        }
        let fields: Vec<PrimeField> = self
            .split_primes
            .iter()
            .map(|&p| PrimeField::new(p))
            .collect();
        let characters = Characters {
            generators: &generators,
            split_primes: &fields,
        };
        let radicands = characters.quadratic();
        expect_count(radicands.len(), self.group.factors_divisible_by(2))?;
        let polynomial = if self.group.is_abelian() {
            Some(self.polynomial(&characters, &radicands)?)
        } else {
            None
        };
        Ok(Subfields {
            radicands,
            polynomial,
        })
    }

    /// Over Q an abelian group of components has factors of order 2 and 3, and at most one of order 4.
    fn polynomial(
        &self,
        characters: &Characters,
        radicands: &[Integer],
    ) -> Result<Vec<Integer>, Unknown> {
        let mut cyclic_fields = Vec::new();
        let mut inside_quartic = None;
        if self.group.factors_divisible_by(4) > 0 {
            let with_quartic =
                |d: Integer| characters.cyclic_quartic(&d).map(|quartic| (d, quartic));
            let (d, quartic) = span(radicands)
                .into_iter()
                .find_map(with_quartic)
                .ok_or(Unknown::MissingRamification)?;
            cyclic_fields.push(quartic);
            inside_quartic = Some(d);
        }
        cyclic_fields.extend(quadratic_polynomials(radicands, inside_quartic));
        if self.group.factors_divisible_by(3) > 0 {
            let cubics = characters.cyclic_cubics();
            expect_count(cubics.len(), self.group.factors_divisible_by(3))?;
            cyclic_fields.extend(cubics);
        }
        let polynomial = compositum(&cyclic_fields);
        expect_count(polynomial.len() - 1, self.group.order as usize)?;
        Ok(self.cyclotomic_polynomial().unwrap_or(polynomial))
    }

    /// F contains the n-th roots of unity if all its split primes are 1 modulo n.
    fn cyclotomic_polynomial(&self) -> Option<Vec<Integer>> {
        let even = self.split_primes.iter().fold(0, |n, p| gcd(n, p - 1));
        let n = if even % 4 == 2 { even / 2 } else { even };
        if n > LARGEST_CONDUCTOR || self.group.order <= 2 {
            return None;
        }
        let polynomial = cyclotomic(n as usize);
        (polynomial.len() - 1 == self.group.order as usize).then_some(polynomial)
    }
}

fn expect_count(found: usize, expected: usize) -> Result<(), Unknown> {
    match found.cmp(&expected) {
        std::cmp::Ordering::Less => Err(Unknown::MissingRamification),
        std::cmp::Ordering::Equal => Ok(()),
        std::cmp::Ordering::Greater => Err(Unknown::TooFewPrimes),
    }
}

/// Of independent squarefree numbers: the squarefree parts of all their products but 1, smallest first.
fn span(radicands: &[Integer]) -> Vec<Integer> {
    let mut all = vec![Integer::from(1)];
    for d in radicands {
        let times_d = |other: &Integer| other.clone() * d / other.clone().gcd(d).square();
        all.extend(all.iter().map(times_d).collect::<Vec<_>>());
    }
    all.remove(0);
    all.sort_by(|a, b| a.cmp_abs(b).then(a.cmp(b)));
    all
}

/// The smallest quadratic fields that generate the same field as `radicands`, with Q(√known) if any.
fn quadratic_polynomials(radicands: &[Integer], known: Option<Integer>) -> Vec<Vec<Integer>> {
    let mut basis = Vec::from_iter(known);
    let mut polynomials = Vec::new();
    for d in span(radicands) {
        if !span(&basis).contains(&d) {
            polynomials.push(quadratic_polynomial(&quadratic_discriminant(&d)));
            basis.push(d);
        }
    }
    polynomials
}

/// Of linearly disjoint fields.
fn compositum(polynomials: &[Vec<Integer>]) -> Vec<Integer> {
    let x = vec![Integer::new(), Integer::from(1)];
    polynomials.iter().fold(x, |sum, f| composed_sum(&sum, f))
}
