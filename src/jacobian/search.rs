//! Baby steps and giant steps: all m in some ranges for which N(m) = base + p·m kills 61δ.
//! See section 7 of the paper, and "Lifting, with proof" in docs/algorithm.md.
//!
//! Every class here is a multiple of δ, and is named by its multiplier. Write s = 61p. Then
//!
//! ```text
//! baby step i:             b_i = (s − 1)/2 + i·s,    for 0 ≤ i < n,
//! giant at position g:     G   = 61·N(g) + b_0.
//! ```
//!
//! The conjugate of a class x is −x − 1, and one look-up finds a baby step or its conjugate:
//!
//! ```text
//! G = b_i         means that  G − b_i     = 61·N(g − i)      kills δ,
//! G = −b_i − 1    means that  G + b_i + 1 = 61·N(g + i + 1)  kills δ.
//! ```
//!
//! The offset (s − 1)/2 is what makes these two runs of m meet.

use super::classes::{
    ALL_LANES, Classes, Mask, NO_LANES, PerLane, WIDTH, find_keys, has_lane, lanes_where,
};
use super::query::{Move, Query, Route, stride};
use super::vectorised::{Jacobians, Operation, Selection};
use crate::arith::lanes::Backend;
use std::array::from_fn;

/// The search is for orders that kill this multiple of δ.
///
/// At a supersingular prime pδ = −δ. Without a factor the steps, and the halves that lead to them,
/// would then be small multiples of δ, which are not typical. Any odd factor is correct. This one
/// is a tuned value: a larger one lengthens every multiplication.
const SCALE: u128 = 61;

/// The number of baby steps is the square root of this times the number of candidates. For c
/// candidates, n + c/2n group operations are fewest at the ratio 1/2. This is tuned from there.
const BABY_STEP_RATIO: f64 = 0.6;

/// For each of 1 to [`WIDTH`] queries, a list that holds every such m, and perhaps some outside
/// the ranges. None where a class was not typical; another choice of infinity may do better.
pub fn search(backend: Backend, queries: &[&Query]) -> Vec<Option<Vec<i64>>> {
    // Spare lanes repeat the last query.
    let lanes: [&Query; WIDTH] = from_fn(|lane| queries[lane.min(queries.len() - 1)]);
    let baby_count = baby_count(&lanes);
    let routes = lanes.map(|query| query.orders.route(baby_count));

    let curves = lanes.map(|query| query.curve);
    let mut jacobians = Jacobians::new(backend, &curves);
    let two_delta = jacobians.two_delta(&curves);
    let multiples = MultiplesOfDelta::new(&mut jacobians, two_delta);
    let babies = BabySteps::new(&mut jacobians, &multiples, &lanes, baby_count);
    let steps = GiantSteps::new(&mut jacobians, &multiples, &lanes, &babies);
    let mut giant = Giant::new(&mut jacobians, &multiples, &lanes, &routes);

    let mut solutions = vec![Vec::new(); WIDTH];
    let mut matches = Vec::new();
    let mut active = ALL_LANES;
    for time in 0.. {
        find_keys(backend, &babies.keys, &giant.classes.keys(), &mut matches);
        for found in &matches {
            for lane in (0..WIDTH).filter(|&lane| has_lane(found.lanes & active, lane)) {
                giant.compare(&babies, found.index, lane, &mut solutions[lane]);
            }
        }

        let moves = routes
            .each_ref()
            .map(|route| route.moves.get(time).copied());
        active = lanes_where(|lane| moves[lane].is_some()) & !jacobians.failed;
        if active == NO_LANES {
            break;
        }
        giant.advance(&mut jacobians, &steps, &moves, active);
    }

    solutions
        .into_iter()
        .take(queries.len())
        .enumerate()
        .map(|(lane, found)| (!has_lane(jacobians.failed, lane)).then_some(found))
        .collect()
}

/// The number n of baby steps, which all lanes share.
fn baby_count(lanes: &[&Query; WIDTH]) -> i64 {
    let orders = lanes.map(|query| &query.orders);
    let most_candidates = orders.iter().map(|o| o.count()).max().unwrap_or(0);
    let least_spacing = orders.iter().map(|o| o.spacing).min().unwrap_or(1);
    let best = (BABY_STEP_RATIO * most_candidates as f64).sqrt() as i64 + 1;
    // The step between ranges is made from the last baby step, and must exceed it.
    best.min(least_spacing)
}

/// s, the change in the multiplier when m goes up by one.
fn unit_step(query: &Query) -> u128 {
    SCALE * u128::from(query.curve.field().p())
}

/// The multiplier b_i of a baby step.
fn baby_multiplier(query: &Query, i: usize) -> u128 {
    let s = unit_step(query);
    s / 2 + s * i as u128
}

/// Multiples of δ by the binary method. Each bit adds δ for free, so there are only doublings.
/// As δ itself is not typical, they start from the top two bits.
struct MultiplesOfDelta {
    two: Classes,
    three: Classes,
}

impl MultiplesOfDelta {
    fn new(jacobians: &mut Jacobians, two: Classes) -> Self {
        let five = jacobians.double_plus_delta(two);
        let minus_three = two.conjugate();
        let three = jacobians.add_plus_delta(five, &minus_three);
        Self { two, three }
    }

    /// nδ, for n ≥ 2.
    fn multiple(&self, jacobians: &mut Jacobians, n: [u128; WIDTH]) -> Classes {
        let doublings = n.map(|n| n.ilog2() - 1);
        let starts_at_three = lanes_where(|lane| n[lane] >> doublings[lane] == 3);
        let mut classes = self.two;
        classes.copy_lanes_from(&self.three, starts_at_three);

        let most_doublings = doublings.into_iter().max().unwrap_or(0);
        for bit in (0..most_doublings).rev() {
            let lanes = Selection {
                active: lanes_where(|lane| bit < doublings[lane]),
                plus_delta: lanes_where(|lane| n[lane] >> bit & 1 == 1),
            };
            jacobians.apply(&mut classes, Operation::Double, lanes);
        }
        classes
    }
}

/// The classes b_i, and their keys.
struct BabySteps {
    classes: Vec<Classes>,
    keys: Vec<PerLane>,
}

impl BabySteps {
    fn new(
        jacobians: &mut Jacobians,
        multiples: &MultiplesOfDelta,
        lanes: &[&Query; WIDTH],
        count: i64,
    ) -> Self {
        let first = multiples.multiple(jacobians, lanes.map(|query| baby_multiplier(query, 0)));
        // 2b_0 + 1 = s
        let step = jacobians.double_plus_delta(first);
        let mut classes = vec![first];
        for i in 1..count as usize {
            classes.push(jacobians.add(classes[i - 1], &step));
        }
        let keys = classes.iter().map(Classes::keys).collect();
        Self { classes, keys }
    }
}

/// For each kind of [`Move`], the class to add and the change in m.
struct GiantSteps {
    up: Classes,
    /// The conjugate of `up`, which needs δ added to be its negative.
    down_minus_delta: Classes,
    stride: i64,
    next_range: Classes,
    spacings: [i64; WIDTH],
}

impl GiantSteps {
    fn new(
        jacobians: &mut Jacobians,
        multiples: &MultiplesOfDelta,
        lanes: &[&Query; WIDTH],
        babies: &BabySteps,
    ) -> Self {
        let last = babies.classes.len() - 1;
        let last_baby = &babies.classes[last];
        // 2b_(n−1) + 1 = (2n − 1)·s
        let up = jacobians.double_plus_delta(*last_baby);

        // At a supersingular prime the binary method would reach spacing·s through small multiples
        // of δ. So it goes to a point one baby step short, and that is added.
        let short_of_next_range = lanes.map(|query| {
            unit_step(query) * query.orders.spacing as u128 - baby_multiplier(query, last)
        });
        let short_of_next_range = multiples.multiple(jacobians, short_of_next_range);
        Self {
            up,
            down_minus_delta: up.conjugate(),
            stride: stride(babies.classes.len() as i64),
            next_range: jacobians.add(short_of_next_range, last_baby),
            spacings: lanes.map(|query| query.orders.spacing),
        }
    }
}

/// The class G and its position g, in each lane.
struct Giant {
    classes: Classes,
    positions: [i64; WIDTH],
}

impl Giant {
    fn new(
        jacobians: &mut Jacobians,
        multiples: &MultiplesOfDelta,
        lanes: &[&Query; WIDTH],
        routes: &[Route; WIDTH],
    ) -> Self {
        let positions = routes.each_ref().map(|route| route.start);
        let multipliers = from_fn(|lane| {
            let query = lanes[lane];
            let p = i128::from(query.curve.field().p());
            let order = query.orders.base + p * i128::from(positions[lane]);
            (SCALE as i128 * order) as u128 + baby_multiplier(query, 0)
        });
        Self {
            classes: multiples.multiple(jacobians, multipliers),
            positions,
        }
    }

    /// Adds to `solutions` what follows if, in this lane, G is baby step i or its conjugate.
    fn compare(&self, babies: &BabySteps, i: usize, lane: usize, solutions: &mut Vec<i64>) {
        let giant = self.classes.lane(lane);
        let baby = babies.classes[i].lane(lane);
        if giant.u != baby.u {
            return;
        }
        if giant.v == baby.v {
            solutions.push(self.positions[lane] - i as i64);
        }
        if giant.v.map(|c| -c) == baby.v {
            solutions.push(self.positions[lane] + i as i64 + 1);
        }
    }

    /// Each active lane makes its own move, all in one group operation.
    fn advance(
        &mut self,
        jacobians: &mut Jacobians,
        steps: &GiantSteps,
        moves: &[Option<Move>; WIDTH],
        active: Mask,
    ) {
        let going_down = lanes_where(|lane| moves[lane] == Some(Move::Down));
        let changing_range = lanes_where(|lane| moves[lane] == Some(Move::NextRange));
        let mut addend = steps.up;
        addend.copy_lanes_from(&steps.down_minus_delta, going_down);
        addend.copy_lanes_from(&steps.next_range, changing_range);
        let lanes = Selection {
            active,
            plus_delta: going_down,
        };
        jacobians.apply(&mut self.classes, Operation::Add(&addend), lanes);

        for (lane, position) in self.positions.iter_mut().enumerate() {
            *position += match moves[lane] {
                Some(Move::Up) => steps.stride,
                Some(Move::Down) => -steps.stride,
                Some(Move::NextRange) => steps.spacings[lane],
                None => 0,
            };
        }
    }
}
