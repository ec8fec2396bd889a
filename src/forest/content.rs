//! The factors that are taken out of products, and put back modulo each prime at the end.
//!
//! A product of n consecutive steps is as a rule divisible by n!/lcm(1, …, n). The leaves lose
//! their own content. A block of several leaves then has some more, which is divided out where
//! the division proves exact. That shortens everything above it by about a fifth.

use super::recurrence::Recurrence;
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::primes::SMALL_PRIMES;
use rug::Integer;

/// Leaves in a block.
pub const BLOCK: u64 = 16;

#[derive(Clone, Debug)]
pub struct Content {
    pub of_leaf: Integer,
    pub of_block: Integer,
}

/// How many leaves a product covers, and how many of its blocks were divided.
#[derive(Clone, Copy, Debug, Default)]
pub struct Removed {
    pub leaves: u64,
    pub blocks: u64,
}

impl Content {
    /// The rule may fail at the smallest primes and at those that divide the shift, so they are left in.
    pub fn new(of_leaf: Integer, leaf: u64, recurrence: &Recurrence) -> Self {
        let irregular = recurrence.shift.slope.norm(recurrence.d.as_ref().unwrap_or(&Integer::ZERO));
        let exponent = |n: u64, q: u64| (1..=n.ilog(q)).map(|e| n / q.pow(e) - 1).sum::<u64>();
        let primes = SMALL_PRIMES[4..]
            .iter()
            .take_while(|&&q| u64::from(q) < BLOCK * leaf)
            .filter(|&&q| !irregular.is_divisible_u(q));
        let power = |&q: &u32| {
            let exponent = exponent(BLOCK * leaf, q.into()) - BLOCK * exponent(leaf, q.into());
            Integer::from(Integer::u_pow_u(q, exponent as u32))
        };
        Self { of_leaf, of_block: primes.map(power).product() }
    }

    pub fn modulo(&self, field: PrimeField, removed: Removed) -> Fp {
        let power =
            |base: &Integer, exponent: u64| if exponent == 0 { field.of(1) } else { field.of_big(base).pow(exponent) };
        power(&self.of_leaf, removed.leaves) * power(&self.of_block, removed.blocks)
    }
}
