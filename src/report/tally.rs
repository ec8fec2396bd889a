//! Counts over any number of curves.

use super::numbers::{group_or_conclusion, titled, titled_label};
use super::table::TextTable;
use crate::error::Result;
use crate::sato_tate::Group;
use crate::store::{Detail, Record, Results, SieveCount, Status};
use crate::wording::{counted, quoted};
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
    /// By label. The empty one is for curves with no group.
    groups: BTreeMap<String, Members>,
    examples: Vec<String>,
}

/// Some curves, and the points of the moduli space where they lie.
#[derive(Debug, Default)]
pub(super) struct Members {
    pub count: u64,
    /// The first half of each digest, which is ample for counting. Format 1 has none.
    moduli: Vec<u64>,
}

impl Members {
    pub fn push(&mut self, moduli: Option<&str>) {
        self.count += 1;
        let half = moduli.and_then(|digest| u64::from_str_radix(digest.get(..16)?, 16).ok());
        self.moduli.extend(half);
    }

    /// The number of curves up to isomorphism over Q̄, if that is known.
    pub fn distinct(&self) -> Option<u64> {
        count_distinct(self.moduli.clone())
    }
}

fn count_distinct(mut moduli: Vec<u64>) -> Option<u64> {
    moduli.sort_unstable();
    moduli.dedup();
    (!moduli.is_empty()).then_some(moduli.len() as u64)
}

/// A line for each family or list that was sieved.
pub fn sieve_lines(results: &Results) -> Vec<String> {
    let line = |sieve: &SieveCount| {
        format!(
            "The sieve dropped {} of the {} members of {}, and kept {}. Each that it dropped is singular, or is proved to have no identity component among {}.",
            sieve.dropped,
            sieve.members,
            quoted(&sieve.name),
            sieve.members - sieve.dropped,
            if sieve.sought.is_empty() {
                "none"
            } else {
                &sieve.sought
            },
        )
    };
    results.sieves().iter().map(line).collect()
}

fn count(counts: &mut BTreeMap<String, u64>, key: &str) {
    match counts.get_mut(key) {
        Some(count) => *count += 1,
        None => drop(counts.insert(key.into(), 1)),
    }
}

impl Tally {
    /// Counts all curves of a folder. Whole records are read only if some could be problems.
    pub fn of(results: &Results) -> Result<Self> {
        if let Some(tally) = Self::of_plain_results(results)? {
            return Ok(tally);
        }
        let mut tally = Self::default();
        for record in results.records_with(Detail::Groups)? {
            tally.push(&record?);
        }
        Ok(tally)
    }

    /// None if any curve has failed or has an expectation, and for format 1.
    fn of_plain_results(results: &Results) -> Result<Option<Self>> {
        if !results.has_moduli()? {
            return Ok(None);
        }
        let mut tally = Self::default();
        for curves in results
            .curve_frames()?
            .select(&["status", "label", "verdict", "expect", "moduli"])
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
            let labels = curves.column("label")?.str()?.iter();
            for (label, moduli) in labels.zip(curves.column("moduli")?.str()?.iter()) {
                tally.add_member(label, moduli);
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
        self.add_member(outcome.group().map(Group::label), outcome.moduli.as_deref());
        if let Some(problem) = problem(record) {
            self.problems += 1;
            if self.examples.len() < MOST_EXAMPLES {
                self.examples.push(problem);
            }
        }
    }

    fn add_member(&mut self, label: Option<&str>, moduli: Option<&str>) {
        self.groups
            .entry(label.unwrap_or_default().into())
            .or_default()
            .push(moduli);
    }

    /// The number of curves up to isomorphism over Q̄. None for results of format 1, or if all are singular.
    pub fn distinct(&self) -> Option<u64> {
        let moduli = self.groups.values().flat_map(|members| &members.moduli);
        count_distinct(moduli.copied().collect())
    }

    /// The groups that occur, rare ones first.
    pub(super) fn groups(&self) -> Vec<(&'static Group, &Members)> {
        let labelled = self.groups.iter().filter(|(label, _)| !label.is_empty());
        let mut groups: Vec<_> = labelled
            .filter_map(|(label, members)| Some((Group::find(label).ok()?, members)))
            .collect();
        groups.sort_by_key(|(_, members)| members.count);
        groups
    }

    pub(super) fn by_group(&self) -> TextTable {
        let mut table = TextTable::new([">curves", "group", ">distinct"]);
        for (group, members) in self.groups() {
            let distinct = members
                .distinct()
                .map_or(String::new(), |count| count.to_string());
            table.push([members.count.to_string(), titled(group), distinct]);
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
        let distinct =
            self.distinct()
                .filter(|_| self.candidates > 1)
                .map_or(String::new(), |distinct| {
                    format!(
                        " The {} members are {} over the algebraic closure.",
                        self.candidates,
                        counted(distinct, "distinct curve")
                    )
                });
        format!("Verdicts: {}.{distinct} {CAVEAT}", counts.join(", "))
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
