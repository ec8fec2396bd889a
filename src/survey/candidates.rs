//! The candidates of a survey, streamed in order and dealt into shards.

use super::family::Family;
use super::{Entry, Members, Survey, keys};
use crate::error::Result;
use crate::notation::Equations;
use crate::notation::list;
use crate::store::{Key, Outcome, Record, Shard};
use rug::Rational;
use std::collections::HashMap;

pub(super) struct Candidate<'s> {
    pub entry: &'s Entry,
    pub index: u64,
    pub name: String,
    /// It changes whenever the result could, and not with the name.
    pub key: Key,
    values: Vec<Rational>,
    line: &'s str,
}

impl Candidate<'_> {
    pub fn equations(&self) -> Result<Equations> {
        match &self.entry.members {
            Members::One(equations) => Ok(equations.clone()),
            Members::Family(family) => family.template.at(&self.values),
            Members::List(_) => list::equations(self.line),
        }
    }

    /// Whether a stored outcome with this candidate's key is for the same equations. The key of a
    /// line of a list is a digest of its text, which an earlier reader may have taken another way.
    pub fn was_read_as(&self, outcome: &Outcome) -> bool {
        let Members::List(_) = self.entry.members else {
            return true;
        };
        outcome.equations()
            == self
                .equations()
                .map_or(String::new(), |equations| equations.to_string())
    }

    pub fn record(&self, outcome: Outcome) -> Record {
        let parameters = self
            .entry
            .columns
            .iter()
            .cloned()
            .zip(self.values.iter().map(Rational::to_string))
            .collect();
        let expect = self.entry.expect.map(|group| group.label().into());
        Record {
            index: self.index,
            curve: self.name.clone(),
            parameters,
            expect,
            outcome,
            key: self.key,
        }
    }
}

type Stream<'s, T> = Box<dyn Iterator<Item = T> + Send + 's>;

impl Survey {
    pub(super) fn family_member<'s>(
        &self,
        entry: &'s Entry,
        family: &Family,
        index: u64,
        values: Vec<Rational>,
    ) -> Candidate<'s> {
        let own = family.describe(&values);
        let key = keys::of_member(entry.key, &own);
        Candidate {
            entry,
            index,
            name: format!("{}:{own}", entry.name),
            key,
            values,
            line: "",
        }
    }

    /// The members of one entry, numbered from `first`, for the numbers that are `wanted`.
    pub(super) fn members<'s>(
        &'s self,
        entry: &'s Entry,
        first: u64,
        wanted: impl Fn(u64) -> bool + Send + 's,
    ) -> Stream<'s, Candidate<'s>> {
        let candidate = move |index: u64, name: String, own: &str, values, line| Candidate {
            entry,
            index,
            name,
            key: keys::of_member(entry.key, own),
            values,
            line,
        };
        match &entry.members {
            Members::One(_) => Box::new(
                wanted(first)
                    .then(|| candidate(first, entry.name.clone(), "", Vec::new(), ""))
                    .into_iter(),
            ),
            Members::Family(family) => Box::new(
                (first..)
                    .zip(family.members())
                    .filter(move |(index, _)| wanted(*index))
                    .map(move |(index, values)| self.family_member(entry, family, index, values)),
            ),
            Members::List(path) => {
                let lines = (first..)
                    .zip(list::lines(&self.source.lists[path]))
                    .filter(move |(index, _)| wanted(*index));
                Box::new(lines.map(move |(index, line)| {
                    candidate(
                        index,
                        format!("{}:{}", entry.name, line.number),
                        line.text,
                        Vec::new(),
                        line.text,
                    )
                }))
            }
        }
    }

    /// Each entry with the number of its first member, and for a `[[curve]]` the number of the
    /// first one with the same equations. The two go to one shard, and are computed together.
    fn numbered_entries(&self) -> Vec<(&Entry, u64, Option<u64>)> {
        let (mut next, mut firsts) = (0, HashMap::new());
        let number = |entry| {
            let &Entry {
                ref members, count, ..
            } = entry;
            let twin = if let Members::One(equations) = members {
                Some(*firsts.entry(equations.to_string()).or_insert(next))
            } else {
                None
            };
            next += count;
            (entry, next - count, twin)
        };
        self.entries.iter().map(number).collect()
    }

    pub(super) fn candidates(
        &self,
        shard: Option<Shard>,
    ) -> impl Iterator<Item = Candidate<'_>> + Send {
        self.numbered_entries()
            .into_iter()
            .flat_map(move |(entry, first, twin)| {
                self.members(entry, first, move |index| {
                    holds(shard, twin.unwrap_or(index))
                })
            })
    }

    /// The candidates in groups with the same equations. The `[[curve]]`s come first, highest bounds first.
    pub(super) fn jobs(
        &self,
        shard: Option<Shard>,
    ) -> impl Iterator<Item = Vec<Candidate<'_>>> + Send {
        let (mut singles, many): (Vec<_>, Vec<_>) = self
            .numbered_entries()
            .into_iter()
            .partition(|(_, _, twin)| twin.is_some());
        singles.retain(|(_, _, twin)| twin.is_some_and(|twin| holds(shard, twin)));
        singles.sort_by_key(|(_, _, twin)| *twin);
        let group = |twins: &[_]| {
            twins
                .iter()
                .flat_map(|&(entry, first, _)| self.members(entry, first, |_| true))
                .collect::<Vec<_>>()
        };
        let mut groups: Vec<_> = singles.chunk_by(|a, b| a.2 == b.2).map(group).collect();
        groups.sort_by_key(|group| {
            std::cmp::Reverse(group.iter().map(|candidate| candidate.entry.bound).max())
        });
        let members = many.into_iter().flat_map(move |(entry, first, _)| {
            self.members(entry, first, move |index| holds(shard, index))
        });
        groups
            .into_iter()
            .chain(members.map(|candidate| vec![candidate]))
    }

    /// Each entry with the number of its members in a shard.
    pub(super) fn shares(&self, shard: Option<Shard>) -> Vec<(&Entry, u64)> {
        let below = |end: u64| {
            shard.map_or(end, |shard| {
                (end + u64::from(shard.count() - shard.number())) / u64::from(shard.count())
            })
        };
        let share = |(entry, first, twin): (&'_ Entry, u64, Option<u64>)| {
            below(twin.unwrap_or(first) + entry.count) - below(twin.unwrap_or(first))
        };
        self.numbered_entries()
            .into_iter()
            .map(|numbered| (numbered.0, share(numbered)))
            .collect()
    }

    pub(super) fn count_in(&self, shard: Option<Shard>) -> u64 {
        self.shares(shard).iter().map(|(_, share)| share).sum()
    }
}

fn holds(shard: Option<Shard>, number: u64) -> bool {
    shard.is_none_or(|shard| number % u64::from(shard.count()) + 1 == u64::from(shard.number()))
}
