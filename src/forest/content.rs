//! The factors that are taken out of products, and put back modulo each prime at the end.
//!
//! A product of n consecutive steps is as a rule divisible by n!/lcm(1, …, n), which saves a bit per
//! step each time n doubles. The leaves lose their own content. Blocks of leaves, and blocks of
//! those, lose what they have gained since, where the division proves exact.

use super::recurrence::Recurrence;
use super::units::{KINDS, Units};
use super::words::{Product, with_residues};
use crate::arith::field::FieldElement;
use crate::arith::lanes::Backend;
use crate::arith::primes::{odd_primes, product};
use crate::bigmat::{ExactDivisor, Matrix, Row};
use rug::Integer;
use std::array::from_fn;
use std::ops::{Add, Mul};

/// How many blocks of each kind in a product were divided.
#[derive(Clone, Copy, Debug, Default)]
pub struct Removed(pub [u64; KINDS]);

impl Removed {
    /// Every leaf is divided, so this is how many the product covers.
    pub fn leaves(self) -> u64 {
        self.0[0]
    }

    pub fn one(kind: usize) -> Self {
        Self(from_fn(|i| u64::from(i == kind)))
    }
}

impl Add for Removed {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

/// What each kind of block is divided by, as far as the kinds have been needed.
pub struct Divisors {
    backend: Backend,
    units: Units,
    /// The rule may fail at the smallest primes and at those that divide this, so they are left in.
    irregular: Integer,
    divisors: Vec<ExactDivisor>,
}

impl Divisors {
    pub fn new(backend: Backend, recurrence: &Recurrence, units: Units, of_leaf: Integer) -> Self {
        let irregular = recurrence
            .shift
            .slope
            .norm(recurrence.d.as_ref().unwrap_or(&Integer::ZERO));
        Self {
            backend,
            units,
            irregular,
            divisors: vec![ExactDivisor::new(backend, of_leaf)],
        }
    }

    /// Makes the divisors for a tree of `count` leaves, and for what was `removed` before it.
    pub fn prepare(&mut self, count: u64, removed: Removed) {
        let Units {
            leaf, ref blocks, ..
        } = self.units;
        let is_needed = |&kind: &usize| blocks[kind] <= count || removed.0[kind] > 0;
        for kind in self.divisors.len()..=(0..blocks.len()).rfind(is_needed).unwrap_or(0) {
            let gained = self.gained(blocks[kind - 1] * leaf, blocks[kind] * leaf);
            self.divisors.push(ExactDivisor::new(self.backend, gained));
        }
    }

    /// The content of a product of `whole` steps, once each `part` of it has lost its own.
    fn gained(&self, part: u64, whole: u64) -> Integer {
        let exponent = |n: u64, q: u64| (1..=n.ilog(q)).map(|e| n / q.pow(e) - 1).sum::<u64>();
        let repeated = |q: u32| {
            let count = exponent(whole, q.into()) - whole / part * exponent(part, q.into());
            std::iter::repeat_n(q, count as usize)
        };
        let regular = odd_primes(11..whole)
            .into_iter()
            .filter(|&q| !self.irregular.is_divisible_u(q));
        product(&regular.flat_map(repeated).collect::<Vec<_>>())
    }

    /// The product of `count` leaves with its content taken out, if it is a block and that is exact.
    pub fn divide(&self, count: u64, product: &Matrix) -> Option<(Matrix, Removed)> {
        let kind = self.units.blocks.iter().position(|&block| block == count)?;
        Some((self.divisors[kind].divide(product)?, Removed::one(kind)))
    }

    pub fn content(&self) -> Content {
        Content(
            self.divisors
                .iter()
                .map(|divisor| divisor.value().clone())
                .collect(),
        )
    }
}

/// The divisors, modulo the primes that they will be put back at.
pub struct Content(Vec<Integer>);

impl Content {
    pub fn restricted(&self, modulus: &Integer) -> Self {
        Self(
            self.0
                .iter()
                .map(|divisor| Integer::from(divisor % modulus))
                .collect(),
        )
    }

    /// Multiplies each product by what was `removed` from it.
    pub fn put_back(
        &self,
        backend: Backend,
        products: &mut [Product],
        mut removed: impl Iterator<Item = Removed>,
    ) {
        // With one divisor to a lane, a single row reduces them all.
        let row = Row::from_integers(&self.0);
        with_residues(
            backend,
            products,
            &Matrix { rows: vec![row] },
            |product, words| {
                let (field, counts) = (
                    product.field,
                    removed.next().expect("one for each product").0,
                );
                let powers = words[0][0]
                    .0
                    .into_iter()
                    .zip(counts)
                    .map(|(divisor, count)| field.of(divisor as i64).pow(count));
                product.scale(backend, powers.fold(field.of(1), Mul::mul));
            },
        );
    }
}
