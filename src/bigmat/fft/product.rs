//! The product of two matrices: each row is transformed once, and the matrices of values are
//! multiplied point by point.

use super::complex::{Point, as_points};
use super::error_bound::Sum;
use super::pieces::{DIGITS_PER_GROUP, unpack};
use super::plan::Plan;
use super::pointwise::pointwise;
use super::size::Size;
use super::transform::Next;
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

    let rows: Vec<_> = right.iter().chain(left_rows).collect();
    let mut values: Vec<_> = rows
        .iter()
        .map(|_| Scratch::new(2 * size.points()))
        .collect();
    let jobs = with_next(&mut values).zip(rows).collect();
    map_items(jobs, length, |((points, next), row)| {
        plan.forward(backend, row, points, next);
    });

    map_items(tasks(&mut values), length, |mut rows| {
        let (right, left) = rows.split_at_mut(right.len());
        pointwise(backend, layout, d, left, right);
    });

    let jobs = with_next(&mut values[right.len()..]).collect();
    let mut rows = map_items(jobs, length, |(points, next)| {
        plan.inverse(backend, points, next);
        unpack(backend, points, 0..length / DIGITS_PER_GROUP)
    });
    if skipped > 0 {
        for first_row in (0..left.len()).step_by(layout.rows()) {
            rows.insert(first_row, Row::default());
        }
    }
    rows
}

fn with_next(rows: &mut [Scratch]) -> impl Iterator<Item = (&mut [Point], Next)> {
    let later_rows = rows[1..].iter().map(|row| Next::of(row));
    let next: Vec<Next> = later_rows.chain([Next::NONE]).collect();
    rows.iter_mut().map(|row| as_points(row)).zip(next)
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
