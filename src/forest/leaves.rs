//! The leaves, by finite differences.
//!
//! Leaf j is the product of steps jℓ + 1 to (j + 1)ℓ after the head, so its entries are polynomials
//! of degree ℓ in j. After ℓ + 1 leaves each further one costs only additions. By Newton's formula, whatever
//! divides those first leaves divides them all. That content is most of ℓ!, and it is taken out.

use super::recurrence::Recurrence;
use crate::arith::integers::make_primitive;
use crate::arith::lanes::{Backend, IntegerLanes, kernel};
use crate::bigmat::{Digit, Matrix, Row, carry};
use rayon::prelude::*;
use rug::Integer;
use std::array::from_fn;

/// Leaves made between two carries. A digit at most doubles with each, to 2^27.
pub const STRIDE: usize = 8;

/// The forward differences of one row: `table[i][order]` is digit i of that order.
type Table = Vec<Vec<Digit>>;

pub struct Leaves {
    backend: Backend,
    tables: Vec<Table>,
    /// Whether leaves were made and thrown away, so that no more can follow.
    spent: bool,
}

kernel! {
    /// Moves a table on by `STRIDE` leaves, and returns their rows.
    fn advance<V>(backend, table: &mut Table) -> [Row; STRIDE] {
        let orders = table.iter().map(Vec::len).max().unwrap_or(0);
        let zero = V::Integers::load(&[0; 8]);
        let mut pending = vec![zero; orders];
        let mut rows: [_; STRIDE] = from_fn(|_| (Vec::with_capacity(table.len() + 1), zero));
        let mut carried = 0;
        table.push(Vec::new());
        for digits in table.iter_mut() {
            if digits.len() < carried {
                digits.resize(carried, [0; 8]);
            }
            // The next higher order, at each of the leaves.
            let mut above = [zero; STRIDE];
            for (digit, pending) in digits.iter_mut().zip(&mut pending).rev() {
                let mut value = V::Integers::load(digit);
                for above in &mut above {
                    (value, *above) = (value + *above, value);
                }
                *digit = carry(value, pending);
            }
            for ((row, pending), value) in rows.iter_mut().zip(above) {
                row.push(carry(value, pending));
            }
            carried = pending[..digits.len()].iter().rposition(|x| x.store() != [0; 8]).map_or(0, |order| order + 1);
            while digits.last() == Some(&[0; 8]) {
                digits.pop();
            }
        }
        table.pop_if(|digits| digits.is_empty());
        rows.map(|(digits, _)| Row::from_digits(digits))
    }
}

impl Leaves {
    /// Leaves of `length` steps, from leaf number `first` on; and what they are divided by.
    pub fn new(
        backend: Backend,
        recurrence: &Recurrence,
        length: u64,
        first: u64,
    ) -> (Self, Integer) {
        let start = recurrence.head() + 1;
        let leaf = |j: u64| recurrence.product(start + j * length..start + (j + 1) * length);
        let mut entries: Vec<Integer> = (first..first + length + 1)
            .into_par_iter()
            .flat_map_iter(leaf)
            .collect();
        let content = make_primitive(&mut entries);
        let (rows, count) = (entries.as_chunks::<8>().0, 8 * recurrence.parts());
        let table = |i: usize| {
            let mut values: Vec<_> = rows[i..]
                .iter()
                .step_by(count)
                .map(|row| Row::from_integers(row))
                .collect();
            for order in 1..values.len() {
                for j in (order..values.len()).rev() {
                    values[j] =
                        std::mem::take(&mut values[j]).plus(backend, -1, values[j - 1].digits(), 0);
                }
            }
            let digit = |i: usize| {
                values
                    .iter()
                    .map(|row| row.digits().get(i).copied().unwrap_or_default())
                    .collect()
            };
            (0..values.iter().map(Row::len).max().unwrap_or(0))
                .map(digit)
                .collect()
        };
        (
            Self {
                backend,
                tables: (0..count).into_par_iter().map(table).collect(),
                spent: false,
            },
            content,
        )
    }

    /// The next `count` leaves. In all calls but the last, `count` is a multiple of [`STRIDE`].
    pub fn take(&mut self, count: u64) -> Vec<Matrix> {
        let (backend, count) = (self.backend, count as usize);
        assert!(!self.spent, "leaves would be skipped");
        self.spent = !count.is_multiple_of(STRIDE);
        let rows = |table: &mut Table| {
            (0..count.div_ceil(STRIDE))
                .flat_map(|_| advance(backend, table))
                .collect()
        };
        let rows: Vec<Vec<Row>> = self
            .tables
            .par_iter_mut()
            .with_max_len(1)
            .map(rows)
            .collect();
        let mut rows: Vec<_> = rows.into_iter().map(Vec::into_iter).collect();
        (0..count)
            .map(|_| Matrix {
                rows: rows.iter_mut().filter_map(Iterator::next).collect(),
            })
            .collect()
    }
}
