//! A number field, for statistics after base change.

use crate::arith::field::{FieldElement, PrimeField};
use crate::arith::integers::make_primitive;
use crate::arith::irreducible::is_irreducible;
use crate::arith::polynomial::Polynomial;
use crate::error::{Error, Result};
use crate::notation::{Formula, Sparse, limit};
use rug::Integer;
use std::fmt;
use std::str::FromStr;

/// Q\[x\]/(f), from an irreducible polynomial such as `x^3 - 2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberField {
    /// Primitive, constant first, with a positive leading coefficient.
    coefficients: Vec<Integer>,
}

impl FromStr for NumberField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text
            .split_once("defining polynomial")
            .map_or(text, |(_, f)| {
                f.trim_end_matches(" over the Rational Field")
            });
        // Sage and Magma users often call the generator a or t.
        let letter = text
            .chars()
            .find(|c| c.is_alphabetic())
            .filter(|&c| text.chars().all(|d| d == c || !d.is_alphabetic()));
        let text = letter.map_or_else(|| text.into(), |letter| text.replace(letter, "x"));
        let advice = "a field is given by a polynomial in one variable, such as x^2 + 1";
        let formula = Formula::parse(&text, &[]).map_err(|error| {
            if letter.is_some() {
                error
            } else {
                Error::input(advice)
            }
        })?;
        let f = formula.difference(&[], limit::FIELD_DEGREE)?;
        if f.degree() == 0 || (1..4).any(|variable| f.uses(variable)) {
            return Err(Error::input(advice));
        } else if f.bits() > limit::FIELD_DIGITS * 10 / 3 {
            return Err(Error::input(format!(
                "a coefficient has over {} digits, the limit for a field",
                limit::FIELD_DIGITS
            )));
        }
        let scale = f.denominator() * f.coefficient([f.degree(), 0, 0, 0]).signum().numer();
        let mut coefficients: Vec<_> = (0..=f.degree())
            .map(|i| f.scaled_coefficient([i, 0, 0, 0], &scale))
            .collect();
        make_primitive(&mut coefficients);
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

impl fmt::Display for NumberField {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let terms: Sparse = self
            .coefficients
            .iter()
            .zip(0..)
            .map(|(c, i)| ([i, 0, 0, 0], c.into()))
            .collect();
        out.write_str(&terms.to_text(false))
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
        let roots = if f.degree() > 0 {
            f.split_part()
        } else {
            f.clone()
        };
        let repeated = roots.gcd(&f.derivative());
        // By Dedekind's criterion, a multiple root r is one ramified prime if p² ∤ f(r).
        let is_ramified = |r: u32| {
            let value = self
                .coefficients
                .iter()
                .rev()
                .fold(Integer::new(), |sum, c| sum * r + c);
            !value.is_divisible(&Integer::from(p).square())
        };
        let ramified = match repeated.degree() {
            0 => 0,
            1 => usize::from(is_ramified((-repeated.at(0)).value())),
            _ => field
                .elements()
                .filter(|&r| repeated.value(r).is_zero() && is_ramified(r.value()))
                .count(),
        };
        let at_infinity = f.degree() + 1 == self.degree() as i32;
        (roots.degree() - repeated.degree()) as u32 + ramified as u32 + u32::from(at_infinity)
    }
}
