//! Regenerating results from their manifest, and finding the first difference.

use super::candidates::Candidate;
use super::computation::Computation;
use super::run::{Observer, RunOptions};
use super::{Survey, workers};
use crate::curve::parse::quoted;
use crate::error::{Error, Result};
use crate::lpoly::{LPolynomial, Options};
use crate::store::{Record, Results};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// What to verify, and how.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The method, and the memory limit for the whole check.
    pub compute: Options,
    /// How many candidates to check, chosen at random. None for all.
    pub sample: Option<u64>,
    /// The seed of that choice.
    pub seed: u64,
    /// Check only the L-polynomials below this, and statistics only where the bound is no higher.
    pub below: Option<u64>,
}

/// What [`verify`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// The candidates that were computed again.
    pub candidates: u64,
    /// The L-polynomials that were compared.
    pub polynomials: u64,
    /// Each damaged table, and then the first difference. Empty if all agrees.
    pub differences: Vec<String>,
}

/// A candidate with what the tables hold for it.
struct Check<'s> {
    candidate: Candidate<'s>,
    record: Record,
    stored: Vec<LPolynomial>,
}

fn first_difference(stored: &[LPolynomial], computed: &[LPolynomial]) -> Option<String> {
    let at = (0..stored.len().max(computed.len())).find(|&i| stored.get(i) != computed.get(i))?;
    let p = stored.get(at).into_iter().chain(computed.get(at)).map(LPolynomial::p).min()?;
    let show = |list: &[LPolynomial]| {
        list.get(at).filter(|l| l.p() == p).map_or("nothing".into(), |l| format!("{:?}", l.coefficients()))
    };
    Some(format!("differs at p = {p}: the table has {}, and [a1, a2, a3] computes to {}", show(stored), show(computed)))
}

fn differing_part(stored: &Record, computed: &Record) -> Option<&'static str> {
    let (a, b) = (&stored.outcome.summary, &computed.outcome.summary);
    let sorted = |record: &Record| record.parameters.iter().cloned().collect::<BTreeMap<_, _>>();
    let parts = [
        (stored.outcome.bad_primes == computed.outcome.bad_primes, "bad primes"),
        (a.moments == b.moments, "moments"),
        (a.densities == b.densities, "densities"),
        (a.identification == b.identification, "matches"),
        (a.histograms == b.histograms && a.snapshots == b.snapshots, "histograms or convergence"),
        (
            stored.outcome == computed.outcome
                && stored.expect == computed.expect
                && sorted(stored) == sorted(computed),
            "row of curves.parquet",
        ),
    ];
    parts.into_iter().find(|(same, _)| !same).map(|(_, part)| part)
}

impl Survey {
    /// The number of L-polynomials compared, and the difference if there is one.
    fn check(&self, mut check: Check, options: &VerifyOptions) -> Result<(usize, Option<String>)> {
        let mut computation = Computation::new(self, std::slice::from_ref(&check.candidate), &options.compute);
        let (mut computed, below) = (Vec::new(), options.below.filter(|&below| below < check.record.outcome.bound));
        let mut part = None;
        if let Some((below, curve)) = below.filter(|_| computation.target().is_some()).zip(computation.curve.as_ref()) {
            check.stored.retain(|l| u64::from(l.p()) < below);
            for batch in curve.l_polynomials(0..below, &options.compute)? {
                computed.extend(batch?.polynomials);
            }
        } else {
            computation.advance(u64::MAX, &options.compute, |polynomials| computed.extend(polynomials))?;
            part = computation
                .outcomes(None)
                .find_map(|outcome| differing_part(&check.record, &check.candidate.record(outcome)));
        }
        let difference = first_difference(&check.stored, if self.keep_lpolys { &computed } else { &[] });
        Ok((check.stored.len(), difference.or(part.map(|part| format!("differs in its {part}")))))
    }
}

/// Computes the results in a folder again from its manifest alone, and compares.
pub fn verify(dir: &Path, options: &VerifyOptions, observer: &dyn Observer) -> Result<Verification> {
    let results = Results::unchecked(dir)?;
    let (survey, shard) = (Survey::recorded(&results.manifest.survey, dir)?, results.manifest.shard);
    if options.below.is_some_and(|below| below <= 3 || !survey.keep_lpolys) {
        return Err(Error::input(
            "the folder has no L-polynomials below --below, so there would be nothing to compare",
        ));
    }
    let budget = survey.budget(&RunOptions { compute: options.compute, shard, ..RunOptions::default() })?;
    let options = &VerifyOptions { compute: Options { memory: budget.each, ..options.compute }, ..*options };
    let mut differences: Vec<_> = results.damage().iter().chain(&results.strays()).map(Error::to_string).collect();
    let mut records = match results.records() {
        Err(_) if !differences.is_empty() => return Ok(Verification { differences, ..Verification::default() }),
        records => records?,
    };

    let mut left = survey.count_in(shard);
    let mut wanted = options.sample.map_or(left, |sample| sample.min(left));
    observer.begin(wanted);
    let (mut rows, mut rng) = (results.l_polynomials(), fastrand::Rng::with_seed(options.seed));
    let mut read = |candidate: &Candidate| {
        let record = records
            .next()
            .transpose()?
            .filter(|record| (&record.curve, record.index) == (&candidate.name, candidate.index));
        let record = record.ok_or_else(|| {
            Error::failure(format!("curve {} is not in its place in the tables", quoted(&candidate.name)))
        })?;
        // Each set of that many candidates is equally likely.
        let (chosen, mut stored) = (rng.u64(..left) < wanted, Vec::new());
        (left, wanted) = (left - 1, wanted - u64::from(chosen));
        while let more @ [_, ..] = &rows.more_of(&record.curve)?[..] {
            stored.extend(more.iter().filter(|_| chosen));
        }
        Ok(chosen.then_some((record, stored)))
    };
    let checks = survey.candidates(shard).filter_map(|candidate| match read(&candidate) {
        Ok(found) => found.map(|(record, stored)| Ok(Check { candidate, record, stored })),
        Err(error) => Some(Err(error)),
    });

    let (candidates, polynomials, found) = (AtomicU64::new(0), AtomicU64::new(0), Mutex::new(BTreeMap::new()));
    let stopped = workers::for_each(budget.workers, checks, |check: Result<Check>| {
        let check = check?;
        let (index, name) = (check.record.index, format!("curve {}", quoted(&check.record.curve)));
        let (compared, difference) = survey.check(check, options).map_err(|error| error.within(&name))?;
        candidates.fetch_add(1, Relaxed);
        polynomials.fetch_add(compared as u64, Relaxed);
        observer.advance(1.0);
        let Some(difference) = difference else { return Ok(()) };
        found.lock().unwrap_or_else(PoisonError::into_inner).insert(index, format!("{name} {difference}"));
        Err(Error::failure(difference))
    });
    // Jobs start in order and all that started have ended, so the least index is the first.
    let first = found.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().next();
    let extra = || records.next().map(|_| "the tables hold more curves than the survey".into());
    differences.extend(first.or(stopped.err().map(|error| error.to_string())).or_else(extra));
    Ok(Verification { candidates: candidates.into_inner(), polynomials: polynomials.into_inner(), differences })
}
