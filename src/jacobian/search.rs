//! Baby steps and giant steps: all m in some ranges for which N(m) = base + p·m kills a class cδ.
//! See section 7 of the paper, and "Lifting, with proof" in docs/algorithm.md.
//!
//! Every class here is a multiple of δ, and is named by its multiplier. The scale c is small and odd,
//! and s = cp. Then
//!
//! ```text
//! baby step i:             b_i = (s − 1)/2 + i·s,    for 0 ≤ i < n,
//! giant at position g:     G   = c·N(g) + b_0.
//! ```
//!
//! The conjugate of a class x is −x − 1, and one look-up finds a baby step or its conjugate:
//!
//! ```text
//! G = b_i         means that  G − b_i     = c·N(g − i)      kills δ,
//! G = −b_i − 1    means that  G + b_i + 1 = c·N(g + i + 1)  kills δ.
//! ```
//!
//! The offset (s − 1)/2 is what makes these two runs of m meet.

use super::babies::{BabySteps, Target, unit_steps};
use super::classes::{ALL_LANES, Classes, NO_LANES, WIDTH, find_keys, lanes_in};
use super::query::{Progressions, Routes};
use super::vectorised::Jacobians;
use smallvec::SmallVec;
use std::array::from_fn;

/// At a supersingular prime pδ = −δ. With a small scale the steps, and the halves that lead to them,
/// would then be small multiples of δ, which are not typical. Any scale is correct. This one
/// is a tuned value: a larger one takes more doublings.
const SUPERSINGULAR_SCALE: u64 = 61;

/// The number of baby steps is the square root of this times the number of candidates. For c
/// candidates, n + c/2n group operations are fewest at the ratio 1/2. This is tuned from there.
const BABY_STEP_RATIO: f64 = 0.6;
/// Baby steps also serve as digits in the long multiples, so there is one for so many bits of p at least.
const BITS_PER_BABY_STEP: u32 = 2;

/// Values of m. There is nearly always one.
pub type Solutions = SmallVec<[i64; 2]>;

/// For each lane that has orders, a list that holds every such m, and perhaps some outside
/// the ranges. None where a class was not typical; another choice of infinity may do better.
pub fn search(jacobians: &mut Jacobians, orders: &[Progressions]) -> Vec<Option<Solutions>> {
    // Spare lanes repeat the last.
    let lanes: [&Progressions; WIDTH] = from_fn(|lane| &orders[lane.min(orders.len() - 1)]);
    let most_candidates = orders.iter().map(Progressions::count).fold(0, i64::max);
    let fewest_babies = (jacobians.primes[0].ilog2() / BITS_PER_BABY_STEP).max(2) as usize;
    let baby_count =
        ((BABY_STEP_RATIO * most_candidates as f64).sqrt() as usize + 1).max(fewest_babies);
    let routes = Routes::new(&lanes, baby_count as i64);

    let least_scales = lanes.map(|orders| {
        if orders.is_supersingular {
            SUPERSINGULAR_SCALE
        } else {
            1
        }
    });
    let unit_steps = unit_steps(&jacobians.primes, &least_scales);
    let babies = BabySteps::new(jacobians, &unit_steps, baby_count);
    let steps = GiantSteps::new(jacobians, &babies, &lanes);
    let first_giants = from_fn(|lane| {
        let p = i128::from(jacobians.primes[lane]);
        let order = lanes[lane].base + p * i128::from(routes.starts[lane]);
        assert!(order > 0, "an order far outside the Weil bounds");
        let nearest = (order + p / 2) / p;
        let scale = (unit_steps[lane] / p as u64) as i64;
        Target {
            steps: nearest as u128,
            rest: scale * (order - p * nearest) as i64,
        }
    });
    let mut giant = babies.multiple(jacobians, &first_giants);

    let mut solutions = vec![Some(Solutions::new()); WIDTH];
    let mut matches = Vec::new();
    let mut failed = jacobians.failed;
    let mut active = !failed;
    let mut addend = Classes::default();
    for time in 0.. {
        find_keys(jacobians.backend, &babies.keys, &giant, &mut matches);
        for found in &matches {
            for lane in lanes_in(found.lanes & active) {
                let offsets = offsets_to(&giant, &babies.classes[found.index], found.index, lane);
                let position = |offset| routes.position(lane, time) + offset;
                solutions[lane]
                    .get_or_insert_default()
                    .extend(offsets.map(position));
            }
        }

        let Some(moves) = routes.moves.get(time) else {
            break;
        };
        active &= moves.any;
        if active == NO_LANES {
            break;
        }
        addend.clone_from(&steps.up);
        addend.conjugate_lanes(moves.down);
        for lane in lanes_in(moves.next_range) {
            addend.copy_lane(lane, &steps.next_range, false);
        }
        // The conjugate needs δ added to be the negative.
        jacobians.add(&mut giant, &addend, moves.down);
        // A lane that has finished its route no longer cares.
        failed |= jacobians.failed & active;
        active &= !failed;
    }

    for lane in lanes_in(failed) {
        solutions[lane] = None;
    }
    solutions.truncate(orders.len());
    solutions
}

/// Each m − g that follows if, in this lane, G is baby step i or its conjugate.
fn offsets_to(giant: &Classes, baby: &Classes, i: usize, lane: usize) -> impl Iterator<Item = i64> {
    let giant = giant.lane(lane);
    let baby = baby.lane(lane);
    let is_equal = giant == baby;
    let is_conjugate = giant.u == baby.u && giant.v.map(|c| -c) == baby.v;
    let i = i as i64;
    is_equal
        .then_some(-i)
        .into_iter()
        .chain(is_conjugate.then_some(i + 1))
}

/// The classes that move the giant.
struct GiantSteps {
    up: Classes,
    next_range: Classes,
}

impl GiantSteps {
    /// Both are odd multiples of s, and 2b_i + 1 = (2i + 1)·s.
    fn new(jacobians: &mut Jacobians, babies: &BabySteps, lanes: &[&Progressions; WIDTH]) -> Self {
        let mut up = babies.classes[babies.classes.len() - 1];
        jacobians.double(&mut up, ALL_LANES);

        let halves = lanes.map(|orders| Target {
            steps: (orders.odd_spacing() / 2) as u128,
            rest: 0,
        });
        let mut next_range = babies.multiple(jacobians, &halves);
        jacobians.double(&mut next_range, ALL_LANES);
        Self { up, next_range }
    }
}
