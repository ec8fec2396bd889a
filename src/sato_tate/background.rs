//! What is known of an abelian threefold beside its L-polynomials.

use crate::arith::primes::SMALL_PRIMES;
use crate::curve::Involution;
use rug::Integer;

/// A search can choose a quadratic residue at one more prime for each bit, and takes 2^bits steps.
/// The records for pseudosquares are near this.
const MOST_BITS_BY_SEARCH: u64 = 80;
/// Where the equations are not known, the primes below about 100 are not trusted.
const UNKNOWN_SIZE: u64 = 25;

pub trait Background: Send + Sync {
    /// The bits in all coefficients of its equations.
    fn size(&self) -> u64;

    fn involutions(&self) -> Vec<Involution>;

    /// Pairwise coprime odd numbers, such that each odd prime of bad reduction divides one.
    /// They are primes, as far as bounded effort can factor.
    fn bad_factors(&self) -> Option<Vec<Integer>>;
}

/// The last prime at which equations of so many bits could have been chosen to imitate others.
///
/// Beyond what a search finds, linear algebra fixes a residue for half the bits of the prime.
/// A congruence costs all of them.
pub fn horizon(mut bits: u64) -> u32 {
    let mut last = 2;
    for (count, &p) in (0..).zip(&SMALL_PRIMES[1..]) {
        let cost = if count < MOST_BITS_BY_SEARCH {
            1
        } else {
            p.ilog2() / 2
        };
        let Some(rest) = bits.checked_sub(cost.into()) else {
            break;
        };
        bits = rest;
        last = p;
    }
    last
}

/// Nothing is known.
pub struct Anonymous;

impl Background for Anonymous {
    fn size(&self) -> u64 {
        UNKNOWN_SIZE
    }

    fn involutions(&self) -> Vec<Involution> {
        Vec::new()
    }

    fn bad_factors(&self) -> Option<Vec<Integer>> {
        None
    }
}
