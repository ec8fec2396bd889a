//! A number field, for statistics after base change.

use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::integer_polynomial::product;
use crate::arith::integers::make_primitive;
use crate::arith::irreducible::{is_irreducible, reduce};
use crate::arith::polynomial::Polynomial;
use crate::arith::primes::SMALL_PRIMES;
use crate::error::{Error, Result};
use crate::notation::{Formula, Sparse, limit};
use rug::Integer;
use std::fmt;
use std::str::FromStr;

const ADVICE: &str = "a field is given by a polynomial in one variable, such as x^2 + 1";
/// The limit on digits, in bits: 10/3 is just above log₂ 10.
const BIT_LIMIT: u64 = limit::FIELD_DIGITS * 10 / 3;

/// So many primes may show at once that √d is not in the field. It affects only speed.
const PRIMES_FOR_A_SUBFIELD: usize = 30;
/// A norm that is squarefree modulo this is squarefree. Nearly every shift gives one.
const SQUAREFREE_TEST_PRIME: u32 = 1_000_003;
const SHIFTS_TRIED: i32 = 20;

/// Q\[x\]/(f), from an irreducible polynomial such as `x^3 - 2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberField {
    /// Primitive, constant first, with a positive leading coefficient.
    coefficients: Vec<Integer>,
}

impl FromStr for NumberField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let f = parse_polynomial(text)?;
        if f.degree() == 0 || !f.is_in_x_alone() {
            return Err(Error::input(ADVICE));
        }
        if f.bits() > BIT_LIMIT {
            return Err(Error::input(format!(
                "a coefficient has over {} digits, the limit for a field",
                limit::FIELD_DIGITS
            )));
        }
        let coefficients = primitive_coefficients(&f);
        match is_irreducible(&coefficients) {
            Some(true) => Ok(Self { coefficients }),
            Some(false) => Err(Error::input(
                "the polynomial is reducible, so it defines no field",
            )),
            None => Err(Error::input(
                "the polynomial has too many factors modulo every prime to be proved irreducible",
            )),
        }
    }
}

/// The polynomial in x, from a formula in any one letter or from Sage's description of a field.
fn parse_polynomial(text: &str) -> Result<Sparse> {
    let text = match text.split_once("defining polynomial") {
        Some((_, polynomial)) => polynomial.trim_end_matches(" over the Rational Field"),
        None => text,
    };
    // Sage and Magma users often call the generator a or t.
    let formula = match only_letter(text) {
        Some(letter) => Formula::parse(&text.replace(letter, "x"), &[])?,
        None => Formula::parse(text, &[]).map_err(|_| Error::input(ADVICE))?,
    };
    formula.difference(&[], limit::FIELD_DEGREE)
}

/// The letter in the text, if there is one and no other.
fn only_letter(text: &str) -> Option<char> {
    let mut letters = text.chars().filter(|c| c.is_alphabetic());
    let first = letters.next()?;
    letters.all(|letter| letter == first).then_some(first)
}

/// The coefficients of the primitive multiple of f that has a positive leading coefficient.
fn primitive_coefficients(f: &Sparse) -> Vec<Integer> {
    let leading = f.coefficient([f.degree(), 0, 0, 0]);
    let scale = f.denominator() * leading.signum().numer();
    let mut coefficients: Vec<_> = (0..=f.degree())
        .map(|i| f.scaled_coefficient([i, 0, 0, 0], &scale))
        .collect();
    make_primitive(&mut coefficients);
    coefficients
}

impl fmt::Display for NumberField {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let f = Sparse::in_x(&self.coefficients);
        out.write_str(&f.to_lowercase_text())
    }
}

impl NumberField {
    /// The degree over Q.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The bits in its coefficients, beyond the first of each.
    pub(super) fn size(&self) -> u64 {
        self.coefficients
            .iter()
            .map(|c| u64::from(c.significant_bits().saturating_sub(1)))
            .sum()
    }

    /// From a monic polynomial that is known to be irreducible.
    pub(super) fn of_irreducible(coefficients: Vec<Integer>) -> Self {
        Self { coefficients }
    }

    /// For a Galois field. None where f has a repeated factor modulo p.
    pub(super) fn splits_completely(&self, p: u32) -> Option<bool> {
        let f = reduce(&self.coefficients, PrimeField::new(p));
        f.is_squarefree().then(|| f.split_part().degree() > 0)
    }

    /// Whether it contains √d, for a squarefree d ≠ 1. None if that could not be decided.
    pub(super) fn contains_square_root(&self, d: i32) -> Option<bool> {
        let primes = &SMALL_PRIMES[1..=PRIMES_FOR_A_SUBFIELD];
        let is_inert = |p: u32| PrimeField::new(p).of(d.into()).character() < 0;
        if primes
            .iter()
            .any(|&p| is_inert(p) && self.primes_of_degree_one(p) > 0)
        {
            return Some(false);
        }
        // By Trager's method: if the norm of f(x + s√d) is squarefree, it is irreducible over Q just
        // when f is irreducible over Q(√d).
        let stays_squarefree = |norm: &Vec<Integer>| {
            let reduction = reduce(norm, PrimeField::new(SQUAREFREE_TEST_PRIME));
            reduction.degree() == 2 * self.degree() as i32 && reduction.is_squarefree()
        };
        let norm = (1..=SHIFTS_TRIED)
            .map(|s| self.shifted_norm(d * s * s))
            .find(stays_squarefree)?;
        is_irreducible(&norm).map(|is_irreducible| !is_irreducible)
    }

    /// f(x + √d) · f(x − √d) = a² − db², where f(x + √d) = a + b√d comes from Horner's rule.
    fn shifted_norm(&self, d: i32) -> Vec<Integer> {
        let mut a = vec![Integer::new(); self.coefficients.len()];
        let mut b = a.clone();
        for coefficient in self.coefficients.iter().rev() {
            let times_x = |f: &[Integer], i: usize| {
                if i == 0 {
                    Integer::new()
                } else {
                    f[i - 1].clone()
                }
            };
            let next_a = (0..a.len())
                .map(|i| times_x(&a, i) + b[i].clone() * d)
                .collect();
            b = (0..a.len()).map(|i| times_x(&b, i) + &a[i]).collect();
            a = next_a;
            a[0] += coefficient;
        }
        let squares = product(&a, &a).into_iter().zip(product(&b, &b));
        let mut norm: Vec<Integer> = squares.map(|(aa, bb)| aa - bb * d).collect();
        make_primitive(&mut norm);
        norm
    }

    /// How many primes of degree 1 lie above p. At the few primes that divide the index of Z\[x\]/(f),
    /// only those that f shows are counted.
    pub fn primes_of_degree_one(&self, p: u32) -> u32 {
        let field = PrimeField::new(p);
        let f = reduce(&self.coefficients, field);
        let linear_factors = if f.degree() > 0 {
            f.split_part()
        } else {
            f.clone()
        };
        let repeated_factors = linear_factors.gcd(&f.derivative());

        // Each simple root modulo p is one prime. So is a simple root at infinity, where p divides
        // the leading coefficient but not the next.
        let simple = (linear_factors.degree() - repeated_factors.degree()) as u32;
        let at_infinity = f.degree() + 1 == self.degree() as i32;
        simple + u32::from(at_infinity) + self.ramified_primes(field, &repeated_factors)
    }

    /// How many of the multiple roots of f modulo p are ramified primes. `repeated` is monic, and
    /// has just those roots.
    fn ramified_primes(&self, field: PrimeField, repeated: &Polynomial) -> u32 {
        match repeated.degree() {
            0 => 0,
            1 => self.is_ramified(-repeated.at(0)).into(),
            // p² divides the discriminant. That is rare enough for a search through F_p.
            _ => {
                let roots = field.elements().filter(|&r| repeated.value(r).is_zero());
                roots.filter(|&r| self.is_ramified(r)).count() as u32
            }
        }
    }

    /// By Dedekind's criterion, a multiple root r is one ramified prime if p² ∤ f(r).
    fn is_ramified(&self, root: Fp) -> bool {
        let mut value = Integer::new();
        for coefficient in self.coefficients.iter().rev() {
            value = value * root.value() + coefficient;
        }
        let p_squared = Integer::from(root.field().p()).square();
        !value.is_divisible(&p_squared)
    }
}
