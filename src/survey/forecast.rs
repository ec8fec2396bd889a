//! What a run will take, worked out before it starts.

use super::budget::{Demand, SMALL_BOUND};
use super::computation::Computation;
use super::run::RunOptions;
use super::{Entry, Survey};
use crate::arith::primes::estimated_count;
use crate::error::{Error, Result};
use crate::lpoly::Options;
use std::time::Instant;

/// Measured sizes in the tables.
const BYTES_PER_ROW: f64 = 60.0;
const BYTES_PER_SUMMARY: f64 = 2000.0;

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
    /// Estimates the run by timing a few candidates at a small bound.
    pub fn forecast(&self, options: &RunOptions) -> Result<Forecast> {
        let mut forecast = Forecast {
            candidates: self.count_in(options.shard),
            memory: self
                .budget(
                    &Demand {
                        shard: options.shard,
                        ..Demand::default()
                    },
                    &options.compute,
                )?
                .peak,
            ..Forecast::default()
        };
        let shares = self.shares(options.shard);
        // Of a long survey only some entries are tried, each standing for those that follow it.
        for group in shares.chunks(shares.len().div_ceil(12)) {
            let probe = self.probe(group[0].0, &options.compute)?;
            for (entry, share) in group {
                let bound = entry.bound as f64;
                let growth = (bound / probe.bound) * (bound.ln() / probe.bound.ln()).powi(2);
                let rows = if self.keep_lpolys {
                    estimated_count(entry.bound) * 0.42 * bound.log2()
                } else {
                    0.0
                };
                forecast.seconds +=
                    *share as f64 * (probe.early + probe.open * probe.seconds * growth);
                forecast.disk += (*share as f64
                    * (BYTES_PER_ROW + probe.complete * BYTES_PER_SUMMARY + probe.open * rows))
                    as u64;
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
            let examine =
                |candidate| Computation::new(self, std::slice::from_ref(candidate), options);
            // The first use builds the catalogue, which a run does only once.
            candidates
                .iter()
                .take(20)
                .for_each(|candidate| drop(examine(candidate)));
            let start = Instant::now();
            let open: Vec<_> = candidates
                .iter()
                .map(examine)
                .filter(|found| found.target().is_some())
                .collect();
            let each =
                |start: Instant, count: usize| start.elapsed().as_secs_f64() / count.max(1) as f64;
            let (screening, complete) = (
                each(start, candidates.len()),
                open.len() as f64 / candidates.len() as f64,
            );

            let (spacing, start) = (open.len().div_ceil(20).max(1), Instant::now());
            let mut staged: Vec<_> = open.into_iter().step_by(spacing).collect();
            let last_stage = self
                .stages
                .iter()
                .copied()
                .filter(|&stage| stage <= SMALL_BOUND && stage < entry.bound)
                .max();
            staged
                .iter_mut()
                .try_for_each(|found| found.advance_to(last_stage.unwrap_or(0), options, |_| ()))?;
            let early = screening + complete * each(start, staged.len());

            let undecided: Vec<_> = staged
                .iter()
                .filter(|found| found.target().is_some())
                .flat_map(|found| &found.curve)
                .collect();
            let (bound, start) = (entry.bound.min(1 << 16), Instant::now());
            for curve in undecided.iter().take(3) {
                curve
                    .l_polynomials(0..bound, options)?
                    .try_for_each(|batch| batch.map(drop))?;
            }
            let open = complete * undecided.len() as f64 / staged.len().max(1) as f64;
            Ok(Probe {
                early,
                complete,
                open,
                seconds: each(start, undecided.len().min(3)),
                bound: bound as f64,
            })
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
