//! The leaves, by finite differences.
//!
//! Leaf j is the product of steps jℓ + 1 to (j + 1)ℓ after the head, so its entries are polynomials
//! of degree ℓ in j. After ℓ + 1 leaves each further one costs only additions: from one leaf to the
//! next, the forward difference Δ^i becomes Δ^i + Δ^(i+1), and Δ^0 is the leaf.
//!
//! By Newton's formula, whatever divides those first leaves divides them all. That content is most
//! of ℓ!, and it is taken out.

use super::recurrence::Recurrence;
use crate::arith::integers::make_primitive;
use crate::arith::lanes::{Backend, IntegerLanes, kernel};
use crate::bigmat::{Digit, Matrix, Row, carry};
use rayon::prelude::*;
use rug::Integer;
use std::array::from_fn;

/// The leaves made between two rounds of carries. A digit at most doubles with each, so it grows
/// from 2^19 to 2^27 and stays within 32 bits.
pub const STRIDE: usize = 8;

const ZERO_DIGIT: Digit = [0; 8];

/// The forward differences of one row of the leaves: `differences[i][order]` is digit i of Δ^order.
/// High orders are shorter, so the list for a digit stops after its last order that is not zero.
type Differences = Vec<Vec<Digit>>;

/// A source of consecutive leaves.
pub struct Leaves {
    backend: Backend,
    /// For each row of each part.
    differences: Vec<Differences>,
    /// Whether leaves were made and thrown away, so that no more can follow.
    is_spent: bool,
}

kernel! {
    /// Moves the differences on by [`STRIDE`] leaves, and returns that row of each of those leaves.
    ///
    /// It goes through the table once, from the lowest digit up, and in each from the highest order down.
    fn advance<V>(backend, differences: &mut Differences) -> [Row; STRIDE] {
        let order_count = differences.iter().map(Vec::len).max().unwrap_or(0);
        let zero = V::Integers::load(&ZERO_DIGIT);
        let mut order_carries = vec![zero; order_count];
        let mut orders_with_carry = 0;
        let mut rows: [Vec<Digit>; STRIDE] = from_fn(|_| Vec::with_capacity(differences.len() + 1));
        let mut row_carries = [zero; STRIDE];

        // One more digit, for the last carries.
        differences.push(Vec::new());
        for orders in differences.iter_mut() {
            if orders.len() < orders_with_carry {
                orders.resize(orders_with_carry, ZERO_DIGIT);
            }

            // This digit of the order last handled, at each of the leaves.
            let mut at_leaves = [zero; STRIDE];
            for (digit, order_carry) in orders.iter_mut().zip(&mut order_carries).rev() {
                let mut value = V::Integers::load(digit);
                for at_leaf in &mut at_leaves {
                    let next_value = value + *at_leaf;
                    *at_leaf = value;
                    value = next_value;
                }
                *digit = carry(value, order_carry);
            }
            // That order is now 0: the leaves themselves.
            for leaf in 0..STRIDE {
                rows[leaf].push(carry(at_leaves[leaf], &mut row_carries[leaf]));
            }

            orders_with_carry = orders.len();
            while orders_with_carry > 0 && order_carries[orders_with_carry - 1].store() == ZERO_DIGIT {
                orders_with_carry -= 1;
            }
            while orders.last() == Some(&ZERO_DIGIT) {
                orders.pop();
            }
        }
        differences.pop_if(|orders| orders.is_empty());
        rows.map(Row::from_digits)
    }
}

/// The differences at the first of some consecutive leaves, from the same row of each.
fn forward_differences(backend: Backend, mut rows: Vec<Row>) -> Differences {
    for order in 1..rows.len() {
        for j in (order..rows.len()).rev() {
            // rows[j] −= rows[j − 1]
            let row = std::mem::take(&mut rows[j]);
            rows[j] = row.plus(backend, -1, rows[j - 1].digits(), 0);
        }
    }
    let digit_count = rows.iter().map(Row::len).max().unwrap_or(0);
    let digit = |row: &Row, i: usize| row.digits().get(i).copied().unwrap_or(ZERO_DIGIT);
    (0..digit_count)
        .map(|i| rows.iter().map(|row| digit(row, i)).collect())
        .collect()
}

/// One row of each of the next `count` leaves, rounded up to whole strides.
fn next_rows(backend: Backend, differences: &mut Differences, count: usize) -> Vec<Row> {
    (0..count.div_ceil(STRIDE))
        .flat_map(|_| advance(backend, differences))
        .collect()
}

impl Leaves {
    /// The leaves from number `first_leaf` on, and the content that they are all divided by.
    pub fn new(
        backend: Backend,
        recurrence: &Recurrence,
        leaf_steps: u64,
        first_leaf: u64,
    ) -> (Self, Integer) {
        let head = recurrence.head();
        let first_step = |leaf: u64| head + leaf * leaf_steps + 1;
        let mut entries: Vec<Integer> = (first_leaf..first_leaf + leaf_steps + 1)
            .into_par_iter()
            .flat_map_iter(|leaf| recurrence.product(first_step(leaf)..first_step(leaf + 1)))
            .collect();
        let content = make_primitive(&mut entries);

        let (all_rows, _) = entries.as_chunks::<8>();
        let rows_per_leaf = 8 * recurrence.parts();
        let differences = (0..rows_per_leaf)
            .into_par_iter()
            .map(|i| {
                let same_rows = all_rows[i..].iter().step_by(rows_per_leaf);
                let rows = same_rows.map(|row| Row::from_integers(row)).collect();
                forward_differences(backend, rows)
            })
            .collect();
        let leaves = Self {
            backend,
            differences,
            is_spent: false,
        };
        (leaves, content)
    }

    /// The next `count` leaves. In all calls but the last, `count` is a multiple of [`STRIDE`].
    pub fn take(&mut self, count: u64) -> Vec<Matrix> {
        let backend = self.backend;
        let count = count as usize;
        assert!(!self.is_spent, "leaves would be skipped");
        self.is_spent = !count.is_multiple_of(STRIDE);

        let by_row: Vec<Vec<Row>> = self
            .differences
            .par_iter_mut()
            .with_max_len(1)
            .map(|differences| next_rows(backend, differences, count))
            .collect();
        // Each leaf takes the next row from every list.
        let mut by_row: Vec<_> = by_row.into_iter().map(Vec::into_iter).collect();
        let mut leaves = Vec::with_capacity(count);
        for _ in 0..count {
            let rows = by_row.iter_mut().filter_map(Iterator::next).collect();
            leaves.push(Matrix { rows });
        }
        leaves
    }
}
