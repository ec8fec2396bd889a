//! The shape of a forest: the size of its trees, within a memory limit.
//!
//! The paper cuts the work into 2^κ equal trees. Here each tree is sized to the modulus that
//! remains, so they shrink along the way, and the memory limit caps them.

use super::leaves::STRIDE;
use super::units::{FULLNESS, Units, full};
use crate::bigmat::{DIGIT_BITS, Digit, Multiplier};
use rug::Integer;
use std::ops::Range;

/// Up to this many primes, each runs the recurrence on its own.
const DIRECT_PRIMES: f64 = 60.0;
/// A subtree with at most this many primes reduces its matrices modulo each of them.
const FEW_PRIMES: usize = 1000;
/// The fastest length for the product of a tree, relative to the modulus that remains.
const TREE_TO_MODULUS: f64 = 0.6;
/// Trees are not made smaller than this many digits for the sake of speed.
const SMALL_TREE: f64 = 2500.0;
/// Nor smaller than this share of the modulus for the sake of memory: time would grow too fast.
const SMALLEST_SHARE: f64 = 1.0 / 48.0;
/// A larger tree would take over a few minutes, and a run can only resume between trees.
const LARGEST_TREE: f64 = 4e6;
/// Products are done in one piece up to at least this length, relative to the largest tree.
const PRODUCT_TO_TREE: f64 = 2.5;

/// What the shape depends on.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub parts: usize,
    /// See [`Recurrence::growth`](super::Recurrence::growth).
    pub growth: f64,
    /// The smallest n and the largest.
    pub first_step: u64,
    pub steps: u64,
    pub primes: f64,
    /// The size of the product of the primes.
    pub modulus_bits: f64,
    pub threads: usize,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub direct: bool,
    pub units: Units,
    pub few_primes: usize,
    pub longest_product: usize,
    /// The most digits in the leaves of one tree.
    pub(super) bulk: f64,
    /// An estimate of the peak memory in bytes. It exceeds the limit if no shape fits.
    pub memory: u64,
}

impl Plan {
    pub fn new(size: Size, memory_limit: u64) -> Self {
        let units = Units::new(size.steps, size.growth);
        let (leaves, modulus) = (
            size.steps / units.leaf + 1,
            size.modulus_bits / DIGIT_BITS as f64,
        );
        let with_primes = size.steps.saturating_sub(size.first_step) / units.leaf + 1;
        // Leaves are longest at the end.
        let last = |count: u64| leaves.saturating_sub(count)..leaves;
        let longest_product = |count: u64| {
            let tree = units.digits(last(count));
            2.0 * full((PRODUCT_TO_TREE * tree).min(tree + modulus)) / FULLNESS
        };

        let (parts, threads) = (size.parts as f64, size.threads.min(8) as f64);
        let matrix = parts * (8 * size_of::<Digit>()) as f64;
        let table = 3.0 * units.bulk(last(units.leaf)) * matrix;
        let memory = |count: u64| {
            let tree = units.digits(last(count));
            let primes = size.primes * (2.0 * count as f64 / with_primes as f64).min(1.0);
            // Half of each level is kept, down to the subtrees with few primes.
            let levels =
                (0..(primes / FEW_PRIMES as f64).log2().ceil() as u32).map(|level| 1u64 << level);
            let kept: f64 = levels
                .map(|nodes| nodes as f64 * units.digits(last(count / nodes / 2)))
                .sum();
            let stored = (kept + 1.5 * tree).max(units.bulk(last(count)));
            // One thread frees a tree before it moves the carry on. Several do both at once.
            let matrices = (stored + modulus).max(2.5 * (modulus + tree))
                + if threads > 1.0 { stored / 2.0 } else { 0.0 };
            let transforms = longest_product(count) * parts * Multiplier::BYTES_PER_DIGIT as f64;
            let reduction = threads * 200.0 * (modulus + tree);
            table + matrices * matrix + transforms + reduction + 1000.0 * primes
        };
        let most = |digits: f64| {
            units
                .most(|count| count < leaves + STRIDE as u64 && units.digits(last(count)) <= digits)
        };
        let smallest = most(SMALLEST_SHARE * modulus);
        let mut count = most(full(1.4 * fastest_tree(modulus)).min(LARGEST_TREE)).max(smallest);
        while memory(count) > memory_limit as f64 && count > smallest {
            count = (count * 7 / 8).max(smallest);
        }

        let direct = size.primes <= DIRECT_PRIMES * (1.0 + size.growth / 10.0);
        Self {
            direct,
            few_primes: FEW_PRIMES,
            longest_product: longest_product(count) as usize + 1,
            bulk: units.bulk(last(count)),
            memory: if direct {
                1000.0 * size.primes
            } else {
                memory(count)
            } as u64,
            units,
        }
    }

    /// How many of the leaves that are `left` the next tree takes.
    pub(super) fn leaves_in_tree(&self, modulus: &Integer, left: Range<u64>) -> u64 {
        let fastest = fastest_tree((modulus.significant_digits::<u64>() * 64 / DIGIT_BITS) as f64);
        let fits = |count: u64, digits: f64| {
            let leaves = left.start..left.start + count;
            leaves.end <= left.end
                && self.units.bulk(leaves.clone()) <= self.bulk
                && self.units.digits(leaves) <= digits
        };
        let (all, usual) = (left.end - left.start, full(1.4 * fastest).min(LARGEST_TREE));
        // A short last tree is not worth a step of the carry.
        if fits(all, 1.5 * fastest) {
            all
        } else {
            self.units.most(|count| fits(count, usual)).min(all)
        }
    }
}

/// The digits of the tree that is fastest beside a modulus of this many digits.
fn fastest_tree(modulus: f64) -> f64 {
    (TREE_TO_MODULUS * modulus).max(SMALL_TREE)
}
