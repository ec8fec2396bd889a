//! What a run will take, worked out before it starts.

use super::candidates::Candidate;
use super::computation::Computation;
use super::run::RunOptions;
use super::{Entry, Survey};
use crate::arith::primes::estimated_count;
use crate::curve::Curve;
use crate::curve::parse::quoted;
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::store::Journal;
use crate::units::{format_bound, lacking_memory};
use std::time::Instant;

/// The catalogue, and the row groups of the tables while they are written.
const FIXED_MEMORY: u64 = 24 << 20;
/// Below this bound a curve needs little more memory than the program does.
const SMALL_BOUND: u64 = 1 << 14;
/// Measured sizes in the tables.
const BYTES_PER_ROW: f64 = 60.0;
const BYTES_PER_SUMMARY: f64 = 2000.0;

/// How the memory limit is shared.
pub(super) struct Budget {
    pub workers: usize,
    pub each: u64,
    pub peak: u64,
}

/// An estimate of a run from nothing, on this machine with the present threads.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Forecast {
    /// The number of candidates. This one is exact.
    pub candidates: u64,
    /// Elapsed time.
    pub seconds: f64,
    /// Peak memory in bytes.
    pub memory: u64,
    /// The size of the finished tables, without the journal that a run keeps until they are written.
    pub disk: u64,
}

impl Survey {
    /// Up to `count` members, from all over the start of an entry.
    fn probes<'s>(&'s self, entry: &'s Entry, count: u64) -> impl Iterator<Item = Candidate<'s>> {
        let step = (entry.count.min(50_000) / count) | 1;
        self.members(entry, 0, move |index| index % step == 0).take(count as usize)
    }

    /// As many curves at once as fit, or an error if even one does not.
    pub(super) fn budget(&self, options: &RunOptions) -> Result<Budget> {
        let shares: Vec<_> = self.shares(options.shard).into_iter().filter(|(_, share)| *share > 0).collect();
        let (count, limit) = (self.count_in(options.shard), options.compute.memory);
        let lists: usize = self.source.lists.values().map(String::len).sum();
        let fixed = FIXED_MEMORY + 4 * lists as u64 + Journal::BYTES_PER_ENTRY * count;
        let highest = shares.iter().map(|(entry, _)| entry.bound).max().unwrap_or(0);
        let large =
            shares.iter().filter(|(entry, _)| entry.bound == highest).take(if highest > SMALL_BOUND { 200 } else { 1 });
        let smooth = |candidate: Candidate| Some((candidate.equations().and_then(Curve::new).ok()?, candidate.name));
        let curves: Vec<_> = large.flat_map(|(entry, _)| self.probes(entry, 20).filter_map(smooth).take(4)).collect();
        let mut workers = rayon::current_num_threads().min(count as usize).max(1);
        loop {
            let each = Options { memory: limit.saturating_sub(fixed) / workers as u64, ..options.compute };
            let needs = curves.iter().map(|(curve, name)| Ok((curve.memory_for(0..highest, &each)?, name.as_str())));
            let (most, name) = needs.collect::<Result<Vec<_>>>()?.into_iter().max().unwrap_or_default();
            let peak = fixed + workers as u64 * most;
            if peak <= limit {
                return Ok(Budget { workers, each: each.memory, peak });
            } else if workers == 1 {
                let curve = format!("curve {} at the bound {}", quoted(name), format_bound(highest));
                return Err(lacking_memory(
                    &if most < fixed { format!("the run, with {count} candidates,") } else { curve },
                    peak,
                    limit,
                ));
            }
            workers -= workers.div_ceil(8);
        }
    }

    /// Estimates the run by timing a few candidates at a small bound.
    pub fn forecast(&self, options: &RunOptions) -> Result<Forecast> {
        let mut forecast = Forecast {
            candidates: self.count_in(options.shard),
            memory: self.budget(options)?.peak,
            ..Forecast::default()
        };
        let shares = self.shares(options.shard);
        // Of a long survey only some entries are tried, each standing for those that follow it.
        for group in shares.chunks(shares.len().div_ceil(12)) {
            let probe = self.probe(group[0].0, &options.compute)?;
            for (entry, share) in group {
                let bound = entry.bound as f64;
                let growth = (bound / probe.bound) * (bound.ln() / probe.bound.ln()).powi(2);
                let rows = if self.keep_lpolys { estimated_count(entry.bound) * 0.42 * bound.log2() } else { 0.0 };
                forecast.seconds += *share as f64 * (probe.early + probe.open * probe.seconds * growth);
                forecast.disk +=
                    (*share as f64 * (BYTES_PER_ROW + probe.complete * BYTES_PER_SUMMARY + probe.open * rows)) as u64;
            }
        }
        forecast.seconds /= rayon::current_num_threads() as f64;
        Ok(forecast)
    }

    fn probe(&self, entry: &Entry, options: &Options) -> Result<Probe> {
        let one_thread = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .map_err(|error| Error::failure(error.to_string()))?;
        one_thread.install(|| {
            let candidates: Vec<_> = self.probes(entry, 400).collect();
            let examine = |candidate| Computation::new(self, std::slice::from_ref(candidate), options);
            // The first use builds the catalogue, which a run does only once.
            candidates.iter().take(20).for_each(|candidate| drop(examine(candidate)));
            let start = Instant::now();
            let open: Vec<_> = candidates.iter().map(examine).filter(|found| found.target().is_some()).collect();
            let each = |start: Instant, count: usize| start.elapsed().as_secs_f64() / count.max(1) as f64;
            let (screening, complete) = (each(start, candidates.len()), open.len() as f64 / candidates.len() as f64);

            let (spacing, start) = (open.len().div_ceil(20).max(1), Instant::now());
            let mut staged: Vec<_> = open.into_iter().step_by(spacing).collect();
            staged.iter_mut().try_for_each(|found| found.advance(SMALL_BOUND.min(entry.bound - 1), options, |_| ()))?;
            let early = screening + complete * each(start, staged.len());

            let undecided: Vec<_> =
                staged.iter().filter(|found| found.target().is_some()).flat_map(|found| &found.curve).collect();
            let (bound, start) = (entry.bound.min(1 << 16), Instant::now());
            for curve in undecided.iter().take(3) {
                curve.l_polynomials(0..bound, options)?.try_for_each(|batch| batch.map(drop))?;
            }
            let open = complete * undecided.len() as f64 / staged.len().max(1) as f64;
            Ok(Probe { early, complete, open, seconds: each(start, undecided.len().min(3)), bound: bound as f64 })
        })
    }
}

struct Probe {
    /// Seconds for a candidate's screening and its low stages.
    early: f64,
    /// The share of candidates that get statistics.
    complete: f64,
    /// The share that then need the computation to their bound.
    open: f64,
    /// Seconds for that, at this bound.
    seconds: f64,
    bound: f64,
}
