//! Remainders of all entries of a matrix modulo one integer.

use super::factor::Factor;
use super::matrix::{Matrix, each_of};
use super::row::DIGIT_BITS;
use crate::arith::integers::log2;
use crate::arith::lanes::Backend;
use rug::Integer;
use std::borrow::Cow;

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
        Self { backend, value, digits: log2(value) as usize / DIGIT_BITS + 1 }
    }

    /// A congruent matrix whose entries are at most a digit longer than the modulus.
    pub fn reduce<'m>(&self, mut x: Cow<'m, Matrix>) -> Cow<'m, Matrix> {
        while x.digits() > 2 * self.digits + 8 {
            x = Cow::Owned(self.fold(&x));
        }
        if x.digits() > self.digits + 1 { Cow::Owned(self.barrett(x.into_owned())) } else { x }
    }

    /// As [`Self::reduce`], unless the entries are too little longer for that to pay.
    pub fn shorten<'m>(&self, x: Cow<'m, Matrix>) -> Cow<'m, Matrix> {
        if 2 * x.digits() > 3 * self.digits { self.reduce(x) } else { x }
    }

    /// Halves the excess length with one product: x = high·2^s + low ≡ high·(2^s mod m) + low.
    fn fold(&self, x: &Matrix) -> Matrix {
        let cut = (x.digits() + self.digits) / 2;
        let power = Factor::new(self.backend, &(radix_power(cut) % self.value), x.digits() - cut);
        x.map_rows(|row| {
            let (low, high) = row.split(cut);
            power.times(high).plus(self.backend, 1, low, 0)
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
        let reciprocal = radix_power(length + 1 - unused) / Integer::from(self.value >> (unused * DIGIT_BITS));
        let reciprocal = Factor::new(self.backend, &reciprocal, kept);
        // The quotient is off by less than 2, so the remainder is far shorter than the period, and
        // is known from its residue.
        let period = Factor::period(self.digits.max(kept) + GUARD);
        let modulus = Factor::with_period(self.backend, self.value, kept + GUARD, period);
        let rows = each_of(x.rows, length, |row| {
            let quotient = reciprocal.high_part(row.split(ignored).1, kept + 1);
            let multiple = modulus.times(quotient.digits());
            row.plus(self.backend, -1, multiple.digits(), 0).wrapped(self.backend, period).compact()
        });
        Matrix { rows }
    }
}
