//! Dividing all entries of a matrix by an integer that is expected to divide them.
//!
//! The quotient is found modulo 2^(20 period) + 1, with the shortest period that holds the entries.
//! That takes one product with an inverse of the divisor. See "Content" under "The forest" in
//! `docs/algorithm.md`.

use super::matrix::Matrix;
use super::row::{digits_of, radix_power};
use super::scalars::PreparedScalars;
use crate::arith::lanes::Backend;
use rug::Integer;
use std::sync::OnceLock;

/// Periods are below 2 to this power. The longest is then 2^26 coefficients, which is within the
/// limit on terms in a transform.
const PERIOD_BITS: usize = 28;

/// The period exceeds the entries by this many digits. The lengths of divisor and quotient may add
/// up to a few more than that of their product, and must still be less than the period.
const PERIOD_MARGIN: usize = 5;

pub struct ExactDivisor {
    backend: Backend,
    value: Integer,
    digits: usize,
    /// The inverse for each period, by its log₂, once it has been needed.
    inverses: [OnceLock<Option<PreparedScalars>>; PERIOD_BITS],
}

impl ExactDivisor {
    pub fn new(backend: Backend, value: Integer) -> Self {
        Self {
            backend,
            digits: digits_of(&value).len(),
            value,
            inverses: [const { OnceLock::new() }; PERIOD_BITS],
        }
    }

    pub fn value(&self) -> &Integer {
        &self.value
    }

    /// The quotient, or None unless the division is exact and the divisor is prime to the modulus.
    pub fn divide(&self, x: &Matrix) -> Option<Matrix> {
        let period = PreparedScalars::round_period(x.digits() + PERIOD_MARGIN);
        let cached = self.inverses.get(period.ilog2() as usize)?;
        let inverse = cached.get_or_init(|| self.inverse(period)).as_ref()?;
        let quotient = x.map_rows(|row| {
            inverse
                .times(row.digits())
                .wrapped(self.backend, period)
                .compact()
        });
        // Divisor times quotient is congruent to x. If it is this short as well, it equals x.
        let is_exact = quotient.digits() + self.digits < period;
        is_exact.then_some(quotient)
    }

    /// The inverse of least size modulo 2^(20 period) + 1, if there is one.
    fn inverse(&self, period: usize) -> Option<PreparedScalars> {
        let modulus = radix_power(period) + 1;
        let inverse = self.value.clone().invert(&modulus).ok()?;
        let (_, balanced) = inverse.div_rem_round(modulus);
        Some(PreparedScalars::with_period(
            self.backend,
            &balanced,
            period,
            period,
        ))
    }
}
