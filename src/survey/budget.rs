//! Sharing the memory limit among the curves that are computed at once.

use super::candidates::Candidate;
use super::definition::{Entry, Members, Survey};
use super::scope::Scope;
use crate::arith::primes::estimated_count;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lpoly::{LPolynomial, Options};
use crate::notation::list;
use crate::store::{Journal, Shard};
use crate::wording::format_bound;
use crate::wording::quoted;
use std::collections::HashSet;

// These sizes are measured. `tests/all/memory.rs` holds the program to them.

/// The catalogue of groups, and polars with a row group of each table. Most of it is the code of polars.
const FIXED_MEMORY: u64 = 25 << 20;
/// More of that code, where tables are read as well as written.
const READING_TABLES: u64 = 4 << 20;
/// An outcome and a segment in the index of the journal, and its share of the footers of the tables.
pub(super) const BYTES_PER_CANDIDATE: u64 = 205;
/// What sieving takes beside its tables: the threads, and the index of the blocks.
pub(super) const BASE_OF_SIEVE: u64 = 4 << 20;
/// Those two frames. A folder that is extended has more.
pub(super) const FRAMES_PER_CANDIDATE: u64 = 2;
/// The set of draws that keeps a sample free of repeats.
const BYTES_PER_DRAW: u64 = 32;
/// The equations of an entry, and its part of the parsed file.
const BYTES_PER_ENTRY: u64 = 4000;
/// Copies of the survey's text and lists: our own, and those of the old manifest and the new.
const COPIES_OF_TEXT: u64 = 6;

/// Where a share of the memory would slow a curve by more than this, fewer run at once, on more threads each.
pub(super) const TOLERABLE_SLOWDOWN: f64 = 1.3;
/// Below this bound a curve needs little more memory than the program does.
pub(super) const SMALL_BOUND: u64 = 1 << 14;
/// The entries, from the highest bound down, whose curves are tried.
const ENTRIES_TRIED: usize = 200;

/// What has to fit.
#[derive(Clone, Copy, Default)]
pub(super) struct Demand {
    /// No curve is taken beyond this.
    pub below: Option<u64>,
    /// The frames that the journal will hold, if that is known.
    pub frames: u64,
    /// Whether it starts from stored results.
    pub reads_tables: bool,
    /// Whether all L-polynomials of a curve are in memory at once, to be compared.
    pub holds_polynomials: bool,
}

pub(super) struct Budget {
    /// Curves that are computed at once.
    pub workers: usize,
    /// The limit as the user gave it.
    pub limit: u64,
    /// What is needed beside the curves.
    pub fixed: u64,
    pub peak: u64,
}

impl Budget {
    /// The options for each curve, with its part of the memory and of the threads.
    pub fn share(&self, options: &Options) -> Options {
        Options {
            memory: self.limit.saturating_sub(self.fixed) / self.workers as u64,
            curves_at_once: self.workers,
            ..*options
        }
    }

    /// The same limit, all for one curve.
    pub fn undivided(&self) -> Self {
        Self {
            workers: 1,
            ..*self
        }
    }
}

/// A curve that stands for its entry.
struct Specimen {
    name: String,
    curve: Curve,
    bound: u64,
}

impl Survey {
    /// Up to `count` candidates, from all over the start of an entry.
    pub(super) fn probes<'s>(
        &'s self,
        entry: &'s Entry,
        scope: &'s Scope,
        count: u64,
    ) -> impl Iterator<Item = Candidate<'s>> {
        let spacing = |total: u64| ((total.min(50_000) / count) | 1) as usize;
        let members = if entry.sieve.is_some() {
            let survivors = scope.survivors(entry);
            self.members(
                entry,
                survivors
                    .iter()
                    .copied()
                    .step_by(spacing(survivors.len() as u64)),
            )
        } else {
            self.members(entry, (0..entry.count).step_by(spacing(entry.count)))
        };
        members.take(count as usize)
    }

    /// The member that is likely to have the largest coefficients, and so to need the most memory.
    fn largest_member<'s>(&'s self, entry: &'s Entry) -> Option<Candidate<'s>> {
        match &entry.members {
            Members::One(_) => None,
            Members::Family(family) => Some(Candidate::of_family(
                entry,
                family,
                0,
                family.largest_member(),
            )),
            Members::List(path) => {
                let lines = (0..).zip(list::lines(&self.source.lists[path]));
                let (longest, _) = lines.max_by_key(|(_, line)| line.text.len())?;
                self.members(entry, std::iter::once(longest)).next()
            }
        }
    }

    fn specimens(&self, entries: Vec<&Entry>, scope: &Scope, below: u64) -> Vec<Specimen> {
        let mut specimens = Vec::new();
        for (place, entry) in entries.into_iter().take(ENTRIES_TRIED).enumerate() {
            let bound = entry.bound.min(below);
            if place > 0 && bound <= SMALL_BOUND {
                break;
            }
            let smooth = |candidate: Candidate| {
                let curve = candidate.equations().and_then(Curve::new).ok()?;
                Some(Specimen {
                    name: candidate.name,
                    curve,
                    bound,
                })
            };
            specimens.extend(self.probes(entry, scope, 20).filter_map(smooth).take(4));
            // A curve that is screened out or dropped needs no forest, however large it is.
            if !self.screen && entry.sieve.is_none() {
                specimens.extend(self.largest_member(entry).and_then(smooth));
            }
        }
        specimens
    }

    /// The memory that the run needs beside that of its curves.
    pub(super) fn fixed_memory(&self, scope: &Scope, demand: &Demand) -> u64 {
        let text =
            self.source.text.len() + self.source.lists.values().map(String::len).sum::<usize>();
        let count = self.count_in(scope);
        let is_sample = |entry: &&Entry| matches!(&entry.members, Members::Family(family) if family.sampling.is_some());
        let draws = self
            .entries
            .iter()
            .filter(is_sample)
            .map(|entry| entry.count)
            .max()
            .unwrap_or(0);
        let extra_frames = demand.frames.saturating_sub(FRAMES_PER_CANDIDATE * count);
        FIXED_MEMORY
            + if demand.reads_tables {
                READING_TABLES
            } else {
                0
            }
            + COPIES_OF_TEXT * text as u64
            + BYTES_PER_ENTRY * self.entries.len() as u64
            + BYTES_PER_CANDIDATE * count
            + BYTES_PER_DRAW * draws
            + Journal::BYTES_PER_FRAME * extra_frames
    }

    /// As many curves at once as fit, or an error if even one does not.
    pub(super) fn budget(
        &self,
        scope: &Scope,
        demand: &Demand,
        options: &Options,
    ) -> Result<Budget> {
        let shares = self
            .shares(scope)
            .into_iter()
            .filter(|share| share.count > 0);
        let mut entries: Vec<&Entry> = shares.map(|share| share.entry).collect();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.bound));
        let specimens = self.specimens(entries, scope, demand.below.unwrap_or(u64::MAX));
        let highest = specimens.first().map_or(0, |specimen| specimen.bound);
        let held = if demand.holds_polynomials {
            estimated_count(highest) as u64
        } else {
            0
        };
        let held = held * size_of::<LPolynomial>() as u64;

        let count = self.count_in(scope);
        let mut workers = rayon::current_num_threads().min(count as usize).max(1);
        loop {
            let fixed = self.fixed_memory(scope, demand) + workers as u64 * held;
            let mut budget = Budget {
                workers,
                limit: options.memory,
                fixed,
                peak: fixed,
            };
            let share = budget.share(options);
            let mut largest = None;
            let mut is_cramped = false;
            for specimen in &specimens {
                let schedule = specimen.curve.schedule(0..specimen.bound, &share)?;
                let peak = fixed.saturating_add(schedule.memory.saturating_mul(workers as u64));
                is_cramped |= schedule.slowdown > TOLERABLE_SLOWDOWN;
                if peak > budget.peak {
                    budget.peak = peak;
                    largest = Some((specimen, schedule));
                }
            }
            if budget.peak <= budget.limit && (workers == 1 || !is_cramped) {
                return Ok(budget);
            } else if workers == 1 {
                let what = match largest {
                    Some((Specimen { name, bound, .. }, schedule))
                        if budget.peak - fixed > fixed - FIXED_MEMORY =>
                    {
                        schedule.describe(format!(
                            "curve {} at the bound {}",
                            quoted(name),
                            format_bound(*bound)
                        ))
                    }
                    _ => format!("the run, with {count} candidates,"),
                };
                return Err(Error::memory(what, budget.peak, budget.limit));
            }
            workers -= workers.div_ceil(8);
        }
    }

    /// Fails if a run of this share of the survey would be refused for lack of memory.
    pub fn check_memory(&self, shard: Option<Shard>, options: &Options) -> Result<()> {
        let of_curves = shard.filter(|shard| !shard.splits_primes());
        self.budget(&Scope::before_sieve(of_curves), &Demand::default(), options)
            .map(drop)
    }

    /// Likewise for several shards. Of those that have members of the same entries, only the first
    /// is tried, since it is the largest.
    pub fn check_memory_of_shards(&self, shards: &[Shard], options: &Options) -> Result<()> {
        let mut tried = HashSet::new();
        for &shard in shards {
            let has_members: Vec<bool> = self
                .shares(&Scope::before_sieve(Some(shard)))
                .iter()
                .map(|share| share.count > 0)
                .collect();
            if tried.insert(has_members) {
                self.check_memory(Some(shard), options)?;
            }
        }
        Ok(())
    }
}
