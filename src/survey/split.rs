//! Sharing the primes of one curve among shards, in ranges of about equal cost.
//!
//! A shard pays for the product of all steps before its range, once for each pass. So later ranges are
//! narrower. Shards must agree on the ranges whatever their machines, and so a usual width of a pass is assumed.

use crate::store::Shard;
use std::ops::Range;

/// A pass over so many numbers takes about 8 GB on a pointless conic.
const USUAL_PASS: f64 = (1u64 << 25) as f64;
/// What a step costs before the range, beside one within it. Measured at 2^22.
const EARLIER_STEP: f64 = 0.45;
const BISECTIONS: u32 = 60;

/// Only sums and products occur, so every machine gets the same answer.
fn cost(start: f64, end: f64) -> f64 {
    let further_passes = ((end - start) / USUAL_PASS - 1.0).max(0.0);
    (end - start) + EARLIER_STEP * (start + further_passes * (start + end) / 2.0)
}

/// The last x between `low` and `high` at which something that holds at `low` still does.
fn last_with(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        if holds(middle) {
            low = middle
        } else {
            high = middle
        }
    }
    low
}

/// Where the first `count` ranges end, if each costs `each`.
fn end_of(primes: &Range<u64>, count: u32, each: f64) -> f64 {
    let mut end = primes.start as f64;
    for _ in 0..count {
        let start = end;
        end = last_with(start, primes.end as f64, |end| cost(start, end) <= each);
        if end - start < 1.0 {
            break;
        }
    }
    end
}

/// The ranges of all shards are disjoint and cover the primes. With very many shards the last ones are empty.
pub(super) fn share_of(primes: Range<u64>, shard: Shard) -> Range<u64> {
    let whole = cost(primes.start as f64, primes.end as f64);
    let falls_short = |each| end_of(&primes, shard.count(), each) < primes.end as f64 - 1.0;
    let each = last_with(0.0, whole, falls_short);
    let boundary = |number: u32| match number {
        _ if number == shard.count() => primes.end,
        _ => end_of(&primes, number, each) as u64,
    };
    boundary(shard.number() - 1)..boundary(shard.number())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_tile_the_range_and_cost_alike() {
        for (primes, count) in [
            (0..4, 3),
            (0..1 << 22, 8),
            (1000..1 << 30, 64),
            (0..1 << 32, 1),
            (5..90, 200),
        ] {
            let shard = |number| Shard::new(number, count).unwrap();
            let shares: Vec<_> = (1..=count)
                .map(|number| share_of(primes.clone(), shard(number)))
                .collect();
            assert_eq!(shares[0].start..shares[shares.len() - 1].end, primes);
            assert!(
                shares
                    .array_windows()
                    .all(|[a, b]| a.start <= a.end && a.end == b.start)
            );
            if primes.end > 1000 {
                let costs = shares
                    .iter()
                    .map(|share| cost(share.start as f64, share.end as f64));
                let first = cost(shares[0].start as f64, shares[0].end as f64);
                assert!(
                    costs
                        .into_iter()
                        .all(|each| (each / first - 1.0).abs() < 1e-3)
                );
            }
        }
    }
}
