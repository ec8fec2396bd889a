//! Rows times integers, which are transformed once for all the rows.

use super::complex::{Complex, Point, as_points};
use super::pieces::{DIGITS_PER_GROUP, groups_in, unpack};
use super::plan::Plan;
use super::size::Size;
use crate::arith::lanes::{Backend, Register, kernel};
use crate::bigmat::matrix::{Rows, longest_row};
use crate::bigmat::row::Row;
use crate::bigmat::scratch::Scratch;
use std::sync::Arc;

/// A sum of products of pieces is below 2^45, so all the groups that lie this far down add less than 2^−20.
const GROUPS_OF_OVERLAP: usize = 1;

pub struct Scalars {
    plan: Arc<Plan>,
    /// Of the longest.
    digits: usize,
    /// For each scalar.
    values: Vec<Vec<Complex<f64>>>,
}

impl Scalars {
    /// The first `count` lanes of a row. The caller answers for the products being exact at this size.
    pub fn new(backend: Backend, size: Size, row: &Row, count: usize) -> Self {
        let plan = Plan::of(size);
        let mut buffer = Scratch::new(2 * size.points());
        let points = as_points(&mut buffer);
        plan.forward(backend, row.digits(), points);
        let in_lane = |lane: usize| {
            let value = |[re, im]: &Point| Complex {
                re: re.0[lane],
                im: im.0[lane],
            };
            points.iter().map(value).collect()
        };
        Self {
            plan,
            digits: row.len(),
            values: (0..count).map(in_lane).collect(),
        }
    }

    /// The sum of each row times its scalar, over 2^(20 dropped_digits), with an error below 1.
    pub fn high_dot(&self, backend: Backend, rows: &Rows, dropped_digits: usize) -> Row {
        let plan = &self.plan;
        let mut sum: Option<Scratch> = None;
        for (i, (row, values)) in rows.iter().zip(&self.values).enumerate() {
            let mut buffer = Scratch::new(2 * plan.size.points());
            let points = as_points(&mut buffer);
            let earlier = sum.as_deref_mut().map(|sum| &*as_points(sum));
            plan.start(backend, row, points);
            for block in plan.blocks() {
                plan.forward_block(backend, points, block.clone());
                let addend = earlier.map(|earlier| &earlier[block.clone()]);
                multiply_add(
                    backend,
                    &mut points[block.clone()],
                    &values[block.clone()],
                    addend,
                );
                if i + 1 == rows.len() {
                    plan.inverse_block(backend, points, block);
                }
            }
            sum = Some(buffer);
        }
        let mut sum = sum.expect("at least one row");

        let whole = groups_in(self.digits) + groups_in(longest_row(rows));
        let end = whole.min(groups_in(plan.size.period()));
        let dropped_groups = dropped_digits / DIGITS_PER_GROUP;
        let skipped = dropped_groups.saturating_sub(GROUPS_OF_OVERLAP).min(end);
        let row = unpack(backend, as_points(&mut sum), skipped..end);
        row.without_low(dropped_digits - DIGITS_PER_GROUP * skipped)
    }
}

kernel! {
    /// points ← points · factors + addend
    fn multiply_add<V>(
        backend,
        points: &mut [Point],
        factors: &[Complex<f64>],
        addend: Option<&[Point]>,
    ) {
        for (i, (point, &factor)) in points.iter_mut().zip(factors).enumerate() {
            for part in 0..V::Register::PER_OCTET {
                let mut result = Complex::<V::Register>::load(point, part).times(Complex::splat(factor));
                if let Some(addend) = addend {
                    result = result + Complex::load(&addend[i], part);
                }
                result.store(point, part);
            }
        }
    }
}
