//! The trees of a forest, one after another (the remark after Theorem 4.1 of the paper).

use super::content::Divisors;
use super::leaves::Leaves;
use super::plan::{DIRECT_STEPS_PER_BATCH, Plan};
use super::position::Position;
use super::recurrence::Recurrence;
use super::tree::{RootProduct, Subtree, TreeContext};
use super::units::Units;
use super::words::{Product, directly};
use crate::arith::lanes::Backend;
use crate::arith::primes;
use crate::bigmat::{Matrix, Multiplier};
use crate::timings::{Stage, Stopwatch};
use rayon::prelude::*;
use rug::Integer;
use std::borrow::Cow;
use std::sync::Arc;

/// Gives each prime p its product M_1 ⋯ M_n modulo p, a tree at a time.
pub struct Forest {
    recurrence: Recurrence,
    multiplier: Multiplier,
    plan: Plan,
    primes: Arc<[u32]>,
    /// The n of each prime. It is at least 3, and never decreases as p grows.
    steps: fn(u32) -> u64,
    /// How many of the primes have had their products.
    finished: usize,
    position: Position,
    /// Made for the first tree, so that a forest costs little until it runs.
    state: Option<WorkingState>,
}

/// What lasts from tree to tree but is not saved, since it follows from the position and the primes.
struct WorkingState {
    leaves: Leaves,
    divisors: Divisors,
    /// The product of the unfinished primes.
    modulus: Integer,
}

impl WorkingState {
    fn new(
        backend: Backend,
        recurrence: &Recurrence,
        units: &Units,
        first_leaf: u64,
        primes: &[u32],
    ) -> Self {
        let ((leaves, leaf_content), modulus) = rayon::join(
            || Leaves::new(backend, recurrence, units.leaf_steps, first_leaf),
            || primes::product(primes),
        );
        let divisors = Divisors::new(backend, recurrence, units.clone(), leaf_content);
        Self {
            leaves,
            divisors,
            modulus,
        }
    }
}

impl Forest {
    /// A forest for increasing `primes`. A `position` other than the default must come from a
    /// forest with the same recurrence and units, of which these were the unfinished primes.
    pub fn new(
        backend: Backend,
        recurrence: Recurrence,
        plan: Plan,
        primes: Arc<[u32]>,
        steps: fn(u32) -> u64,
        position: Position,
    ) -> Self {
        let multiplier = Multiplier::new(backend, recurrence.d.as_ref(), plan.longest_product)
            .with_room_for_complex(plan.longest_complex_product);
        Self {
            recurrence,
            multiplier,
            plan,
            primes,
            steps,
            finished: 0,
            position,
            state: None,
        }
    }

    /// The steps in a leaf and in each kind of block. A position means nothing without them.
    pub fn units(&self) -> Vec<u64> {
        let units = &self.plan.units;
        let kinds = 0..units.block_leaves.len();
        kinds.map(|kind| units.block_steps(kind)).collect()
    }

    pub fn position(&self) -> &Position {
        &self.position
    }

    /// The M_k that the trees so far cover.
    pub fn steps_taken(&self) -> u64 {
        self.position.divisions.leaves() * self.plan.units.leaf_steps * self.recurrence.stride()
    }

    pub fn is_finished(&self) -> bool {
        self.finished == self.primes.len()
    }

    /// The products for the primes of the next tree, which may have none.
    pub fn next_tree(&mut self, stopwatch: &Stopwatch) -> Vec<Product> {
        let products = if self.plan.is_direct || self.is_finished() {
            stopwatch.time(Stage::Remainders, || self.run_directly())
        } else {
            let mut products = self.run_tree(stopwatch);
            self.prepend_head(&mut products, stopwatch);
            products
        };
        self.finished += products.len();
        products
    }

    /// The products for the next unfinished primes, each on its own.
    fn run_directly(&self) -> Vec<Product> {
        let backend = self.multiplier.backend();
        let recurrence = &self.recurrence;
        let steps = self.steps;
        let unfinished = &self.primes[self.finished..];
        let longest = unfinished.last().map_or(1, |&p| steps(p));
        let count = (DIRECT_STEPS_PER_BATCH / longest) as usize * rayon::current_num_threads();
        unfinished[..count.min(unfinished.len())]
            .par_iter()
            .map(|&p| directly(backend, recurrence, p, steps(p)))
            .collect()
    }

    /// Moves the position on by one tree. The products of its primes still lack the head.
    fn run_tree(&mut self, stopwatch: &Stopwatch) -> Vec<Product> {
        let backend = self.multiplier.backend();
        let units = &self.plan.units;
        let unfinished = &self.primes[self.finished..];
        let Position { prefix, divisions } = std::mem::take(&mut self.position);
        let first_leaf = divisions.leaves();
        let WorkingState {
            leaves,
            divisors,
            modulus,
        } = self.state.get_or_insert_with(|| {
            stopwatch.time(Stage::ProductTree, || {
                WorkingState::new(backend, &self.recurrence, units, first_leaf, unfinished)
            })
        });

        // Choose the leaves of this tree, and with them its primes.
        let head = self.recurrence.head();
        let largest_prime = unfinished[unfinished.len() - 1];
        let last_leaf =
            ((self.steps)(largest_prime) - head) / (units.leaf_steps * self.recurrence.stride());
        let leaf_count = self.plan.leaves_in_tree(modulus, first_leaf..last_leaf + 1);
        stopwatch.time(Stage::ProductTree, || {
            divisors.prepare(leaf_count, divisions)
        });
        let context = TreeContext {
            multiplier: &self.multiplier,
            recurrence: &self.recurrence,
            plan: &self.plan,
            steps: self.steps,
            head,
            divisors,
        };
        let (tree_primes, later_primes) = context.split_primes(unfinished, first_leaf + leaf_count);
        let root_product = RootProduct::for_primes(later_primes);

        // Up: the product tree. Meanwhile the primes of this tree leave the modulus.
        let (tree_prefix, Subtree { root, product }) = rayon::join(
            || {
                stopwatch.time(Stage::Remainders, || {
                    let tree_modulus = primes::product(tree_primes);
                    modulus.div_exact_mut(&tree_modulus);
                    context.reduce_prefix(prefix.as_ref(), &tree_modulus)
                })
            },
            || {
                stopwatch.time(Stage::ProductTree, || {
                    context.build(
                        leaves.take(leaf_count),
                        first_leaf,
                        tree_primes,
                        root_product,
                    )
                })
            },
        );

        // Down: the remainder tree. Meanwhile the prefix moves past this tree.
        let next_divisions = divisions + root.divisions;
        let (lists, next_prefix) = stopwatch.time(Stage::Remainders, || {
            rayon::join(
                || context.descend(root, tree_prefix, &divisors.residues(), divisions),
                || {
                    product.map(|product| {
                        context.extend_prefix(prefix.map(Cow::Owned), product, modulus)
                    })
                },
            )
        });
        self.position = Position {
            prefix: next_prefix,
            divisions: next_divisions,
        };
        let mut products = Vec::with_capacity(tree_primes.len());
        for list in lists {
            products.extend(list);
        }
        products
    }

    /// Multiplies each product on the left by the [steps that the trees skip](Recurrence::head).
    fn prepend_head(&self, products: &mut [Product], stopwatch: &Stopwatch) {
        let head = self.recurrence.head();
        if head == 0 || products.is_empty() {
            return;
        }
        let head_product = Matrix::from_integers(&self.recurrence.product(1..head + 1));
        stopwatch.time(Stage::Remainders, || {
            Product::prepend_to_all(self.multiplier.backend(), products, &head_product)
        });
    }
}
