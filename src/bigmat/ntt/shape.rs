//! How a transform is cut up to suit the cache, and where its points lie in memory.
//!
//! A long transform is a matrix with one *block* to a line, as in Bailey's four-step method. The
//! first levels run down its columns, a *strip* of adjacent columns at a time, and the others run
//! along each block. A short transform is a single block.
//!
//! A point is 64 bytes. The sizes of blocks and strips were chosen for speed and affect only
//! speed. They are powers of two, and no strip may be wider than a block.

use super::grid::Grid;
use crate::arith::lanes::Octet;
use crate::bigmat::scratch::Scratch;
use std::ops::Range;

/// One radix-4 butterfly. The number of points is always a multiple of this.
pub const SMALLEST_SIZE: usize = 4;
/// Transforms up to this size, 512 kB, fit in the second-level cache, and are one block.
const LARGEST_SINGLE_BLOCK: usize = 1 << 13;
/// Longer ones are truncated to whole blocks. With at least this many in their size, that wastes
/// little.
const FEWEST_BLOCKS: usize = 64;
/// 256 kB.
const LONGEST_BLOCK: usize = 4096;
/// Unused points after each block. Without them a column would fall into a few sets of the cache.
const BLOCK_PADDING: usize = 8;
/// The points that a strip should have, 512 kB, to stay in the second-level cache.
const STRIP_POINTS: usize = 8192;
/// A strip takes at most a page of 4 kB from each block.
const WIDEST_STRIP: usize = 64;
/// And at least a quarter of a page.
const NARROWEST_STRIP: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) enum Convolution {
    /// Modulo x^size − 1.
    Cyclic,
    /// Modulo x^size + 1.
    Negacyclic,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The size of the transform before truncation, a power of two.
    pub(super) size: usize,
    pub(super) convolution: Convolution,
    /// How many values are computed: a whole number of blocks.
    pub points: usize,
    pub block_length: usize,
    pub(super) strip_width: usize,
}

impl Shape {
    /// For a product with this many coefficients.
    pub fn new(length: usize) -> Self {
        let size = length.next_power_of_two().max(SMALLEST_SIZE);
        let block_length = if size <= LARGEST_SINGLE_BLOCK {
            length.next_multiple_of(SMALLEST_SIZE)
        } else {
            (size / FEWEST_BLOCKS).min(LONGEST_BLOCK)
        };
        let ideal_width = STRIP_POINTS * block_length / size;
        Self {
            size,
            convolution: Convolution::Cyclic,
            points: length.next_multiple_of(block_length),
            block_length,
            strip_width: ideal_width.clamp(NARROWEST_STRIP, WIDEST_STRIP),
        }
    }

    /// For products modulo x^size + 1.
    pub fn negacyclic(size: usize) -> Self {
        Self {
            convolution: Convolution::Negacyclic,
            ..Self::new(size)
        }
    }

    /// The node of the tree of moduli at which the transform starts.
    pub(super) fn root_node(self) -> usize {
        match self.convolution {
            Convolution::Cyclic => 0,
            Convolution::Negacyclic => 1,
        }
    }

    /// The order of the roots of unity at which polynomials are evaluated.
    pub(super) fn root_order(self) -> usize {
        match self.convolution {
            Convolution::Cyclic => self.size,
            Convolution::Negacyclic => 2 * self.size,
        }
    }

    pub fn block_count(self) -> usize {
        self.points / self.block_length
    }

    pub(super) fn is_single_block(self) -> bool {
        self.points == self.block_length
    }

    /// How many columns the strips cover. A single block is taken as one strip of one column.
    pub(super) fn columns(self) -> usize {
        if self.is_single_block() {
            1
        } else {
            self.block_length
        }
    }

    pub(super) fn strips(self) -> impl Iterator<Item = Grid> {
        let column = Grid::contiguous(self.root_node(), self.size / self.columns());
        let strip = if self.is_single_block() {
            column
        } else {
            Grid {
                width: self.strip_width,
                stride: self.block_length + BLOCK_PADDING,
                kept_lines: self.block_count(),
                ..column
            }
        };
        (0..self.columns())
            .step_by(strip.width)
            .map(move |first_column| Grid {
                first_column,
                ..strip
            })
    }

    /// The grid of one block, on its own.
    pub(super) fn block_grid(self, index: usize) -> Grid {
        let first_node = self.root_node() * self.size / self.block_length;
        Grid::contiguous(first_node + index, self.block_length)
    }

    /// Memory for one transform.
    pub fn buffer(self) -> Scratch {
        Scratch::new(self.size + self.size / self.block_length * BLOCK_PADDING)
    }

    /// The blocks that are computed, without their padding.
    pub fn blocks(self, buffer: &mut [Octet]) -> impl Iterator<Item = &mut [Octet]> {
        buffer
            .chunks_mut(self.block_length + BLOCK_PADDING)
            .take(self.block_count())
            .map(move |padded| &mut padded[..self.block_length])
    }

    /// A range of the points, as one slice of each block up to its end.
    pub fn runs(self, buffer: &[Octet], range: Range<usize>) -> impl Iterator<Item = &[Octet]> {
        let padded_blocks = buffer.chunks(self.block_length + BLOCK_PADDING);
        let first_points = (0..range.end).step_by(self.block_length);
        padded_blocks.zip(first_points).map(move |(block, first)| {
            let start = range.start.saturating_sub(first).min(self.block_length);
            let end = range.end.saturating_sub(first).min(self.block_length);
            &block[start..end]
        })
    }
}
