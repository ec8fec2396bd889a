//! How a transform is cut up to suit the cache, and where its points lie in memory.

use super::table::Table;
use crate::arith::lanes::Octet;
use crate::bigmat::scratch::Scratch;
use std::ops::Range;

/// Transforms up to this size fit in the second-level cache, and are one block.
const WHOLE: usize = 1 << 13;
/// Longer ones are truncated to whole blocks, so they have at least this many.
const BLOCKS: usize = 64;
const LONGEST_BLOCK: usize = 4096;
/// Unused points after each block. Without them a column would fall into a few sets of the cache.
const GAP: usize = 8;
/// The columns in a strip: a page of each block, or fewer where the strip would have more points than this.
const WIDEST: usize = 64;
const NARROWEST: usize = 16;
const STRIP: usize = 8192;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// A power of two.
    pub(super) size: usize,
    /// 0 for products modulo x^size − 1, and 1 for x^size + 1, as the twiddles are numbered.
    pub(super) root: usize,
    /// How many values are computed: a whole number of blocks.
    pub points: usize,
    pub block: usize,
    /// The columns in a strip.
    pub(super) width: usize,
}

impl Shape {
    /// For a product with this many coefficients.
    pub fn new(length: usize) -> Self {
        let size = length.next_power_of_two().max(4);
        let block = if size <= WHOLE {
            length.next_multiple_of(4)
        } else {
            (size / BLOCKS).min(LONGEST_BLOCK)
        };
        let width = (STRIP * block / size).clamp(NARROWEST, WIDEST);
        Self {
            size,
            root: 0,
            points: length.next_multiple_of(block),
            block,
            width,
        }
    }

    /// For products modulo x^size + 1.
    pub fn wrapping(size: usize) -> Self {
        Self {
            root: 1,
            ..Self::new(size)
        }
    }

    pub(super) fn is_whole(self) -> bool {
        self.points == self.block
    }

    /// The points that a line of a strip stands for. A whole transform is one strip of one column.
    pub(super) fn line(self) -> usize {
        if self.is_whole() { 1 } else { self.block }
    }

    pub(super) fn strips(self) -> impl Iterator<Item = Table> {
        let list = Table::list(self.root, self.size / self.line());
        let strip = Table {
            width: self.width,
            stride: self.block + GAP,
            kept: self.points / self.block,
            ..list
        };
        let strip = if self.is_whole() { list } else { strip };
        (0..self.line())
            .step_by(strip.width)
            .map(move |column| Table { column, ..strip })
    }

    /// The form of a block, on its own.
    pub(super) fn list(self, number: usize) -> Table {
        Table::list(self.root * self.size / self.block + number, self.block)
    }

    /// Memory for one transform.
    pub fn room(self) -> Scratch {
        Scratch::new(self.size + self.size / self.block * GAP)
    }

    pub fn blocks(self, room: &mut [Octet]) -> impl Iterator<Item = &mut [Octet]> {
        room.chunks_mut(self.block + GAP)
            .take(self.points / self.block)
            .map(move |run| &mut run[..self.block])
    }

    /// A range of the points, in the runs that lie together.
    pub fn runs(self, room: &[Octet], range: Range<usize>) -> impl Iterator<Item = &[Octet]> {
        room.chunks(self.block + GAP)
            .zip((0..range.end).step_by(self.block))
            .map(move |(run, first)| {
                let within = |point: usize| point.saturating_sub(first).min(self.block);
                &run[within(range.start)..within(range.end)]
            })
    }
}
