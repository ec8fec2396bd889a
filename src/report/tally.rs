//! Counts over any number of curves.

use super::numbers::{group_or_conclusion, titled_label};
use super::table::TextTable;
use crate::error::Result;
use crate::store::{Detail, Record, Results, Status};
use std::collections::BTreeMap;

pub const CAVEAT: &str =
    "Groups are statistical matches, not proofs, unless the verdict is \"proved\".";
/// Problems that are spelled out. The rest are only counted.
const MOST_EXAMPLES: usize = 20;

/// Counts of verdicts and groups, and the first few curves that went wrong.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// The curves that were counted.
    pub candidates: u64,
    /// Those whose computation failed.
    pub failures: u64,
    /// Those, and the curves that contradict what was expected.
    pub problems: u64,
    conclusions: BTreeMap<String, u64>,
    groups: BTreeMap<String, u64>,
    examples: Vec<String>,
}

fn count(counts: &mut BTreeMap<String, u64>, key: &str) {
    match counts.get_mut(key) {
        Some(count) => *count += 1,
        None => drop(counts.insert(key.into(), 1)),
    }
}

impl Tally {
    /// Counts all curves of a folder. Whole records are read only if some could be problems.
    pub(super) fn of(results: &Results) -> Result<Self> {
        if let Some(tally) = Self::of_plain_results(results)? {
            return Ok(tally);
        }
        let mut tally = Self::default();
        for record in results.records_with(Detail::Groups)? {
            tally.push(&record?);
        }
        Ok(tally)
    }

    /// None if any curve has failed or has an expectation.
    fn of_plain_results(results: &Results) -> Result<Option<Self>> {
        let mut tally = Self::default();
        for curves in results
            .curve_frames()?
            .select(&["status", "label", "verdict", "expect"])
        {
            let curves = curves?;
            if curves.column("expect")?.null_count() < curves.height() {
                return Ok(None);
            }
            let statuses = curves.column("status")?.str()?;
            for (status, verdict) in statuses.iter().zip(curves.column("verdict")?.str()?.iter()) {
                if status == Some(Status::Failed.as_str()) {
                    return Ok(None);
                }
                count(
                    &mut tally.conclusions,
                    verdict.or(status).unwrap_or_default(),
                );
            }
            for label in curves.column("label")?.str()?.iter().flatten() {
                count(&mut tally.groups, label);
            }
            tally.candidates += curves.height() as u64;
        }
        Ok(Some(tally))
    }

    /// Counts one more curve.
    pub fn push(&mut self, record: &Record) {
        let outcome = &record.outcome;
        self.candidates += 1;
        self.failures += u64::from(outcome.status == Status::Failed);
        count(&mut self.conclusions, outcome.conclusion());
        if let Some(group) = outcome.group() {
            count(&mut self.groups, group.label());
        }
        if let Some(problem) = problem(record) {
            self.problems += 1;
            if self.examples.len() < MOST_EXAMPLES {
                self.examples.push(problem);
            }
        }
    }

    /// The groups that occur, rare ones first.
    pub(super) fn by_group(&self) -> TextTable {
        let mut groups: Vec<_> = self.groups.iter().collect();
        groups.sort_by_key(|&(_, count)| count);
        let mut table = TextTable::new([">curves", "group"]);
        for (label, count) in groups {
            table.push([count.to_string(), titled_label(label)]);
        }
        table
    }

    /// One line with the count of each verdict.
    pub fn totals(&self) -> String {
        if self.candidates == 0 {
            return "No curves.".into();
        }
        let counts: Vec<_> = self
            .conclusions
            .iter()
            .map(|(verdict, count)| format!("{count} {verdict}"))
            .collect();
        format!("Verdicts: {}. {CAVEAT}", counts.join(", "))
    }

    /// A line for each failed expectation and each failed curve.
    pub fn problem_lines(&self) -> Vec<String> {
        let mut lines = self.examples.clone();
        let unlisted = self.problems - lines.len() as u64;
        if unlisted > 0 {
            lines.push(format!("… and {unlisted} more"));
        }
        lines
    }
}

fn problem(record: &Record) -> Option<String> {
    let Record { curve, outcome, .. } = record;
    if outcome.status == Status::Failed {
        Some(format!(
            "FAILED: curve {curve:?}: {}",
            outcome.message.as_deref().unwrap_or_default()
        ))
    } else if record.contradicts_expectation() {
        let expected = titled_label(record.expect.as_ref()?);
        let found = group_or_conclusion(outcome);
        Some(format!(
            "EXPECTATION FAILED: curve {curve:?}: expected {expected}, found {found}"
        ))
    } else {
        None
    }
}
