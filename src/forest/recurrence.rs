//! The matrices M_k (Section 3 of the paper), and exact products of a few of them.

use crate::arith::integers::make_primitive;
use crate::arith::quadratic::Quadratic;
use crate::bigmat::Layout;
use rug::{Assign, Integer};
use std::array::from_fn;
use std::mem::take;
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
    /// It may be [`Layout::Chains`] if c_1, c_3, c_5 and c_7 are zero. Then M_k M_(k+1) keeps even and odd
    /// places apart. On the even ones it is s_(k+1) A_k, and on the odd ones s_k A_(k+1), where A_k is the
    /// companion matrix of size 4 with c_0, c_2, c_4 and c_6. The scalars are kept apart, as they would double the length.
    pub layout: Layout,
}

impl Recurrence {
    /// The integers in one entry: 1 over Z, and 2 over Z[√d].
    pub fn parts(&self) -> usize {
        1 + usize::from(self.d.is_some())
    }

    /// Of a product, in all its parts.
    pub fn rows(&self) -> usize {
        self.parts() * self.layout.rows()
    }

    /// The M_k in one step of a forest.
    pub fn stride(&self) -> u64 {
        match self.layout {
            Layout::Dense => 1,
            Layout::Chains => 2,
        }
    }

    /// The number of steps before the first M_k whose first row is zero, or 0 if none comes early.
    ///
    /// The trees start after them. Then every prefix has a row of zeros, which costs nothing.
    pub fn head(&self) -> u64 {
        if self.layout == Layout::Chains {
            return 0;
        }
        (0..=LONGEST_HEAD)
            .find(|head| self.last_column[0].at(head + 1).is_zero())
            .unwrap_or(0)
    }

    /// The bits that each step adds to a product of n steps near step k, beyond log₂(k/n), once the
    /// content is taken out. It is measured on a sample, which costs little beside a run of `steps`.
    pub fn growth(&self, steps: u64) -> f64 {
        let n = self.sample_steps(steps);
        let start = SAMPLE_DISTANCE * n;
        let mut entries = self.product(self.stride() * start..self.stride() * (start + n));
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

    /// The product of the M_k from left to right, in whole strides. Its integers are listed by part, row and lane.
    pub fn product(&self, steps: Range<u64>) -> Vec<Integer> {
        let mut entries = match self.layout {
            Layout::Dense => self
                .companion_product::<8>(steps)
                .as_flattened_mut()
                .iter_mut()
                .map(take)
                .collect(),
            Layout::Chains => self.product_in_chains(steps),
        };
        let mut integers = Vec::with_capacity(8 * self.rows());
        for part in 0..self.parts() {
            integers.extend(
                entries
                    .iter_mut()
                    .map(|entry: &mut Quadratic| take(&mut entry.0[part])),
            );
        }
        integers
    }

    fn product_in_chains(&self, steps: Range<u64>) -> Vec<Quadratic> {
        let every_other = |first: u64| (steps.start + first..steps.end).step_by(2);
        let [even, odd] = [0, 1].map(|first| self.companion_product::<4>(every_other(first)));
        let scalars = [1, 0].map(|first| self.subdiagonal_product(every_other(first)));
        let pairs = even.into_iter().flatten().zip(odd.into_iter().flatten());
        let lanes = pairs.flat_map(|(even, odd)| [even, odd]);
        lanes.chain(scalars.into_iter().cycle().take(8)).collect()
    }

    fn subdiagonal_product(&self, steps: impl Iterator<Item = u64>) -> Quadratic {
        let d = self.d.clone().unwrap_or_default();
        let mut product = [Quadratic::rational(1)];
        let mut scratch = Quadratic::default();
        for k in steps {
            replace_first_by_dot(&mut product, &[self.subdiagonal.at(k)], &d, &mut scratch);
        }
        take(&mut product[0])
    }

    /// Of the M_k if N is 8, and of the A_k if it is 4.
    fn companion_product<const N: usize>(
        &self,
        steps: impl Iterator<Item = u64>,
    ) -> [[Quadratic; N]; N] {
        let d = self.d.clone().unwrap_or_default();
        let mut rows: [[Quadratic; N]; N] =
            from_fn(|i| from_fn(|j| Quadratic::rational(u8::from(i == j))));
        let mut scratch = Quadratic::default();
        for k in steps {
            let subdiagonal = [self.subdiagonal.at(k)];
            let last_column: [_; N] = from_fn(|row| self.last_column[row * 8 / N].at(k));
            for row in &mut rows {
                // Each entry of row · M_k is made one place to its right, and the last in place 0.
                replace_first_by_dot(row, &last_column, &d, &mut scratch);
                for column in 1..N {
                    replace_first_by_dot(&mut row[column..], &subdiagonal, &d, &mut scratch);
                }
                row.rotate_left(1);
            }
        }
        rows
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
