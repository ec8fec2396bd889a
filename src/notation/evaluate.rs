//! Expanding a formula, within the limits.

use super::grammar::{Expression, Formula};
use super::limit;
use super::sparse::Sparse;
use crate::error::{Error, Result};
use rug::Rational;

impl Formula {
    /// The two sides, expanded. Division by a parameter that is zero gives [`Error::Singular`].
    pub fn sides(
        &self,
        values: &[Rational],
        degree_limit: u32,
    ) -> Result<(Sparse, Option<Sparse>)> {
        let mut evaluator = Evaluator {
            values,
            degree_limit,
            work: 0,
        };
        Ok((
            evaluator.expand(&self.left)?,
            self.right
                .as_ref()
                .map(|side| evaluator.expand(side))
                .transpose()?,
        ))
    }

    /// The value of a formula with no variable and no parameter.
    pub fn number(&self) -> Result<Rational> {
        let (value, right) = self.sides(&[], 0)?;
        match value.as_constant() {
            Some(number) if right.is_none() => Ok(number),
            _ => Err(Error::input("it is not a number")),
        }
    }

    /// The left side minus the right.
    pub fn difference(&self, values: &[Rational], degree_limit: u32) -> Result<Sparse> {
        let (left, right) = self.sides(values, degree_limit)?;
        Ok(left.plus(right.unwrap_or_default(), true))
    }
}

struct Evaluator<'a> {
    values: &'a [Rational],
    degree_limit: u32,
    work: u64,
}

fn too_many_digits() -> Error {
    Error::input(format!(
        "a coefficient would have over {} digits, the limit",
        limit::DIGITS
    ))
}

const BIT_LIMIT: u64 = limit::DIGITS as u64 * 3322 / 1000 + 1;

impl Evaluator<'_> {
    fn expand(&mut self, expression: &Expression) -> Result<Sparse> {
        match expression {
            Expression::Number(n) => Ok(Sparse::constant(n.into())),
            Expression::Variable(i) => Ok(Sparse::variable(*i)),
            Expression::Parameter(i) => Ok(Sparse::constant(self.values[*i].clone())),
            Expression::Sum(terms) => {
                terms
                    .iter()
                    .try_fold(Sparse::default(), |sum, (negative, term)| {
                        let term = self.expand(term)?;
                        self.charge(term.len(), &sum, &term, sum.bits().max(term.bits()))?;
                        Ok(sum.plus(term, *negative))
                    })
            }
            Expression::Product(factors) => {
                let first = self.expand(&factors[0].1)?;
                factors[1..]
                    .iter()
                    .try_fold(first, |product, (divides, factor)| {
                        let factor = self.expand(factor)?;
                        self.multiply(
                            &product,
                            &if *divides {
                                reciprocal(&factor)?
                            } else {
                                factor
                            },
                        )
                    })
            }
            Expression::Power(parts) => {
                let (base, exponent) = (self.expand(&parts[0])?, self.expand(&parts[1])?);
                self.power(base, exponent)
            }
        }
    }

    /// Accounts for that many operations on coefficients of a and b, with results of that size.
    fn charge(&mut self, operations: usize, a: &Sparse, b: &Sparse, bits: u64) -> Result<()> {
        if bits > BIT_LIMIT {
            return Err(too_many_digits());
        }
        // Fractions pay for a gcd at every operation.
        let (words, weight) = (
            bits / 64 + 1,
            if a.is_integral() && b.is_integral() {
                3
            } else {
                60
            },
        );
        self.work += operations as u64 * (150 + weight * words * words.isqrt())
            + 10 * (a.len() + b.len()) as u64;
        if self.work > limit::WORK {
            Err(Error::input("the expression is too large to expand"))
        } else {
            Ok(())
        }
    }

    fn multiply(&mut self, a: &Sparse, b: &Sparse) -> Result<Sparse> {
        if a.degree() + b.degree() > self.degree_limit {
            return Err(Error::input(format!(
                "the degree exceeds the limit of {}",
                self.degree_limit
            )));
        }
        self.charge(
            a.len() * b.len(),
            a,
            b,
            (a.bits() + b.bits()).saturating_sub(1),
        )?;
        Ok(a.times(b))
    }

    fn power(&mut self, base: Sparse, exponent: Sparse) -> Result<Sparse> {
        let exponent = exponent.as_constant().filter(Rational::is_integer);
        let exponent =
            exponent.ok_or_else(|| Error::input("an exponent must be a whole number"))?;
        let base = if exponent < 0 {
            reciprocal(&base)?
        } else {
            base
        };
        let too_large = || {
            Error::input(format!(
                "an exponent exceeds the limit of {}",
                limit::EXPONENT
            ))
        };
        let exponent = exponent
            .numer()
            .as_abs()
            .to_u32()
            .filter(|&e| e <= limit::EXPONENT)
            .ok_or_else(too_large)?;
        let Some(top) = exponent.checked_ilog2() else {
            return Ok(Sparse::constant(1.into()));
        };
        (0..top).rev().try_fold(base.clone(), |power, bit| {
            let square = self.multiply(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                self.multiply(&square, &base)
            } else {
                Ok(square)
            }
        })
    }
}

fn reciprocal(divisor: &Sparse) -> Result<Sparse> {
    match divisor.as_constant() {
        None => Err(Error::input("not a polynomial: it divides by a variable")),
        Some(c) if c == 0 => Err(Error::Singular("division by zero".into())),
        Some(c) => Ok(Sparse::constant(c.recip())),
    }
}
