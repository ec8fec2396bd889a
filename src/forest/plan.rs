//! The shape of a forest: the length of its leaves and the size of its trees, within a memory limit.
//!
//! The paper cuts the work into 2^κ equal trees. Here each tree is sized to the modulus that
//! remains, so they shrink along the way, and the memory limit caps them.

use super::content::BLOCK;
use super::leaves::STRIDE;
use crate::bigmat::{DIGIT_BITS, Digit, Multiplier};
use rug::Integer;

/// Up to this many primes, each runs the recurrence on its own.
const DIRECT_PRIMES: f64 = 60.0;
/// A subtree with at most this many primes reduces its matrices modulo each of them.
const FEW_PRIMES: usize = 1000;
/// The fastest length for the product of a tree, relative to the modulus that remains.
const TREE_TO_MODULUS: f64 = 0.5;
/// Trees are not made smaller than this many digits for the sake of speed.
const SMALL_TREE: f64 = 2500.0;
/// Nor smaller than this share of the modulus for the sake of memory: time would grow too fast.
const SMALLEST_SHARE: f64 = 1.0 / 48.0;
/// A larger tree would take over a few minutes, and a run can only resume between trees.
const LARGEST_TREE: f64 = 4e6;
/// The share of a transform that the product of a tree is meant to fill.
const FULLNESS: f64 = 0.98;
/// The longest product done in one piece, relative to the largest tree.
const PRODUCT_TO_TREE: f64 = 4.0;

/// What the shape depends on.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub parts: usize,
    pub coefficient_bits: f64,
    /// The largest n.
    pub steps: u64,
    pub primes: f64,
    /// The size of the product of the primes.
    pub modulus_bits: f64,
    pub threads: usize,
    /// Whether several forests must cut their trees alike.
    pub lockstep: bool,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub direct: bool,
    /// Steps in a leaf. It does not depend on the memory limit or on the primes that remain.
    pub leaf: u64,
    /// Whether blocks of leaves are divided by their content.
    pub blocks: bool,
    pub few_primes: usize,
    pub longest_product: usize,
    pub(super) lockstep: bool,
    pub(super) leaf_digits: f64,
    pub(super) tree_digits: f64,
    /// An estimate of the peak memory in bytes. It exceeds the limit if no shape fits.
    pub memory: u64,
}

/// The longest product, up to about `digits`, that nearly fills a transform. Transforms are best
/// so, and halving a tree keeps them so at every level.
fn full(digits: f64) -> f64 {
    FULLNESS * 3.0 * (digits / 3.0).log2().floor().exp2()
}

impl Plan {
    pub fn new(size: Size, memory_limit: u64) -> Self {
        let step_bits = |leaf: u64| (size.steps as f64 / leaf as f64 + 1.0).log2() + size.coefficient_bits + 4.0;
        // The first ℓ + 1 leaves are multiplied out one step at a time, and held in a table.
        let affordable = |&leaf: &u64| {
            leaf * leaf * (leaf / 8).clamp(6, 32) <= size.steps && (leaf * leaf) as f64 * step_bits(leaf) < 2e6
        };
        let leaf = (1..9).map(|log| 1 << log).rfind(affordable).unwrap_or(1);
        let leaf_digits = leaf as f64 * step_bits(leaf) / DIGIT_BITS as f64;
        let modulus = size.modulus_bits / DIGIT_BITS as f64;
        let all_leaves = (size.steps / leaf + 1) as f64 * leaf_digits;

        let (parts, threads) = (size.parts as f64, size.threads.min(8) as f64);
        let matrix = parts * (8 * size_of::<Digit>()) as f64;
        let table = 3.0 * leaf as f64 * leaf_digits * matrix;
        let memory = |tree: f64| {
            let stored = ((tree / leaf_digits).log2().max(0.0) / 2.0 + 1.5) * tree;
            // One thread frees a tree before it moves the carry on. Several do both at once.
            let matrices =
                (stored + modulus).max(2.5 * (modulus + tree)) + if threads > 1.0 { stored / 2.0 } else { 0.0 };
            let longest = 2.0 * full((PRODUCT_TO_TREE * tree).min(tree + modulus) * FULLNESS);
            let transforms = longest * parts * Multiplier::BYTES_PER_DIGIT as f64;
            let reduction = threads * 200.0 * (modulus + tree);
            let results = 1000.0 * size.primes * (2.0 * tree / all_leaves).min(1.0);
            table + matrices * matrix + transforms + reduction + results
        };
        let smallest = (SMALLEST_SHARE * modulus).max(STRIDE as f64 * leaf_digits);
        let mut tree = full((1.4 * fastest_tree(modulus)).min(LARGEST_TREE)).min(all_leaves).max(smallest);
        while memory(tree) > memory_limit as f64 && tree > smallest {
            tree = (tree / 2.0).max(smallest);
        }

        let direct = size.primes <= DIRECT_PRIMES * (1.0 + size.coefficient_bits / 10.0);
        Self {
            direct,
            leaf,
            blocks: tree >= 4.0 * BLOCK as f64 * leaf_digits && leaf >= 64,
            few_primes: FEW_PRIMES,
            longest_product: (PRODUCT_TO_TREE * tree / FULLNESS) as usize + 1,
            lockstep: size.lockstep,
            leaf_digits,
            tree_digits: tree,
            memory: if direct { 1000.0 * size.primes } else { memory(tree) } as u64,
        }
    }

    /// How many of the leaves that are `left` the next tree takes, if they are about this long.
    pub(super) fn leaves_in_tree(&self, modulus: &Integer, left: u64, leaf_digits: f64) -> u64 {
        let leaf_digits = if self.lockstep { self.leaf_digits } else { leaf_digits };
        let modulus = (modulus.significant_digits::<u64>() * 64 / DIGIT_BITS) as f64;
        let fastest = fastest_tree(modulus);
        let unit = if self.blocks { BLOCK } else { STRIDE as u64 };
        let leaves = |digits: f64| ((digits / leaf_digits) as u64 / unit).max(1) * unit;
        let (usual, most) =
            (leaves(self.tree_digits.min(full(1.4 * fastest))), leaves(self.tree_digits.min(1.5 * fastest)));
        // A short last tree is not worth a step of the carry.
        if left <= most { left } else { usual }
    }
}

/// The digits of the tree that is fastest beside a modulus of this many digits.
fn fastest_tree(modulus: f64) -> f64 {
    (TREE_TO_MODULUS * modulus).max(SMALL_TREE)
}
