//! Lists of primes, and their products.

use primal_sieve::Sieve;
use rug::Integer;
use std::ops::Range;
use std::sync::LazyLock;

/// Every prime that the crate computes at is below this.
pub const BOUND_LIMIT: u64 = 1 << 32;

/// The primes below 2^16, which suffice to sieve up to [`BOUND_LIMIT`].
pub static SMALL_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    Sieve::new(1 << 16)
        .primes_from(0)
        .take_while(|&p| p < 1 << 16)
        .map(|p| p as u32)
        .collect()
});

/// The odd primes in a range. Only the range is sieved, so a short one is quick wherever it lies.
pub fn odd_primes(range: Range<u64>) -> Vec<u32> {
    const WINDOW: u64 = 1 << 18;
    let mut primes = Vec::new();
    for start in (range.start.max(3) | 1..range.end).step_by(WINDOW as usize) {
        let end = range.end.min(start + WINDOW);
        let mut composite = vec![false; (end - start).div_ceil(2) as usize];
        for q in SMALL_PRIMES[1..]
            .iter()
            .map(|&q| u64::from(q))
            .take_while(|q| q * q < end)
        {
            let first = (start.div_ceil(q).max(q) | 1) * q;
            for multiple in (first..end).step_by(2 * q as usize) {
                composite[((multiple - start) / 2) as usize] = true;
            }
        }
        let odd = (start..end).step_by(2).zip(composite);
        primes.extend(
            odd.filter(|(_, composite)| !composite)
                .map(|(p, _)| p as u32),
        );
    }
    primes
}

pub fn product(primes: &[u32]) -> Integer {
    if primes.len() <= 64 {
        return primes
            .iter()
            .fold(Integer::from(1), |product, &p| product * p);
    }
    let (left, right) = primes.split_at(primes.len() / 2);
    let (left, right) = rayon::join(|| product(left), || product(right));
    left * right
}

/// About how many primes lie below x.
pub fn estimated_count(x: u64) -> f64 {
    x as f64 / ((x as f64).ln() - 1.08).max(1.5)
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
