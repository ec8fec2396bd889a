//! What a run will take, from a few trials before it starts.

use super::budget::{BYTES_PER_CANDIDATE, Demand, SMALL_BOUND};
use super::computation::Computation;
use super::definition::{Entry, Survey};
use super::options::RunOptions;
use super::scope::Scope;
use super::split;
use crate::arith::primes::estimated_count;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lpoly::Options;
use std::collections::HashMap;
use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::ops::Range;
use std::time::Instant;

// Sizes in the tables, measured on families of curves.
const BYTES_PER_ROW: f64 = 60.0;
const BYTES_PER_SUMMARY: f64 = 2000.0;
/// The coefficients at p have about 3 log₂ p bits together.
const BYTES_PER_BIT_OF_PRIME: f64 = 0.5;

/// Entries that are tried. In a longer survey, each stands for those that follow it.
const ENTRIES_TRIED: usize = 12;
/// Members of each that are screened, that go through the low stages, and that are computed at length.
const SCREENED: u64 = 400;
const STAGED: usize = 20;
const COMPUTED: usize = 3;
/// The trial at length goes no higher, and takes under a second a curve.
const TRIAL_BOUND: u64 = 1 << 16;

/// An estimate of a run from nothing, on this machine with the present threads.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Forecast {
    /// The number of candidates, before any sieve. This one is exact.
    pub candidates: u64,
    /// Those of them that a sieve will see. This is exact too.
    pub sieved: u64,
    /// Those that are expected to survive it. Survivors too rare for the trial to meet are not counted.
    pub survivors: u64,
    /// Elapsed time.
    pub seconds: f64,
    /// Peak memory in bytes.
    pub memory: u64,
    /// The size of the finished tables, without the journal that a run keeps until they are written.
    pub disk: u64,
}

/// What the trials show of one entry.
struct Trial {
    /// For a candidate's screening and its low stages.
    early_seconds: f64,
    /// The share of candidates that get statistics.
    complete: f64,
    /// The share that need the computation to their bound.
    undecided: f64,
    /// One of those, if there is any.
    curve: Option<Curve>,
    /// For that computation, for each unit of effort in its schedule.
    seconds_per_effort: f64,
}

impl Trial {
    /// For the computation at length over other primes, with all the passes that it needs.
    fn seconds_for(&self, primes: Range<u64>, options: &Options) -> Result<f64> {
        match &self.curve {
            Some(curve) => Ok(self.seconds_per_effort * curve.schedule(primes, options)?.effort),
            None => Ok(0.0),
        }
    }
}

fn seconds_each(start: Instant, count: usize) -> f64 {
    start.elapsed().as_secs_f64() / count.max(1) as f64
}

impl Survey {
    /// Estimates the run by timing a few candidates at a small bound.
    pub fn forecast(&self, options: &RunOptions) -> Result<Forecast> {
        let one_thread = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .map_err(Error::failure)?;
        let mut forecast = Forecast::default();
        let mut seconds = 0.0;

        // The survivors of the trial of a sieve stand for all.
        let of_primes = options.shard.filter(|shard| shard.splits_primes());
        let options = &RunOptions {
            shard: options.shard.filter(|_| of_primes.is_none()),
            ..*options
        };
        let mut scope = Scope::before_sieve(options.shard);
        let mut scales = HashMap::new();
        let mut table_bytes = 0;
        for (entry, blocks) in self.sieved_entries() {
            let sieve = one_thread
                .install(|| self.forecast_sieve(entry, blocks, options.shard, &options.compute))?;
            forecast.sieved += blocks.count_members(blocks.in_shard(options.shard));
            forecast.survivors += (sieve.scale * sieve.survivors.len() as f64).round() as u64;
            seconds += sieve.seconds;
            table_bytes = table_bytes.max(sieve.bytes);
            scales.insert(&entry.name, sieve.scale);
            scope.set_survivors(entry, sieve.survivors);
        }
        let budget = self.budget(&scope, &Demand::default(), &options.compute)?;
        let while_sieving = budget.fixed + table_bytes;
        forecast.memory = budget.peak.max(while_sieving) + BYTES_PER_CANDIDATE * forecast.survivors;
        forecast.candidates = self.count_in(&Scope::before_sieve(options.shard)) + forecast.sieved;

        let for_each_curve = budget.share(&options.compute);
        let mut disk = 0.0;
        let mut shares = self.shares(&scope);
        shares.retain(|share| share.count > 0);
        for alike in shares.chunks(shares.len().div_ceil(ENTRIES_TRIED).max(1)) {
            let trial =
                one_thread.install(|| self.try_out(alike[0].entry, &scope, &options.compute))?;
            let mut seconds_by_bound = HashMap::new();
            for share in alike {
                let bound = share.entry.bound;
                let count = share.count as f64 * scales.get(&share.entry.name).unwrap_or(&1.0);
                let at_length = match seconds_by_bound.entry(bound) {
                    Occupied(known) => *known.get(),
                    Vacant(unknown) => {
                        let primes =
                            of_primes.map_or(0..bound, |shard| split::share_of(0..bound, shard));
                        *unknown.insert(trial.seconds_for(primes, &for_each_curve)?)
                    }
                };
                seconds += count * (trial.early_seconds + trial.undecided * at_length);
                disk += count * (BYTES_PER_ROW + trial.complete * BYTES_PER_SUMMARY);
                if self.keep_lpolys {
                    let bytes_per_prime = BYTES_PER_BIT_OF_PRIME * (bound as f64).log2();
                    disk += count * trial.undecided * estimated_count(bound) * bytes_per_prime;
                }
            }
        }
        forecast.seconds = seconds / rayon::current_num_threads() as f64;
        forecast.disk = disk as u64;
        Ok(forecast)
    }

    fn try_out(&self, entry: &Entry, scope: &Scope, options: &Options) -> Result<Trial> {
        let candidates: Vec<_> = self.probes(entry, scope, SCREENED).collect();
        let examine = |candidate| Computation::new(self, std::slice::from_ref(candidate), options);
        // The first use builds the catalogue, which a run does only once.
        candidates
            .iter()
            .take(STAGED)
            .for_each(|candidate| drop(examine(candidate)));

        let start = Instant::now();
        let unscreened: Vec<_> = candidates
            .iter()
            .map(examine)
            .filter(|found| found.target().is_some())
            .collect();
        let screening_seconds = seconds_each(start, candidates.len());
        let complete = unscreened.len() as f64 / candidates.len() as f64;

        let spacing = unscreened.len().div_ceil(STAGED).max(1);
        let mut staged: Vec<Computation> = unscreened.into_iter().step_by(spacing).collect();
        let is_low = |&stage: &u64| stage <= SMALL_BOUND && stage < entry.bound;
        let last_low_stage = self
            .stages
            .iter()
            .copied()
            .filter(is_low)
            .max()
            .unwrap_or(0);
        let start = Instant::now();
        for computation in &mut staged {
            computation.advance_to(last_low_stage, options, |_| ())?;
        }
        let early_seconds = screening_seconds + complete * seconds_each(start, staged.len());

        let tried = staged.len().max(1);
        staged.retain(|computation| computation.target().is_some());
        let undecided = complete * staged.len() as f64 / tried as f64;

        let computed = staged.into_iter().take(COMPUTED);
        let mut curves: Vec<Curve> = computed
            .filter_map(|computation| computation.curve)
            .collect();
        let bound = entry.bound.min(TRIAL_BOUND);
        let mut effort = 0.0;
        let start = Instant::now();
        for curve in &curves {
            let mut batches = curve.l_polynomials(0..bound, options)?;
            effort += batches.schedule().effort;
            batches.try_for_each(|batch| batch.map(drop))?;
        }
        let seconds_per_effort = start.elapsed().as_secs_f64() / effort;
        Ok(Trial {
            early_seconds,
            complete,
            undecided,
            curve: curves.pop(),
            seconds_per_effort,
        })
    }
}
