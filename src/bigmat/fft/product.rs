//! The product of two matrices: each row is transformed once, and the matrices of values are
//! multiplied point by point.

use super::complex::{Point, as_points};
use super::error_bound::Sum;
use super::pieces::{DIGITS_PER_GROUP, unpack};
use super::plan::Plan;
use super::pointwise::pointwise;
use super::size::Size;
use crate::arith::lanes::Backend;
use crate::bigmat::layout::Layout;
use crate::bigmat::matrix::{Rows, longest_row};
use crate::bigmat::parallel::map_items;
use crate::bigmat::row::Row;
use crate::bigmat::scratch::Scratch;

/// The points that one thread multiplies at a time. Chosen for speed.
const POINTS_PER_TASK: usize = 512;

fn entry_of_product(left: &Rows, right: &Rows, d: i32) -> Sum {
    Sum {
        terms: Layout::of(left.len()).terms() * (1 + d.unsigned_abs() as usize),
        digits: [longest_row(left), longest_row(right)],
    }
}

/// The size at which left · right is exact, if there is one. Over Z, d is zero.
pub fn size_for_matrices(left: &Rows, right: &Rows, d: i32) -> Option<Size> {
    let entry = entry_of_product(left, right, d);
    entry.exact_within(entry.length())
}

/// left · right over Z[√d], at a size from [`size_for_matrices`].
pub fn product(backend: Backend, size: Size, left: &Rows, right: &Rows, d: i32) -> Vec<Row> {
    let layout = Layout::of(left.len());
    let length = entry_of_product(left, right, d).length();
    let plan = Plan::of(size);

    // The first row of a prefix is zero, and stays so.
    let first_rows = || left.iter().step_by(layout.rows());
    let skipped = usize::from(first_rows().all(|row| row.is_empty()));
    let left_parts = left.chunks(layout.rows());
    let left_rows = left_parts.flat_map(|part| &part[skipped..]);

    let mut values = map_items(right.iter().chain(left_rows).collect(), length, |row| {
        let mut buffer = Scratch::new(2 * size.points());
        plan.forward(backend, row, as_points(&mut buffer));
        buffer
    });

    map_items(tasks(&mut values), length, |mut rows| {
        let (right, left) = rows.split_at_mut(right.len());
        pointwise(backend, layout, d, left, right);
    });

    let mut rows = map_items(values.split_off(right.len()), length, |mut buffer| {
        let points = as_points(&mut buffer);
        plan.inverse(backend, points);
        unpack(backend, points, 0..length / DIGITS_PER_GROUP)
    });
    if skipped > 0 {
        for first_row in (0..left.len()).step_by(layout.rows()) {
            rows.insert(first_row, Row::default());
        }
    }
    rows
}

/// For each run of points, that run of every row.
fn tasks(rows: &mut [Scratch]) -> Vec<Vec<&mut [Point]>> {
    let row_count = rows.len();
    let mut tasks = Vec::new();
    for row in rows {
        let runs = as_points(row).chunks_mut(POINTS_PER_TASK);
        tasks.resize_with(runs.len(), || Vec::with_capacity(row_count));
        for (task, run) in tasks.iter_mut().zip(runs) {
            task.push(run);
        }
    }
    tasks
}
