//! The accumulating remainder forest: A_n ⋯ A_1 modulo p for many pairs (p, n) at once.
//!
//! The steps are cut into leaves, and runs of leaves into trees. One matrix, the carry, passes
//! from tree to tree: the product of all earlier leaves, modulo the primes still to come.
//!
//! The trees start after the [head](Recurrence::head), so that every carry has a column of zeros.
//! They hold transposes, which makes that a row and costs nothing.

mod content;
mod leaves;
mod plan;
mod recurrence;
#[cfg(test)]
mod tests;
mod tree;
mod units;
mod words;

pub use plan::{Plan, Size};
pub use recurrence::{Linear, Recurrence};
pub use words::{Product, directly};

use crate::arith::lanes::Backend;
use crate::arith::primes;
use crate::bigmat::{Matrix, Multiplier};
use crate::timings::{Stage, Stopwatch};
use content::{Divisors, Removed};
use leaves::Leaves;
use rayon::prelude::*;
use rug::Integer;
use std::io::{self, Read, Write};
use std::sync::Arc;
use tree::Trees;
use units::KINDS;

/// Where a forest stands between two trees.
#[derive(Default)]
pub struct Position {
    /// The product of the leaves so far. None stands for the identity.
    carry: Option<Matrix>,
    /// What was taken out of it.
    removed: Removed,
}

impl Position {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(self.removed.0.map(u64::to_le_bytes).as_flattened())?;
        self.carry.as_ref().unwrap_or(&Matrix::default()).write(out)
    }

    pub fn read(from: &mut impl Read) -> io::Result<Self> {
        let mut counts = [[0; 8]; KINDS];
        from.read_exact(counts.as_flattened_mut())?;
        let carry = Some(Matrix::read(from)?).filter(|carry| carry.parts() > 0);
        Ok(Self {
            carry,
            removed: Removed(counts.map(u64::from_le_bytes)),
        })
    }
}

pub struct Forest {
    recurrence: Recurrence,
    multiplier: Multiplier,
    plan: Plan,
    primes: Arc<[u32]>,
    /// The n of each prime. It is at least 3, and never decreases as p grows.
    steps: fn(u32) -> u64,
    finished: usize,
    position: Position,
    /// The source of leaves, the divisors, and the product of the unfinished primes. Made on first use.
    supplies: Option<(Leaves, Divisors, Integer)>,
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
        let multiplier = Multiplier::new(backend, recurrence.d.as_ref(), plan.longest_product);
        Self {
            recurrence,
            multiplier,
            plan,
            primes,
            steps,
            finished: 0,
            position,
            supplies: None,
        }
    }

    /// The steps in a leaf and in each kind of block. A position means nothing without them.
    pub fn units(&self) -> Vec<u64> {
        self.plan
            .units
            .blocks
            .iter()
            .map(|block| block * self.plan.units.leaf)
            .collect()
    }

    pub fn position(&self) -> &Position {
        &self.position
    }

    pub fn is_finished(&self) -> bool {
        self.finished == self.primes.len()
    }

    /// The products for the primes of the next tree, which may have none.
    pub fn next_tree(&mut self, stopwatch: &Stopwatch) -> Vec<Product> {
        let (backend, steps, plan) = (self.multiplier.backend(), self.steps, &self.plan);
        let unfinished = &self.primes[self.finished..];
        if plan.direct || unfinished.is_empty() {
            self.finished = self.primes.len();
            let product = |&p: &u32| directly(backend, &self.recurrence, p, steps(p));
            return stopwatch.time(Stage::Remainders, || {
                unfinished.par_iter().map(product).collect()
            });
        }

        let Position {
            carry,
            removed: before,
        } = std::mem::take(&mut self.position);
        let first_leaf = before.leaves();
        let (leaves, divisors, remaining) = self.supplies.get_or_insert_with(|| {
            stopwatch.time(Stage::ProductTree, || {
                let leaves = || Leaves::new(backend, &self.recurrence, plan.units.leaf, first_leaf);
                let ((leaves, content), modulus) =
                    rayon::join(leaves, || primes::product(unfinished));
                (
                    leaves,
                    Divisors::new(backend, &self.recurrence, plan.units.clone(), content),
                    modulus,
                )
            })
        });
        let head = self.recurrence.head();
        let last_leaf = (steps(unfinished[unfinished.len() - 1]) - head) / plan.units.leaf;
        let count = plan.leaves_in_tree(remaining, first_leaf..last_leaf + 1);
        stopwatch.time(Stage::ProductTree, || divisors.prepare(count, before));
        let trees = Trees {
            multiplier: &self.multiplier,
            recurrence: &self.recurrence,
            plan,
            steps,
            head,
            divisors,
        };
        let (primes, later) = trees.split(unfinished, first_leaf + count);
        let (start, (tree, product)) = rayon::join(
            || {
                stopwatch.time(Stage::Remainders, || {
                    let own = primes::product(primes);
                    remaining.div_exact_mut(&own);
                    trees.restrict(carry.as_ref(), &own)
                })
            },
            || {
                stopwatch.time(Stage::ProductTree, || {
                    trees.grow(leaves.take(count), first_leaf, primes, !later.is_empty())
                })
            },
        );
        let removed = before + tree.removed;
        let (mut products, carry) = stopwatch.time(Stage::Remainders, || {
            rayon::join(
                || trees.descend(tree, start, &divisors.content(), before),
                || product.map(|product| trees.advance(product, carry, remaining)),
            )
        });
        if head > 0 && !products.is_empty() {
            let head = Matrix::from_integers(&self.recurrence.product(1..head + 1));
            stopwatch.time(Stage::Remainders, || {
                Product::multiply_all(backend, &mut products, &head)
            });
        }
        self.finished += primes.len();
        self.position = Position { carry, removed };
        products
    }
}
