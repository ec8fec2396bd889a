//! What a sieve will take, from a trial on members from all over the entry.
//!
//! A trial mostly fills entries, and a long run mostly looks them up. So the trial measures the share
//! of members that come to each prime, and the cost of an entry there, and a model gives the rest.

use super::blocks::Blocks;
use super::sifter::{Sifter, Stretch, Trace};
use crate::error::Result;
use crate::lpoly::Options;
use crate::store::Shard;
use crate::survey::definition::{Entry, Members, Survey};
use std::ops::Range;
use std::time::{Duration, Instant};

/// The trial of all sieves of a survey takes about this long.
const TRIAL: Duration = Duration::from_secs(4);
/// Consecutive members that are tried together. They are few, since neighbours are alike.
const STRETCH: u64 = 8;
/// Look-ups are timed afterwards, on stretches so long that starting one costs nothing.
const LONG_STRETCH: u64 = 256;

/// So many visits must have met a filled entry to say how many entries there are, to within a half.
const FEWEST_REPEATS: u64 = 4;
/// The step in solving for that number.
const SHRINKING: f64 = 0.95;

pub struct SieveForecast {
    /// On one thread.
    pub seconds: f64,
    pub bytes: u64,
    /// The survivors of the trial, increasing, and how many are expected for each of them.
    pub survivors: Vec<u64>,
    pub scale: f64,
}

#[derive(Clone, Copy, Default)]
struct AtPrime {
    reached: u64,
    fills: u64,
    filling: Duration,
}

/// The distinct entries that so many visits meet, if they fall at random on `classes` entries.
fn entries_met(visits: f64, classes: f64) -> f64 {
    classes * -(-visits / classes).exp_m1()
}

impl AtPrime {
    /// The entries that the visits really fall on. Members that come this far may lie on a few lines,
    /// which shows by their meeting the same entries sooner than they would at random.
    fn effective_classes(&self, mut classes: f64) -> f64 {
        let enough_repeats = self.reached - self.fills >= FEWEST_REPEATS;
        while enough_repeats
            && entries_met(self.reached as f64, classes * SHRINKING) > self.fills as f64
        {
            classes *= SHRINKING;
        }
        classes
    }
}

#[derive(Default)]
struct Costs {
    members: u64,
    primes: Vec<AtPrime>,
    slow: Duration,
    whole: Duration,
}

impl Trace for Costs {
    fn reach(&mut self, position: usize) {
        self.primes
            .resize(self.primes.len().max(position + 1), AtPrime::default());
        self.primes[position].reached += 1;
    }

    fn fill<T>(&mut self, position: usize, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.primes[position].fills += 1;
        self.primes[position].filling += start.elapsed();
        result
    }

    fn slow<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.slow += start.elapsed();
        result
    }
}

impl Costs {
    /// Sifts until the time is up, and returns the survivors.
    fn measure<'s>(
        &mut self,
        sifter: &Sifter,
        stretches: impl Iterator<Item = Stretch<'s>>,
        time: Duration,
    ) -> Result<Vec<u64>> {
        let mut survivors = Vec::new();
        let start = Instant::now();
        for stretch in stretches.take_while(|_| start.elapsed() < time) {
            sifter.sift(&stretch, self, |number| {
                survivors.push(number);
                Ok(())
            })?;
            self.members += stretch.numbers.end - stretch.numbers.start;
        }
        self.whole = start.elapsed();
        survivors.sort_unstable();
        Ok(survivors)
    }

    /// For each member, apart from filling and the slow route.
    fn look_up_seconds(&self) -> f64 {
        let filling: Duration = self.primes.iter().map(|prime| prime.filling).sum();
        (self.whole - self.slow - filling).as_secs_f64() / self.members.max(1) as f64
    }
}

/// Disjoint ranges that cover the entry. Over a grid they come in a scattered order, by steps near
/// the golden section. A sample or a list can only be read from its start.
fn trial_ranges(entry: &Entry, length: u64) -> impl Iterator<Item = Range<u64>> + Send + use<> {
    let members = entry.count;
    let count = members.div_ceil(length);
    let is_grid = matches!(&entry.members, Members::Family(family) if family.sampling.is_none());
    let golden = (count as f64 / std::f64::consts::GOLDEN_RATIO) as u64;
    let scattering = (golden..).find(|&step| num_integer::gcd(step, count) == 1);
    let step = scattering.filter(|_| is_grid).unwrap_or(1);
    let starts = std::iter::successors(Some(0), move |position| Some((position + step) % count));
    starts
        .take(count as usize)
        .map(move |position| position * length..members.min((position + 1) * length))
}

impl Survey {
    pub(in crate::survey) fn forecast_sieve(
        &self,
        entry: &Entry,
        blocks: Blocks,
        shard: Option<Shard>,
        options: &Options,
    ) -> Result<SieveForecast> {
        let members = blocks.count_members(blocks.in_shard(shard));
        let sought = self.sought(entry, options)?;
        let sifter = Sifter::new(
            entry,
            sought,
            members,
            &self.options_for_tables(shard, options),
        );
        let time = TRIAL / self.sieved_entries().count() as u32;
        let stretches = |length| self.stretches(entry, trial_ranges(entry, length));
        let mut first = Costs::default();
        let survivors = first.measure(&sifter, stretches(STRETCH), time)?;
        let scale = members as f64 / first.members.max(1) as f64;

        let mut again = Costs::default();
        again.measure(&sifter, stretches(LONG_STRETCH), time / 4)?;
        let mut seconds =
            members as f64 * again.look_up_seconds() + scale * first.slow.as_secs_f64();

        let primes = sifter.tables.iter().flat_map(|tables| &tables.primes);
        for (prime, costs) in primes.zip(&first.primes) {
            let visits = scale * costs.reached as f64;
            let fills = if prime.has_entries() {
                entries_met(visits, costs.effective_classes(prime.classes))
            } else {
                visits
            };
            seconds += fills * costs.filling.as_secs_f64() / costs.fills.max(1) as f64;
        }
        Ok(SieveForecast {
            seconds,
            bytes: sifter.tables.as_ref().map_or(0, |tables| tables.bytes()),
            survivors,
            scale,
        })
    }
}
