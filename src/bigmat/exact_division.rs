//! Dividing all entries of a matrix by an integer that is expected to divide them.
//!
//! The quotient is found modulo 2^(20 period) + 1, with the shortest period that holds the entries.

use super::factor::Factor;
use super::matrix::Matrix;
use super::row::{DIGIT_BITS, digits_of};
use crate::arith::lanes::Backend;
use rug::Integer;
use std::sync::OnceLock;

/// Periods are below 2 to this power.
const PERIODS: usize = 28;

pub struct ExactDivisor {
    backend: Backend,
    value: Integer,
    digits: usize,
    /// The inverse for each period, once it has been needed.
    inverses: [OnceLock<Option<Factor>>; PERIODS],
}

impl ExactDivisor {
    pub fn new(backend: Backend, value: Integer) -> Self {
        Self {
            backend,
            digits: digits_of(&value).len(),
            value,
            inverses: [const { OnceLock::new() }; PERIODS],
        }
    }

    pub fn value(&self) -> &Integer {
        &self.value
    }

    /// The quotient, or None unless the division is exact and the divisor is prime to the modulus.
    pub fn divide(&self, x: &Matrix) -> Option<Matrix> {
        let period = Factor::period(x.digits() + 5);
        let inverse = self.inverses.get(period.ilog2() as usize)?.get_or_init(|| {
            let modulus = (Integer::from(1) << (period * DIGIT_BITS)) + 1;
            let (_, inverse) = self
                .value
                .clone()
                .invert(&modulus)
                .ok()?
                .div_rem_round(modulus);
            Some(Factor::with_period(self.backend, &inverse, period, period))
        });
        let inverse = inverse.as_ref()?;
        let quotient = x.map_rows(|row| {
            inverse
                .times(row.digits())
                .wrapped(self.backend, period)
                .compact()
        });
        // Divisor times quotient is congruent to x. If it is this short as well, it equals x.
        (quotient.digits() + self.digits < period).then_some(quotient)
    }
}
