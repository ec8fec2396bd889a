//! The matrices A_k, and exact products of a few of them.

use crate::arith::integers::make_primitive;
use crate::arith::quadratic::Quadratic;
use rug::{Assign, Integer};
use std::array::from_fn;
use std::ops::Range;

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

/// Companion matrices A_k over Z or Z[√d]: `shift` just above the diagonal, and a full last row.
#[derive(Clone, Debug)]
pub struct Recurrence {
    pub d: Option<Integer>,
    pub shift: Linear,
    pub last_row: [Linear; 8],
}

impl Recurrence {
    pub fn parts(&self) -> usize {
        1 + usize::from(self.d.is_some())
    }

    /// The steps before the first one whose first column is zero, if that is among the first four, and else none.
    /// A product that starts after them has only seven columns.
    pub fn head(&self) -> u64 {
        (0..4)
            .find(|k| self.last_row[0].at(k + 1).is_zero())
            .unwrap_or(0)
    }

    /// The bits that each step adds to a product of n steps near step k, beyond log₂(k/n), once the
    /// content is taken out. It is measured on a sample, which costs little beside a run of `steps`.
    pub fn growth(&self, steps: u64) -> f64 {
        const FAR: u64 = 1 << 12;
        /// One product has about this much more content than all products of its length share.
        const BY_CHANCE: f64 = 0.7;
        let slopes = self
            .last_row
            .iter()
            .chain([&self.shift])
            .flat_map(|entry| &entry.slope.0);
        let slope_bits = slopes
            .chain(&self.d)
            .map(Integer::significant_bits)
            .fold(32, u32::max);
        let n = (steps.isqrt() / 8).clamp(2, (4096 / u64::from(slope_bits)).max(2));
        let mut entries = self.product(FAR * n..FAR * n + n);
        make_primitive(&mut entries);
        let bits = entries
            .iter()
            .map(Integer::significant_bits)
            .max()
            .unwrap_or(0);
        (f64::from(bits) / n as f64 - f64::from(FAR.ilog2())).max(0.0) + BY_CHANCE
    }

    /// The product of the A_k, latest on the left, as 64 entries by columns for each part.
    pub fn product(&self, steps: Range<u64>) -> Vec<Integer> {
        let d = self.d.clone().unwrap_or_default();
        let mut rows: [[Quadratic; 8]; 8] =
            from_fn(|i| from_fn(|j| Quadratic::rational(u8::from(i == j))));
        let mut spare = Quadratic::default();
        for k in steps {
            let (shift, last_row) = (
                self.shift.at(k),
                self.last_row.each_ref().map(|entry| entry.at(k)),
            );
            for column in 0..8 {
                let mut replace =
                    |rows: &mut [[Quadratic; 8]; 8], i: usize, weights: &[Quadratic]| {
                        spare.0.iter_mut().for_each(|part| part.assign(0));
                        for (row, weight) in rows[i..].iter().zip(weights) {
                            spare.add_product(&row[column], weight, &d);
                        }
                        std::mem::swap(&mut spare, &mut rows[i][column]);
                    };
                replace(&mut rows, 0, &last_row);
                (1..8).for_each(|i| replace(&mut rows, i, std::slice::from_ref(&shift)));
            }
            rows.rotate_left(1);
        }
        (0..64 * self.parts())
            .map(|i| std::mem::take(&mut rows[i % 8][i / 8 % 8].0[i / 64]))
            .collect()
    }
}
