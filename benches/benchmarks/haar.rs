//! How often identification is right, on seeded samples from each group's Haar measure.

use rayon::prelude::*;
use satotate::{Group, Identifier};

/// From 100 on, the numbers of primes below 2^10, 2^12, 2^16 and 2^20.
const SIZES: [usize; 5] = [100, 172, 564, 6542, 82_025];
const TRIALS: u64 = 3;

/// At each size: whether the right distribution is first, whether the group is consistent,
/// whether the verdict is decided, and how many groups are consistent.
fn trial(group: &Group, seed: u64) -> [[usize; 4]; 5] {
    let mut samples = group.haar_samples(seed);
    let mut identifier = Identifier::default();
    let mut taken = 0;
    SIZES.map(|size| {
        samples
            .by_ref()
            .take(size - taken)
            .for_each(|sample| identifier.push(&sample, 1.0));
        taken = size;
        let found = identifier.identification();
        let is_first =
            Group::find(&found.matches[0].label).is_ok_and(|best| best.same_distribution(group));
        let is_consistent = found.consistent().any(|label| label == group.label());
        [
            is_first.into(),
            is_consistent.into(),
            found.verdict.is_decided().into(),
            found.consistent().count(),
        ]
    })
}

pub fn identification() {
    let count = TRIALS * Group::all().len() as u64;
    let trials: Vec<_> = (0..count)
        .into_par_iter()
        .map(|seed| trial(&Group::all()[(seed / TRIALS) as usize], seed))
        .collect();
    println!(
        "| samples | right distribution first | true group consistent | decided | mean size of the set |\n|--:|--:|--:|--:|--:|"
    );
    for (i, size) in SIZES.iter().enumerate() {
        let [first, consistent, decided, set] = [0, 1, 2, 3]
            .map(|k| trials.iter().map(|trial| trial[i][k]).sum::<usize>() as f64 / count as f64);
        println!(
            "| {size} | {:.1}% | {:.1}% | {:.1}% | {set:.2} |",
            100.0 * first,
            100.0 * consistent,
            100.0 * decided
        );
    }
}
