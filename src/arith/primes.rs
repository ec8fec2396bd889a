//! Lists of primes, and their products.

use crate::threads::stop_if_asked;
use primal_sieve::Sieve;
use rug::Integer;
use std::ops::Range;
use std::sync::LazyLock;

/// Every prime that the crate computes at is below this.
pub const BOUND_LIMIT: u64 = 1 << 32;

/// The square root of [`BOUND_LIMIT`].
const SMALL_PRIME_BOUND: usize = 1 << 16;

/// How many numbers are sieved at a time. With a byte for each odd one that is 128 kB, which stays
/// in the second-level cache. Any even value is correct.
const SEGMENT_LENGTH: u64 = 1 << 18;

/// Up to this many primes are multiplied one by one. It affects only speed, and must be positive.
const PRODUCT_LEAF_SIZE: usize = 64;

/// The B of Legendre's approximation π(x) ≈ x/(ln x − B), for which he gave 1.08366.
const LEGENDRE_CONSTANT: f64 = 1.08;

/// Keeps that approximation away from its pole. It takes effect only for x ≤ 13.
const LEAST_DENOMINATOR: f64 = 1.5;

/// The primes below 2^16, which suffice to sieve up to [`BOUND_LIMIT`].
pub static SMALL_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    Sieve::new(SMALL_PRIME_BOUND)
        .primes_from(0)
        .take_while(|&p| p < SMALL_PRIME_BOUND)
        .map(|p| p as u32)
        .collect()
});

/// The odd primes in a range. Only the range is sieved, so a short one is quick wherever it lies.
pub fn odd_primes(range: Range<u64>) -> Vec<u32> {
    let first_odd = range.start.max(3) | 1;
    let mut primes = Vec::new();
    for start in (first_odd..range.end).step_by(SEGMENT_LENGTH as usize) {
        stop_if_asked();
        let end = range.end.min(start + SEGMENT_LENGTH);
        sieve_segment(start, end, &mut primes);
    }
    primes
}

/// Appends the primes in `start..end`, for an odd `start` above 1, by the sieve of Eratosthenes.
fn sieve_segment(start: u64, end: u64, primes: &mut Vec<u32>) {
    // Flag i stands for start + 2i.
    let mut composite = vec![false; (end - start).div_ceil(2) as usize];
    for &q in &SMALL_PRIMES[1..] {
        let q = u64::from(q);
        if q * q >= end {
            break;
        }
        // The first odd multiple of q in the segment that is at least q².
        let cofactor = start.div_ceil(q).max(q) | 1;
        for multiple in (cofactor * q..end).step_by(2 * q as usize) {
            composite[((multiple - start) / 2) as usize] = true;
        }
    }
    for (n, is_composite) in (start..end).step_by(2).zip(composite) {
        if !is_composite {
            primes.push(n as u32);
        }
    }
}

/// The product of the primes, by a product tree.
pub fn product(primes: &[u32]) -> Integer {
    if primes.len() <= PRODUCT_LEAF_SIZE {
        return primes
            .iter()
            .fold(Integer::from(1), |product, &p| product * p);
    }
    let (left, right) = primes.split_at(primes.len() / 2);
    let (left, right) = rayon::join(|| product(left), || product(right));
    stop_if_asked();
    left * right
}

/// About how many primes lie below x.
pub fn estimated_count(x: u64) -> f64 {
    x as f64 / ((x as f64).ln() - LEGENDRE_CONSTANT).max(LEAST_DENOMINATOR)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_agree_with_gmp() {
        for range in [
            0..2,
            0..4,
            3..3,
            9..50,
            0..600_000,
            BOUND_LIMIT - 1000..BOUND_LIMIT,
        ] {
            let first = Integer::from(range.start.max(3) - 1).next_prime();
            let all = std::iter::successors(Some(first), |p| Some(p.clone().next_prime()));
            let expected: Vec<u32> = all
                .take_while(|p| *p < range.end)
                .map(|p| p.to_u32().unwrap())
                .collect();
            assert_eq!(odd_primes(range), expected);
        }
    }
}
