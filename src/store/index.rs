//! The index of a journal: where the frame of each outcome and each segment is.

use super::key::Key;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Why L-polynomials are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Retention {
    /// For the tables, and after that until the folder is pruned.
    Lasting,
    /// Only to resume from, since the survey asks not to keep them.
    UntilFinished,
}

/// The start of each frame. It says what the rest is, so that can be copied without decoding it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Label {
    Outcome {
        key: Key,
    },
    /// It is tried again by the next run.
    Failure {
        key: Key,
    },
    /// The L-polynomials at the primes from `first` to `last`, both included.
    Segment {
        curve: Key,
        first: u32,
        last: u32,
        retention: Retention,
    },
    /// The survivors of one block of a sieve.
    Block {
        key: Key,
    },
}

/// Where a frame is, and what will become of it.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub place: u64,
    /// For a segment, the last number of its range.
    pub last: u32,
    pub is_kept: bool,
    pub is_lasting: bool,
    /// Whether the new tables make it unnecessary.
    pub is_published: bool,
}

#[derive(Default)]
pub(super) struct Index {
    pub outcomes: BTreeMap<Key, Location>,
    /// By curve, and by the first number of the range.
    pub segments: BTreeMap<(Key, u32), Location>,
    pub blocks: BTreeMap<Key, Location>,
}

impl Index {
    pub fn note(&mut self, label: Label, place: u64, is_kept: bool) {
        let mut location = Location {
            place,
            last: 0,
            is_kept,
            is_lasting: true,
            is_published: false,
        };
        match label {
            Label::Outcome { key } | Label::Failure { key } => {
                location.is_lasting = matches!(label, Label::Outcome { .. });
                self.outcomes.insert(key, location);
            }
            Label::Block { key } => {
                self.blocks.insert(key, location);
            }
            Label::Segment {
                curve,
                first,
                last,
                retention,
            } => {
                location.last = last;
                location.is_lasting = retention == Retention::Lasting;
                let longest = self.segments.entry((curve, first)).or_insert(location);
                if longest.last < last {
                    *longest = location;
                }
            }
        }
    }

    pub fn segments_of(&self, curve: Key) -> impl Iterator<Item = (u64, &Location)> {
        let all = self.segments.range((curve, 0)..=(curve, u32::MAX));
        all.map(|(&(_, first), location)| (u64::from(first), location))
    }

    /// How far from `start` the chosen segments of a curve reach with no gap.
    pub fn reach(&self, curve: Key, start: u64, is_chosen: impl Fn(&Location) -> bool) -> u64 {
        let mut reached = start;
        for (first, location) in self.segments_of(curve) {
            if first <= reached && is_chosen(location) {
                reached = reached.max(u64::from(location.last) + 1);
            }
        }
        reached
    }

    pub fn lacks(&self, label: Label) -> bool {
        match label {
            Label::Outcome { key } | Label::Failure { key } => !self.outcomes.contains_key(&key),
            Label::Block { key } => !self.blocks.contains_key(&key),
            Label::Segment {
                curve, first, last, ..
            } => self.reach(curve, first.into(), |_| true) <= u64::from(last),
        }
    }
}
