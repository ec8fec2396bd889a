//! The sizes of leaves and of blocks of leaves, and how long their products will be.
//!
//! A *block* is a subtree whose product is [divided by its content](super::content). The blocks of
//! kind 0 are the leaves, and each later kind is made of whole blocks of the kind before.
//!
//! Each size is chosen so that its product nearly fills a transform. Transforms are most efficient
//! when full, halving keeps them so at the levels below, and an exact division needs a whole one.
//!
//! The constants were chosen for speed unless they say otherwise. Those that shape a leaf or a
//! block also shape saved positions, so a change to them outdates checkpoints.

use super::leaves::STRIDE;
use crate::bigmat::DIGIT_BITS;
use std::ops::Range;

/// The most kinds of block. A saved position has a count for each, and they must fit the 8 lanes of a row.
pub const BLOCK_KINDS: usize = 6;
/// The leaves in a block of kind 1: a power of two, and a multiple of [`STRIDE`].
const FIRST_BLOCK_LEAVES: u64 = 16;
/// Before its division, a block is about this many times as long as one of the kind before. A power of two.
const BLOCK_RATIO: f64 = 8.0;
/// A kind of block pays for its divisor only if the whole run has this many of them.
const FEWEST_BLOCKS: u64 = 16;
/// Blocks save a few bits a step. Beside a growth of more bits than this, that does not pay.
const MOST_GROWTH_FOR_BLOCKS: f64 = 40.0;
/// A run that cannot afford leaves of this many steps makes no larger blocks.
const FEWEST_LEAF_STEPS_FOR_BLOCKS: u64 = 40;
/// Each prime takes up to a leaf of steps on its own, so leaves have fewer steps than this.
const LEAF_STEPS_LIMIT: u64 = 320;

/// Starting the leaves of ℓ steps takes about ℓ² steps, one at a time. The run must be longer than
/// that by a factor of ℓ over this,
const LEAF_STEPS_PER_SETUP_RATIO: u64 = 8;
/// but at least by this factor,
const LEAST_SETUP_RATIO: u64 = 6;
/// and never by more than this.
const GREATEST_SETUP_RATIO: u64 = 32;
/// The leaves in the table of differences have fewer digits than this, all together: 26 MB over Z.
const DIFFERENCE_DIGITS_LIMIT: f64 = 1e5;

/// A tree is filled up with smaller blocks only while it is less than this many times their size.
const NEGLIGIBLE_BLOCK_RATIO: u64 = 32;

/// The digits that [`crate::bigmat`] packs into one coefficient of a transform. Not a choice.
const DIGITS_PER_COEFFICIENT: f64 = 3.0;
/// The share of a transform that a product is meant to fill. The rest allows for a low estimate.
pub const TRANSFORM_FILL: f64 = 0.98;

/// The length that nearly fills the largest transform that holds at most `digits`.
pub fn round_down_to_transform(digits: f64) -> f64 {
    let coefficients = digits / DIGITS_PER_COEFFICIENT;
    let power_of_two = coefficients.log2().floor().exp2();
    TRANSFORM_FILL * DIGITS_PER_COEFFICIENT * power_of_two
}

/// How often the table of differences is halved from its usual limit, to fit a small memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LeafSize(pub u8);

impl LeafSize {
    pub(super) const SMALLEST: Self = Self(8);

    fn difference_digits(self) -> f64 {
        DIFFERENCE_DIGITS_LIMIT / f64::from(self.0).exp2()
    }
}

/// These depend only on the recurrence, the end of the pass and the [`LeafSize`]. A run can resume
/// with any other settings.
#[derive(Clone, Debug)]
pub struct Units {
    pub leaf_steps: u64,
    /// The leaves in each kind of block, from 1 up. Each divides the next.
    pub block_leaves: Vec<u64>,
    /// See [`Recurrence::growth`](super::Recurrence::growth).
    pub growth: f64,
}

/// A run of steps, before it is cut into units.
#[derive(Clone, Copy)]
struct Run {
    steps: u64,
    growth: f64,
    leaf_size: LeafSize,
}

impl Run {
    /// The length of the product of the last n steps, without its content. No earlier one is longer.
    fn digits_of_last(self, n: u64) -> f64 {
        let bits_per_step = (self.steps as f64 / n as f64 + 1.0).log2() + self.growth;
        n as f64 * bits_per_step / DIGIT_BITS as f64
    }

    /// Whether there is time and space for the first ℓ + 1 leaves, from which the others follow.
    fn affords_leaves_of(self, leaf_steps: u64) -> bool {
        let setup_steps = leaf_steps * leaf_steps;
        let ratio = (leaf_steps / LEAF_STEPS_PER_SETUP_RATIO)
            .clamp(LEAST_SETUP_RATIO, GREATEST_SETUP_RATIO);
        let difference_digits = leaf_steps as f64 * self.digits_of_last(leaf_steps);
        setup_steps * ratio <= self.steps && difference_digits < self.leaf_size.difference_digits()
    }

    /// The leaves in each kind of block, where a leaf has at most `leaf_digits`.
    fn block_leaves(self, leaf_steps: u64, leaf_digits: f64) -> Vec<u64> {
        let mut sizes = vec![1];
        if self.growth > MOST_GROWTH_FOR_BLOCKS {
            return sizes;
        }
        let mut leaves = FIRST_BLOCK_LEAVES;
        let mut undivided_digits = FIRST_BLOCK_LEAVES as f64 * leaf_digits;
        while sizes.len() < BLOCK_KINDS && leaves * leaf_steps * FEWEST_BLOCKS <= self.steps {
            sizes.push(leaves);
            // The next kind takes as many of these blocks, once divided, as fill its transform.
            undivided_digits *= BLOCK_RATIO;
            let divided_digits = self.digits_of_last(leaves * leaf_steps);
            leaves *= (undivided_digits / divided_digits) as u64;
        }
        sizes
    }
}

impl Units {
    /// For a run of this many steps.
    pub fn new(steps: u64, growth: f64, leaf_size: LeafSize) -> Self {
        let run = Run {
            steps,
            growth,
            leaf_size,
        };
        let affordable_steps = (2..LEAF_STEPS_LIMIT)
            .take_while(|&leaf_steps| run.affords_leaves_of(leaf_steps))
            .last()
            .unwrap_or(1);
        if affordable_steps < FEWEST_LEAF_STEPS_FOR_BLOCKS {
            return Self {
                leaf_steps: affordable_steps,
                block_leaves: vec![1],
                growth,
            };
        }

        // Shorten the leaf until it just fills a transform.
        let affordable_digits = run.digits_of_last(affordable_steps);
        let leaf_digits = round_down_to_transform(affordable_digits / TRANSFORM_FILL);
        let leaf_steps = (1..=affordable_steps)
            .rfind(|&n| run.digits_of_last(n) <= leaf_digits)
            .unwrap_or(1);
        Self {
            leaf_steps,
            block_leaves: run.block_leaves(leaf_steps, leaf_digits),
            growth,
        }
    }

    pub fn block_steps(&self, kind: usize) -> u64 {
        self.block_leaves[kind] * self.leaf_steps
    }

    /// The sum of the lengths of these leaves. A step of leaf j adds about log₂ j + growth bits.
    pub fn total_leaf_digits(&self, leaves: Range<u64>) -> f64 {
        let steps = (leaves.end - leaves.start) * self.leaf_steps;
        let middle_leaf = (leaves.start + leaves.end) as f64 / 2.0;
        let bits_per_step = (middle_leaf + 1.0).log2() + self.growth;
        steps as f64 * bits_per_step / DIGIT_BITS as f64
    }

    /// The length of the product of these leaves, once its blocks are divided.
    ///
    /// Dividing a block that is made of r smaller ones saves log₂ r bits for each of its steps.
    pub fn product_digits(&self, leaves: Range<u64>) -> f64 {
        let count = leaves.end - leaves.start;
        let mut saved_bits_per_leaf_step = 0.0;
        for kind in 1..self.block_leaves.len() {
            let block = self.block_leaves[kind];
            let leaves_in_whole_blocks = count - count % block;
            let ratio = block / self.block_leaves[kind - 1];
            saved_bits_per_leaf_step += leaves_in_whole_blocks as f64 * (ratio as f64).log2();
        }
        let saved_digits = saved_bits_per_leaf_step * self.leaf_steps as f64 / DIGIT_BITS as f64;
        (self.total_leaf_digits(leaves) - saved_digits).max(1.0)
    }

    /// About the largest number of leaves that `fits`: as many of the largest blocks as do, and then
    /// of smaller ones. It is a positive multiple of [`STRIDE`], even if none fits.
    pub fn most_leaves(&self, fits: impl Fn(u64) -> bool) -> u64 {
        let mut count = 0;
        for &block in self.block_leaves.iter().rev() {
            let increment = block.max(STRIDE as u64);
            if increment * NEGLIGIBLE_BLOCK_RATIO > count {
                while fits(count + increment) {
                    count += increment;
                }
            }
        }
        count.max(STRIDE as u64)
    }

    /// About half of a node's leaves, such that no block is cut.
    pub fn leaves_in_left_child(&self, leaf_count: u64) -> u64 {
        let mut sizes = self.block_leaves.iter().copied();
        let block = sizes.rfind(|&block| block < leaf_count).unwrap_or(1);
        leaf_count.div_ceil(block) / 2 * block
    }
}
