//! From one set of equations to the outcome of each candidate that has them.

use super::Survey;
use super::candidates::Candidate;
use crate::curve::{ConicPoints, Curve};
use crate::error::{Error, Result};
use crate::lpoly::{LPolynomial, Options, prove_generic};
use crate::sato_tate::{Identification, Statistics};
use crate::stopwatch::Stage;
use crate::store::{Outcome, Status};

/// One candidate's share of the stream of L-polynomials.
struct View {
    outcome: Outcome,
    /// None once the outcome is final.
    statistics: Option<Statistics>,
    /// The bounds at which it may stop, last first.
    stops: Vec<u64>,
}

impl View {
    /// Takes stock at every stop up to `end`: the final bound, or a stage at which the group is decided.
    fn reach(&mut self, end: u64, bad_primes: &[u32]) {
        while let Some(bound) = self.stops.pop_if(|stop| *stop <= end) {
            let stops_here =
                |statistics: &mut Statistics| self.stops.is_empty() || statistics.identification().verdict.is_decided();
            if let Some(statistics) = self.statistics.take_if(stops_here) {
                self.outcome.summary = statistics.summary(bound);
                self.outcome.bad_primes = bad_primes.iter().copied().filter(|&p| u64::from(p) < bound).collect();
                (self.outcome.bound, self.outcome.status) = (bound, Status::Complete);
                self.stops.clear();
            }
        }
    }
}

pub(super) struct Computation {
    /// None if the equations are not those of a curve.
    pub curve: Option<Curve>,
    views: Vec<View>,
    /// All primes below this have been taken.
    pub reached: u64,
    pub bad_primes: Vec<u32>,
}

/// What can be said with no statistics: the equations, the conic, and perhaps that the curve is generic.
fn examine(candidate: &Candidate, screen: bool, options: &Options, outcome: &mut Outcome) -> Result<Curve> {
    let equations = candidate.equations()?;
    [outcome.f, outcome.g, outcome.equation] = equations.texts();
    let curve = Curve::new(equations)?;
    let (pointless, obstructions) = match curve.conic_points() {
        ConicPoints::Exist => ("no", None),
        ConicPoints::Unknown => ("unknown", None),
        ConicPoints::Obstructed { places, complete } => {
            ("yes", Some(places.join(",") + if complete { "" } else { ",unknown" }))
        }
    };
    (outcome.pointless, outcome.obstructions) = (Some(pointless.into()), obstructions);
    if let Some(witnesses) = if screen { prove_generic(&curve, options.backend)? } else { None } {
        let [first, second] = witnesses.map(|l| format!("{:?} at {}", l.coefficients(), l.p()));
        outcome.message = Some(format!("[a1, a2, a3] is {first} and {second}"));
        (outcome.status, outcome.witnesses) = (Status::Generic, witnesses.map(|l| l.p()).into());
        outcome.summary.identification = Some(Identification::proved_generic());
    }
    Ok(curve)
}

impl Computation {
    pub fn new(survey: &Survey, candidates: &[Candidate], options: &Options) -> Self {
        let mut shared = Outcome::default();
        let curve = examine(&candidates[0], survey.screen, options, &mut shared).inspect_err(|error| {
            shared.status = if matches!(error, Error::Singular(_)) { Status::Singular } else { Status::Failed };
            shared.message = Some(error.to_string());
        });
        let is_open = curve.is_ok() && shared.status != Status::Generic;
        let view = |Candidate { entry, .. }: &Candidate| {
            let stages = survey.stages.iter().rev().copied().filter(|&stage| stage < entry.bound);
            View {
                outcome: Outcome {
                    field: entry.field.as_ref().map(|field| field.to_string()),
                    bound: entry.bound,
                    ..shared.clone()
                },
                statistics: is_open.then(|| Statistics::new(entry.field.clone())),
                stops: [entry.bound].into_iter().chain(stages).filter(|_| is_open).collect(),
            }
        };
        Self { views: candidates.iter().map(view).collect(), curve: curve.ok(), reached: 0, bad_primes: Vec::new() }
    }

    /// The bound to compute to next: the next stage, or else the highest bound. None when all is done.
    pub fn target(&self) -> Option<u64> {
        let stage = self.views.iter().filter_map(|view| view.stops.get(1..)?.last()).min();
        stage.or_else(|| self.views.iter().filter_map(|view| view.stops.first()).max()).copied()
    }

    /// Takes the results for the primes from `reached` to `end`.
    pub fn take(&mut self, polynomials: &[LPolynomial], bad_primes: &[u32], end: u64) {
        self.bad_primes.extend(bad_primes);
        Stage::Statistics.time(|| {
            for view in &mut self.views {
                for polynomial in polynomials {
                    view.reach(polynomial.p().into(), &self.bad_primes);
                    view.statistics.iter_mut().for_each(|statistics| statistics.push(polynomial));
                }
                view.reach(end, &self.bad_primes);
            }
        });
        self.reached = end;
    }

    /// Computes through every target up to `most`, and shows each run of L-polynomials to `inspect`.
    pub fn advance(&mut self, most: u64, options: &Options, mut inspect: impl FnMut(&[LPolynomial])) -> Result<()> {
        while let Some((curve, target)) = self.curve.as_ref().zip(self.target().filter(|&target| target <= most)) {
            for batch in curve.l_polynomials(self.reached..target, options)? {
                let batch = batch?;
                inspect(&batch.polynomials);
                self.take(&batch.polynomials, &batch.bad_primes, batch.end);
            }
        }
        Ok(())
    }

    /// The outcomes, in the order of the candidates. Any that is not final has failed with this error.
    pub fn outcomes(self, error: Option<&Error>) -> impl Iterator<Item = Outcome> {
        self.views.into_iter().map(move |view| match view.statistics {
            Some(_) => Outcome { message: error.map(Error::to_string), ..view.outcome },
            None => view.outcome,
        })
    }
}
