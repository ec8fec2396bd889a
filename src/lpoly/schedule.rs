//! Cutting a range of primes into passes that fit in memory.
//!
//! A forest holds a modulus, a prefix and trees in proportion to the width of its range. A pass over a
//! later range pays again for the product of all earlier steps, but for no remainders. So k passes take a
//! k-th of the memory, and about 1 + k/4 times as long.

use super::effort;
use super::options::{Method, Options};
use crate::arith::primes::{BOUND_LIMIT, estimated_count};
use crate::error::{Error, Result};
use crate::forest::{LeafSize, Plan, Recurrence, Size};
use crate::wording::{format_bound, format_seconds};
use std::ops::Range;

/// What the program takes before any tree. Measured, with room for the allocator's waste.
pub(super) const BASE_MEMORY: u64 = 16 << 20;
/// For the stack and the heap of each further thread that works on trees, however small those are.
const WASTE_PER_THREAD: u64 = 1 << 20;
/// Each prime of a pass is in two lists of 32-bit numbers, which grow by doubling.
const BYTES_PER_LISTED_PRIME: f64 = 10.0;
/// With a wider pass, moving the prefix past one tree would take too long between two checkpoints.
const WIDEST_PASS: u64 = 1 << 28;
/// A narrower one saves no memory worth having.
const NARROWEST_PASS: u64 = 1 << 12;
/// Each number of passes that is tried is this much above the last.
const MORE_PASSES: f64 = 1.1;
/// Work that a lack of memory would stretch beyond this is refused.
const LONGEST_SECONDS: f64 = 365.0 * 86_400.0;
/// Up to this bound [`effort::whole`] follows the time with ample memory. Beyond it, trees and passes meet their caps.
const LARGEST_UNCAPPED_BOUND: u64 = 1 << 24;
/// For one forest over Z on one thread, and a unit of [`effort`]. Measured at 2^20, and only a guide.
const SECONDS_PER_EFFORT: f64 = 1.8e-8;

/// How a range of primes would be computed within a memory limit.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Schedule {
    /// The number of ranges that it is cut into.
    pub passes: u64,
    /// The bytes that it takes. If that is over the limit, it is the least limit that suffices.
    pub memory: u64,
    /// About how many times longer it takes than with ample memory.
    pub slowdown: f64,
    /// A rough estimate on the present threads, with no trial. Infinite if nothing fits.
    pub seconds: f64,
    /// The work, in the unit of [`effort::whole`].
    pub(crate) effort: f64,
    /// Of each pass but the first, which may be narrower.
    pub(super) width: u64,
}

/// One way to cut a range into passes.
#[derive(Clone, Copy)]
struct Cut {
    passes: u64,
    width: u64,
    memory: u64,
    /// In the unit of [`Plan::costs`].
    cost: f64,
}

/// All that the plans of one stream share.
pub(super) struct Planner {
    rows: usize,
    /// The M_k in a step.
    stride: u64,
    growth: f64,
    forests: u64,
    options: Options,
}

/// The shape that all forests of a pass share.
pub(super) struct PassPlan {
    pub plan: Plan,
    /// For the whole computation. It is over the limit if no shape fits.
    pub memory: u64,
}

pub(super) fn check_bound(bound: u64) -> Result<()> {
    if bound > BOUND_LIMIT {
        return Err(Error::input(format!(
            "the bound {bound} exceeds the limit of 2^32"
        )));
    }
    Ok(())
}

impl Schedule {
    /// With no forest at all.
    pub(super) fn direct(primes: &Range<u64>) -> Self {
        Self {
            passes: 1,
            memory: BASE_MEMORY,
            slowdown: 1.0,
            seconds: 0.0,
            effort: effort::whole(primes.end.saturating_sub(primes.start)),
            width: BOUND_LIMIT,
        }
    }

    /// `work`, and how long it would take if the limit were not raised.
    pub(crate) fn describe(&self, work: String) -> String {
        if self.seconds.is_finite() && self.seconds > LONGEST_SECONDS {
            format!(
                "{work} would take about {}. To take less than a year it",
                format_seconds(self.seconds)
            )
        } else {
            work
        }
    }

    pub(super) fn check(&self, bound: u64, limit: u64) -> Result<()> {
        if self.memory > limit {
            let work = self.describe(format!("the bound {}", format_bound(bound)));
            return Err(Error::memory(work, self.memory, limit));
        }
        Ok(())
    }

    /// Where the pass that starts at `primes.start` ends. The narrow one is first, where it repeats the least.
    pub(super) fn end_of_pass(&self, primes: &Range<u64>) -> u64 {
        let later_passes = (primes.end - primes.start).saturating_sub(1) / self.width;
        primes.end - later_passes * self.width
    }
}

impl Planner {
    pub fn new(recurrences: &[Recurrence], bound: u64, options: &Options) -> Self {
        let stride = recurrences[0].stride();
        let growth =
            |recurrence: &Recurrence| recurrence.growth(steps_for(options.method, bound) / stride);
        Self {
            rows: recurrences[0].rows(),
            stride,
            growth: recurrences.iter().map(growth).fold(0.0, f64::max),
            forests: recurrences.len() as u64,
            options: *options,
        }
    }

    /// `leaf_size` is that of a saved position, if the pass carries on from one.
    pub fn pass(&self, primes: &Range<u64>, leaf_size: Option<LeafSize>) -> PassPlan {
        self.pass_within(primes, leaf_size, self.options.memory)
    }

    fn pass_within(
        &self,
        primes: &Range<u64>,
        leaf_size: Option<LeafSize>,
        limit: u64,
    ) -> PassPlan {
        let width = primes.end.saturating_sub(primes.start) as f64;
        let size = Size {
            rows: self.rows,
            growth: self.growth,
            first_step: steps_for(self.options.method, primes.start) / self.stride,
            steps: steps_for(self.options.method, primes.end) / self.stride,
            primes: estimated_count(primes.end) * width / primes.end.max(1) as f64,
            // By the prime number theorem, the product of the primes is about e^width.
            modulus_bits: width * std::f64::consts::LOG2_E,
            threads: self.options.threads(),
        };
        let fixed = BASE_MEMORY + (BYTES_PER_LISTED_PRIME * size.primes) as u64;
        let waste = WASTE_PER_THREAD * (size.threads as u64 - 1);
        let for_each = limit.saturating_sub(fixed + waste) / self.forests;
        let plan = Plan::new(
            size,
            leaf_size.unwrap_or_else(|| LeafSize::within(size, for_each)),
            for_each,
        );
        let waste = if plan.is_direct { 0 } else { waste };
        PassPlan {
            memory: fixed + waste + self.forests * plan.memory,
            plan,
        }
    }

    /// The quickest that fits the limit.
    fn cheapest(&self, primes: &Range<u64>, limit: u64) -> Option<Cut> {
        let whole = primes.end.saturating_sub(primes.start).max(1);
        let mut passes = whole.div_ceil(WIDEST_PASS);
        let mut best: Option<Cut> = None;
        loop {
            // The last pass has the longest leaves, and stands for all.
            let width = whole.div_ceil(passes);
            let PassPlan { plan, memory } =
                self.pass_within(&(primes.end.saturating_sub(width)..primes.end), None, limit);
            let earlier =
                passes as f64 * (primes.start as f64 + (passes - 1) as f64 * width as f64 / 2.0);
            let cost = plan.costs.before_primes * earlier + plan.costs.among_primes * whole as f64;
            if memory <= limit && best.is_none_or(|best| cost < best.cost) {
                best = Some(Cut {
                    passes,
                    width,
                    memory,
                    cost,
                });
            }
            // Once the trees have their best size, more passes only repeat more.
            if memory <= limit && !plan.is_cramped || width <= NARROWEST_PASS {
                return best;
            }
            passes = (passes as f64 * MORE_PASSES) as u64 + 1;
        }
    }

    fn within(&self, primes: &Range<u64>, limit: u64) -> Option<Schedule> {
        let cut = self.cheapest(primes, limit)?;
        let ample = self.cheapest(primes, u64::MAX)?;

        // Costs are turned into efforts by a run whose effort is known.
        let known_bound = primes.end.min(LARGEST_UNCAPPED_BOUND);
        let known = self.cheapest(&(0..known_bound), u64::MAX)?;
        let effort = effort::whole(known_bound) * cut.cost / known.cost;

        let rows = self.rows as u64 * self.forests * steps_for(self.options.method, 2);
        let forests_over_z = rows as f64 / (8 * self.stride) as f64;
        let threads = self.options.threads() as f64;
        Some(Schedule {
            passes: cut.passes,
            memory: cut.memory,
            slowdown: (cut.cost / ample.cost).max(1.0),
            seconds: SECONDS_PER_EFFORT * forests_over_z * effort / threads,
            effort,
            width: cut.width,
        })
    }

    pub fn schedule(&self, primes: &Range<u64>) -> Schedule {
        let is_bearable = |schedule: &Schedule| schedule.seconds <= LONGEST_SECONDS;
        let found = self.within(primes, self.options.memory);
        if let Some(schedule) = found.filter(is_bearable) {
            return schedule;
        }
        let mut limits =
            std::iter::successors(Some(self.options.memory.max(BASE_MEMORY)), |limit| {
                limit.checked_add(limit / 16)
            });
        let sufficient =
            limits.find(|&limit| self.within(primes, limit).as_ref().is_some_and(is_bearable));
        let nothing = Schedule {
            slowdown: f64::INFINITY,
            seconds: f64::INFINITY,
            effort: f64::INFINITY,
            ..Schedule::direct(primes)
        };
        Schedule {
            memory: sufficient.unwrap_or(u64::MAX / 2),
            ..found.unwrap_or(nothing)
        }
    }
}

/// About how many steps the prime p needs.
fn steps_for(method: Method, p: u64) -> u64 {
    match method {
        Method::Half => p / 2,
        Method::Paper => p,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Curve;

    fn schedule(primes: Range<u64>, memory: u64) -> Schedule {
        let curve = Curve::from_equation("y^2 = x^7 - x + 1").unwrap();
        let options = Options {
            memory,
            ..Options::default()
        };
        curve.schedule(primes, &options).unwrap()
    }

    #[test]
    fn the_effort_counts_every_pass() {
        let bound = 1 << 24;
        let ample = schedule(0..bound, 1 << 40);
        let tight = schedule(0..bound, 200_000_000);
        assert_eq!(ample.passes, 1);
        assert!((ample.effort / effort::whole(bound) - 1.0).abs() < 1e-9);
        // The last of k passes goes through all the steps, and the others through half of them on average.
        assert!(tight.passes >= 4);
        assert!(tight.effort > 2.0 * ample.effort);
    }

    /// The `shards` benchmark measures about 0.35 for the last shard at this bound.
    #[test]
    fn a_late_range_pays_for_the_steps_before_it() {
        let bound = 1 << 22;
        let last_64th = schedule(bound - bound / 64..bound, 1 << 40);
        let share = last_64th.effort / schedule(0..bound, 1 << 40).effort;
        assert!((0.25..0.5).contains(&share), "{share}");
    }
}
