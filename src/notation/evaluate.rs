//! Expanding a formula, within the limits.
//!
//! The cost of each sum and product is estimated before it is done, so that a short formula cannot
//! take a long time. The estimate depends on sizes alone: every machine refuses the same formulas.

use super::grammar::{Expression, Formula, Operand, Sign, Term};
use super::limit;
use super::sparse::Sparse;
use crate::error::{Error, Result};
use rug::Rational;

/// The limit on digits, in bits: 3.322 is just above log₂ 10.
const BIT_LIMIT: u64 = limit::DIGITS as u64 * 3322 / 1000 + 1;

// The costs are in about nanoseconds, like `limit::WORK`. They are rough figures, tuned rather than
// derived, and only their order of magnitude matters.

/// Any operation on two coefficients: allocating the result and finding its term.
const COST_PER_OPERATION: u64 = 150;
/// An operation on integers of n words costs this times n^1.5 more, about as Karatsuba's method does.
const INTEGER_COST: u64 = 3;
/// The same for fractions, which pay for a gcd at every operation.
const FRACTION_COST: u64 = 60;
/// Looking over one term of an operand, for its degree and its size.
const COST_PER_TERM: u64 = 10;

/// A formula, expanded.
#[derive(Clone)]
pub enum Expanded {
    Polynomial(Sparse),
    Equation { left: Sparse, right: Sparse },
}

impl Expanded {
    /// The left side minus the right, or the polynomial itself.
    pub fn difference(self) -> Sparse {
        match self {
            Self::Polynomial(polynomial) => polynomial,
            Self::Equation { left, right } => left.minus(right),
        }
    }
}

impl Formula {
    /// Expands it at these values of the parameters. Division by a parameter that is zero gives
    /// [`Error::Singular`].
    pub(super) fn expand(&self, values: &[Rational], degree_limit: u32) -> Result<Expanded> {
        Evaluator::new(values, degree_limit).formula(self)
    }

    /// The same for the equations of a curve, where division by a multiple of p counts as division by zero.
    pub(super) fn expand_integrally(&self, values: &[Rational], p: u32) -> Result<Expanded> {
        let mut evaluator = Evaluator::new(values, limit::CURVE_DEGREE);
        evaluator.prime = Some(p);
        evaluator.formula(self)
    }

    /// The value of a formula with no variable and no parameter.
    pub fn number(&self) -> Result<Rational> {
        let degree_limit = 0;
        let value = match self.expand(&[], degree_limit)? {
            Expanded::Polynomial(polynomial) => polynomial.as_constant(),
            Expanded::Equation { .. } => None,
        };
        value.ok_or_else(|| Error::input("it is not a number"))
    }

    /// The left side minus the right.
    pub fn difference(&self, values: &[Rational], degree_limit: u32) -> Result<Sparse> {
        Ok(self.expand(values, degree_limit)?.difference())
    }
}

struct Evaluator<'a> {
    /// The values of the parameters.
    values: &'a [Rational],
    degree_limit: u32,
    /// The estimated cost so far.
    work: u64,
    /// No divisor may be a multiple of this.
    prime: Option<u32>,
}

impl<'a> Evaluator<'a> {
    fn new(values: &'a [Rational], degree_limit: u32) -> Self {
        Self {
            values,
            degree_limit,
            work: 0,
            prime: None,
        }
    }

    fn formula(&mut self, formula: &Formula) -> Result<Expanded> {
        let left = self.expand(&formula.left)?;
        let Some(right) = &formula.right else {
            return Ok(Expanded::Polynomial(left));
        };
        let right = self.expand(right)?;
        Ok(Expanded::Equation { left, right })
    }

    fn expand(&mut self, expression: &Expression) -> Result<Sparse> {
        match expression {
            Expression::Number(n) => Ok(Sparse::constant(n.into())),
            Expression::Variable(i) => Ok(Sparse::variable(*i)),
            Expression::Parameter(i) => Ok(Sparse::constant(self.values[*i].clone())),
            Expression::Sum(terms) => self.sum(terms),
            Expression::Product(operands) => self.product(operands),
            Expression::Power { base, exponent } => {
                let base = self.expand(base)?;
                let exponent = self.expand(exponent)?;
                self.power(base, exponent)
            }
        }
    }

    fn sum(&mut self, terms: &[Term]) -> Result<Sparse> {
        let mut sum = Sparse::default();
        for Term { sign, expression } in terms {
            let term = self.expand(expression)?;
            let result_bits = sum.bits().max(term.bits());
            self.charge(term.len(), &sum, &term, result_bits)?;
            sum = match sign {
                Sign::Plus => sum.plus(term),
                Sign::Minus => sum.minus(term),
            };
        }
        Ok(sum)
    }

    fn product(&mut self, operands: &[Operand]) -> Result<Sparse> {
        let mut product = self.expand(operands[0].expression())?;
        for operand in &operands[1..] {
            let factor = match operand {
                Operand::Times(factor) => self.expand(factor)?,
                Operand::DividedBy(divisor) => reciprocal(&self.expand(divisor)?, self.prime)?,
            };
            product = self.multiply(&product, &factor)?;
        }
        Ok(product)
    }

    fn power(&mut self, mut base: Sparse, exponent: Sparse) -> Result<Sparse> {
        let Some(exponent) = exponent.as_constant().filter(Rational::is_integer) else {
            return Err(Error::input("an exponent must be a whole number"));
        };
        if exponent < 0 {
            base = reciprocal(&base, self.prime)?;
        }
        let exponent = match exponent.numer().as_abs().to_u32() {
            Some(size) if size <= limit::EXPONENT => size,
            _ => {
                return Err(Error::input(format!(
                    "an exponent exceeds the limit of {}",
                    limit::EXPONENT
                )));
            }
        };
        if exponent == 0 {
            return Ok(Sparse::constant(1.into()));
        }

        // Square and multiply, from the top bit down.
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = self.multiply(&power, &power)?;
            if (exponent >> bit) & 1 == 1 {
                power = self.multiply(&power, &base)?;
            }
        }
        Ok(power)
    }

    fn multiply(&mut self, a: &Sparse, b: &Sparse) -> Result<Sparse> {
        if a.degree() + b.degree() > self.degree_limit {
            return Err(Error::input(format!(
                "the degree exceeds the limit of {}",
                self.degree_limit
            )));
        }
        let result_bits = (a.bits() + b.bits()).saturating_sub(1);
        self.charge(a.len() * b.len(), a, b, result_bits)?;
        Ok(a.times(b))
    }

    /// Accounts for that many operations on coefficients of a and b, with results of that size.
    fn charge(
        &mut self,
        operations: usize,
        a: &Sparse,
        b: &Sparse,
        result_bits: u64,
    ) -> Result<()> {
        if result_bits > BIT_LIMIT {
            return Err(Error::input(format!(
                "a coefficient would have over {} digits, the limit",
                limit::DIGITS
            )));
        }
        let words = result_bits / u64::from(u64::BITS) + 1;
        let arithmetic_cost = if a.is_integral() && b.is_integral() {
            INTEGER_COST
        } else {
            FRACTION_COST
        };
        let cost_of_each = COST_PER_OPERATION + arithmetic_cost * words * words.isqrt();
        self.work += operations as u64 * cost_of_each;
        self.work += (a.len() + b.len()) as u64 * COST_PER_TERM;
        if self.work > limit::WORK {
            return Err(Error::input("the expression is too large to expand"));
        }
        Ok(())
    }
}

fn reciprocal(divisor: &Sparse, prime: Option<u32>) -> Result<Sparse> {
    let vanishes = |c: &Rational| *c == 0 || prime.is_some_and(|p| c.numer().is_divisible_u(p));
    match divisor.as_constant() {
        None => Err(Error::input("not a polynomial: it divides by a variable")),
        Some(c) if vanishes(&c) => Err(Error::Singular("division by zero".into())),
        Some(c) => Ok(Sparse::constant(c.recip())),
    }
}
