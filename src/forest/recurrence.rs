//! The matrices M_k (Section 3 of the paper), and exact products of a few of them.

use crate::arith::integers::make_primitive;
use crate::arith::quadratic::Quadratic;
use rug::{Assign, Integer};
use std::array::from_fn;
use std::ops::Range;

/// The first row of the paper's M_k vanishes at k = 4, so no longer head is looked for.
const LONGEST_HEAD: u64 = 3;

// The sample on which growth is measured. These were chosen for speed. They decide the units of a
// forest, so a change to them outdates checkpoints.

/// A sample of n steps starts at step n times this power of two, where the M_k hardly vary in size.
const SAMPLE_DISTANCE: u64 = 1 << 12;
/// A sample takes time like n², so n is the square root of the run's steps divided by this.
const SAMPLE_DIVISOR: u64 = 8;
/// And n times the bits of a coefficient is at most this,
const MOST_SAMPLE_BITS: u64 = 4096;
/// where a coefficient counts as at least this long. So n ≤ 128.
const LEAST_COEFFICIENT_BITS: u32 = 32;
/// Whatever those say, a sample is a product.
const FEWEST_SAMPLE_STEPS: u64 = 2;
/// One product has about this many more bits of content per step than all products of its length share.
const CHANCE_CONTENT_BITS: f64 = 0.7;

/// constant + k · slope
#[derive(Clone, Debug)]
pub struct Linear {
    pub constant: Quadratic,
    pub slope: Quadratic,
}

impl Linear {
    fn at(&self, k: u64) -> Quadratic {
        let mut value = self.constant.clone();
        value.add_multiple(&self.slope, &k.into());
        value
    }
}

/// Companion matrices M_k of size 8 over Z or Z[√d], with entries linear in k.
///
/// ```text
///       ⎡ 0  ⋯  0  c_0 ⎤
/// M_k = ⎢ s        c_1 ⎥      s = subdiagonal
///       ⎢    ⋱      ⋮  ⎥      c = last_column
///       ⎣       s  c_7 ⎦
/// ```
#[derive(Clone, Debug)]
pub struct Recurrence {
    /// None over Z.
    pub d: Option<Integer>,
    pub subdiagonal: Linear,
    pub last_column: [Linear; 8],
}

impl Recurrence {
    /// The integers in one entry: 1 over Z, and 2 over Z[√d].
    pub fn parts(&self) -> usize {
        1 + usize::from(self.d.is_some())
    }

    /// The number of steps before the first M_k whose first row is zero, or 0 if none comes early.
    ///
    /// The trees start after them. Then every prefix has a row of zeros, which costs nothing.
    pub fn head(&self) -> u64 {
        (0..=LONGEST_HEAD)
            .find(|head| self.last_column[0].at(head + 1).is_zero())
            .unwrap_or(0)
    }

    /// The bits that each step adds to a product of n steps near step k, beyond log₂(k/n), once the
    /// content is taken out. It is measured on a sample, which costs little beside a run of `steps`.
    pub fn growth(&self, steps: u64) -> f64 {
        let n = self.sample_steps(steps);
        let start = SAMPLE_DISTANCE * n;
        let mut entries = self.product(start..start + n);
        make_primitive(&mut entries);
        let bits = entries.iter().map(Integer::significant_bits).max();
        let bits_per_step = f64::from(bits.unwrap_or(0)) / n as f64;
        let excess = bits_per_step - f64::from(SAMPLE_DISTANCE.ilog2());
        excess.max(0.0) + CHANCE_CONTENT_BITS
    }

    fn sample_steps(&self, run_steps: u64) -> u64 {
        let entries = self.last_column.iter().chain([&self.subdiagonal]);
        let coefficients = entries.flat_map(|entry| &entry.slope.0).chain(&self.d);
        let coefficient_bits = coefficients
            .map(Integer::significant_bits)
            .fold(LEAST_COEFFICIENT_BITS, u32::max);
        let by_time = run_steps.isqrt() / SAMPLE_DIVISOR;
        let by_length = MOST_SAMPLE_BITS / u64::from(coefficient_bits);
        by_time.min(by_length).max(FEWEST_SAMPLE_STEPS)
    }

    /// The product of the M_k from left to right. Its integers are listed by part, row and column.
    pub fn product(&self, steps: Range<u64>) -> Vec<Integer> {
        let d = self.d.clone().unwrap_or_default();
        let mut rows: [[Quadratic; 8]; 8] =
            from_fn(|i| from_fn(|j| Quadratic::rational(u8::from(i == j))));
        let mut scratch = Quadratic::default();
        for k in steps {
            let subdiagonal = [self.subdiagonal.at(k)];
            let last_column = self.last_column.each_ref().map(|entry| entry.at(k));
            for row in &mut rows {
                // Each entry of row · M_k is made one place to its right, and the last in place 0.
                replace_first_by_dot(row, &last_column, &d, &mut scratch);
                for column in 1..8 {
                    replace_first_by_dot(&mut row[column..], &subdiagonal, &d, &mut scratch);
                }
                row.rotate_left(1);
            }
        }

        let mut integers = Vec::with_capacity(8 * 8 * self.parts());
        for part in 0..self.parts() {
            for entry in rows.as_flattened_mut() {
                integers.push(std::mem::take(&mut entry.0[part]));
            }
        }
        integers
    }
}

/// Sets `entries[0]` to Σ `entries[i] · weights[i]`. Its old allocation is kept in `scratch`.
fn replace_first_by_dot(
    entries: &mut [Quadratic],
    weights: &[Quadratic],
    d: &Integer,
    scratch: &mut Quadratic,
) {
    for part in &mut scratch.0 {
        part.assign(0);
    }
    for (entry, weight) in entries.iter().zip(weights) {
        scratch.add_product(entry, weight, d);
    }
    std::mem::swap(scratch, &mut entries[0]);
}
