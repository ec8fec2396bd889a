//! Copying the tables of a folder into a journal, as far as they can be trusted.

use super::definition::Survey;
use super::scope::Scope;
use crate::curve::Curve;
use crate::error::Result;
use crate::lpoly::{LPolynomial, Options};
use crate::sato_tate::{NumberField, Statistics};
use crate::store::{
    Detail, Inspection, Journal, Key, LPolynomialRows, Manifest, Outcome, Retention, Segment,
    Status, Versions,
};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Stored L-polynomials at the start of a curve that are counted again, where its equations are in doubt.
const SPOT_CHECKS: usize = 8;

/// Which results to copy.
pub(super) enum Wanted {
    /// All but the failures, which are to be tried again.
    Successes,
    Everything,
    Only(Needs),
}

/// What a run has yet to find, by the keys of the journal.
#[derive(Default)]
pub(super) struct Needs {
    /// Of candidates, and of the blocks of sieves.
    pub outcomes: BTreeSet<Key>,
    /// The highest bound of each curve.
    pub curves: BTreeMap<Key, u64>,
}

impl Wanted {
    pub fn includes_outcome(&self, key: Key, status: Status) -> bool {
        match self {
            Self::Everything => true,
            Self::Successes => status != Status::Failed,
            Self::Only(needs) => status != Status::Failed && needs.outcomes.contains(&key),
        }
    }

    /// Whether it includes any primes of a curve from `start` on.
    pub fn includes_primes(&self, curve: Key, start: u64) -> bool {
        match self {
            Self::Only(needs) => needs.curves.get(&curve).is_some_and(|&bound| start < bound),
            _ => true,
        }
    }
}

pub(super) struct Import<'a> {
    pub dir: &'a Path,
    pub manifest: Option<&'a Manifest>,
    pub journal: &'a Journal,
    pub wanted: &'a Wanted,
}

/// A curve whose L-polynomials come next in the table.
struct Owner<'a> {
    name: &'a str,
    equations: String,
    /// The bound that its rows are known to reach.
    bound: Option<u64>,
    /// Whether the equations come from the same run as the rows for certain.
    is_certain: bool,
}

impl Import<'_> {
    /// Returns whether the intact files of L-polynomials were copied, and so may be replaced.
    pub fn run(&self, tables: &mut Inspection) -> Result<bool> {
        if tables.has_unlisted() {
            tables.admit_unlisted(agree_with_each_other)?;
        }
        let mut rows = tables.l_polynomials()?;
        let mut is_whole = true;

        let whole_records = tables.records(Detail::Everything)?;
        let has_outcomes = whole_records.is_some();
        if let Some(records) = if has_outcomes {
            whole_records
        } else {
            tables.records(Detail::Curves)?
        } {
            let sieves = self.manifest.map_or(&[][..], |manifest| &manifest.sieves);
            let mut indices = Vec::new();
            for record in records {
                let record = record?;
                if !sieves.is_empty() {
                    indices.push(record.index);
                }
                let outcome = &record.outcome;
                let versions = self.versions(Some(outcome));
                let bound = tables.has_all_parts().then_some(outcome.bound);
                let owner = Owner {
                    name: &record.curve,
                    equations: outcome.equations(),
                    bound,
                    is_certain: true,
                };
                self.copy_polynomials(&mut rows, &owner, versions)?;
                let key = versions.outcome_key(record.key);
                if has_outcomes
                    && self.wanted.includes_outcome(key, outcome.status)
                    && !self.journal.has_outcome(key)
                {
                    self.journal.add_outcome(key, outcome)?;
                }
            }
            let shard = self.manifest.and_then(|manifest| manifest.shard);
            let is_wanted = |key| self.wanted.includes_outcome(key, Status::Complete);
            for sieve in sieves {
                sieve.restore_blocks(shard, &indices, is_wanted, self.journal)?;
            }
        } else if let Some(manifest) = self.manifest
            && let Ok(survey) = Survey::recorded(&manifest.survey, self.dir)
        {
            // Without the table of curves, the survey in the manifest says whose rows they are.
            for candidate in survey.candidates(&Scope::before_sieve(manifest.shard)) {
                let equations = candidate.equations_text();
                let owner = Owner {
                    name: &candidate.name,
                    equations,
                    bound: None,
                    is_certain: false,
                };
                is_whole &= self.copy_polynomials(&mut rows, &owner, self.versions(None))?;
            }
        }
        Ok(is_whole && rows.at_end()?)
    }

    /// Without a manifest, a verdict shows its version by whether it has a reason.
    fn versions(&self, outcome: Option<&Outcome>) -> Versions {
        let verdict = outcome.and_then(Outcome::identification);
        match self.manifest {
            Some(manifest) => manifest.versions,
            None if verdict.is_some_and(|found| found.reason.is_empty()) => Versions::FIRST,
            None => Versions::WITH_REASONS,
        }
    }

    /// Returns false if the rows are not those of this curve.
    fn copy_polynomials(
        &self,
        rows: &mut LPolynomialRows,
        owner: &Owner,
        versions: Versions,
    ) -> Result<bool> {
        let key = versions.curve_key(&owner.equations);
        let mut next = rows.more_of(owner.name)?;
        let is_theirs = owner.is_certain
            || next
                .as_ref()
                .is_none_or(|first| belong_to(&owner.equations, &first.polynomials));
        let mut start = 0;
        while let Some(current) = next {
            next = rows.more_of(owner.name)?;
            let polynomials = current.polynomials;
            if current.follow_gap {
                start = polynomials[0].p().into();
            }
            let after_last = u64::from(polynomials[polynomials.len() - 1].p()) + 1;
            let end = if next.is_none() {
                owner.bound.unwrap_or(after_last)
            } else {
                after_last
            };
            if is_theirs && self.wanted.includes_primes(key, start) {
                self.journal.add_segment(
                    key,
                    &Segment {
                        range: start..end,
                        polynomials,
                    },
                    Retention::Lasting,
                )?;
            }
            start = end;
        }
        Ok(is_theirs)
    }
}

/// Whether the first few of some L-polynomials, and the last, are those of these equations.
fn belong_to(equations: &str, polynomials: &[LPolynomial]) -> bool {
    let Ok(curve) = Curve::from_equation(equations) else {
        return false;
    };
    polynomials
        .iter()
        .take(SPOT_CHECKS)
        .chain(polynomials.last())
        .all(|stored| {
            curve
                .l_polynomial(stored.p(), &Options::default())
                .is_ok_and(|computed| computed == Some(*stored))
        })
}

/// Whether the stored statistics follow, bit for bit, from the stored L-polynomials, and those from
/// the stored equations. No altered row survives that, so it can stand in for the digests of a lost manifest.
fn agree_with_each_other(tables: &Inspection) -> Result<bool> {
    let Some(records) = tables.records(Detail::Everything)? else {
        return Ok(false);
    };
    let mut rows = tables.l_polynomials()?;
    for record in records {
        let record = record?;
        let outcome = &record.outcome;
        let Ok(field) = outcome
            .field
            .as_deref()
            .map(str::parse::<NumberField>)
            .transpose()
        else {
            return Ok(false);
        };
        let mut statistics = Statistics::new(field);
        let mut last_prime = 0;
        while let Some(more) = rows.more_of(&record.curve)? {
            let is_start = last_prime == 0;
            for polynomial in &more.polynomials {
                if polynomial.p() <= last_prime
                    || u64::from(polynomial.p()) >= outcome.bound
                    || !polynomial.is_weil()
                {
                    return Ok(false);
                }
                last_prime = polynomial.p();
                statistics.push(polynomial);
            }
            if is_start && !belong_to(&outcome.equations(), &more.polynomials) {
                return Ok(false);
            }
        }
        if last_prime > 0 {
            let computed = statistics.summary(outcome.bound);
            if computed.moments != outcome.summary.moments
                || computed.histograms != outcome.summary.histograms
            {
                return Ok(false);
            }
        }
    }
    rows.at_end()
}
