//! What identification reports. See "Verdicts" in docs/identification.md.
//!
//! These types are saved, so their fields and variants keep their order.

use super::catalogue::Group;
use crate::endomorphisms::{EndomorphismField, Endomorphisms};
use serde::{Deserialize, Serialize};

/// What the data say. Only `Proved` is a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Verdict {
    /// The group is proved.
    Proved,
    /// One group is consistent with the data.
    Identified,
    /// Several are, and they have the same distribution.
    Tie,
    /// Several distributions are: a higher bound will tell.
    Undecided,
    /// There are too few primes to say anything.
    TooFewPrimes,
    /// No group fits.
    NoFit,
}

impl Verdict {
    pub(crate) const ALL: [Self; 6] = [
        Self::Proved,
        Self::Identified,
        Self::Tie,
        Self::Undecided,
        Self::TooFewPrimes,
        Self::NoFit,
    ];

    /// The word in the `verdict` column.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Identified => "identified",
            Self::Tie => "tie",
            Self::Undecided => "undecided",
            Self::TooFewPrimes => "too few primes",
            Self::NoFit => "no group fits",
        }
    }

    /// Whether more primes have nothing left to decide.
    pub fn is_decided(self) -> bool {
        matches!(self, Self::Proved | Self::Identified | Self::Tie)
    }
}

/// One group in the ranking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Match {
    /// The LMFDB label.
    pub label: String,
    /// From 1. Groups with the same distribution share a rank.
    pub rank: u32,
    /// The natural logarithm of its likelihood over the best group's: 0 or less.
    pub score: f64,
    /// Whether it is in the 99% confidence set.
    pub consistent: bool,
}

/// The ranking and the verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Identification {
    /// The verdict.
    pub verdict: Verdict,
    /// All consistent groups and a few runners-up, best first. A group that some prime rules out is never here.
    pub matches: Vec<Match>,
    /// Why, in plain words, and what to do next. It is empty in results of format 1.
    pub reason: String,
    /// What is proved about the endomorphisms. None for samples that are not L-polynomials, and in format 1.
    pub endomorphisms: Option<Endomorphisms>,
    /// Their field of definition, if it was found. It is proved only if the verdict is.
    pub endomorphism_field: Option<EndomorphismField>,
}

impl Identification {
    /// With no reason, as format 1 has it.
    pub(crate) fn bare(verdict: Verdict, matches: Vec<Match>) -> Self {
        Self {
            verdict,
            matches,
            reason: String::new(),
            endomorphisms: None,
            endomorphism_field: None,
        }
    }

    pub(super) fn proved(group: &Group) -> Self {
        let only = Match {
            label: group.label().into(),
            rank: 1,
            score: 0.0,
            consistent: true,
        };
        Self::bare(Verdict::Proved, vec![only])
    }

    /// The best consistent group, given enough primes.
    pub fn group(&self) -> Option<&'static Group> {
        Group::find(self.label()?).ok()
    }

    /// The label of the best consistent group, given enough primes.
    pub fn label(&self) -> Option<&str> {
        if self.verdict == Verdict::TooFewPrimes {
            return None;
        }
        self.consistent().next()
    }

    /// The labels of the consistent groups, best first.
    pub fn consistent(&self) -> impl Iterator<Item = &str> {
        self.matches
            .iter()
            .filter(|found| found.consistent)
            .map(|found| found.label.as_str())
    }
}
