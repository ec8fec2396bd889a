//! Dividing all entries of a matrix by an odd integer that is expected to divide them.

use super::factor::Factor;
use super::matrix::Matrix;
use super::row::{DIGIT_BITS, Row, digits_of};
use crate::arith::lanes::Backend;
use rug::Integer;

pub struct ExactDivisor {
    /// The inverse modulo 2^(20 precision).
    inverse: Factor,
    precision: usize,
    digits: usize,
    longest: usize,
}

impl ExactDivisor {
    /// For entries of at most `longest` digits. None if the divisor is even.
    pub fn new(backend: Backend, divisor: &Integer, longest: usize) -> Option<Self> {
        let precision = longest + 6;
        let inverse = divisor.clone().invert(&(Integer::from(1) << (precision * DIGIT_BITS))).ok()?;
        Some(Self {
            inverse: Factor::new(backend, &inverse, longest),
            precision,
            digits: digits_of(divisor).len(),
            longest,
        })
    }

    /// The quotient, or None unless the division is exact.
    pub fn divide(&self, x: &Matrix) -> Option<Matrix> {
        let x = Some(x).filter(|x| x.digits() <= self.longest)?;
        let quotient =
            x.map_rows(|row| Row::from_digits(self.inverse.times(row.digits()).split(self.precision).0.to_vec()));
        // Divisor times quotient is congruent to x. If it is this short as well, it equals x.
        (quotient.digits() + self.digits < self.precision).then_some(quotient)
    }
}
