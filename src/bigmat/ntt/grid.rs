//! Where the points of a transform lie in a slice.
//!
//! One transform runs down each column of a grid, so a butterfly combines whole lines.
//! Here are four lines with `stride` 8, `first_column` 2 and `width` 2, of which three are kept:
//!
//! ```text
//! . . x x . . . .
//! . . x x . . . .
//! . . x x . . . .
//! x x . . . . . .
//! ```

use crate::arith::lanes::Octet;
use std::ops::Range;

/// This many points, 16 kB, stay in the first-level cache through all their passes.
/// It must be a power of 4.
pub const L1_POINTS: usize = 256;

#[derive(Clone, Copy)]
pub struct Grid {
    /// Which node of the tree of moduli this is: see [`super::primes::Twiddles`].
    pub node: usize,
    /// The size of each transform, a power of two.
    pub lines: usize,
    /// The points in a line.
    pub width: usize,
    /// The points from the start of one line to that of the next.
    pub stride: usize,
    /// Where the kept lines start within their stride.
    pub first_column: usize,
    /// How many lines hold results. A truncated transform needs the others only as working space,
    /// so they start at column 0 for every strip, and stay in the cache.
    pub kept_lines: usize,
}

impl Grid {
    /// One column, with no gaps.
    pub fn contiguous(node: usize, lines: usize) -> Self {
        Self {
            node,
            lines,
            width: 1,
            stride: 1,
            first_column: 0,
            kept_lines: lines,
        }
    }

    #[inline(always)]
    pub fn is_contiguous(self) -> bool {
        self.stride == 1
    }

    /// Whether to take one level here, and not two at once. An odd number of levels needs one such
    /// step, which is cheapest low down, where the points are in the cache.
    #[inline(always)]
    pub fn wants_radix_2(self) -> bool {
        let odd_levels = self.lines.trailing_zeros() % 2 == 1;
        self.lines == 2 || (self.is_contiguous() && self.lines <= 2 * L1_POINTS && odd_levels)
    }

    /// The indices of the points of some lines, in as few runs as can be.
    #[inline(always)]
    pub fn runs(self, lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        self.runs_in_parts(lines).map(|[run]| run)
    }

    /// As [`Self::runs`], for the same lines within each of the parts that [`Self::split`] makes.
    #[inline(always)]
    pub fn runs_in_parts<const PARTS: usize>(
        self,
        lines: Range<usize>,
    ) -> impl Iterator<Item = [Range<usize>; PARTS]> {
        let run_count = if self.is_contiguous() { 1 } else { lines.len() };
        let run_length = if self.is_contiguous() {
            lines.len()
        } else {
            self.width
        };
        (lines.start..lines.start + run_count).map(move |line| {
            std::array::from_fn(|part| {
                let is_kept = self.lines / PARTS * part + line < self.kept_lines;
                let column = if is_kept { self.first_column } else { 0 };
                let start = line * self.stride + column;
                start..start + run_length
            })
        })
    }

    /// Sets some lines to zero.
    #[inline(always)]
    pub fn clear(self, points: &mut [Octet], lines: Range<usize>) {
        if !lines.is_empty() {
            self.runs(lines)
                .for_each(|run| points[run].fill(Octet::ZERO));
        }
    }

    #[inline(always)]
    pub fn low_half(self) -> Self {
        self.part::<2>(0)
    }

    #[inline(always)]
    pub fn high_half(self) -> Self {
        self.part::<2>(1)
    }

    /// Quarter i, counting from 0.
    #[inline(always)]
    pub fn quarter(self, i: usize) -> Self {
        self.part::<4>(i)
    }

    #[inline(always)]
    fn part<const PARTS: usize>(self, i: usize) -> Self {
        let lines = self.lines / PARTS;
        Self {
            node: PARTS * self.node + i,
            lines,
            kept_lines: self.kept_lines.saturating_sub(i * lines),
            ..self
        }
    }

    /// The points of each half, or of each quarter.
    #[inline(always)]
    pub fn split<const PARTS: usize>(self, mut points: &mut [Octet]) -> [&mut [Octet]; PARTS] {
        let length = self.lines / PARTS * self.stride;
        std::array::from_fn(|_| points.split_off_mut(..length).expect("room for every line"))
    }
}
