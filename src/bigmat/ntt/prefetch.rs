//! Fetching the memory that comes next while a transform runs.

use super::grid::Grid;
use crate::arith::lanes::{Lanes, Octet};

/// A point is one cache line.
const POINT_BYTES: usize = size_of::<Octet>();

/// Where some points start. It is only ever a hint, so it borrows nothing.
#[derive(Clone, Copy, PartialEq)]
pub struct Address(usize);

impl Address {
    /// There is nothing to fetch.
    pub const NONE: Self = Self(0);

    pub fn of(points: &[Octet]) -> Self {
        Self(points.as_ptr().addr())
    }
}

/// A cursor over a grid that will be used soon. A transform is bound by arithmetic, so it can fetch
/// a point of that grid with each butterfly, and the next transform then finds it in the cache.
///
/// Loops work on a copy, which stays in registers, and write it back when they end.
#[derive(Clone, Copy)]
pub struct Prefetcher {
    address: usize,
    end_of_run: usize,
    end: usize,
    /// The length of a run of adjacent points, and the distance to the next run.
    run_bytes: usize,
    gap_bytes: usize,
}

impl Prefetcher {
    pub fn new(start: Address, grid: Grid) -> Self {
        let total_bytes = if start == Address::NONE {
            0
        } else {
            grid.kept_lines * grid.stride * POINT_BYTES
        };
        let run_bytes = if grid.is_contiguous() {
            total_bytes
        } else {
            grid.width * POINT_BYTES
        };
        Self {
            address: start.0,
            end_of_run: start.0 + run_bytes.min(total_bytes),
            end: start.0 + total_bytes,
            run_bytes,
            gap_bytes: (grid.stride - grid.width) * POINT_BYTES,
        }
    }

    /// Fetches one more point, if any is left.
    #[inline(always)]
    pub fn fetch<V: Lanes>(&mut self) {
        if self.address < self.end_of_run {
            V::prefetch(self.address);
            self.address += POINT_BYTES;
        } else if self.address + self.gap_bytes < self.end {
            let next_run = self.address + self.gap_bytes;
            V::prefetch(next_run);
            self.address = next_run + POINT_BYTES;
            self.end_of_run = next_run + self.run_bytes;
        }
    }
}
