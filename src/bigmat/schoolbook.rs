//! Products digit by digit, for short operands.
//!
//! A product of digits is at most 2^38, so up to 2^12 of them make a sum that can be carried.

use super::carrier::Carrier;
use super::row::{Digit, Row};
use crate::arith::lanes::{Lanes, Octet, kernel};

/// Zeros on both sides of an operand, so that a block of outputs needs no edge cases.
/// It is one less than the longest block.
const PADDING: usize = 7;

#[inline(always)]
fn padded<V: Lanes>(digits: &[Digit]) -> Vec<Octet> {
    let mut out = vec![Octet::ZERO; digits.len() + 2 * PADDING];
    for (out, digit) in out[PADDING..].iter_mut().zip(digits) {
        *out = V::from_integers(digit).store();
    }
    out
}

/// An integer times a row, both as digits in doubles.
struct Term<'a> {
    scalar: &'a [f64],
    padded_row: &'a [Octet],
}

impl Term<'_> {
    #[inline(always)]
    fn row_length(&self) -> usize {
        self.padded_row.len() - 2 * PADDING
    }
}

/// The sum of the terms. Its digits are found a block at a time, with their sums in registers.
#[inline(always)]
fn convolve<V: Lanes>(terms: &[Term]) -> Row {
    let block = V::ACCUMULATORS;
    let lengths = terms
        .iter()
        .map(|term| term.scalar.len() + term.row_length());
    let longest = lengths.max().unwrap_or(0);
    let mut digits = vec![[0; 8]; (longest + 1).next_multiple_of(block)];
    let mut carrier = Carrier::<V>::new();
    for (index, digits) in digits.chunks_exact_mut(block).enumerate() {
        let start = index * block;
        let mut sums = [V::splat(0.0); 8];
        for term in terms {
            // Digit j of the scalar meets digit start + i − j of the row, for output start + i.
            let first = (start + 1).saturating_sub(term.row_length());
            let end = start + block;
            for j in first..end.min(term.scalar.len()) {
                let digit = term.scalar[j];
                let window = &term.padded_row[start + PADDING - j..][..block];
                for i in 0..block {
                    sums[i] = V::splat(digit).mul_add(V::load(&window[i]), sums[i]);
                }
            }
        }
        for i in 0..block {
            digits[i] = carrier.digit(sums[i]);
        }
    }
    Row::from_digits(digits)
}

kernel! {
    /// A row times one integer.
    pub fn times_scalar<V>(backend, row: &[Digit], scalar: &[f64]) -> Row {
        let padded_row = &padded::<V>(row);
        convolve::<V>(&[Term { scalar, padded_row }])
    }
}

kernel! {
    /// The product of two matrices over Z.
    pub fn product<V>(backend, a: &[&[Digit]], b: &[&[Digit]]) -> Vec<Row> {
        let mut right = Vec::with_capacity(8);
        for row in b {
            right.push(padded::<V>(row));
        }
        let mut rows = Vec::with_capacity(8);
        let mut entries = Vec::new();
        for row in a {
            // The digits of each entry of this row, one entry after another.
            entries.clear();
            for k in 0..8 {
                entries.extend(row.iter().map(|digit| f64::from(digit[k])));
            }
            let terms: [_; 8] = std::array::from_fn(|k| Term {
                scalar: &entries[k * row.len()..][..row.len()],
                padded_row: &right[k],
            });
            rows.push(convolve::<V>(&terms));
        }
        rows
    }
}
