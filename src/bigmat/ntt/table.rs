//! Where the points of a transform lie in a slice: in lines with gaps between them, or in a list.

use crate::arith::lanes::Octet;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Table {
    /// Which block of the transform this is, as the twiddles are numbered.
    pub number: usize,
    /// A power of two.
    pub lines: usize,
    /// The points in a line, and from the start of one to the next.
    pub width: usize,
    pub stride: usize,
    /// Where the first `kept` lines start within their stride. A truncated transform needs the others
    /// only as room, so they start at 0 for every strip, and stay in the cache.
    pub column: usize,
    pub kept: usize,
}

impl Table {
    /// One column, with no gaps.
    pub fn list(number: usize, lines: usize) -> Self {
        Self {
            number,
            lines,
            width: 1,
            stride: 1,
            column: 0,
            kept: lines,
        }
    }

    #[inline(always)]
    pub fn is_list(self) -> bool {
        self.stride == 1
    }

    /// The places of some lines, in as few runs as can be.
    #[inline(always)]
    pub fn runs(self, lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        self.across(lines).map(|[run]| run)
    }

    /// As [`Self::runs`], within each of the parts that [`Self::split`] makes.
    #[inline(always)]
    pub fn across<const PARTS: usize>(
        self,
        lines: Range<usize>,
    ) -> impl Iterator<Item = [Range<usize>; PARTS]> {
        let (count, length) = if self.is_list() {
            (1, lines.len())
        } else {
            (lines.len(), self.width)
        };
        (lines.start..lines.start + count).map(move |line| {
            std::array::from_fn(|i| {
                let start = line * self.stride
                    + if self.lines / PARTS * i + line < self.kept {
                        self.column
                    } else {
                        0
                    };
                start..start + length
            })
        })
    }

    #[inline(always)]
    pub fn clear(self, a: &mut [Octet], lines: Range<usize>) {
        if !lines.is_empty() {
            self.runs(lines).for_each(|run| a[run].fill(Octet::ZERO));
        }
    }

    /// Part i of so many.
    #[inline(always)]
    pub fn part(self, parts: usize, i: usize) -> Self {
        let lines = self.lines / parts;
        Self {
            number: parts * self.number + i,
            lines,
            kept: self.kept.saturating_sub(i * lines),
            ..self
        }
    }

    /// The points of each part.
    #[inline(always)]
    pub fn split<const PARTS: usize>(self, mut a: &mut [Octet]) -> [&mut [Octet]; PARTS] {
        let length = self.lines / PARTS * self.stride;
        std::array::from_fn(|_| a.split_off_mut(..length).expect("room for every line"))
    }
}
