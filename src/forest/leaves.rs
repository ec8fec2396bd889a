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

/// The strides in one pass through the table, which is too large for the cache. Chosen for speed.
const STRIDES_PER_PASS: usize = 8;

/// One row of [`STRIDE`] leaves as it is made, from the lowest digit up.
struct Stride {
    rows: [Vec<Digit>; STRIDE],
    row_carries: [Digit; STRIDE],
    order_carries: Vec<Digit>,
    /// The orders from here on carry nothing.
    orders_with_carry: usize,
}

impl Stride {
    fn new(differences: &Differences) -> Self {
        let order_count = differences.iter().map(Vec::len).max().unwrap_or(0);
        Self {
            rows: from_fn(|_| Vec::with_capacity(differences.len() + 1)),
            row_carries: [ZERO_DIGIT; STRIDE],
            order_carries: vec![ZERO_DIGIT; order_count],
            orders_with_carry: 0,
        }
    }

    fn has_carry(&self) -> bool {
        self.orders_with_carry > 0 || self.row_carries != [ZERO_DIGIT; STRIDE]
    }
}

kernel! {
    /// Moves one digit of the differences on by [`STRIDE`] leaves, from the highest order down.
    fn advance<V>(backend, orders: &mut Vec<Digit>, stride: &mut Stride) {
        if orders.len() < stride.orders_with_carry {
            orders.resize(stride.orders_with_carry, ZERO_DIGIT);
        }

        // This digit of the order last handled, at each of the leaves.
        let mut at_leaves = [V::Integers::load(&ZERO_DIGIT); STRIDE];
        for (digit, order_carry) in orders.iter_mut().zip(&mut stride.order_carries).rev() {
            let mut value = V::Integers::load(digit);
            for at_leaf in &mut at_leaves {
                let next_value = value + *at_leaf;
                *at_leaf = value;
                value = next_value;
            }
            *digit = carry_in_memory(value, order_carry);
        }
        // That order is now 0: the leaves themselves.
        let mut digits = [ZERO_DIGIT; STRIDE];
        for leaf in 0..STRIDE {
            digits[leaf] = carry_in_memory(at_leaves[leaf], &mut stride.row_carries[leaf]);
        }
        for (row, digit) in stride.rows.iter_mut().zip(digits) {
            row.push(digit);
        }

        let carries = &stride.order_carries[..orders.len()];
        stride.orders_with_carry = carries.iter().rposition(|carry| *carry != ZERO_DIGIT).map_or(0, |last| last + 1);
        while orders.last() == Some(&ZERO_DIGIT) {
            orders.pop();
        }
    }
}

#[inline(always)]
fn carry_in_memory<I: IntegerLanes>(x: I, pending: &mut Digit) -> Digit {
    let mut loaded = I::load(pending);
    let digit = carry(x, &mut loaded);
    *pending = loaded.store();
    digit
}

/// One row of each leaf of so many strides. A digit needs only the carries from the one below, so it
/// goes through all the strides while it is in the cache.
fn one_pass(backend: Backend, differences: &mut Differences, strides: usize) -> Vec<Row> {
    let mut strides: Vec<Stride> = (0..strides).map(|_| Stride::new(differences)).collect();
    let mut digit = 0;
    while digit < differences.len() || strides.iter().any(Stride::has_carry) {
        if digit == differences.len() {
            differences.push(Vec::new());
        }
        for stride in &mut strides {
            advance(backend, &mut differences[digit], stride);
        }
        digit += 1;
    }
    while differences.pop_if(|orders| orders.is_empty()).is_some() {}
    strides
        .into_iter()
        .flat_map(|stride| stride.rows.map(Row::from_digits))
        .collect()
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
    let strides = count.div_ceil(STRIDE);
    (0..strides)
        .step_by(STRIDES_PER_PASS)
        .flat_map(|done| one_pass(backend, differences, STRIDES_PER_PASS.min(strides - done)))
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
        let first_step = |leaf: u64| head + leaf * leaf_steps * recurrence.stride() + 1;
        let mut entries: Vec<Integer> = (first_leaf..first_leaf + leaf_steps + 1)
            .into_par_iter()
            .flat_map_iter(|leaf| recurrence.product(first_step(leaf)..first_step(leaf + 1)))
            .collect();
        let content = make_primitive(&mut entries);

        let (all_rows, _) = entries.as_chunks::<8>();
        let rows_per_leaf = recurrence.rows();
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
