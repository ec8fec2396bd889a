//! The factors that are divided out of products, and put back modulo each prime at the end.
//!
//! The *content* of a matrix is the gcd of its entries. That of a product of n consecutive steps is
//! as a rule divisible by n!/lcm(1, …, n), which saves a bit per step each time n doubles. The
//! leaves lose their own content. Blocks of leaves, and blocks of those, lose what they have gained
//! since, where the division proves exact. So the rule affects only speed.

use super::recurrence::Recurrence;
use super::units::{BLOCK_KINDS, Units};
use super::words::{Product, with_residues};
use crate::arith::field::FieldElement;
use crate::arith::lanes::Backend;
use crate::arith::primes::{self, odd_primes};
use crate::bigmat::{ExactDivisor, Layout, Matrix, Row};
use rug::Integer;
use std::array::from_fn;
use std::ops::Add;

/// The first prime above the size of the matrices. The rule may fail at smaller ones, so blocks keep those.
const SMALLEST_REGULAR_PRIME: u64 = 11;

/// How many blocks of each kind in a product were divided.
#[derive(Clone, Copy, Debug, Default)]
pub struct Divisions {
    pub by_kind: [u64; BLOCK_KINDS],
}

impl Divisions {
    pub fn of_one_leaf() -> Self {
        Self::of_one_block(0)
    }

    fn of_one_block(kind: usize) -> Self {
        let mut by_kind = [0; BLOCK_KINDS];
        by_kind[kind] = 1;
        Self { by_kind }
    }

    /// Every leaf is divided, so this is how many the product covers.
    pub fn leaves(self) -> u64 {
        self.by_kind[0]
    }
}

impl Add for Divisions {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            by_kind: from_fn(|kind| self.by_kind[kind] + other.by_kind[kind]),
        }
    }
}

/// The product of a block after its division.
pub struct Quotient {
    pub matrix: Matrix,
    /// That one division.
    pub divisions: Divisions,
}

/// What each kind of block is divided by.
pub struct Divisors {
    backend: Backend,
    units: Units,
    /// The norm of 2h₀. The rule may fail at the primes that divide it, so blocks keep those.
    irregular: Integer,
    /// As far as the kinds have been needed.
    by_kind: Vec<ExactDivisor>,
}

/// The exponent of the prime q in n!/lcm(1, …, n), by Legendre's formula.
fn content_exponent(n: u64, q: u64) -> u64 {
    (1..=n.ilog(q)).map(|e| n / q.pow(e) - 1).sum()
}

impl Divisors {
    pub fn new(
        backend: Backend,
        recurrence: &Recurrence,
        units: Units,
        leaf_content: Integer,
    ) -> Self {
        let slope = &recurrence.subdiagonal.slope;
        Self {
            backend,
            units,
            irregular: slope.norm(recurrence.d.as_ref().unwrap_or(&Integer::ZERO)),
            by_kind: vec![ExactDivisor::new(backend, leaf_content)],
        }
    }

    /// Makes the divisors for a tree of `leaf_count` leaves, and for the divisions made before it.
    pub fn prepare(&mut self, leaf_count: u64, earlier: Divisions) {
        let block_leaves = &self.units.block_leaves;
        let is_needed =
            |&kind: &usize| block_leaves[kind] <= leaf_count || earlier.by_kind[kind] > 0;
        let largest_kind = (0..block_leaves.len()).rfind(is_needed).unwrap_or(0);
        for kind in self.by_kind.len()..=largest_kind {
            let content = self.gained_content(kind);
            self.by_kind.push(ExactDivisor::new(self.backend, content));
        }
    }

    /// The content expected of a block, once the smaller blocks in it have lost their own.
    fn gained_content(&self, kind: usize) -> Integer {
        let steps = self.units.block_steps(kind);
        let inner_steps = self.units.block_steps(kind - 1);
        let inner_blocks = steps / inner_steps;
        let mut factors = Vec::new();
        for q in odd_primes(SMALLEST_REGULAR_PRIME..steps) {
            if self.irregular.is_divisible_u(q) {
                continue;
            }
            let already_divided = inner_blocks * content_exponent(inner_steps, q.into());
            let exponent = content_exponent(steps, q.into()) - already_divided;
            factors.extend(std::iter::repeat_n(q, exponent as usize));
        }
        primes::product(&factors)
    }

    /// None unless this many leaves make a block, and the division of their product is exact.
    pub fn divide(&self, leaf_count: u64, product: &Matrix) -> Option<Quotient> {
        let block_leaves = &self.units.block_leaves;
        let kind = block_leaves.iter().position(|&size| size == leaf_count)?;
        Some(Quotient {
            matrix: self.by_kind[kind].divide(product)?,
            divisions: Divisions::of_one_block(kind),
        })
    }

    /// The divisors as they start down a tree, not yet reduced.
    pub fn residues(&self) -> DivisorResidues {
        let values = self.by_kind.iter().map(|divisor| divisor.value().clone());
        DivisorResidues {
            by_kind: values.collect(),
        }
    }
}

/// The divisors modulo the primes of a node. They go down the tree beside the prefix.
pub struct DivisorResidues {
    by_kind: Vec<Integer>,
}

impl DivisorResidues {
    pub fn modulo(&self, modulus: &Integer) -> Self {
        let reduced = self
            .by_kind
            .iter()
            .map(|divisor| Integer::from(divisor % modulus));
        Self {
            by_kind: reduced.collect(),
        }
    }

    /// Multiplies each product by what was divided out of it. `divisions` has an item for each.
    pub fn put_back(
        &self,
        backend: Backend,
        layout: Layout,
        products: &mut [Product],
        mut divisions: impl Iterator<Item = Divisions>,
    ) {
        // With one divisor to a lane, a matrix of a single row reduces them all.
        let one_row = Matrix {
            rows: vec![Row::from_integers(&self.by_kind)],
        };
        with_residues(backend, products, &one_row, |product, reduced| {
            let field = product.field;
            let divisors = reduced[0][0].0;
            let counts = divisions.next().expect("one for each product").by_kind;
            let mut factor = field.of(1);
            for (divisor, count) in divisors.into_iter().zip(counts) {
                factor = factor * field.of(divisor as i64).pow(count);
            }
            // A chain and its scalar have both been divided.
            if layout == Layout::Chains {
                factor = factor * factor;
            }
            product.scale(backend, factor);
        });
    }
}
