//! Fetching the memory that comes next while a transform runs.

use super::table::Table;
use crate::arith::lanes::{Lanes, Octet};

const POINT: usize = size_of::<Octet>();

/// Where some points start. It is only ever a hint, so it borrows nothing.
#[derive(Clone, Copy, PartialEq)]
pub struct Place(usize);

impl Place {
    pub const NONE: Self = Self(0);

    pub fn of(points: &[Octet]) -> Self {
        Self(points.as_ptr().addr())
    }
}

/// A table that will be used soon. A transform is bound by arithmetic, so it can fetch a point of
/// that with each butterfly, and the next one then finds it in the cache.
/// Loops work on a copy, which stays in registers.
#[derive(Clone, Copy)]
pub struct Ahead {
    address: usize,
    end_of_run: usize,
    end: usize,
    /// In bytes.
    run: usize,
    gap: usize,
}

impl Ahead {
    pub fn new(place: Place, table: Table) -> Self {
        let all = if place == Place::NONE {
            0
        } else {
            table.kept * table.stride * POINT
        };
        let run = if table.is_list() {
            all
        } else {
            table.width * POINT
        };
        let gap = (table.stride - table.width) * POINT;
        Self {
            address: place.0,
            end_of_run: place.0 + run.min(all),
            end: place.0 + all,
            run,
            gap,
        }
    }

    #[inline(always)]
    pub fn fetch<V: Lanes>(&mut self) {
        if self.address < self.end_of_run {
            V::prefetch(self.address);
            self.address += POINT;
        } else if self.address + self.gap < self.end {
            V::prefetch(self.address + self.gap);
            (self.address, self.end_of_run) = (
                self.address + self.gap + POINT,
                self.address + self.gap + self.run,
            );
        }
    }
}
