//! Sieving again by the slow route, which uses no table and no residue of a parameter.

use super::blocks::Blocks;
use super::sifter::{Sifter, Stretch};
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::observer::Observer;
use crate::survey::definition::{Entry, Survey};
use crate::survey::scope::Scope;
use crate::survey::workers;
use crate::wording::{counted, quoted};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// So many members take the slow route some minutes. Beyond that, a message mentions samples.
const MANY_MEMBERS: u64 = 1_000_000;

/// What sieving again found.
#[derive(Default)]
pub struct SieveCheck {
    pub members: u64,
    pub difference: Option<String>,
}

/// So many members of the blocks at random, by Floyd's method, and as many of the survivors.
fn sample(
    blocks: Blocks,
    scope: &Scope,
    survivors: &[u64],
    size: u64,
    rng: &mut Rng,
) -> BTreeSet<u64> {
    let own: Vec<u64> = blocks.in_shard(scope.shard).collect();
    let total = blocks.count_members(own.iter().copied());
    let mut positions = BTreeSet::new();
    for last in total - size.min(total)..total {
        if !positions.insert(rng.u64(..=last)) {
            positions.insert(last);
        }
    }
    // Only the last block can be shorter than the first.
    let length = blocks.members(0).end;
    let number =
        |position: u64| blocks.members(own[(position / length) as usize]).start + position % length;
    let mut chosen: BTreeSet<u64> = positions.into_iter().map(number).collect();
    chosen.extend(rng.choose_multiple(
        survivors.iter().copied(),
        size.min(survivors.len() as u64) as usize,
    ));
    chosen
}

impl Survey {
    /// Checks that just the members with rows survive: all members, or a sample of each entry.
    pub(in crate::survey) fn verify_sieves(
        &self,
        scope: &Scope,
        sample_size: Option<u64>,
        rng: &mut Rng,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<SieveCheck> {
        let mut check = SieveCheck::default();
        for (entry, blocks) in self.sieved_entries() {
            let survivors = scope.survivors(entry);
            let ranges: Vec<Range<u64>> = match sample_size {
                Some(size) => sample(blocks, scope, survivors, size, rng)
                    .into_iter()
                    .map(|n| n..n + 1)
                    .collect(),
                None => blocks
                    .in_shard(scope.shard)
                    .map(|block| blocks.members(block))
                    .collect(),
            };
            let members = ranges.iter().map(|range| range.end - range.start).sum();
            if members > MANY_MEMBERS && sample_size.is_none() {
                observer.note(&format!(
                    "sieving {} of {} again, one at a time; a sample would be far quicker",
                    counted(members, "member"),
                    quoted(&entry.name)
                ));
            }
            observer.begin(1);
            observer.expect_effort(members as f64);
            check.members += members;
            let progress = |count: u64| {
                observer.advance(count as f64 / members as f64);
                observer.spend_effort(count as f64);
            };
            check.difference =
                self.first_difference(entry, survivors, ranges, options, progress)?;
            if check.difference.is_some() {
                break;
            }
        }
        Ok(check)
    }

    fn first_difference(
        &self,
        entry: &Entry,
        survivors: &[u64],
        ranges: Vec<Range<u64>>,
        options: &Options,
        progress: impl Fn(u64) + Sync,
    ) -> Result<Option<String>> {
        let sifter = Sifter::slow(self.sought(entry, options)?, options);
        let differing = Mutex::new(BTreeSet::new());
        let stretches = self.stretches(entry, ranges.into_iter());
        let ending = workers::for_each(
            rayon::current_num_threads(),
            stretches,
            |stretch: Stretch| {
                let Range { start, end } = stretch.numbers;
                let stored = &survivors[survivors.partition_point(|&n| n < start)
                    ..survivors.partition_point(|&n| n < end)];
                // What is left in the end is in one of the two sets only.
                let mut unmatched: BTreeSet<u64> = stored.iter().copied().collect();
                sifter.sift(&stretch, &mut (), |number| {
                    if !unmatched.remove(&number) {
                        unmatched.insert(number);
                    }
                    Ok(())
                })?;
                progress(end - start);
                let Some(first) = unmatched.pop_first() else {
                    return Ok(());
                };
                differing
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .insert(first);
                Err(Error::failure("the sieve differs"))
            },
        );
        let Some(number) = differing
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .pop_first()
        else {
            return ending.map(|()| None);
        };
        let finding = if survivors.binary_search(&number).is_ok() {
            "has a row, but the sieve drops it"
        } else {
            "survives the sieve, but has no row"
        };
        let member = self.members(entry, std::iter::once(number)).next();
        Ok(member.map(|member| format!("curve {} {finding}", quoted(&member.name))))
    }
}
