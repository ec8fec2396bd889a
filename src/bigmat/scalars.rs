//! One big integer or a few, prepared to multiply many rows.
//!
//! Long ones are transformed once, and each row then costs one forward and one inverse transform.
//! A sum of several pieces, each times a scalar of its own, shares the inverse transform.

use super::fft::{self, Sum};
use super::matrix::longest_row;
use super::ntt::{self, DIGITS_PER_COEFFICIENT, SMALLEST_SIZE, coefficients_in};
use super::row::{Digit, Row};
use super::schoolbook;
use crate::arith::lanes::Backend;
use rug::Integer;

/// If a scalar or a row has fewer digits, they are multiplied digit by digit. Chosen for speed.
/// It must be at most 2^12, the most products of digits that the schoolbook method can sum.
const TRANSFORM_THRESHOLD: usize = 50;

pub struct PreparedScalars {
    backend: Backend,
    count: usize,
    /// The most digits in what a scalar may multiply.
    longest_operand: usize,
    form: Form,
}

enum Form {
    /// Those of each scalar.
    Digits(Vec<Vec<f64>>),
    Complex(fft::Scalars),
    ModuloPrimes(ntt::Scalars),
}

impl PreparedScalars {
    /// Prepares `n` for rows of at most `row_digits` digits.
    pub fn new(backend: Backend, n: &Integer, row_digits: usize) -> Self {
        Self::for_pieces(backend, std::slice::from_ref(n), row_digits)
    }

    /// Prepares one scalar for each of up to eight pieces of a row, for [`Self::dot`].
    pub fn for_pieces(backend: Backend, scalars: &[Integer], piece_digits: usize) -> Self {
        let endless_period = usize::MAX;
        Self::prepare(backend, scalars, piece_digits, endless_period)
    }

    /// The shortest period of at least this many digits that a transform can wrap around.
    pub fn period(digits: usize) -> usize {
        let is_exact = |&period: &usize| {
            let longest_sum = Sum {
                terms: 1,
                digits: [period; 2],
            };
            longest_sum.exact_within(period).is_some()
        };
        let complex_period = fft::Size::holding(digits).map(fft::Size::period);
        complex_period
            .filter(is_exact)
            .unwrap_or(Self::round_period(digits))
    }

    /// As [`Self::period`], among those that double from one to the next.
    pub fn round_period(digits: usize) -> usize {
        let size = coefficients_in(digits)
            .next_power_of_two()
            .max(SMALLEST_SIZE);
        DIGITS_PER_COEFFICIENT * size
    }

    /// As [`Self::new`], for products that matter only modulo 2^(20 period) + 1.
    /// Neither operand may be longer than the [period](Self::period).
    pub fn with_period(backend: Backend, n: &Integer, row_digits: usize, period: usize) -> Self {
        Self::prepare(backend, std::slice::from_ref(n), row_digits, period)
    }

    fn prepare(
        backend: Backend,
        scalars: &[Integer],
        longest_operand: usize,
        period: usize,
    ) -> Self {
        let count = scalars.len();
        // With one scalar to a lane, a single transform serves them all.
        let row = Row::from_integers(scalars);
        let sum = Sum {
            terms: count,
            digits: [row.len(), longest_operand],
        };
        let form = if row.len().min(longest_operand) < TRANSFORM_THRESHOLD {
            Form::Digits((0..count).map(|lane| digits_in_lane(&row, lane)).collect())
        } else if let Some(size) = sum.exact_within(sum.length().min(period)) {
            Form::Complex(fft::Scalars::new(backend, size, &row, count))
        } else {
            Form::ModuloPrimes(ntt::Scalars::new(
                backend,
                &row,
                count,
                longest_operand,
                period,
            ))
        };
        Self {
            backend,
            count,
            longest_operand,
            form,
        }
    }

    /// A row times the first scalar.
    pub fn times(&self, row: &[Digit]) -> Row {
        self.dot(&[row])
    }

    /// As [`Self::times`], over 2^(20 dropped_digits), with an error below 1.
    pub fn high_product(&self, row: &[Digit], dropped_digits: usize) -> Row {
        self.high_dot(&[row], dropped_digits)
    }

    /// The sum of each piece times its scalar.
    pub fn dot(&self, pieces: &[&[Digit]]) -> Row {
        self.high_dot(pieces, 0)
    }

    fn high_dot(&self, pieces: &[&[Digit]], dropped_digits: usize) -> Row {
        assert!(
            pieces.len() <= self.count && longest_row(pieces) <= self.longest_operand,
            "a row that was not prepared for"
        );
        if pieces.iter().all(|piece| piece.is_empty()) {
            return Row::default();
        }
        match &self.form {
            Form::Digits(scalars) => {
                dot_by_digits(self.backend, scalars, pieces).without_low(dropped_digits)
            }
            Form::Complex(scalars) => scalars.high_dot(self.backend, pieces, dropped_digits),
            Form::ModuloPrimes(scalars) => scalars.high_dot(self.backend, pieces, dropped_digits),
        }
    }
}

fn digits_in_lane(row: &Row, lane: usize) -> Vec<f64> {
    row.digits()
        .iter()
        .map(|digit| digit[lane].into())
        .collect()
}

fn dot_by_digits(backend: Backend, scalars: &[Vec<f64>], pieces: &[&[Digit]]) -> Row {
    let pairs = pieces.iter().zip(scalars);
    let products = pairs.map(|(piece, scalar)| schoolbook::times_scalar(backend, piece, scalar));
    let sum = products.reduce(|sum, product| sum.add(backend, product.digits()));
    sum.unwrap_or_default()
}
