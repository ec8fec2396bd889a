//! The accumulating remainder forest: A_n ⋯ A_1 modulo p for many pairs (p, n) at once.
//!
//! The steps are cut into leaves, and runs of leaves into trees. One matrix, the carry, passes
//! from tree to tree: the product of all earlier leaves, modulo the primes still to come.

mod content;
mod leaves;
mod plan;
mod recurrence;
#[cfg(test)]
mod tests;
mod tree;
mod words;

pub use plan::{Plan, Size};
pub use recurrence::{Linear, Recurrence};
pub use words::{Product, directly};

use crate::arith::integers::log2;
use crate::arith::lanes::Backend;
use crate::arith::primes;
use crate::bigmat::{DIGIT_BITS, ExactDivisor, Matrix, Multiplier};
use crate::stopwatch::Stage;
use content::{BLOCK, Content};
use leaves::Leaves;
use rayon::prelude::*;
use rug::Integer;
use std::io::{self, Read, Write};
use std::sync::Arc;
use tree::Trees;

/// Where a forest stands between two trees.
#[derive(Default)]
pub struct Position {
    /// How many steps the carry covers.
    steps: u64,
    /// How many blocks in it were divided by their content.
    divided: u64,
    /// None stands for the identity.
    carry: Option<Matrix>,
}

impl Position {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all([self.steps, self.divided].map(u64::to_le_bytes).as_flattened())?;
        self.carry.as_ref().unwrap_or(&Matrix::default()).write(out)
    }

    pub fn read(from: &mut impl Read) -> io::Result<Self> {
        let mut counts = [[0; 8]; 2];
        from.read_exact(counts.as_flattened_mut())?;
        let [steps, divided] = counts.map(u64::from_le_bytes);
        let carry = Some(Matrix::read(from)?).filter(|carry| carry.parts() > 0);
        Ok(Self { steps, divided, carry })
    }
}

pub struct Forest {
    recurrence: Recurrence,
    multiplier: Multiplier,
    plan: Plan,
    primes: Arc<[u32]>,
    /// The n of each prime. It never decreases as p grows.
    steps: fn(u32) -> u64,
    finished: usize,
    position: Position,
    /// The source of leaves, the content, and the product of the unfinished primes. Made on first use.
    growth: Option<(Leaves, Content, Integer)>,
}

impl Forest {
    /// A forest for increasing `primes`. A `position` other than the default must come from a
    /// forest with the same recurrence and leaves, of which these were the unfinished primes.
    pub fn new(
        backend: Backend,
        recurrence: Recurrence,
        plan: Plan,
        primes: Arc<[u32]>,
        steps: fn(u32) -> u64,
        position: Position,
    ) -> Self {
        let multiplier = Multiplier::new(backend, recurrence.d.as_ref(), plan.longest_product);
        Self { recurrence, multiplier, plan, primes, steps, finished: 0, position, growth: None }
    }

    /// The steps in a leaf.
    pub fn leaf(&self) -> u64 {
        self.plan.leaf
    }

    pub fn position(&self) -> &Position {
        &self.position
    }

    pub fn is_finished(&self) -> bool {
        self.finished == self.primes.len()
    }

    /// The products for the primes of the next tree, which may have none.
    pub fn next_tree(&mut self) -> Vec<Product> {
        let (backend, steps, plan) = (self.multiplier.backend(), self.steps, &self.plan);
        let unfinished = &self.primes[self.finished..];
        let last_step = unfinished.last().map_or(0, |&p| steps(p));
        if plan.direct || unfinished.is_empty() {
            self.finished = self.primes.len();
            let product = |&p: &u32| directly(backend, &self.recurrence, p, steps(p));
            return Stage::Remainders.time(|| unfinished.par_iter().map(product).collect());
        }

        let first_leaf = self.position.steps / plan.leaf;
        let (leaves, content, remaining) = self.growth.get_or_insert_with(|| {
            let leaves = || Leaves::new(backend, &self.recurrence, plan.leaf, first_leaf);
            let ((leaves, content), modulus) =
                Stage::ProductTree.time(|| rayon::join(leaves, || primes::product(unfinished)));
            (leaves, Content::new(content, plan.leaf, &self.recurrence), modulus)
        });
        let saved = if plan.blocks { log2(&content.of_block) / DIGIT_BITS as f64 / BLOCK as f64 } else { 0.0 };
        let count = plan.leaves_in_tree(remaining, last_step / plan.leaf + 1 - first_leaf, leaves.digits() - saved);
        let end = (first_leaf + count) * plan.leaf;
        let (primes, later) = unfinished.split_at(unfinished.partition_point(|&p| steps(p) < end));

        let leaves = Stage::ProductTree.time(|| leaves.take(count));
        let longest = BLOCK as usize * (leaves.iter().map(Matrix::digits).max().unwrap_or(0) + 1);
        let divisor = plan.blocks.then(|| ExactDivisor::new(backend, &content.of_block, longest)).flatten();
        let trees = Trees { multiplier: &self.multiplier, recurrence: &self.recurrence, plan, steps, content, divisor };
        let (tree, product) = Stage::ProductTree.time(|| trees.grow(leaves, first_leaf, primes, !later.is_empty()));

        let (before, divided) = (self.position.divided, self.position.divided + tree.divided);
        let carry = self.position.carry.take();
        let (products, carry) = Stage::Remainders.time(|| {
            let own = tree.modulus().clone();
            let (start, ()) = rayon::join(|| trees.restrict(carry.as_ref(), &tree), || remaining.div_exact_mut(&own));
            rayon::join(
                || trees.descend(tree, start, before),
                || product.map(|product| trees.advance(product, carry, remaining)),
            )
        });
        self.finished += primes.len();
        self.position = Position { steps: end, divided, carry };
        products
    }
}
