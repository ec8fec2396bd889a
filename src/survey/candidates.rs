//! The candidates of a survey, streamed in order and dealt into shards.
//!
//! Candidates are numbered through the survey from 0, and dealt out like cards: number n goes to
//! shard n mod N + 1. But `[[curve]]`s with the same equations all go where the first of them
//! does, so that their L-polynomials are computed once.

use super::definition::{Entry, Members, Survey};
use super::family::Family;
use super::keys;
use crate::error::Result;
use crate::notation::{Equations, list};
use crate::store::{Journal, Key, Outcome, Record, Shard, Status, Versions};
use rug::Rational;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

pub(super) struct Candidate<'s> {
    pub entry: &'s Entry,
    pub index: u64,
    pub name: String,
    /// It changes whenever the result could, and not with the name.
    pub key: Key,
    /// Of the parameters, for a member of a family.
    values: Vec<Rational>,
    /// For a member of a list.
    line: &'s str,
}

impl<'s> Candidate<'s> {
    fn single(entry: &'s Entry, index: u64) -> Self {
        let key = keys::of_member(entry.key, "");
        Self {
            entry,
            index,
            name: entry.name.clone(),
            key,
            values: Vec::new(),
            line: "",
        }
    }

    pub fn of_family(entry: &'s Entry, family: &Family, index: u64, values: Vec<Rational>) -> Self {
        let assignments = family.describe(&values);
        let key = keys::of_member(entry.key, &assignments);
        Self {
            entry,
            index,
            name: format!("{}:{assignments}", entry.name),
            key,
            values,
            line: "",
        }
    }

    fn of_list(entry: &'s Entry, index: u64, line: list::Line<'s>) -> Self {
        let key = keys::of_member(entry.key, line.text);
        Self {
            entry,
            index,
            name: format!("{}:{}", entry.name, line.number),
            key,
            values: Vec::new(),
            line: line.text,
        }
    }

    pub fn equations(&self) -> Result<Equations> {
        match &self.entry.members {
            Members::One(equations) => Ok(equations.clone()),
            Members::Family(family) => family.template.at(&self.values),
            Members::List(_) => list::equations(self.line),
        }
    }

    /// The equations as [`Outcome::equations`] gives them: empty if there are none.
    pub fn equations_text(&self) -> String {
        self.equations()
            .map_or(String::new(), |equations| equations.to_string())
    }

    /// Whether a stored outcome with this candidate's key is for the same equations. The key of a
    /// line of a list is a digest of its text, which an earlier reader may have taken another way.
    pub fn was_read_as(&self, outcome: &Outcome) -> bool {
        !matches!(self.entry.members, Members::List(_))
            || outcome.equations() == self.equations_text()
    }

    pub fn record(&self, outcome: Outcome) -> Record {
        let values = self.values.iter().map(Rational::to_string);
        Record {
            index: self.index,
            curve: self.name.clone(),
            parameters: self.entry.columns.iter().cloned().zip(values).collect(),
            expect: self.entry.expect.map(|group| group.label().into()),
            outcome,
            key: self.key,
        }
    }
}

/// An entry with its place in the numbering.
#[derive(Clone, Copy)]
struct Numbered<'s> {
    entry: &'s Entry,
    /// The number of its first member.
    first: u64,
    /// The number by which that member is dealt to a shard.
    dealt_as: u64,
}

/// The members that one entry has in a shard.
pub(super) struct Share<'s> {
    pub entry: &'s Entry,
    pub count: u64,
}

fn holds(shard: Option<Shard>, number: u64) -> bool {
    shard.is_none_or(|shard| number % u64::from(shard.count()) + 1 == u64::from(shard.number()))
}

/// How many of the numbers below `end` a shard holds.
fn held_below(shard: Option<Shard>, end: u64) -> u64 {
    let Some(shard) = shard else { return end };
    let first = u64::from(shard.number()) - 1;
    end.saturating_sub(first).div_ceil(shard.count().into())
}

impl Survey {
    /// Some members of an entry, numbered from `first`. `is_wanted` is asked about each one's place in the entry.
    pub(super) fn members<'s>(
        &'s self,
        entry: &'s Entry,
        first: u64,
        is_wanted: impl Fn(u64) -> bool + Send + 's,
    ) -> Box<dyn Iterator<Item = Candidate<'s>> + Send + 's> {
        match &entry.members {
            Members::One(_) if is_wanted(0) => {
                Box::new(std::iter::once(Candidate::single(entry, first)))
            }
            Members::One(_) => Box::new(std::iter::empty()),
            Members::Family(family) => {
                let wanted = (0..)
                    .zip(family.members())
                    .filter(move |(i, _)| is_wanted(*i));
                Box::new(
                    wanted.map(move |(i, values)| {
                        Candidate::of_family(entry, family, first + i, values)
                    }),
                )
            }
            Members::List(path) => {
                let wanted = (0..)
                    .zip(list::lines(&self.source.lists[path]))
                    .filter(move |(i, _)| is_wanted(*i));
                Box::new(wanted.map(move |(i, line)| Candidate::of_list(entry, first + i, line)))
            }
        }
    }

    fn numbered_entries(&self) -> Vec<Numbered<'_>> {
        let mut numbered = Vec::new();
        let mut first_with_equations = HashMap::new();
        let mut first = 0;
        for entry in &self.entries {
            let dealt_as = match &entry.members {
                Members::One(equations) => *first_with_equations
                    .entry(equations.to_string())
                    .or_insert(first),
                _ => first,
            };
            numbered.push(Numbered {
                entry,
                first,
                dealt_as,
            });
            first += entry.count;
        }
        numbered
    }

    fn members_in<'s>(
        &'s self,
        numbered: Numbered<'s>,
        shard: Option<Shard>,
    ) -> impl Iterator<Item = Candidate<'s>> + Send {
        self.members(numbered.entry, numbered.first, move |i| {
            holds(shard, numbered.dealt_as + i)
        })
    }

    /// The candidates of a shard, or of the whole survey, in order.
    pub(super) fn candidates(
        &self,
        shard: Option<Shard>,
    ) -> impl Iterator<Item = Candidate<'_>> + Send {
        self.numbered_entries()
            .into_iter()
            .flat_map(move |numbered| self.members_in(numbered, shard))
    }

    /// The candidates in groups with the same equations. The `[[curve]]`s come first, and those
    /// with the highest bounds first among them, so that no long job is left for the end.
    pub(super) fn jobs(
        &self,
        shard: Option<Shard>,
    ) -> impl Iterator<Item = Vec<Candidate<'_>>> + Send {
        let mut same_equations: BTreeMap<u64, Vec<Candidate>> = BTreeMap::new();
        let mut families_and_lists = Vec::new();
        for numbered in self.numbered_entries() {
            if !matches!(numbered.entry.members, Members::One(_)) {
                families_and_lists.push(numbered);
            } else if holds(shard, numbered.dealt_as) {
                let candidate = Candidate::single(numbered.entry, numbered.first);
                same_equations
                    .entry(numbered.dealt_as)
                    .or_default()
                    .push(candidate);
            }
        }
        let mut singles: Vec<Vec<Candidate>> = same_equations.into_values().collect();
        singles.sort_by_key(|job| Reverse(job.iter().map(|candidate| candidate.entry.bound).max()));
        let members = families_and_lists
            .into_iter()
            .flat_map(move |numbered| self.members_in(numbered, shard));
        singles
            .into_iter()
            .chain(members.map(|candidate| vec![candidate]))
    }

    /// One for each entry, even if it has no member in the shard.
    pub(super) fn shares(&self, shard: Option<Shard>) -> Vec<Share<'_>> {
        let mut shares = Vec::new();
        for Numbered {
            entry, dealt_as, ..
        } in self.numbered_entries()
        {
            let count = held_below(shard, dealt_as + entry.count) - held_below(shard, dealt_as);
            shares.push(Share { entry, count });
        }
        shares
    }

    pub(super) fn count_in(&self, shard: Option<Shard>) -> u64 {
        self.shares(shard).iter().map(|share| share.count).sum()
    }

    /// The outcome of a candidate, if the journal has it with all the L-polynomials that go with it.
    pub(super) fn stored_outcome(
        &self,
        journal: &Journal,
        candidate: &Candidate,
    ) -> Result<Option<Outcome>> {
        let Some(outcome) = journal.outcome(Versions::CURRENT.outcome_key(candidate.key))? else {
            return Ok(None);
        };
        let needs_polynomials = self.keep_lpolys && outcome.status == Status::Complete;
        if needs_polynomials
            && !journal.covers(
                Versions::CURRENT.curve_key(&outcome.equations()),
                outcome.bound,
            )
        {
            return Ok(None);
        }
        Ok(candidate.was_read_as(&outcome).then_some(outcome))
    }
}
