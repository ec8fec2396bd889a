//! The peak memory of a forest, as a function of its largest tree and its longest product.
//!
//! It is the sum of five terms, and the allocator's waste:
//!
//! | term | what it holds | in proportion to |
//! |---|---|---|
//! | differences | the table from which the leaves come | as many leaves as one has steps |
//! | matrices | the tree and the prefix | the tree times its levels, and the modulus |
//! | transforms | the space for one long product, and each thread's for short ones | the longest product |
//! | reductions | each thread's space for taking remainders | the modulus and the tree |
//! | primes | a product in machine words for each prime | the primes of one tree |
//!
//! The estimate takes the worst of both ends of the run: the modulus is longest at the start, and
//! the leaves at the end. The modulus itself is one integer beside the 64 entries of the prefix, and
//! has no term of its own. The constants are allowances, not proved bounds. `tests/all` measures them.

use super::size::Size;
use super::units::{TRANSFORM_FILL, Units, round_down_to_transform};
use crate::bigmat::{Digit, Multiplier};
use std::ops::Range;

/// A subtree with at most this many primes reduces its matrices modulo each of them on the way up,
/// and stores none. More means fewer stored levels, but the time for it grows like the square.
pub const COLLAPSED_PRIMES: usize = 400;
/// For each prime of a tree. Its [`Product`](super::Product) alone takes about 550.
pub const BYTES_PER_PRIME: f64 = 1000.0;

/// Where there is room, products are done in one piece up to at least this length, relative to the product of a tree.
const BEST_PRODUCT_TO_TREE: f64 = 2.5;
/// Otherwise up to this. With less, the tree itself would be cut into pieces, and might as well be shorter.
const LEAST_PRODUCT_TO_TREE: f64 = 2.0;
/// While the table of differences is made, its leaves are also held as integers and as rows.
const DIFFERENCE_COPIES: f64 = 3.0;
/// A tree may have this many times its share of the primes, since small primes lie closer together.
/// Early trees may also have more leaves than the model counts, as their leaves are shorter.
const PRIME_CROWDING: f64 = 2.0;
/// At the top of a tree: its product, and the right half of it, beside the stored left half.
const ROOT_COPIES: f64 = 1.5;
/// While the prefix moves past a tree: the two factors, and the gaps that its rows leave as they grow and
/// shrink. This is relative to the length of their product, of which one piece is held as well.
const EXTENSION_COPIES: f64 = 1.5;
/// The share of a tree that is still stored while other threads move the prefix past it.
const OVERLAP_SHARE: f64 = 0.5;
/// The gaps in the heap add this share to the peak,
const WASTE_ON_ONE_THREAD: f64 = 0.1;
/// or this where each thread has a heap, whose gaps the others cannot use.
const WASTE_ON_SEVERAL_THREADS: f64 = 0.25;
/// But they add no more bytes than this for each thread, as the longest rows are in no heap.
const MOST_WASTE_PER_THREAD: f64 = 32e6;
/// What one thread takes to reduce a row, for each digit of that row.
const REDUCTION_BYTES_PER_DIGIT: f64 = 200.0;
/// Threads reduce a row each, and a matrix has eight.
const MOST_REDUCING_THREADS: usize = 8;

/// What a memory limit allows.
#[derive(Clone, Copy)]
pub struct Caps {
    /// No tree is longer than so many leaves at the end of the run.
    pub leaf_count: u64,
    /// The digits that the largest transform holds. Longer products are done in pieces.
    pub longest_product: f64,
}

pub struct MemoryModel<'a> {
    pub size: Size,
    pub units: &'a Units,
}

impl MemoryModel<'_> {
    /// With trees of so many leaves: the caps that are quickest, and those that take least memory.
    pub fn choices(&self, leaf_count: u64) -> [Caps; 2] {
        let tree = self.tree_digits(leaf_count);
        [BEST_PRODUCT_TO_TREE, LEAST_PRODUCT_TO_TREE].map(|ratio| {
            // None is longer than the prefix times the tree.
            let wanted = (ratio * tree).min(tree + self.size.modulus_digits());
            Caps {
                leaf_count,
                // Round up to a whole transform: twice the one below.
                longest_product: 2.0 * round_down_to_transform(wanted) / TRANSFORM_FILL,
            }
        })
    }

    pub fn peak_bytes(&self, caps: Caps) -> f64 {
        let among_trees = self.difference_bytes() / DIFFERENCE_COPIES
            + self.matrix_bytes(caps)
            + self.transform_bytes(caps)
            + self.reduction_bytes(caps.leaf_count)
            + BYTES_PER_PRIME * self.primes_in_tree(caps.leaf_count);
        // A run that resumes has its prefix from the start.
        let prefix = self.size.modulus_digits() * self.matrix_bytes_per_digit();
        let peak = among_trees.max(self.difference_bytes() + prefix);
        peak + self.waste_bytes(peak)
    }

    fn waste_bytes(&self, peak: f64) -> f64 {
        let share = match self.size.threads {
            1 => WASTE_ON_ONE_THREAD,
            _ => WASTE_ON_SEVERAL_THREADS,
        };
        (share * peak).min(MOST_WASTE_PER_THREAD * self.size.threads as f64)
    }

    /// While the table is made.
    pub fn difference_bytes(&self) -> f64 {
        let digits = self.total_leaf_digits(self.units.leaf_steps);
        DIFFERENCE_COPIES * digits * self.matrix_bytes_per_digit()
    }

    /// The larger of two moments: when the tree stands beside the prefix, and when the prefix moves on.
    fn matrix_bytes(&self, caps: Caps) -> f64 {
        let prefix = self.size.modulus_digits();
        let stored = self.stored_digits(caps.leaf_count);
        let with_tree = stored + prefix;
        let extended = prefix + self.tree_digits(caps.leaf_count);
        let while_extending = EXTENSION_COPIES * extended + extended.min(caps.longest_product);
        let mut digits = with_tree.max(while_extending);
        // One thread frees a tree before it moves the prefix on. Several do both at once.
        if self.size.threads > 1 {
            digits += OVERLAP_SHARE * stored;
        }
        digits * self.matrix_bytes_per_digit()
    }

    fn transform_bytes(&self, caps: Caps) -> f64 {
        let longest_local = Multiplier::LONGEST_LOCAL_PRODUCT as f64;
        let mut digits = self.size.threads as f64 * caps.longest_product.min(longest_local);
        if caps.longest_product > longest_local {
            digits += caps.longest_product;
        }
        digits * (self.size.rows * Multiplier::BYTES_PER_ROW_DIGIT) as f64
    }

    pub fn complex_bytes_per_digit(&self) -> f64 {
        (self.size.rows * Multiplier::COMPLEX_BYTES_PER_ROW_DIGIT) as f64
    }

    /// The digits of the longest product that is worth complex transforms, and has room for them.
    pub fn longest_complex_product(&self, caps: Caps, spare_bytes: f64) -> f64 {
        let wanted = caps
            .longest_product
            .min(Multiplier::LONGEST_COMPLEX_PRODUCT as f64);
        wanted.min((spare_bytes / self.complex_bytes_per_digit()).floor())
    }

    fn reduction_bytes(&self, leaf_count: u64) -> f64 {
        let threads = self.size.threads.min(MOST_REDUCING_THREADS) as f64;
        let dividend_digits = self.size.modulus_digits() + self.tree_digits(leaf_count);
        threads * REDUCTION_BYTES_PER_DIGIT * dividend_digits
    }

    /// The most that a tree holds: its leaves at the start of the way up, or its products at the end.
    fn stored_digits(&self, leaf_count: u64) -> f64 {
        // Each node keeps the product of its left child, down to the collapsed subtrees.
        let collapsed_subtrees = self.primes_in_tree(leaf_count) / COLLAPSED_PRIMES as f64;
        let levels = collapsed_subtrees.log2().ceil() as u32;
        let mut left_products = 0.0;
        for level in 0..levels {
            let nodes = 1u64 << level;
            left_products += nodes as f64 * self.tree_digits(leaf_count / nodes / 2);
        }
        let at_the_end = left_products + ROOT_COPIES * self.tree_digits(leaf_count);
        at_the_end.max(self.total_leaf_digits(leaf_count))
    }

    /// Where the range of primes starts late, they all crowd into the last trees.
    fn primes_in_tree(&self, leaf_count: u64) -> f64 {
        let steps_with_primes = self.size.steps.saturating_sub(self.size.first_step);
        let leaves_with_primes = steps_with_primes / self.units.leaf_steps + 1;
        let share = PRIME_CROWDING * leaf_count as f64 / leaves_with_primes as f64;
        self.size.primes * share.min(1.0)
    }

    /// The length of the product of the last `leaf_count` leaves.
    pub fn tree_digits(&self, leaf_count: u64) -> f64 {
        self.units.product_digits(self.last_leaves(leaf_count))
    }

    /// The sum of the lengths of the last `leaf_count` leaves.
    pub fn total_leaf_digits(&self, leaf_count: u64) -> f64 {
        self.units.total_leaf_digits(self.last_leaves(leaf_count))
    }

    pub fn leaves_in_run(&self) -> u64 {
        self.size.steps / self.units.leaf_steps + 1
    }

    fn last_leaves(&self, count: u64) -> Range<u64> {
        let end = self.leaves_in_run();
        end.saturating_sub(count)..end
    }

    fn matrix_bytes_per_digit(&self) -> f64 {
        (self.size.rows * size_of::<Digit>()) as f64
    }
}
