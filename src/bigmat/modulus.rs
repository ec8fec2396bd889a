//! Remainders of all entries of a matrix modulo one integer.

use super::factor::Factor;
use super::matrix::{Matrix, each_of};
use super::row::DIGIT_BITS;
use crate::arith::integers::log2;
use crate::arith::lanes::Backend;
use rug::Integer;
use std::borrow::Cow;

/// The most pieces in one fold: one to a lane.
const MOST_PIECES: usize = 8;

pub struct Modulus<'a> {
    backend: Backend,
    value: &'a Integer,
    digits: usize,
}

fn radix_power(digits: usize) -> Integer {
    Integer::from(1) << (digits * DIGIT_BITS)
}

impl<'a> Modulus<'a> {
    pub fn new(backend: Backend, value: &'a Integer) -> Self {
        Self {
            backend,
            value,
            digits: log2(value) as usize / DIGIT_BITS + 1,
        }
    }

    /// A congruent matrix whose entries are at most a digit longer than the modulus.
    pub fn reduce<'m>(&self, mut x: Cow<'m, Matrix>) -> Cow<'m, Matrix> {
        while x.digits() > 2 * self.digits + 8 {
            x = Cow::Owned(self.fold(&x));
        }
        if x.digits() > self.digits + 1 {
            Cow::Owned(self.barrett(x.into_owned()))
        } else {
            x
        }
    }

    /// As [`Self::reduce`], unless the entries are too little longer for that to pay.
    pub fn shorten<'m>(&self, x: Cow<'m, Matrix>) -> Cow<'m, Matrix> {
        if 2 * x.digits() > 3 * self.digits {
            self.reduce(x)
        } else {
            x
        }
    }

    /// Cuts the excess length to a share: x = Σ piece·2^s + low ≡ Σ piece·(2^s mod m) + low.
    fn fold(&self, x: &Matrix) -> Matrix {
        let excess = x.digits() - self.digits;
        let count = ((excess - 1) / self.digits).clamp(1, MOST_PIECES);
        let piece = excess / (count + 1);
        let (cut, step) = (x.digits() - count * piece, piece * DIGIT_BITS);
        let powers = (0..count).scan(radix_power(cut - piece), |power, _| {
            *power <<= step;
            *power %= self.value;
            Some(power.clone())
        });
        let powers = Factor::for_pieces(self.backend, &powers.collect::<Vec<_>>(), piece);
        x.map_rows(|row| {
            let (low, high) = row.split(cut);
            powers
                .sum(&high.chunks(piece).collect::<Vec<_>>(), 0)
                .plus(self.backend, 1, low, 0)
        })
    }

    /// Barrett's method, with one reciprocal for all entries.
    fn barrett(&self, x: Matrix) -> Matrix {
        const GUARD: usize = 2;
        let length = x.digits();
        let ignored = self.digits.saturating_sub(GUARD);
        let kept = length - ignored;
        // Digits of the modulus beyond the length of the quotient do not affect it.
        let unused = self.digits.saturating_sub(kept + GUARD);
        let reciprocal =
            radix_power(length + 1 - unused) / Integer::from(self.value >> (unused * DIGIT_BITS));
        let reciprocal = Factor::new(self.backend, &reciprocal, kept);
        // The quotient is off by less than 2, so the remainder is far shorter than the period, and
        // is known from its residue.
        let period = Factor::period(self.digits.max(kept) + GUARD);
        let modulus = Factor::with_period(self.backend, self.value, kept + GUARD, period);
        let rows = each_of(x.rows, length, |row| {
            let quotient = reciprocal.sum(&[row.split(ignored).1], kept + 1);
            let multiple = modulus.times(quotient.digits());
            row.plus(self.backend, -1, multiple.digits(), 0)
                .wrapped(self.backend, period)
                .compact()
        });
        Matrix { rows }
    }
}
