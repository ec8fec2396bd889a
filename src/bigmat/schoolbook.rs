//! Products digit by digit, for short operands.
//!
//! A product of digits is at most 2^38, so up to 2^12 of them make a sum that can be carried.

use super::packing::Carrier;
use super::row::{Digit, Row};
use crate::arith::lanes::{Lanes, Octet, kernel};

/// Zeros on both sides of an operand, so that a block of outputs needs no edge cases.
const PADDING: usize = 7;

#[inline(always)]
fn padded<V: Lanes>(digits: &[Digit]) -> Vec<Octet> {
    let mut out = vec![Octet::ZERO; digits.len() + 2 * PADDING];
    for (out, digit) in out[PADDING..].iter_mut().zip(digits) {
        *out = V::from_integers(digit).store();
    }
    out
}

/// Σ scalar · row over the terms.
#[inline(always)]
fn convolve<V: Lanes>(terms: &[(&[f64], &[Octet])]) -> Row {
    let block = V::ACCUMULATORS;
    let longest = terms
        .iter()
        .map(|(scalar, row)| scalar.len() + row.len() - 2 * PADDING)
        .max()
        .unwrap_or(0);
    let mut digits = Vec::with_capacity(longest + 1 + block);
    let mut carrier = Carrier::<V>::new();
    for start in (0..longest + 1).step_by(block) {
        let mut sums = [V::splat(0.0); 8];
        for (scalar, row) in terms {
            let first = (start + 1).saturating_sub(row.len() - 2 * PADDING);
            for (j, &s) in scalar.iter().enumerate().take(start + block).skip(first) {
                let window = &row[start + PADDING - j..][..block];
                for i in 0..block {
                    sums[i] = V::splat(s).mul_add(V::load(&window[i]), sums[i]);
                }
            }
        }
        for &sum in &sums[..block] {
            digits.push(carrier.digit(sum));
        }
    }
    Row::from_digits(digits)
}

kernel! {
    /// A row times one integer.
    pub fn times_scalar<V>(backend, row: &[Digit], scalar: &[f64]) -> Row {
        convolve::<V>(&[(scalar, &padded::<V>(row))])
    }
}

kernel! {
    /// The product of two matrices over Z.
    pub fn product<V>(backend, a: &[&[Digit]], b: &[&[Digit]]) -> Vec<Row> {
        let mut right = Vec::with_capacity(8);
        for row in b {
            right.push(padded::<V>(row));
        }
        let (mut rows, mut entries) = (Vec::with_capacity(8), Vec::new());
        for row in a {
            entries.clear();
            for k in 0..8 {
                entries.extend(row.iter().map(|digit| f64::from(digit[k])));
            }
            let terms: [_; 8] = std::array::from_fn(|k| (&entries[k * row.len()..][..row.len()], &right[k][..]));
            rows.push(convolve::<V>(&terms));
        }
        rows
    }
}
