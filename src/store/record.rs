//! All that the tables hold about one candidate, apart from its L-polynomials.

use super::key::Key;
use super::l_functions::StoredLFunction;
use crate::sato_tate::{Group, Identification, Summary};
use serde::{Deserialize, Serialize};

/// How far a candidate was taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Status {
    /// Computed at every good odd prime below its bound
    Complete,
    /// Proved generic by screening
    Generic,
    /// Not a smooth curve of genus 3
    Singular,
    /// The computation failed
    #[default]
    Failed,
}

impl Status {
    pub(crate) const ALL: [Self; 4] = [Self::Complete, Self::Generic, Self::Singular, Self::Failed];

    /// The word in the `status` column.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Generic => "generic",
            Self::Singular => "singular",
            Self::Failed => "failed",
        }
    }
}

/// What was found. It depends on the equations and the settings, but not on any name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The quartic, for a curve given over a conic.
    pub f: Option<String>,
    /// The conic.
    pub g: Option<String>,
    /// The equation, for a curve given by one.
    pub equation: Option<String>,
    /// The polynomial of the base field. None over Q.
    pub field: Option<String>,
    /// The bound that was reached.
    pub bound: u64,
    /// How far the candidate was taken.
    pub status: Status,
    /// Why it is singular or failed, or how it was proved generic.
    pub message: Option<String>,
    /// The odd primes of bad reduction below the bound, for a complete curve.
    pub bad_primes: Vec<u32>,
    /// The two primes that prove it generic, if it was screened out.
    pub witnesses: Vec<u32>,
    /// Whether the conic has no rational point: `yes`, `no` or `unknown`.
    pub pointless: Option<String>,
    /// The places where it has no local point, such as `2,inf`.
    pub obstructions: Option<String>,
    /// The statistics.
    pub summary: Summary,
    /// A digest of [`Curve::moduli`](crate::Curve::moduli). Curves share it just when they are isomorphic over Q̄.
    pub moduli: Option<String>,
    /// The trace hash of the LMFDB. None below the bound 2^13.
    pub trace_hash: Option<u64>,
    /// Over Q, if the survey asks for it and the conductor is within its limit.
    pub l_function: Option<StoredLFunction>,
}

impl Outcome {
    /// The equations on one line.
    pub fn equations(&self) -> String {
        match (&self.g, &self.f) {
            (Some(g), Some(f)) => format!("{g} = 0, w^2 = {f}"),
            _ => self.equation.clone().unwrap_or_default(),
        }
    }

    /// The best consistent group.
    pub fn group(&self) -> Option<&'static Group> {
        self.identification()?.group()
    }

    pub(crate) fn identification(&self) -> Option<&Identification> {
        self.summary.identification.as_ref()
    }

    /// The verdict, or the status where there is none.
    pub(crate) fn conclusion(&self) -> &'static str {
        self.identification()
            .map_or(self.status.as_str(), |found| found.verdict.as_str())
    }
}

/// One candidate of a survey.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// Its place in the survey, from 0.
    pub index: u64,
    /// Its name.
    pub curve: String,
    /// The columns and values of its parameters.
    pub parameters: Vec<(String, String)>,
    /// The label of the group that the survey expects.
    pub expect: Option<String>,
    /// What was found.
    pub outcome: Outcome,
    pub(crate) key: Key,
}

impl Record {
    /// Whether a group was expected, and the data rule it out.
    pub fn contradicts_expectation(&self) -> bool {
        match (&self.expect, self.outcome.identification()) {
            (Some(expected), Some(found)) => found.consistent().all(|label| label != expected),
            _ => false,
        }
    }
}
