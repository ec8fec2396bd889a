//! The shape of a forest: the size of its trees, within a memory limit.
//!
//! The paper cuts the work into 2^κ equal trees (Section 4). Small trees waste time, because the
//! prefix, which is as long as the modulus, must be moved past each. Large ones waste it on products
//! longer than the modulus. So here each tree is sized to the modulus that remains, and they shrink
//! along the way. The [memory model](super::memory) caps them.
//!
//! The constants were chosen for speed unless they say otherwise. None affects a result.

use super::leaves::STRIDE;
use super::memory::{BYTES_PER_PRIME, COLLAPSED_PRIMES, Caps, MemoryModel};
use super::size::Size;
use super::units::{LeafSize, Units, round_down_to_transform};
use crate::bigmat::DIGIT_BITS;
use rug::Integer;
use std::ops::Range;

/// Up to this many primes, each runs the recurrence on its own, with no tree.
const DIRECT_PRIMES: f64 = 60.0;
/// Growth slows only the trees. So each time it rises by this many bits, as many primes again run on their own.
const GROWTH_PER_DIRECT_PRIMES: f64 = 10.0;

/// The fastest length for the product of a tree, relative to the modulus that remains.
const TREE_TO_MODULUS: f64 = 0.6;
/// The same where most steps come before the first prime. Their trees have no way down, and so may be taller.
const LATE_TREE_TO_MODULUS: f64 = 1.5;
/// Only a lack of memory shrinks a tree below this.
const SHORT_TREE_DIGITS: f64 = 2500.0;
/// Not even that shrinks it below this share of the modulus: time would grow too fast.
const SMALLEST_TREE_TO_MODULUS: f64 = 1.0 / 48.0;
/// A longer tree would take over a few minutes, and a run can only resume between trees. The
/// last tree is exempt. For the widest ranges the share above is longer: it then sets the estimate of
/// memory, and the trees still keep to this.
const LONGEST_TREE_DIGITS: f64 = 4e6;
/// The last tree may be this many times the fastest length, to spare moving the prefix for a short one.
const LAST_TREE_STRETCH: f64 = 1.5;
/// Shorter trees use complex transforms, which come in many sizes.
const ROUNDED_FROM_DIGITS: f64 = 12_000.0;
/// About √2. Transforms double in size, so rounding down after this factor finds the nearest.
const TO_NEAREST_TRANSFORM: f64 = 1.4;
/// A tree that does not fit in memory is tried again with this many eighths of its leaves.
const EIGHTHS_KEPT: u64 = 7;

/// The table of differences may take this share of the memory.
const SHARE_FOR_DIFFERENCES: f64 = 0.4;
/// A prime whose recurrence runs on its own takes a minute for so many steps. A batch has no more for each thread.
pub(super) const DIRECT_STEPS_PER_BATCH: u64 = 1 << 32;

// Costs are counted in levels of the product tree. They are rough, and only choose among plans and estimate times.

/// When the prefix moves past a tree: for each digit of the products,
const PRODUCT_COST: f64 = 1.1;
/// and for each digit that is then reduced.
const REMAINDER_COST: f64 = 0.8;
/// For each digit of a tree that has primes: the way down, and the work for each prime.
const PRIMES_COST: f64 = 14.0;
/// For making the leaves.
const LEAVES_COST: f64 = 2.0;

/// About what a step costs, in no particular unit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Costs {
    /// Before the first prime of the range.
    pub before_primes: f64,
    pub among_primes: f64,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub leaf_size: LeafSize,
    pub costs: Costs,
    /// Whether the memory limit has made the trees smaller.
    pub is_cramped: bool,
    /// Whether each prime runs the recurrence on its own.
    pub is_direct: bool,
    pub(super) units: Units,
    /// [`COLLAPSED_PRIMES`], except in tests.
    pub(super) collapsed_primes: usize,
    /// Products of more digits than this are done in pieces.
    pub(super) longest_product: usize,
    /// Complex transforms of up to so many digits may take memory of their own.
    pub(super) longest_complex_product: usize,
    pub(super) tree_to_modulus: f64,
    /// The cap on a tree: the most digits in all its leaves together.
    pub(super) most_leaf_digits: f64,
    /// An estimate of the peak memory in bytes. It exceeds the limit if no shape fits, and
    /// `lpoly/schedule.rs` then tries narrower passes. Nothing limits the allocations themselves.
    pub memory: u64,
}

impl LeafSize {
    /// The largest whose table of differences leaves room for the trees.
    pub fn within(size: Size, memory_limit: u64) -> Self {
        let fits = |&leaf_size: &Self| {
            let units = &Units::new(size.steps, size.growth, leaf_size);
            MemoryModel { size, units }.difference_bytes()
                <= SHARE_FOR_DIFFERENCES * memory_limit as f64
        };
        (0..Self::SMALLEST.0)
            .map(Self)
            .find(fits)
            .unwrap_or(Self::SMALLEST)
    }
}

impl Costs {
    fn of(model: &MemoryModel, caps: Caps) -> Self {
        let leaf_count = caps.leaf_count;
        let tree_digits = model.tree_digits(leaf_count);
        let digits_per_step = tree_digits / (leaf_count * model.units.leaf_steps) as f64;
        // The lower levels of a tree are longer, as their content is still in them.
        let on_the_way_up = (LEAVES_COST + (leaf_count as f64).log2())
            * model.total_leaf_digits(leaf_count).max(tree_digits)
            / tree_digits;
        let moving = |modulus_digits: f64| {
            // Each piece of the prefix is multiplied by the whole tree.
            let pieces = (modulus_digits / (caps.longest_product - tree_digits)).max(1.0);
            let multiplied = modulus_digits + pieces * tree_digits;
            let reduced = modulus_digits + tree_digits;
            (PRODUCT_COST * multiplied + REMAINDER_COST * reduced) / tree_digits
        };
        let modulus_digits = model.size.modulus_digits();
        Self {
            before_primes: digits_per_step * (on_the_way_up + moving(modulus_digits)),
            // On average half of the modulus is left.
            among_primes: digits_per_step
                * (on_the_way_up + moving(modulus_digits / 2.0) + PRIMES_COST),
        }
    }
}

impl Plan {
    pub fn new(size: Size, leaf_size: LeafSize, memory_limit: u64) -> Self {
        let units = Units::new(size.steps, size.growth, leaf_size);
        let model = MemoryModel {
            size,
            units: &units,
        };
        let caps = largest_caps(&model, memory_limit);
        let leaf_count = caps.leaf_count;

        let direct_primes = DIRECT_PRIMES * (1.0 + size.growth / GROWTH_PER_DIRECT_PRIMES);
        let is_direct = size.primes <= direct_primes;
        // Complex transforms save a little time, and so get only the memory that is left over.
        let least_memory = model.peak_bytes(caps);
        let spare = (memory_limit as f64 - least_memory).max(0.0);
        let complex_digits = model.longest_complex_product(caps, spare);
        let memory = if is_direct {
            BYTES_PER_PRIME * size.primes
        } else {
            least_memory + complex_digits * model.complex_bytes_per_digit()
        };
        Self {
            leaf_size,
            costs: Costs::of(&model, caps),
            is_cramped: !is_direct && leaf_count < largest_caps(&model, u64::MAX).leaf_count,
            is_direct,
            collapsed_primes: COLLAPSED_PRIMES,
            // The length is a whole number but for rounding, which must not take a digit off.
            longest_product: caps.longest_product as usize + 1,
            longest_complex_product: complex_digits as usize,
            tree_to_modulus: tree_to_modulus(size),
            most_leaf_digits: model.total_leaf_digits(leaf_count),
            memory: memory as u64,
            units,
        }
    }

    /// How many of the `remaining` leaves the next tree takes. `modulus` is the product of their primes.
    pub(super) fn leaves_in_tree(&self, modulus: &Integer, remaining: Range<u64>) -> u64 {
        let modulus_bits = modulus.significant_digits::<u64>() * u64::BITS as usize;
        let modulus_digits = (modulus_bits / DIGIT_BITS) as f64;
        let remaining_count = remaining.end - remaining.start;

        let last_tree_digits =
            LAST_TREE_STRETCH * fastest_tree_digits(self.tree_to_modulus, modulus_digits);
        if self.allows(remaining.clone(), last_tree_digits) {
            return remaining_count;
        }
        let digits = preferred_tree_digits(self.tree_to_modulus, modulus_digits);
        let first = remaining.start;
        let fits = |count| count <= remaining_count && self.allows(first..first + count, digits);
        self.units.most_leaves(fits).min(remaining_count)
    }

    /// Whether a tree on these leaves is within the cap, and has a product of at most `digits`.
    fn allows(&self, leaves: Range<u64>, digits: f64) -> bool {
        self.units.total_leaf_digits(leaves.clone()) <= self.most_leaf_digits
            && self.units.product_digits(leaves) <= digits
    }
}

/// Starts from the tree that is fastest, and shrinks it until it fits or may shrink no further.
fn largest_caps(model: &MemoryModel, memory_limit: u64) -> Caps {
    let modulus_digits = model.size.modulus_digits();
    let fewest = leaves_for_length(model, SMALLEST_TREE_TO_MODULUS * modulus_digits);
    let preferred = leaves_for_length(
        model,
        preferred_tree_digits(tree_to_modulus(model.size), modulus_digits),
    );
    let mut count = preferred.max(fewest);
    let fits = |caps| model.peak_bytes(caps) <= memory_limit as f64;
    loop {
        let [quickest, smallest] = model.choices(count);
        if fits(quickest) {
            return quickest;
        } else if fits(smallest) || count == fewest {
            return smallest;
        }
        count = (count * EIGHTHS_KEPT / 8).max(fewest);
    }
}

/// The most leaves, at the end of the run, whose product has at most `digits`.
fn leaves_for_length(model: &MemoryModel, digits: f64) -> u64 {
    // Counts are multiples of the stride, so one may just pass the number of leaves there are.
    let limit = model.leaves_in_run() + STRIDE as u64;
    let fits = |count| count < limit && model.tree_digits(count) <= digits;
    model.units.most_leaves(fits)
}

/// The fastest length for the product of a tree, relative to the modulus that remains.
fn tree_to_modulus(size: Size) -> f64 {
    if 2 * size.first_step > size.steps {
        LATE_TREE_TO_MODULUS
    } else {
        TREE_TO_MODULUS
    }
}

/// The length of the tree that is fastest beside this modulus, if transforms came in all sizes.
fn fastest_tree_digits(tree_to_modulus: f64, modulus_digits: f64) -> f64 {
    (tree_to_modulus * modulus_digits).max(SHORT_TREE_DIGITS)
}

/// That length, or for a long tree the nearest that fills a transform modulo primes.
fn preferred_tree_digits(tree_to_modulus: f64, modulus_digits: f64) -> f64 {
    let fastest = fastest_tree_digits(tree_to_modulus, modulus_digits);
    if fastest < ROUNDED_FROM_DIGITS {
        return fastest;
    }
    round_down_to_transform(TO_NEAREST_TRANSFORM * fastest).min(LONGEST_TREE_DIGITS)
}
