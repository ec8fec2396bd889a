//! The candidates of a survey, streamed in order and dealt into shards.
//!
//! Candidates are numbered through the survey from 0, and dealt out like cards: number n goes to
//! shard n mod N + 1. But `[[curve]]`s with the same equations all go where the first of them
//! does, so that their L-polynomials are computed once. A sieved entry is dealt out by blocks, and
//! only its survivors are candidates.

use super::definition::{Entry, Members, Survey};
use super::family::Family;
use super::keys;
use super::scope::Scope;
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

/// An entry, and the number by which its first member is dealt to a shard.
#[derive(Clone, Copy)]
struct Numbered<'s> {
    entry: &'s Entry,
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

/// The items at some increasing positions, each with its position.
fn at_positions<T>(
    mut items: impl Iterator<Item = T>,
    positions: impl Iterator<Item = u64>,
) -> impl Iterator<Item = (u64, T)> {
    let mut next = 0;
    positions.map_while(move |position| {
        let skipped = position - std::mem::replace(&mut next, position + 1);
        Some((position, items.nth(skipped as usize)?))
    })
}

impl<'s> Numbered<'s> {
    /// The numbers within the entry of its candidates.
    fn numbers(self, scope: &'s Scope) -> Box<dyn ExactSizeIterator<Item = u64> + Send + 's> {
        if scope.has_no_rows() {
            return Box::new(std::iter::empty());
        }
        if self.entry.sieve.is_some() {
            return Box::new(scope.survivors(self.entry).iter().copied());
        }
        let step = scope.shard.map_or(1, |shard| u64::from(shard.count()));
        let turn = scope.shard.map_or(0, |shard| u64::from(shard.number()) - 1);
        let first = (turn + step - self.dealt_as % step) % step;
        let numbers = (first as usize..self.entry.count as usize).step_by(step as usize);
        Box::new(numbers.map(|number| number as u64))
    }
}

impl Survey {
    /// The members of an entry with these increasing numbers within it.
    pub(super) fn members<'s>(
        &'s self,
        entry: &'s Entry,
        numbers: impl Iterator<Item = u64> + Send + 's,
    ) -> Box<dyn Iterator<Item = Candidate<'s>> + Send + 's> {
        let first = entry.first;
        match &entry.members {
            Members::One(_) => Box::new(numbers.map(move |_| Candidate::single(entry, first))),
            Members::Family(family) => {
                let candidate = move |(number, point)| {
                    Candidate::of_family(entry, family, first + number, family.member(point))
                };
                if family.sampling.is_some() {
                    Box::new(at_positions(family.points(), numbers).map(candidate))
                } else {
                    Box::new(numbers.map(move |number| candidate((number, number.into()))))
                }
            }
            Members::List(path) => {
                let lines = at_positions(list::lines(&self.source.lists[path]), numbers);
                Box::new(
                    lines
                        .map(move |(number, line)| Candidate::of_list(entry, first + number, line)),
                )
            }
        }
    }

    fn numbered_entries(&self) -> Vec<Numbered<'_>> {
        let mut numbered = Vec::new();
        let mut first_with_equations = HashMap::new();
        for entry in &self.entries {
            let dealt_as = match &entry.members {
                Members::One(equations) => *first_with_equations
                    .entry(equations.to_string())
                    .or_insert(entry.first),
                _ => entry.first,
            };
            numbered.push(Numbered { entry, dealt_as });
        }
        numbered
    }

    /// The candidates of a shard, or of the whole survey, in order.
    pub(super) fn candidates<'s>(
        &'s self,
        scope: &'s Scope,
    ) -> impl Iterator<Item = Candidate<'s>> + Send {
        let entries = self.numbered_entries().into_iter();
        entries.flat_map(move |numbered| self.members(numbered.entry, numbered.numbers(scope)))
    }

    /// The candidates in groups with the same equations. The `[[curve]]`s come first, and those
    /// with the highest bounds first among them, so that no long job is left for the end.
    pub(super) fn jobs<'s>(
        &'s self,
        scope: &'s Scope,
    ) -> impl Iterator<Item = Vec<Candidate<'s>>> + Send {
        let mut same_equations: BTreeMap<u64, Vec<Candidate>> = BTreeMap::new();
        let mut families_and_lists = Vec::new();
        for numbered in self.numbered_entries() {
            if !matches!(numbered.entry.members, Members::One(_)) {
                families_and_lists.push(numbered);
            } else if holds(scope.shard, numbered.dealt_as) {
                let candidate = Candidate::single(numbered.entry, numbered.entry.first);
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
            .flat_map(move |numbered| self.members(numbered.entry, numbered.numbers(scope)));
        singles
            .into_iter()
            .chain(members.map(|candidate| vec![candidate]))
    }

    /// One for each entry, even if it has no member in the shard.
    pub(super) fn shares<'s>(&'s self, scope: &'s Scope) -> Vec<Share<'s>> {
        let share = |numbered: Numbered<'s>| Share {
            entry: numbered.entry,
            count: numbered.numbers(scope).len() as u64,
        };
        self.numbered_entries().into_iter().map(share).collect()
    }

    pub(super) fn count_in(&self, scope: &Scope) -> u64 {
        self.shares(scope).iter().map(|share| share.count).sum()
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
