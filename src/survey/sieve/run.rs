//! The sieve as a step of a run, and its survivors from wherever they are stored.

use super::blocks::Blocks;
use super::sifter::{Sifter, Stretch};
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::store::{Journal, Key, Manifest, Record, Shard, SieveCount};
use crate::survey::budget::{BASE_OF_SIEVE, BYTES_PER_CANDIDATE, Demand};
use crate::survey::definition::{Entry, Survey};
use crate::survey::scope::Scope;
use crate::survey::workers;
use crate::survey::workspace::Workspace;
use crate::wording::{counted, quoted};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The tables take no more than this. Larger ones would spare only one member in a million a single prime.
const MOST_TABLE_BYTES: u64 = 400 << 20;

impl Survey {
    /// The entries that have `seek`, each with its blocks.
    pub(in crate::survey) fn sieved_entries(&self) -> impl Iterator<Item = (&Entry, Blocks)> {
        self.entries
            .iter()
            .filter_map(|entry| Some((entry, Blocks::new(entry.sieve.as_ref()?.key, entry.count))))
    }

    /// The keys of the blocks that the journal lacks.
    pub(in crate::survey) fn missing_blocks(
        &self,
        shard: Option<Shard>,
        journal: &Journal,
    ) -> Vec<Key> {
        let keys = self
            .sieved_entries()
            .flat_map(|(_, blocks)| blocks.in_shard(shard).map(move |block| blocks.key(block)));
        keys.filter(|&key| !journal.has_block(key)).collect()
    }

    /// With the survivors of the blocks that the journal has.
    pub(in crate::survey) fn scope_in_journal(
        &self,
        shard: Option<Shard>,
        journal: &Journal,
    ) -> Result<Scope> {
        let mut scope = Scope::before_sieve(shard);
        for (entry, blocks) in self.sieved_entries() {
            let mut survivors = Vec::new();
            for block in blocks.in_shard(shard) {
                survivors.extend(journal.block(blocks.key(block))?.unwrap_or_default());
            }
            scope.set_survivors(entry, survivors);
        }
        Ok(scope)
    }

    /// With the survivors that have rows. `records` is not called unless there is a sieve.
    pub(in crate::survey) fn scope_in_tables<R: Iterator<Item = Result<Record>>>(
        &self,
        manifest: &Manifest,
        records: impl FnOnce() -> Result<R>,
    ) -> Result<Scope> {
        let mut scope = Scope::before_sieve(manifest.shard);
        if self.sieved_entries().next().is_none() {
            return Ok(scope);
        }
        let indices: Vec<u64> = records()?
            .map(|record| Ok(record?.index))
            .collect::<Result<_>>()?;
        for (entry, _) in self.sieved_entries() {
            scope.set_survivors(entry, numbers_within(&indices, entry.first, entry.count));
        }
        Ok(scope)
    }

    /// What the manifest records of each sieve.
    pub(in crate::survey) fn sieve_counts(
        &self,
        scope: &Scope,
        options: &Options,
    ) -> Result<Vec<SieveCount>> {
        let mut counts = Vec::new();
        for entry in &self.entries {
            let Some(sieve) = &entry.sieve else { continue };
            let blocks = Blocks::new(sieve.key, entry.count);
            let members = blocks.count_members(blocks.in_shard(scope.shard));
            counts.push(SieveCount {
                name: entry.name.clone(),
                sought: self.sought(entry, options)?.to_string(),
                members,
                dropped: members - scope.survivors(entry).len() as u64,
                key: sieve.key.to_string(),
                first_index: entry.first,
                whole: entry.count,
            });
        }
        Ok(counts)
    }

    /// The options with the memory that the tables may take. The other half is for the survivors.
    pub(super) fn options_for_tables(&self, shard: Option<Shard>, options: &Options) -> Options {
        let fixed =
            self.fixed_memory(&Scope::before_sieve(shard), &Demand::default()) + BASE_OF_SIEVE;
        Options {
            memory: (options.memory.saturating_sub(fixed) / 2).min(MOST_TABLE_BYTES),
            ..*options
        }
    }
}

/// Those of the indices of a survey that are in one entry, as numbers within it.
fn numbers_within(indices: &[u64], first: u64, count: u64) -> Vec<u64> {
    let numbers = indices.iter().filter_map(|index| index.checked_sub(first));
    numbers.filter(|&number| number < count).collect()
}

impl SieveCount {
    /// Puts the blocks of a finished folder back in a journal. `indices` are those of its rows.
    pub(in crate::survey) fn restore_blocks(
        &self,
        shard: Option<Shard>,
        indices: &[u64],
        is_wanted: impl Fn(Key) -> bool,
        journal: &Journal,
    ) -> Result<()> {
        let survivors = numbers_within(indices, self.first_index, self.whole);
        let Ok(key) = self.key.parse() else {
            return Ok(());
        };
        let blocks = Blocks::new(key, self.whole);
        if survivors.len() as u64 + self.dropped != blocks.count_members(blocks.in_shard(shard)) {
            return Ok(());
        }
        for block in blocks.in_shard(shard) {
            let key = blocks.key(block);
            if is_wanted(key) && !journal.has_block(key) {
                journal.add_block(key, blocks.select(block, &survivors))?;
            }
        }
        Ok(())
    }
}

impl Workspace<'_> {
    /// Sieves the blocks that the journal lacks, and makes the survivors candidates.
    pub fn sieve(&mut self, options: &Options) -> Result<()> {
        let shard = self.scope.shard;
        let survivors = AtomicU64::new(0);
        for (entry, blocks) in self.survey.sieved_entries() {
            let is_missing = |&block: &u64| !self.journal.has_block(blocks.key(block));
            let missing: Vec<u64> = blocks.in_shard(shard).filter(is_missing).collect();
            if !missing.is_empty() {
                self.sieve_blocks(entry, blocks, &missing, &survivors, options)?;
                self.journal.sync()?;
            }
        }
        self.scope = self.survey.scope_in_journal(shard, &self.journal)?;
        Ok(())
    }

    fn sieve_blocks(
        &self,
        entry: &Entry,
        blocks: Blocks,
        missing: &[u64],
        survivors: &AtomicU64,
        options: &Options,
    ) -> Result<()> {
        let sought = self.survey.sought(entry, options)?;
        let members = blocks.count_members(missing.iter().copied());
        let all = blocks.count_members(blocks.in_shard(self.scope.shard));
        let name = quoted(&entry.name);
        let rest = if members < all {
            format!("the other {members} of ")
        } else {
            String::new()
        };
        let letters = if sought.last().is_some() {
            sought.to_string()
        } else {
            "nothing, as a typical member rules out no component".into()
        };
        self.observer.note(&format!(
            "sieving {rest}{} of {name}, for {letters}",
            counted(all, "member")
        ));
        self.observer.begin(1);
        self.observer.expect_effort(1.0);

        let sifter = Sifter::new(
            entry,
            sought,
            members,
            &self.survey.options_for_tables(self.scope.shard, options),
        );
        let ranges = missing.iter().map(|&block| blocks.members(block));
        let jobs = missing.iter().zip(self.survey.stretches(entry, ranges));
        workers::for_each(
            rayon::current_num_threads(),
            jobs,
            |(&block, stretch): (_, Stretch)| {
                let mut kept = Vec::new();
                sifter.sift(&stretch, &mut (), |number| {
                    kept.push(number);
                    let needed = BYTES_PER_CANDIDATE * (survivors.fetch_add(1, Relaxed) + 1);
                    if needed > options.memory {
                        let work =
                            format!("keeping just the survivors so far, with those of {name},");
                        return Err(Error::memory(work, needed, options.memory));
                    }
                    Ok(())
                })?;
                self.journal.add_block(blocks.key(block), &kept)?;
                let share = (stretch.numbers.end - stretch.numbers.start) as f64 / members as f64;
                self.observer.advance(share);
                self.observer.spend_effort(share);
                Ok(())
            },
        )
    }
}
