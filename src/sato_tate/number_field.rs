//! A number field, for statistics after base change.

use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::integers::make_primitive;
use crate::arith::irreducible::is_irreducible;
use crate::arith::polynomial::Polynomial;
use crate::error::{Error, Result};
use crate::notation::{Formula, Sparse, limit};
use rug::Integer;
use std::fmt;
use std::str::FromStr;

const ADVICE: &str = "a field is given by a polynomial in one variable, such as x^2 + 1";
/// The limit on digits, in bits: 10/3 is just above log₂ 10.
const BIT_LIMIT: u64 = limit::FIELD_DIGITS * 10 / 3;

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

    /// How many primes of degree 1 lie above p. At the few primes that divide the index of Z\[x\]/(f),
    /// only those that f shows are counted.
    pub fn primes_of_degree_one(&self, p: u32) -> u32 {
        let field = PrimeField::new(p);
        let f = Polynomial::new(field, self.coefficients.iter().map(|c| field.of_big(c)));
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
