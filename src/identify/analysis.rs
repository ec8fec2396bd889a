//! Taking primes until the group is settled.

use super::doubts;
use crate::arith::primes::BOUND_LIMIT;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lpoly::{LPolynomial, LPolynomials, Options};
use crate::sato_tate::{Group, Identification, NumberField, Statistics, Summary, Verdict};
use serde::{Deserialize, Serialize};

/// The first bound. Its 563 odd primes decide nearly every curve, and give moments to a digit or two.
const FIRST_BOUND: u64 = 1 << 12;
/// Each bound is this many times the last. A new bound repeats part of the work, so steps are long.
const BOUND_STEP: u64 = 4;
/// It takes seconds to get here, and no curve with a group of order up to 432 should need more.
const LAST_BOUND: u64 = 1 << 20;

/// Choices for [`Curve::identify`] and [`identify`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct IdentifyOptions {
    /// How to compute the L-polynomials.
    pub compute: Options,
    /// Use just the primes below this. None takes as many as are needed.
    pub bound: Option<u64>,
    /// The base field. None for Q.
    pub field: Option<NumberField>,
}

/// What the L-polynomials of one abelian threefold say.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The equations, if they are known.
    pub equations: Option<String>,
    /// The polynomial of the base field. None over Q.
    pub field: Option<String>,
    /// All primes that were used are below this.
    pub bound: u64,
    /// The verdict and its reason.
    pub identification: Identification,
    /// The moments and the densities.
    pub summary: Summary,
}

impl Analysis {
    fn new(
        statistics: &Statistics,
        identification: Identification,
        bound: u64,
        options: &IdentifyOptions,
    ) -> Self {
        Self {
            equations: None,
            field: options.field.as_ref().map(NumberField::to_string),
            bound,
            summary: statistics.summary_with(identification.clone(), bound),
            identification,
        }
    }

    /// The best consistent group.
    pub fn group(&self) -> Option<&'static Group> {
        self.identification.group()
    }
}

#[cfg(feature = "tables")]
impl crate::store::Record {
    /// What a survey found for this candidate. It fails for one that is singular or has failed.
    pub fn analysis(&self) -> Result<Analysis> {
        let outcome = &self.outcome;
        let Some(identification) = outcome.identification() else {
            return Err(Error::input(format!(
                "the curve {} has no statistics: {}",
                crate::wording::quoted(&self.curve),
                outcome
                    .message
                    .as_deref()
                    .unwrap_or(outcome.status.as_str())
            )));
        };
        Ok(Analysis {
            equations: Some(outcome.equations()),
            field: outcome.field.clone(),
            bound: outcome.bound,
            identification: identification.clone(),
            summary: outcome.summary.clone(),
        })
    }
}

impl Curve {
    /// Finds the Sato–Tate group. Unless a bound is given, it is raised until the verdict is firm
    /// and the field of the endomorphisms is found, up to 2^20.
    pub fn identify(&self, options: &IdentifyOptions) -> Result<Analysis> {
        self.identify_with(options, |_| Ok(()))
    }

    /// As [`Curve::identify`]. After each batch of primes `watch` sees their stream, and may stop it with an error.
    pub fn identify_with(
        &self,
        options: &IdentifyOptions,
        mut watch: impl FnMut(&LPolynomials) -> Result<()>,
    ) -> Result<Analysis> {
        let mut statistics = Statistics::of_curve(self, options.field.clone());
        let mut reached = 0;
        let mut bound = options.bound.unwrap_or(FIRST_BOUND);
        loop {
            let mut stream = self.l_polynomials(reached..bound, &options.compute)?;
            while let Some(batch) = stream.next().transpose()? {
                batch
                    .polynomials
                    .iter()
                    .for_each(|polynomial| statistics.push(polynomial));
                watch(&stream)?;
            }
            reached = bound;
            bound = (reached * BOUND_STEP).min(BOUND_LIMIT);

            let conclusion = statistics.conclusion();
            let is_settled = conclusion.is_firm && !conclusion.field_needs_primes;
            if is_settled
                || options.bound.is_some()
                || bound > LAST_BOUND
                || self.memory_for(reached..bound, &options.compute)? > options.compute.memory
            {
                return Ok(Analysis {
                    equations: Some(self.to_string()),
                    ..Analysis::new(&statistics, conclusion.identification, reached, options)
                });
            }
        }
    }
}

/// Finds the Sato–Tate group of any abelian threefold over Q, from its L-polynomials at increasing
/// good primes. Whatever is proved is conditional on them, and the reason says so.
pub fn identify(polynomials: &[LPolynomial], options: &IdentifyOptions) -> Result<Analysis> {
    if let Some([first, second]) = polynomials.array_windows().find(|[a, b]| a.p() >= b.p()) {
        return Err(Error::input(format!(
            "the primes must increase, but {} comes after {}",
            second.p(),
            first.p()
        )));
    }
    let below = options.bound.unwrap_or(u64::MAX);
    let used = &polynomials[..polynomials.partition_point(|l| u64::from(l.p()) < below)];
    let Some(last) = used.last() else {
        return Err(Error::input(
            "there is no L-polynomial at an odd prime below the bound",
        ));
    };
    let mut statistics = Statistics::new(options.field.clone());
    used.iter()
        .for_each(|polynomial| statistics.push(polynomial));

    let mut identification = statistics.identification();
    if let Some(objection) = doubts::objection(used, options.field.as_ref(), &identification) {
        identification = objection;
    } else if let Some(warning) =
        doubts::gaps(used).filter(|_| identification.verdict != Verdict::Proved)
    {
        identification.reason += &format!(" {warning}");
    }
    identification.reason += if identification.verdict == Verdict::Proved {
        " The proof is conditional on the given L-polynomials, which were not computed here."
    } else {
        " What is proved is conditional on the given L-polynomials, which were not computed here."
    };
    Ok(Analysis::new(
        &statistics,
        identification,
        u64::from(last.p()) + 1,
        options,
    ))
}
