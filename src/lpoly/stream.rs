//! The L-polynomials of one curve over a range of primes, a tree at a time.

use super::direct;
use super::effort;
use super::lift::{self, Lift, lift_all};
use super::options::Options;
use super::passes::{Passes, Residue, SavedPass};
use super::polynomial::LPolynomial;
use super::schedule::{Planner, Schedule, check_bound};
use super::scheme::Scheme;
use super::single::at_one_prime;
use super::weil::largest_trace;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::hasse_witt::Congruence;
use crate::timings::{Stage, Stopwatch, Timings};
use rayon::prelude::*;
use std::ops::Range;
use std::time::Instant;

/// A stream to this bound takes a tenth of a second, and spends it much as a long one does.
const TRIAL_BOUND: u64 = 1 << 15;

/// The results for a run of consecutive odd primes. Each is in one of the two lists. The run may be empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// At the primes of good reduction, in order.
    pub polynomials: Vec<LPolynomial>,
    /// The primes of bad reduction, in order.
    pub bad_primes: Vec<u32>,
    /// All primes of the range below this are done.
    pub end: u64,
    /// For the primes that were not lifted.
    pub(crate) traces: Vec<Trace>,
}

/// The first coefficient alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trace {
    pub p: u32,
    pub a1: i64,
}

/// An iterator over the [`Batch`]es of a range of primes. It ends after an error.
pub struct LPolynomials {
    curve: Curve,
    options: Options,
    /// None for small primes, which need no forest.
    pub(super) passes: Option<Box<Passes>>,
    range: Range<u64>,
    /// The next batch begins here.
    pub(super) reached: u64,
    /// From here on only a1 is found, and given in [`Batch::traces`].
    pub(crate) lift_below: u64,
    stopwatch: Stopwatch,
}

impl Curve {
    /// The L-polynomials at all odd primes of good reduction in a range, which ends by 2^32.
    pub fn l_polynomials(&self, primes: Range<u64>, options: &Options) -> Result<LPolynomials> {
        LPolynomials::new(self, primes, options, None)
    }

    /// How [`Self::l_polynomials`] would go about it.
    pub fn schedule(&self, primes: Range<u64>, options: &Options) -> Result<Schedule> {
        check_bound(primes.end)?;
        if direct::is_quicker(self, &primes, options) {
            return Ok(Schedule::direct(&primes));
        }
        let recurrences = Scheme::new(self, options.method).recurrences();
        Ok(Planner::new(&recurrences, primes.end, options).schedule(&primes))
    }

    /// The bytes that [`Self::l_polynomials`] would take. They are over the limit if it would be refused.
    pub fn memory_for(&self, primes: Range<u64>, options: &Options) -> Result<u64> {
        Ok(self.schedule(primes, options)?.memory)
    }
}

impl LPolynomials {
    pub(super) fn new(
        curve: &Curve,
        range: Range<u64>,
        options: &Options,
        saved: Option<SavedPass>,
    ) -> Result<Self> {
        check_bound(range.end)?;
        let stopwatch = Stopwatch::default();
        let passes = if range.is_empty() || direct::is_quicker(curve, &range, options) {
            Schedule::direct(&range).check(range.end, options.memory)?;
            None
        } else {
            Some(Box::new(stopwatch.time(Stage::Model, || {
                Passes::new(curve, range.clone(), options, saved)
            })?))
        };
        Ok(Self {
            curve: curve.clone(),
            options: *options,
            passes,
            reached: range.start,
            range,
            lift_below: u64::MAX,
            stopwatch,
        })
    }

    /// Its passes, and what they cost.
    pub fn schedule(&self) -> Schedule {
        self.passes
            .as_ref()
            .map_or(Schedule::direct(&self.range), |passes| passes.schedule)
    }

    /// The primes that it was made for.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// The time that this stream has spent so far.
    pub fn timings(&self) -> Timings {
        self.stopwatch.timings()
    }

    /// About what share of its time it has spent, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let Range { start, end } = self.range;
        match &self.passes {
            Some(passes) if self.reached < end && passes.schedule.passes > 1 => {
                passes.progress(start)
            }
            _ => effort::share_below(self.reached - start, end.saturating_sub(start)),
        }
    }

    /// About how long the whole stream takes on the present threads, from the time for a short one.
    pub fn estimate_seconds(&self) -> Result<f64> {
        let mut trial = self.curve.l_polynomials(0..TRIAL_BOUND, &self.options)?;
        trial.lift_below = if self.lift_below < self.range.end {
            0
        } else {
            u64::MAX
        };
        let start = Instant::now();
        trial.try_for_each(|batch| batch.map(drop))?;
        let per_effort = start.elapsed().as_secs_f64() / trial.schedule().effort;
        Ok(per_effort * self.schedule().effort)
    }

    /// Makes it end now.
    pub(crate) fn abandon(&mut self) {
        self.reached = self.range.end;
    }

    fn next_batch(&mut self) -> Result<Batch> {
        let residues = match &mut self.passes {
            Some(passes) => passes.next(&self.curve, &self.stopwatch)?,
            None => self.stopwatch.time(Stage::HasseWitt, || {
                direct::residues(&self.curve, self.range.clone(), self.options.backend)
            })?,
        };
        let mut batch = Batch {
            end: residues.end,
            ..Batch::default()
        };
        self.lift(residues.regular, &mut batch)?;
        self.add_exceptional_primes(residues.exceptional, &mut batch)?;
        batch.polynomials.sort_unstable();
        Ok(batch)
    }

    fn lift(&self, residues: Vec<Residue>, batch: &mut Batch) -> Result<()> {
        let mut whole = Vec::new();
        for residue in residues {
            let p = residue.curve.field().p();
            match residue.congruence {
                Congruence::Residues(residues) | Congruence::WithFactor { residues, .. }
                    if u64::from(p) >= self.lift_below =>
                {
                    let a1 = lift::trace(&residue.curve, residues[0]);
                    if a1.abs() > largest_trace(p) {
                        return Err(Error::Check {
                            p,
                            cause: "a1 is beyond the Weil bound",
                        });
                    }
                    batch.traces.push(Trace { p, a1 });
                }
                _ => whole.push(residue),
            }
        }
        batch.polynomials = self.stopwatch.time(Stage::Lifting, || {
            let lifts = whole
                .into_par_iter()
                .map(|residue| Lift::new(residue.curve, residue.congruence));
            lift_all(self.options.backend, lifts.collect())
        })?;
        Ok(())
    }

    /// Each of these is computed on its own, on a model that is good there if the curve is.
    fn add_exceptional_primes(&self, primes: Vec<u32>, batch: &mut Batch) -> Result<()> {
        let at = |&p: &u32| {
            self.curve
                .reduction(p)
                .map(|curve| at_one_prime(self.options.backend, &curve))
        };
        let found: Vec<_> = self
            .stopwatch
            .time(Stage::Lifting, || primes.par_iter().map(at).collect());
        for (p, polynomial) in primes.into_iter().zip(found) {
            match polynomial {
                Some(polynomial) => batch.polynomials.push(polynomial?),
                None => batch.bad_primes.push(p),
            }
        }
        Ok(())
    }
}

impl Iterator for LPolynomials {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Result<Batch>> {
        if self.reached >= self.range.end {
            return None;
        }
        let batch = self.next_batch();
        self.reached = match &batch {
            Ok(batch) => batch.end,
            Err(_) => self.range.end,
        };
        Some(batch)
    }
}
