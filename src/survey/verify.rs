//! Regenerating results from their manifest, and finding the first difference.

use super::budget::Demand;
use super::candidates::{Candidate, Share};
use super::computation::Computation;
use super::definition::Survey;
use super::workers;
use crate::error::{Error, Result};
use crate::lpoly::{LPolynomial, Options, effort};
use crate::observer::Observer;
use crate::store::{Detail, LPolynomialRows, Record, Records, Results, Versions};
use crate::wording::quoted;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// What to verify, and how.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The method, and the memory limit for the whole check.
    pub compute: Options,
    /// How many candidates to check, and how many members of each sieve, chosen at random. None for all.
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
    /// The members that were sieved again.
    pub sieved: u64,
    /// Each damaged table, and then the first difference. Empty if all agrees.
    pub differences: Vec<String>,
}

/// A candidate with what the tables hold for it.
struct Claim<'s> {
    candidate: Candidate<'s>,
    record: Record,
    polynomials: Vec<LPolynomial>,
    /// Whether the verdict was made by an older method, and so is not compared.
    has_old_verdict: bool,
}

/// Walks the tables beside the survey, and draws the sample.
struct ClaimReader {
    records: Records,
    rows: LPolynomialRows,
    below: u64,
    rng: fastrand::Rng,
    unread: u64,
    still_wanted: u64,
    has_old_verdicts: bool,
}

impl ClaimReader {
    /// Reads the next candidate's rows. None if it is not in the sample.
    fn read<'s>(&mut self, candidate: Candidate<'s>) -> Result<Option<Claim<'s>>> {
        let record = match self.records.next().transpose()? {
            Some(record) if record.curve == candidate.name && record.index == candidate.index => {
                record
            }
            _ => {
                let name = quoted(&candidate.name);
                return Err(Error::failure(format!(
                    "curve {name} is not in its place in the tables"
                )));
            }
        };
        // Selection sampling: each set of that many candidates is equally likely.
        let is_chosen = self.rng.u64(..self.unread) < self.still_wanted;
        self.unread -= 1;
        self.still_wanted -= u64::from(is_chosen);

        let mut polynomials = Vec::new();
        while let Some(rows) = self.rows.more_of(&record.curve)? {
            if is_chosen {
                polynomials.extend(
                    rows.polynomials
                        .iter()
                        .filter(|l| u64::from(l.p()) < self.below),
                );
            }
        }
        Ok(is_chosen.then_some(Claim {
            candidate,
            record,
            polynomials,
            has_old_verdict: self.has_old_verdicts,
        }))
    }
}

/// Compares stored L-polynomials with computed ones as those arrive.
struct Comparison<'a> {
    unmatched: &'a [LPolynomial],
    first_difference: Option<String>,
}

impl Comparison<'_> {
    /// `computed` is None once there are no more.
    fn take(&mut self, computed: Option<&LPolynomial>) {
        let stored = self.unmatched.split_off_first();
        if self.first_difference.is_some() || stored == computed {
            return;
        }
        let p = stored
            .into_iter()
            .chain(computed)
            .map(LPolynomial::p)
            .min()
            .unwrap_or(0);
        let shown = |polynomial: Option<&LPolynomial>| match polynomial {
            Some(polynomial) if polynomial.p() == p => format!("{:?}", polynomial.coefficients()),
            _ => "nothing".into(),
        };
        self.first_difference = Some(format!(
            "differs at p = {p}: the table has {}, and [a1, a2, a3] computes to {}",
            shown(stored),
            shown(computed)
        ));
    }
}

fn differing_part(stored: &Record, computed: &Record) -> Option<&'static str> {
    let old = &stored.outcome.summary;
    let new = &computed.outcome.summary;
    let parameters = |record: &Record| {
        record
            .parameters
            .iter()
            .cloned()
            .collect::<BTreeMap<_, _>>()
    };
    let has_same_row = stored.outcome == computed.outcome
        && stored.expect == computed.expect
        && parameters(stored) == parameters(computed);
    if stored.outcome.bad_primes != computed.outcome.bad_primes {
        Some("bad primes")
    } else if old.moments != new.moments {
        Some("moments")
    } else if old.densities != new.densities {
        Some("densities")
    } else if old.identification != new.identification {
        Some("matches")
    } else if old.histograms != new.histograms || old.snapshots != new.snapshots {
        Some("histograms or convergence")
    } else if stored.outcome.l_function != computed.outcome.l_function {
        Some("L-function")
    } else if !has_same_row {
        Some("row of curves.parquet")
    } else {
        None
    }
}

impl Survey {
    /// Computes a candidate again, and says how it differs, if it does.
    fn check(
        &self,
        claim: &Claim,
        below: u64,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Option<String>> {
        let mut computation =
            Computation::new(self, std::slice::from_ref(&claim.candidate), options);
        if claim.has_old_verdict {
            computation.end_at_stage(claim.record.outcome.bound);
        }
        let mut comparison = Comparison {
            unmatched: &claim.polynomials,
            first_difference: None,
        };
        computation.advance_to(below, options, |polynomials| {
            if self.keep_lpolys {
                polynomials
                    .iter()
                    .for_each(|polynomial| comparison.take(Some(polynomial)));
            }
        })?;
        observer.add_timings(computation.stopwatch.timings());
        let mut part = None;
        if computation.target().is_none() {
            computation.add_l_function(self, options)?;
            for mut outcome in computation.outcomes(None) {
                if claim.has_old_verdict {
                    outcome.summary.identification = claim.record.outcome.identification().cloned();
                    outcome.moduli = None;
                    outcome.trace_hash = None;
                }
                part = differing_part(&claim.record, &claim.candidate.record(outcome));
            }
        }
        comparison.take(None);
        Ok(comparison
            .first_difference
            .or(part.map(|part| format!("differs in its {part}"))))
    }
}

/// What the workers have found so far.
#[derive(Default)]
struct Findings {
    candidates: u64,
    polynomials: u64,
    /// By the index of the candidate.
    differences: BTreeMap<u64, String>,
}

/// Computes the results in a folder again from its manifest alone, and compares.
pub fn verify(
    dir: &Path,
    options: &VerifyOptions,
    observer: &dyn Observer,
) -> Result<Verification> {
    let results = Results::unchecked(dir)?;
    let survey = Survey::recorded(&results.manifest.survey, results.dir())?;
    if options
        .below
        .is_some_and(|below| below <= 3 || !survey.keep_lpolys)
    {
        return Err(Error::input(
            "the folder has no L-polynomials below that bound, so there would be nothing to compare",
        ));
    }
    let mut differences: Vec<String> = results
        .damage()?
        .iter()
        .chain(&results.strays()?)
        .map(Error::to_string)
        .collect();
    let has_old_verdicts = results.manifest.versions.verdicts < Versions::CURRENT.verdicts;
    if has_old_verdicts {
        observer.note(&format!(
            "these verdicts were made by an older method, and are not compared: `satotate run {}` renews them",
            results.dir().display()
        ));
    } else if results.manifest.versions != Versions::CURRENT {
        observer.note("these results are from an earlier version of satotate, and a run would bring them up to date");
    }
    let open_tables = || {
        let scope =
            survey.scope_in_tables(&results.manifest, || results.records_with(Detail::Curves))?;
        Ok((scope, results.records()?, results.polynomial_rows()?))
    };
    let (scope, records, rows) = match open_tables() {
        Err::<_, Error>(_) if !differences.is_empty() => {
            return Ok(Verification {
                differences,
                ..Verification::default()
            });
        }
        opened => opened?,
    };
    let demand = Demand {
        below: options.below,
        holds_polynomials: survey.keep_lpolys,
        ..Demand::default()
    };
    let budget = survey.budget(&scope, &demand, &options.compute)?;
    let share = budget.share(&options.compute);

    let total = survey.count_in(&scope);
    let wanted = options.sample.map_or(total, |sample| sample.min(total));
    let below = options.below.unwrap_or(u64::MAX);
    let mut rng = fastrand::Rng::with_seed(options.seed);
    let sieves =
        survey.verify_sieves(&scope, options.sample, &mut rng, &options.compute, observer)?;
    differences.extend(sieves.difference);
    if survey.sieve_counts(&scope, &options.compute)? != results.manifest.sieves {
        differences.push("the manifest's counts of the sieve are not those of the tables".into());
    }
    let mut reader = ClaimReader {
        records,
        rows,
        below,
        rng,
        unread: total,
        still_wanted: wanted,
        has_old_verdicts,
    };
    let claims = survey
        .candidates(&scope)
        .filter_map(|candidate| reader.read(candidate).transpose());

    observer.begin(wanted);
    for Share { entry, count } in survey.shares(&scope) {
        let chosen = count as f64 * wanted as f64 / total.max(1) as f64;
        observer.expect_effort(chosen * effort::whole(entry.bound.min(below)));
    }
    let findings = Mutex::new(Findings::default());
    let ending = workers::for_each(budget.workers, claims, |claim: Result<Claim>| {
        let claim = claim?;
        let name = format!("curve {}", quoted(&claim.record.curve));
        let difference = survey
            .check(&claim, below, &share, observer)
            .map_err(|error| error.within(&name))?;
        observer.advance(1.0);
        observer.spend_effort(effort::whole(claim.candidate.entry.bound.min(below)));
        let mut findings = findings.lock().unwrap_or_else(PoisonError::into_inner);
        findings.candidates += 1;
        findings.polynomials += claim.polynomials.len() as u64;
        let Some(difference) = difference else {
            return Ok(());
        };
        findings
            .differences
            .insert(claim.record.index, format!("{name} {difference}"));
        Err(Error::failure(difference))
    });

    // Jobs start in order and all that started have ended, so the least index is the first.
    let mut findings = findings
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    if let Some((_, first)) = findings.differences.pop_first() {
        differences.push(first);
    } else if let Err(error) = ending {
        differences.push(error.to_string());
    } else if reader.records.next().is_some() || !reader.rows.at_end()? {
        differences.push("the tables hold more curves than the survey".into());
    }
    Ok(Verification {
        candidates: findings.candidates,
        polynomials: findings.polynomials,
        sieved: sieves.members,
        differences,
    })
}
