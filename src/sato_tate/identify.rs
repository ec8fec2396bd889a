//! The order in which the samples are weighed. See "Real primes" in docs/identification.md.
//!
//! Following all 410 groups would cost more than the L-polynomials do, so hopeless ones are dropped.
//! It is the first primes that mislead. So the samples wait, and are then weighed from the latest
//! back: no group is dropped on the word of the first ones.

use super::catalogue::Group;
use super::race::{Observation, Race};
use super::ranking::Ranking;
use super::reason;
use super::sample::Sample;
use super::verdict::Identification;
use crate::endomorphisms::Letters;

/// So many trusted samples wait, which takes 290 kB. Later ones are weighed as they come.
const MOST_WAITING: usize = 1 << 12;

#[derive(Clone)]
enum State {
    Waiting {
        observations: Vec<Observation>,
        trusted: usize,
    },
    Racing(Box<Race>),
}

impl Default for State {
    fn default() -> Self {
        Self::Waiting {
            observations: Vec::new(),
            trusted: 0,
        }
    }
}

/// Follows the likelihood of the groups along a stream of samples.
#[derive(Clone, Default)]
pub struct Identifier {
    state: State,
    sample_count: u64,
    /// The identity components that are not ruled out, where L-polynomials have been examined.
    open: Option<Letters>,
    /// The groups that samples ruled out in earlier races.
    excluded: Vec<&'static Group>,
}

impl Identifier {
    /// Takes one sample. Its weight is 1 over Q, and else the share of the field's degree that
    /// the primes of degree 1 above it have: they are copies, not independent samples.
    pub fn push(&mut self, sample: &Sample, weight: f64) {
        self.observe(Observation {
            sample: *sample,
            weight,
            is_trusted: true,
        });
    }

    pub(super) fn observe(&mut self, observation: Observation) {
        self.sample_count += 1;
        match &mut self.state {
            State::Waiting {
                observations,
                trusted,
            } => {
                observations.push(observation);
                *trusted += usize::from(observation.is_trusted);
                if *trusted == MOST_WAITING {
                    self.state = State::Racing(Box::new(self.race()));
                }
            }
            State::Racing(_) => self.change_race(|race| race.push(&observation)),
        }
    }

    /// Leaves only the groups with these identity components.
    pub(super) fn restrict(&mut self, open: Letters) {
        if self.open.replace(open) != Some(open) {
            self.change_race(|race| race.restrict(open));
        }
    }

    /// If the change rules out the leader, the samples so far have misled, and the groups that
    /// were dropped behind it deserve another start.
    fn change_race(&mut self, change: impl FnOnce(&mut Race)) {
        let State::Racing(race) = &mut self.state else {
            return;
        };
        let leader = race.leader();
        change(race);
        if race
            .contenders
            .iter()
            .all(|contender| Some(contender.group) != leader)
        {
            self.excluded.append(&mut race.excluded);
            self.state = State::default();
        }
    }

    /// The race over all samples so far.
    fn race(&self) -> Race {
        let observations = match &self.state {
            State::Racing(race) => return Race::clone(race),
            State::Waiting { observations, .. } => observations,
        };
        let open = self.open.unwrap_or_else(Letters::all);
        let is_possible =
            |group: &&Group| open.contains(group.letter()) && !self.excluded.contains(group);
        let sheltered = self.open.and_then(Letters::last);
        let mut race = Race::new(Group::all().iter().filter(is_possible), sheltered);
        for observation in observations.iter().rev() {
            race.push(observation);
        }
        race
    }

    pub(super) fn ranking(&self) -> Ranking {
        Ranking::new(self.race(), self.sample_count)
    }

    /// The ranking on the samples so far.
    pub fn identification(&self) -> Identification {
        let ranking = self.ranking();
        let reason = reason::statistical(&ranking, None);
        Identification::statistical(ranking, reason)
    }
}
