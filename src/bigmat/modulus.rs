//! Remainders of all entries of a matrix modulo one integer.
//!
//! Long entries are folded until they are about twice as long as the modulus, and Barrett's method
//! does the rest. See "Remainders" under "The forest" in `docs/algorithm.md`.

use super::matrix::Matrix;
use super::parallel::map_items;
use super::row::{DIGIT_BITS, radix_power};
use super::scalars::PreparedScalars;
use crate::arith::integers::log2;
use crate::arith::lanes::Backend;
use rug::Integer;
use std::borrow::Cow;
use std::sync::OnceLock;

/// The most pieces in one fold: one to a lane.
const MOST_PIECES: usize = 8;

/// Entries are folded only if they have this many digits beyond twice the modulus. A fold may leave
/// a digit or two of carry, so without a margin it might not shorten them.
const FOLD_MARGIN: usize = 8;

/// Entries of at least this many eighths of the longest share one reciprocal. Chosen for speed.
const EIGHTHS_THAT_SHARE: usize = 7;

/// Extra digits kept where Barrett's method truncates, so that the error stays far below 1.
const GUARD_DIGITS: usize = 2;

/// A positive integer to reduce by.
pub struct Modulus<'a> {
    backend: Backend,
    value: &'a Integer,
    digits: usize,
    /// For entries about twice as long. A node of a tree reduces three such matrices.
    for_products: OnceLock<Barrett>,
}

/// Barrett's method: x − qm, where q ≈ x/m comes from the high digits of x and one reciprocal of m.
struct Barrett {
    /// The most digits in x.
    length: usize,
    dropped_from_x: usize,
    reciprocal: PreparedScalars,
    modulus: PreparedScalars,
    period: usize,
}

impl<'a> Modulus<'a> {
    pub fn new(backend: Backend, value: &'a Integer) -> Self {
        Self {
            backend,
            value,
            digits: log2(value) as usize / DIGIT_BITS + 1,
            for_products: OnceLock::new(),
        }
    }

    /// A congruent matrix whose entries are at most a digit longer than the modulus.
    pub fn reduce<'m>(&self, mut x: Cow<'m, Matrix>) -> Cow<'m, Matrix> {
        let longest = 2 * self.digits + FOLD_MARGIN;
        while x.digits() > longest {
            x = Cow::Owned(self.fold(&x));
        }
        if x.digits() <= self.digits + 1 {
            x
        } else if 8 * x.digits() >= EIGHTHS_THAT_SHARE * longest {
            let shared = self.for_products.get_or_init(|| self.barrett(longest));
            Cow::Owned(shared.reduce(self.backend, x.into_owned()))
        } else {
            Cow::Owned(
                self.barrett(x.digits())
                    .reduce(self.backend, x.into_owned()),
            )
        }
    }

    /// As [`Self::reduce`], but only if the entries are over 3/2 as long as the modulus.
    /// For shorter ones it does not pay. The ratio was chosen for speed.
    pub fn shorten<'m>(&self, x: Cow<'m, Matrix>) -> Cow<'m, Matrix> {
        if 2 * x.digits() > 3 * self.digits {
            self.reduce(x)
        } else {
            x
        }
    }

    /// Shortens the entries by x = low + Σ piece·2^s ≡ low + Σ piece·(2^s mod m).
    ///
    /// The digits beyond the length of m are cut into equal shares. All but the lowest are pieces,
    /// and the result is longer than m by one share.
    fn fold(&self, x: &Matrix) -> Matrix {
        let excess = x.digits() - self.digits;
        let piece_count = ((excess - 1) / self.digits).clamp(1, MOST_PIECES);
        let piece_digits = excess / (piece_count + 1);
        let low_digits = x.digits() - piece_count * piece_digits;

        let powers = self.radix_powers(low_digits, piece_digits, piece_count);
        let scalars = PreparedScalars::for_pieces(self.backend, &powers, piece_digits);
        // The products below need the memory.
        drop(powers);
        x.map_rows(|row| {
            let (low, high) = row.split(low_digits);
            let pieces: Vec<_> = high.chunks(piece_digits).collect();
            scalars.dot(&pieces).add(self.backend, low)
        })
    }

    /// 2^(20 (first + i·step)) mod m for each i below `count`, where `first` is at least `step`.
    fn radix_powers(&self, first: usize, step: usize, count: usize) -> Vec<Integer> {
        let mut power = radix_power(first - step);
        let mut powers = Vec::with_capacity(count);
        for _ in 0..count {
            power <<= step * DIGIT_BITS;
            power %= self.value;
            powers.push(power.clone());
        }
        powers
    }

    /// For entries of up to `length` digits.
    fn barrett(&self, length: usize) -> Barrett {
        let backend = self.backend;
        // Digits of x well below the top of the modulus do not affect the quotient.
        let dropped_from_x = self.digits.saturating_sub(GUARD_DIGITS);
        let high_digits = length - dropped_from_x;
        // Nor do digits of the modulus beyond the length of the quotient.
        let dropped_from_m = self.digits.saturating_sub(high_digits + GUARD_DIGITS);

        // About 2^(20 (length + 1))/m.
        let reciprocal = radix_power(length + 1 - dropped_from_m)
            / Integer::from(self.value >> (dropped_from_m * DIGIT_BITS));
        let reciprocal = PreparedScalars::new(backend, &reciprocal, high_digits);

        // The quotient is off by less than 2, so the remainder is far shorter than the period, and
        // is known from its residue modulo 2^(20 period) + 1.
        let period = PreparedScalars::period(self.digits.max(high_digits) + GUARD_DIGITS);
        let quotient_digits = high_digits + GUARD_DIGITS;
        let modulus = PreparedScalars::with_period(backend, self.value, quotient_digits, period);

        Barrett {
            length,
            dropped_from_x,
            reciprocal,
            modulus,
            period,
        }
    }
}

impl Barrett {
    fn reduce(&self, backend: Backend, x: Matrix) -> Matrix {
        let high_digits = self.length - self.dropped_from_x;
        let rows = map_items(x.rows, self.length, |row| {
            let (_, high) = row.split(self.dropped_from_x);
            let quotient = self.reciprocal.high_product(high, high_digits + 1);
            let multiple = self.modulus.times(quotient.digits());
            let remainder = row.subtract(backend, multiple.digits());
            remainder.wrapped(backend, self.period).compact()
        });
        Matrix { rows }
    }
}
