//! From one set of equations to the outcome of each candidate that has them.

use super::candidates::Candidate;
use super::definition::Survey;
use crate::curve::{ConicPoints, Curve};
use crate::error::{Error, Result};
use crate::lfunction::LFunctionOptions;
use crate::lpoly::{Batch, LPolynomial, LPolynomials, Options, TraceHash};
use crate::notation::Equations;
use crate::sato_tate::{Identification, NumberField, Statistics, Summary};
use crate::store::{Key, Outcome, Status, StoredLFunction};
use crate::threads::stop_if_asked;
use crate::timings::{Stage, Stopwatch};

/// One candidate's share of the stream of L-polynomials. Candidates with the same equations may
/// differ in their field and their bound.
struct Consumer {
    outcome: Outcome,
    /// None once the outcome is final.
    statistics: Option<Statistics>,
    trace_hash: TraceHash,
    /// The stages below its bound that are still to come, last first.
    stages: Vec<u64>,
}

impl Consumer {
    /// Takes stock at each stage up to `end`, and at the bound. It stops at a stage whose verdict is firm.
    fn reach(&mut self, end: u64, curve: &Curve, bad_primes: &[u32]) {
        let Some(statistics) = &self.statistics else {
            return;
        };
        while let Some(stage) = self.stages.pop_if(|stage| *stage <= end) {
            if statistics.conclusion().is_firm {
                self.outcome.bound = stage;
                self.stages.clear();
            }
        }
        let bound = self.outcome.bound;
        if bound <= end {
            self.outcome.summary = statistics.summary(bound);
            self.outcome.bad_primes = bad_primes
                .iter()
                .copied()
                .filter(|&p| u64::from(p) < bound)
                .collect();
            self.outcome.trace_hash =
                std::mem::take(&mut self.trace_hash).finish(curve, bad_primes, bound);
            self.outcome.status = Status::Complete;
            self.statistics = None;
        }
    }
}

pub(super) struct Computation {
    /// None if the equations are not those of a curve.
    pub curve: Option<Curve>,
    consumers: Vec<Consumer>,
    /// All primes below this have been taken.
    pub reached: u64,
    bad_primes: Vec<u32>,
    /// Whether finding it has failed.
    lacks_l_function: bool,
    pub stopwatch: Stopwatch,
}

fn describe_equations(equations: &Equations, outcome: &mut Outcome) {
    match equations {
        Equations::Cover { f, g } => {
            outcome.f = Some(f.to_text(true));
            outcome.g = Some(g.to_text(true));
        }
        Equations::Hyperelliptic { .. } => outcome.equation = Some(equations.to_string()),
    }
}

fn describe_conic(points: ConicPoints, outcome: &mut Outcome) {
    let pointless = match points {
        ConicPoints::Exist => "no",
        ConicPoints::Unknown => "unknown",
        ConicPoints::Obstructed { places, complete } => {
            outcome.obstructions = Some(places.join(",") + if complete { "" } else { ",unknown" });
            "yes"
        }
    };
    outcome.pointless = Some(pointless.into());
}

fn describe_witnesses(witnesses: [LPolynomial; 2], outcome: &mut Outcome) {
    let [first, second] = witnesses.map(|witness| {
        let [a1, a2, a3] = witness.coefficients();
        format!("[{a1}, {a2}, {a3}] at {}", witness.p())
    });
    outcome.status = Status::Generic;
    outcome.message = Some(format!("[a1, a2, a3] is {first} and {second}"));
    outcome.witnesses = witnesses.map(|witness| witness.p()).into();
    outcome.summary.identification =
        Some(Identification::proved_generic(outcome.witnesses.clone()));
}

fn moduli_digest(curve: &Curve) -> String {
    let invariants = curve
        .moduli()
        .map(|invariant| invariant.to_string_radix(16));
    Key::of(invariants.join(",")).to_string()
}

/// Fills in what can be said with no statistics: the equations, the conic, and perhaps that the curve is generic.
fn examine(
    candidate: &Candidate,
    screen: bool,
    options: &Options,
    outcome: &mut Outcome,
) -> Result<Curve> {
    let equations = candidate.equations()?;
    describe_equations(&equations, outcome);
    let curve = Curve::new(equations)?;
    outcome.moduli = Some(moduli_digest(&curve));
    describe_conic(curve.conic_points(), outcome);
    if screen && let Some(witnesses) = curve.prove_generic(options)? {
        describe_witnesses(witnesses, outcome);
    }
    Ok(curve)
}

impl Computation {
    /// The candidates must have the same equations.
    pub fn new(survey: &Survey, candidates: &[Candidate], options: &Options) -> Self {
        let mut shared = Outcome::default();
        let curve = examine(&candidates[0], survey.screen, options, &mut shared);
        if let Err(error) = &curve {
            shared.status = if matches!(error, Error::Singular(_)) {
                Status::Singular
            } else {
                Status::Failed
            };
            shared.message = Some(error.to_string());
        }
        let unscreened = curve
            .as_ref()
            .ok()
            .filter(|_| shared.status != Status::Generic);

        let mut consumers = Vec::new();
        for Candidate { entry, .. } in candidates {
            let field = entry.field.as_ref().map(NumberField::to_string);
            consumers.push(Consumer {
                outcome: Outcome {
                    field,
                    bound: entry.bound,
                    ..shared.clone()
                },
                statistics: unscreened
                    .map(|curve| Statistics::of_curve(curve, entry.field.clone())),
                trace_hash: TraceHash::default(),
                stages: survey
                    .stages
                    .iter()
                    .rev()
                    .copied()
                    .filter(|&stage| stage < entry.bound)
                    .collect(),
            });
        }
        Self {
            curve: curve.ok(),
            consumers,
            reached: 0,
            bad_primes: Vec::new(),
            lacks_l_function: false,
            stopwatch: Stopwatch::default(),
        }
    }

    /// Ends at this bound if it is a stage, and else at no stage, whatever the verdicts are.
    pub fn end_at_stage(&mut self, bound: u64) {
        for consumer in &mut self.consumers {
            if consumer.statistics.is_some() && consumer.stages.contains(&bound) {
                consumer.outcome.bound = bound;
            }
            consumer.stages.clear();
        }
    }

    /// The bound to compute to next: the next stage, or else the highest bound. None when all is done.
    pub fn target(&self) -> Option<u64> {
        let unfinished = || {
            self.consumers
                .iter()
                .filter(|consumer| consumer.statistics.is_some())
        };
        let next_stage = unfinished()
            .filter_map(|consumer| consumer.stages.last().copied())
            .min();
        next_stage.or_else(|| unfinished().map(|consumer| consumer.outcome.bound).max())
    }

    /// Whether no stage is left that could end the curve early.
    pub fn is_past_stages(&self) -> bool {
        let unfinished = self
            .consumers
            .iter()
            .filter(|consumer| consumer.statistics.is_some());
        unfinished
            .into_iter()
            .all(|consumer| consumer.stages.is_empty())
    }

    /// Takes the results for the primes from `reached` to `end`.
    pub fn take(&mut self, polynomials: &[LPolynomial], bad_primes: &[u32], end: u64) {
        let Some(curve) = &self.curve else { return };
        stop_if_asked();
        self.bad_primes.extend(bad_primes);
        self.stopwatch.time(Stage::Statistics, || {
            for consumer in &mut self.consumers {
                for polynomial in polynomials {
                    consumer.reach(polynomial.p().into(), curve, &self.bad_primes);
                    let Some(statistics) = &mut consumer.statistics else {
                        break;
                    };
                    statistics.push(polynomial);
                    consumer.trace_hash.push(polynomial);
                }
                consumer.reach(end, curve, &self.bad_primes);
            }
        });
        self.reached = end;
    }

    /// Takes each batch of a stream, and then hands it to `after_batch`. The stream may start
    /// before `reached`, as one from a checkpoint does.
    pub fn follow<E: From<Error>>(
        &mut self,
        mut stream: LPolynomials,
        mut after_batch: impl FnMut(Batch, &Self, &LPolynomials) -> Result<(), E>,
    ) -> Result<(), E> {
        while let Some(mut batch) = stream.next().transpose()? {
            if batch.end > self.reached {
                batch
                    .polynomials
                    .retain(|polynomial| u64::from(polynomial.p()) >= self.reached);
                batch.bad_primes.retain(|&p| u64::from(p) >= self.reached);
                self.take(&batch.polynomials, &batch.bad_primes, batch.end);
                after_batch(batch, self, &stream)?;
            } else if batch.end == self.reached && batch.polynomials.is_empty() {
                // A pass on its way to its first prime may still want a checkpoint.
                after_batch(batch, self, &stream)?;
            }
        }
        self.stopwatch.add(stream.timings());
        Ok(())
    }

    /// Computes until all is done or `bound` is reached, and shows the L-polynomials to `inspect`.
    pub fn advance_to(
        &mut self,
        bound: u64,
        options: &Options,
        mut inspect: impl FnMut(&[LPolynomial]),
    ) -> Result<()> {
        while self.reached < bound
            && let Some(target) = self.target()
            && let Some(curve) = &self.curve
        {
            let stream = curve.l_polynomials(self.reached..target.min(bound), options)?;
            self.follow::<Error>(stream, |batch, _, _| {
                inspect(&batch.polynomials);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Gives the complete candidates their L-function, if the survey asks for that.
    pub fn add_l_function(&mut self, survey: &Survey, compute: &Options) -> Result<()> {
        let outcomes = self
            .consumers
            .iter_mut()
            .map(|consumer| &mut consumer.outcome);
        let complete: Vec<&mut Outcome> = outcomes
            .filter(|outcome| outcome.status == Status::Complete)
            .collect();
        let (Some(limit), Some(curve), false) =
            (survey.conductor_limit, &self.curve, complete.is_empty())
        else {
            return Ok(());
        };
        let options = LFunctionOptions {
            compute: *compute,
            limit,
            ..LFunctionOptions::default()
        };
        let found = curve.l_function(&options, &());
        self.lacks_l_function = found.is_err();
        let stored = StoredLFunction::of(&found?);
        for outcome in complete {
            outcome.l_function = stored.clone();
        }
        Ok(())
    }

    /// The outcomes, in the order of the candidates. Any that is not final has failed with this error.
    pub fn outcomes(self, error: Option<&Error>) -> impl Iterator<Item = Outcome> {
        self.consumers.into_iter().map(move |consumer| match error {
            Some(error) if consumer.statistics.is_some() || self.lacks_l_function => Outcome {
                status: Status::Failed,
                message: Some(error.to_string()),
                summary: Summary::default(),
                ..consumer.outcome
            },
            _ => consumer.outcome,
        })
    }
}
