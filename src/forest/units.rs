//! The lengths of leaves and of blocks of leaves, and how long their products will be.
//!
//! Each length is chosen so that its product nearly fills a transform. Transforms are best so,
//! halving keeps them so at the levels below, and an exact division needs a whole one.

use super::leaves::STRIDE;
use crate::bigmat::DIGIT_BITS;
use std::ops::Range;

/// The most kinds of block, with a single leaf as the first.
pub const KINDS: usize = 6;
/// The leaves in the smallest block: a multiple of [`STRIDE`].
const FIRST_BLOCK: u64 = 16;
/// The product of each larger block is this many times as long, until it is divided.
const RATIO: f64 = 8.0;
/// A kind of block pays if the whole run has this many of them,
const FEWEST_BLOCKS: u64 = 16;
/// and if the few bits a step that it saves are not dwarfed by a growth above this.
const MOST_GROWTH: f64 = 40.0;
/// A run that cannot afford the shortest of these leaves makes no blocks. Longer ones would leave
/// each prime too many steps of its own.
const LEAF_STEPS: Range<u64> = 40..320;
/// The share of a transform that a product is meant to fill.
pub const FULLNESS: f64 = 0.98;

/// The longest product, up to about `digits`, that nearly fills a transform.
pub fn full(digits: f64) -> f64 {
    FULLNESS * 3.0 * (digits / 3.0).log2().floor().exp2()
}

/// These depend only on the recurrence and the bound, so a run can resume with other settings.
#[derive(Clone, Debug)]
pub struct Units {
    /// Steps in a leaf.
    pub leaf: u64,
    /// The leaves in each kind of block, from 1 up. Each divides the next.
    pub blocks: Vec<u64>,
    /// See [`Recurrence::growth`](super::Recurrence::growth).
    pub(super) growth: f64,
}

impl Units {
    pub fn new(steps: u64, growth: f64) -> Self {
        let digits = |n: u64| {
            n as f64 * ((steps as f64 / n as f64 + 1.0).log2() + growth) / DIGIT_BITS as f64
        };
        // The first ℓ + 1 leaves are multiplied out one step at a time, and held in a table.
        let affordable =
            |&n: &u64| n * n * (n / 8).clamp(6, 32) <= steps && n as f64 * digits(n) < 1e5;
        let longest = (2..LEAF_STEPS.end)
            .take_while(affordable)
            .last()
            .unwrap_or(1);
        if longest < LEAF_STEPS.start {
            return Self {
                leaf: longest,
                blocks: vec![1],
                growth,
            };
        }
        let room = full(digits(longest) / FULLNESS);
        let leaf = (1..=longest).rfind(|&n| digits(n) <= room).unwrap_or(1);
        let (mut blocks, mut block, mut room) = (vec![1], FIRST_BLOCK, FIRST_BLOCK as f64 * room);
        while blocks.len() < KINDS && block * leaf * FEWEST_BLOCKS <= steps && growth <= MOST_GROWTH
        {
            blocks.push(block);
            room *= RATIO;
            block *= (room / digits(block * leaf)) as u64;
        }
        Self {
            leaf,
            blocks,
            growth,
        }
    }

    /// The length of the leaves in a range, all together.
    pub fn bulk(&self, leaves: Range<u64>) -> f64 {
        let middle = (leaves.start + leaves.end) as f64 / 2.0;
        ((leaves.end - leaves.start) * self.leaf) as f64 * ((middle + 1.0).log2() + self.growth)
            / DIGIT_BITS as f64
    }

    /// The length of their product, once its blocks are divided.
    pub fn digits(&self, leaves: Range<u64>) -> f64 {
        let count = leaves.end - leaves.start;
        let saved =
            |pair: &[u64]| (count - count % pair[1]) as f64 * ((pair[1] / pair[0]) as f64).log2();
        let saved =
            self.blocks.windows(2).map(saved).sum::<f64>() * self.leaf as f64 / DIGIT_BITS as f64;
        (self.bulk(leaves) - saved).max(1.0)
    }

    /// A number of leaves that `fits`: as many of the largest blocks as do, and then of smaller ones
    /// that are not negligible.
    pub fn most(&self, fits: impl Fn(u64) -> bool) -> u64 {
        let mut count = 0;
        for unit in self
            .blocks
            .iter()
            .rev()
            .map(|&block| block.max(STRIDE as u64))
        {
            if unit * 32 > count {
                while fits(count + unit) {
                    count += unit;
                }
            }
        }
        count.max(STRIDE as u64)
    }

    /// How many of these leaves go into the left half of a tree, so that no block is cut.
    pub fn left_half(&self, count: u64) -> u64 {
        let unit = self
            .blocks
            .iter()
            .rfind(|&&block| block < count)
            .unwrap_or(&1);
        count.div_ceil(*unit) / 2 * unit
    }
}
