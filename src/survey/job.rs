//! Computing the candidates that share one curve, from wherever the journal leaves off.

use super::budget::{Budget, TOLERABLE_SLOWDOWN};
use super::candidates::Candidate;
use super::computation::Computation;
use super::definition::Survey;
use super::split;
use super::twists::{KnownTwists, Twist, TwistClass};
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lpoly::{Batch, LPolynomials, Options, effort};
use crate::observer::Observer;
use crate::store::{Checkpoints, Journal, Key, Retention, Segment, Shard, Versions};
use crate::wording::format_bound;
use std::ops::Range;
use std::time::{Duration, Instant};

/// L-polynomials that are not to be kept wait for a checkpoint, unless there are this many: 2 MB.
const MOST_UNSAVED: usize = 1 << 16;

/// What all jobs of a run share.
pub(super) struct JobContext<'a> {
    pub survey: &'a Survey,
    pub journal: &'a Journal,
    pub checkpoints: &'a Checkpoints,
    pub observer: &'a dyn Observer,
    pub budget: &'a Budget,
    pub options: Options,
    pub checkpoint_interval: Duration,
    pub twists: KnownTwists,
    /// The shard, if it takes only a share of the primes after the last stage.
    pub of_primes: Option<Shard>,
}

pub(super) enum Ending {
    /// Every candidate has an outcome in the journal, perhaps that it failed.
    Done {
        used_stored_polynomials: bool,
        computed_polynomials: u64,
    },
    /// The curve does not fit in a share of the memory, and has to wait until it can have all.
    Postponed,
}

/// Why a curve was not taken to its bound.
enum Obstacle {
    /// The folder cannot be read or written. This stops the run.
    Storage(Error),
    /// This fails only the curve.
    Curve(Error),
    /// It needs this much memory.
    Memory(u64),
}

impl From<Error> for Obstacle {
    fn from(error: Error) -> Self {
        Self::Curve(error)
    }
}

struct Job<'a> {
    context: &'a JobContext<'a>,
    candidates: &'a [Candidate<'a>],
    /// The highest bound of the candidates.
    bound: u64,
    /// Computed, and not yet in the journal.
    unsaved: Segment,
    last_checkpoint: Instant,
    used_stored_polynomials: bool,
    computed_polynomials: u64,
    /// The share of the job that the observer has heard of.
    reported: f64,
}

/// The effort of a job from nothing, for the [`Observer`].
pub(super) fn effort_of(candidates: &[Candidate]) -> f64 {
    effort::whole(highest_bound(candidates))
}

fn highest_bound(candidates: &[Candidate]) -> u64 {
    candidates
        .iter()
        .map(|candidate| candidate.entry.bound)
        .max()
        .unwrap_or(1)
}

impl JobContext<'_> {
    pub fn run(&self, candidates: &[Candidate]) -> Result<Ending> {
        let mut job = Job {
            context: self,
            candidates,
            bound: highest_bound(candidates),
            unsaved: Segment::default(),
            last_checkpoint: Instant::now(),
            used_stored_polynomials: false,
            computed_polynomials: 0,
            reported: 0.0,
        };
        let mut computation = Computation::new(self.survey, candidates, &self.options);
        let failure = match job.complete(&mut computation) {
            Ok(()) => None,
            Err(Obstacle::Storage(error)) => return Err(error),
            Err(Obstacle::Curve(error)) => Some(error),
            Err(Obstacle::Memory(_)) if self.budget.workers > 1 => {
                job.report(0.0, false);
                return Ok(Ending::Postponed);
            }
            Err(Obstacle::Memory(needed)) => {
                let what = format!("the bound {}", format_bound(job.bound));
                Some(Error::memory(
                    what,
                    self.budget.fixed + needed,
                    self.budget.limit,
                ))
            }
        };
        job.report(1.0, true);
        self.observer.add_timings(computation.stopwatch.timings());
        let ending = Ending::Done {
            used_stored_polynomials: job.used_stored_polynomials,
            computed_polynomials: job.computed_polynomials,
        };
        if self.of_primes.is_some() {
            // There is no row to record a failure in, and the merge finishes the curve.
            if let Some(error) = failure {
                return Err(error.within(format_args!("curve {:?}", candidates[0].name)));
            } else if computation.target().is_some() {
                return Ok(ending);
            }
        }
        for (candidate, outcome) in candidates
            .iter()
            .zip(computation.outcomes(failure.as_ref()))
        {
            self.journal
                .add_outcome(Versions::CURRENT.outcome_key(candidate.key), &outcome)?;
        }
        Ok(ending)
    }
}

impl Job<'_> {
    /// Takes stored L-polynomials wherever there are any, its own or those of a twist, and computes the gaps.
    fn complete(&mut self, computation: &mut Computation) -> Result<(), Obstacle> {
        if computation.target().is_none() {
            return Ok(());
        }
        let Some(curve) = computation.curve.clone() else {
            return Ok(());
        };
        let key = Versions::CURRENT.curve_key(&curve.to_string());
        let journal = self.context.journal;
        let class = TwistClass::of(&curve).filter(|_| self.context.survey.keep_lpolys);
        let twist = class
            .as_ref()
            .and_then(|class| self.context.twists.find(class));
        while let Some(target) = computation.target() {
            if let Some(shard) = self
                .context
                .of_primes
                .filter(|_| computation.is_past_stages())
            {
                return self.compute_share(&curve, key, target, shard, computation);
            }
            let start = computation.reached;
            if let Some(stored) = journal
                .segment_from(key, start)
                .map_err(Obstacle::Storage)?
            {
                computation.take(&stored.polynomials, &stored.bad_primes(), stored.range.end);
                self.used_stored_polynomials = true;
                self.report(effort::share_below(stored.range.end, self.bound), false);
                self.save_polynomials(key, stored.range.end)
                    .map_err(Obstacle::Storage)?;
            } else if let Some(segment) =
                self.twisted_segment(twist.as_ref(), &curve, start..target)?
            {
                let end = segment.range.end;
                computation.take(&segment.polynomials, &segment.bad_primes(), end);
                self.used_stored_polynomials = true;
                self.report(effort::share_below(end, self.bound), false);
                self.unsaved = segment;
                self.save_polynomials(key, end).map_err(Obstacle::Storage)?;
            } else {
                let end = journal
                    .next_segment_start(key, start)
                    .map_or(target, |next| next.min(target));
                let stream = self.stream(&curve, key, start..end)?;
                computation.follow(stream, |batch, computation, stream| {
                    self.report(effort::share_below(batch.end, self.bound), true);
                    self.save(key, batch, computation.target().is_some(), stream)
                        .map_err(Obstacle::Storage)
                })?;
            }
        }
        if let Some(class) = class {
            self.context.twists.remember(class, key);
        }
        self.context
            .checkpoints
            .remove_passed(key, computation.reached)
            .map_err(Obstacle::Storage)?;
        let options = self.context.budget.share(&self.context.options);
        computation
            .add_l_function(self.context.survey, &options)
            .map_err(|error| match error {
                Error::Memory { needed, .. } if self.context.budget.workers > 1 => {
                    Obstacle::Memory(needed)
                }
                other => Obstacle::Curve(other),
            })
    }

    /// Puts one shard's share of the primes below `bound` in the journal.
    fn compute_share(
        &mut self,
        curve: &Curve,
        key: Key,
        bound: u64,
        shard: Shard,
        computation: &Computation,
    ) -> Result<(), Obstacle> {
        let journal = self.context.journal;
        // Every shard has gone through the stages, and so they agree on what is left.
        let stages = self.context.survey.stages.iter().copied();
        let last_stage = stages.filter(|&stage| stage < bound).max().unwrap_or(0);
        let share = split::share_of(last_stage..bound, shard);
        let mut start = share.start;
        self.save_polynomials(key, start)
            .map_err(Obstacle::Storage)?;
        while start < share.end {
            if let Some(stored) = journal
                .segment_from(key, start)
                .map_err(Obstacle::Storage)?
            {
                start = stored.range.end;
                self.used_stored_polynomials = true;
                self.unsaved.range = start..start;
                continue;
            }
            let end = journal
                .next_segment_start(key, start)
                .map_or(share.end, |next| next.min(share.end));
            let mut stream = self.stream(curve, key, start..end)?;
            while let Some(mut batch) = stream.next().transpose()? {
                self.report(stream.progress(), true);
                if batch.end >= start {
                    batch
                        .polynomials
                        .retain(|polynomial| u64::from(polynomial.p()) >= start);
                    self.save(key, batch, true, &stream)
                        .map_err(Obstacle::Storage)?;
                }
            }
            computation.stopwatch.add(stream.timings());
            self.save_polynomials(key, end).map_err(Obstacle::Storage)?;
            start = end;
        }
        self.context
            .checkpoints
            .remove_passed(key, share.end)
            .map_err(Obstacle::Storage)
    }

    /// The first of these primes, if the journal has them for the twist.
    fn twisted_segment(
        &self,
        twist: Option<&Twist>,
        curve: &Curve,
        primes: Range<u64>,
    ) -> Result<Option<Segment>, Obstacle> {
        let Some(twist) = twist else { return Ok(None) };
        let stored = self
            .context
            .journal
            .segment_from(twist.of, primes.start)
            .map_err(Obstacle::Storage)?;
        let apply = |stored| twist.apply(&stored, primes.end, curve, &self.context.options);
        Ok(stored.map(apply).transpose()?)
    }

    /// A stream of these primes. From a checkpoint it may start earlier.
    fn stream(
        &self,
        curve: &Curve,
        key: Key,
        primes: Range<u64>,
    ) -> Result<LPolynomials, Obstacle> {
        let options = self.context.budget.share(&self.context.options);
        let Range { start, end } = primes;
        if let Some(state) = self
            .context
            .checkpoints
            .load(key, end)
            .map_err(Obstacle::Storage)?
            && let Some(stream) = LPolynomials::resume(curve, end, &options, &mut &state[..])
            && stream.range().start <= start
        {
            let name = &self.candidates[0].name;
            self.context.observer.note(&format!(
                "curve {name:?} carries on from p = {}",
                stream.range().start
            ));
            return Ok(stream);
        }
        let is_shared = self.context.budget.workers > 1;
        match curve.l_polynomials(start..end, &options) {
            Ok(stream) if is_shared && stream.schedule().slowdown > TOLERABLE_SLOWDOWN => {
                Err(Obstacle::Memory(options.memory))
            }
            Ok(stream) => {
                let schedule = stream.schedule();
                if schedule.passes > 1 {
                    self.context.observer.note(&format!(
                        "curve {:?} takes {} passes, to fit the memory: about {:.1} times as long as with more",
                        self.candidates[0].name, schedule.passes, schedule.slowdown
                    ));
                }
                Ok(stream)
            }
            Err(Error::Memory { needed, .. }) => Err(Obstacle::Memory(needed)),
            Err(error) => Err(Obstacle::Curve(error)),
        }
    }

    /// Stores a batch that was just computed, and writes a checkpoint if one is due.
    fn save(
        &mut self,
        key: Key,
        batch: Batch,
        is_unfinished: bool,
        stream: &LPolynomials,
    ) -> Result<()> {
        self.computed_polynomials += batch.polynomials.len() as u64;
        self.unsaved.polynomials.extend(batch.polynomials);
        self.unsaved.range.end = batch.end;

        let is_checkpoint_due =
            is_unfinished && self.last_checkpoint.elapsed() >= self.context.checkpoint_interval;
        let is_crowded = is_unfinished && self.unsaved.polynomials.len() > MOST_UNSAVED;
        if self.context.survey.keep_lpolys || is_checkpoint_due || is_crowded {
            self.save_polynomials(key, batch.end)?;
        }
        if is_checkpoint_due {
            self.context.journal.sync()?;
            if stream.has_position() {
                self.context
                    .checkpoints
                    .save(key, stream.range().end, |mut out| stream.save(&mut out))?;
            }
            self.last_checkpoint = Instant::now();
        }
        Ok(())
    }

    /// Puts the unsaved L-polynomials in the journal. The next ones will be from `start` on.
    fn save_polynomials(&mut self, key: Key, start: u64) -> Result<()> {
        let retention = if self.context.survey.keep_lpolys {
            Retention::Lasting
        } else {
            Retention::UntilFinished
        };
        self.context
            .journal
            .add_segment(key, &self.unsaved, retention)?;
        self.unsaved = Segment {
            range: start..start,
            polynomials: Vec::new(),
        };
        Ok(())
    }

    /// Tells the observer that this share of the job is done. What was only read took no effort.
    fn report(&mut self, share: f64, was_computed: bool) {
        let step = share - self.reported;
        self.reported = share;
        let observer = self.context.observer;
        observer.advance(step * self.candidates.len() as f64);
        if was_computed {
            observer.spend_effort(step * effort::whole(self.bound));
        } else {
            observer.expect_effort(-step * effort::whole(self.bound));
        }
    }
}
