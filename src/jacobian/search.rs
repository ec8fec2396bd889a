//! Baby steps and giant steps: all m in some ranges for which N = base + p·m kills 61δ.
//!
//! Write s = 61p. The babies are the multiples b_i = (s − 1)/2 + i·s of δ, and a giant is
//! G = 61·base + g·s + b_0. If Gδ is b_i δ then G − b_i kills δ, and if it is the conjugate then
//! G + b_i + 1 does. So each giant settles the values g − i and g + i + 1 of m.
//!
//! The factor 61 is for supersingular primes, where pδ = −δ. Without it the steps, and the halves
//! that lead to them, would be small multiples of δ, which are not typical.

use super::Balanced;
use super::batch::{Batch, Classes, Mask, WIDTH, equal_keys, mask};
use crate::arith::lanes::Backend;
use std::array::from_fn;
use std::ops::RangeInclusive;

const SCALE: u128 = 61;

pub struct Query {
    pub curve: Balanced,
    pub base: i128,
    pub ranges: Vec<RangeInclusive<i64>>,
    /// Roughly the distance from each range to the next. It is near p.
    pub leap: i64,
}

#[derive(Clone, Copy, PartialEq)]
enum Move {
    Up,
    Down,
    Leap,
}

impl Query {
    pub fn size(&self) -> i64 {
        self.ranges
            .iter()
            .map(|range| range.end() - range.start() + 1)
            .sum()
    }

    /// The first giant, and the moves that take it over all ranges, each swept from its nearer end.
    fn route(&self, babies: i64) -> (i64, Vec<Move>) {
        let stride = 2 * babies - 1;
        let first = self
            .ranges
            .first()
            .map_or(0, |range| range.start() + babies - 1);
        let (mut giant, mut moves) = (first, Vec::new());
        for (index, range) in self.ranges.iter().enumerate() {
            if index > 0 {
                moves.push(Move::Leap);
                giant += self.leap;
            }
            let [low, high] =
                [range.start(), range.end()].map(|m| (m - giant + babies - 1).div_euclid(stride));
            let mut at = 0;
            for target in if low.abs() <= high.abs() {
                [low, high]
            } else {
                [high, low]
            } {
                let direction = if target > at { Move::Up } else { Move::Down };
                moves.extend(std::iter::repeat_n(direction, target.abs_diff(at) as usize));
                at = target;
            }
            giant += at * stride;
        }
        (first, moves)
    }
}

/// Multiples of δ by doubling. Each bit adds δ for free, so there are no additions.
struct Ladder {
    two: Classes,
    three: Classes,
}

impl Ladder {
    fn new(batch: &mut Batch, two: Classes) -> Self {
        let five = batch.sum(two, None, true);
        Self {
            two,
            three: batch.sum(five, Some(&two.conjugate()), true),
        }
    }

    /// nδ, for n ≥ 2.
    fn multiple(&self, batch: &mut Batch, n: [u128; WIDTH]) -> Classes {
        let below_top = n.map(|n| n.ilog2() - 1);
        let mut class = self.two;
        class.take(&self.three, mask(|lane| n[lane] >> below_top[lane] == 3));
        for bit in (0..below_top.into_iter().max().unwrap_or(0)).rev() {
            batch.step(
                &mut class,
                None,
                mask(|lane| n[lane] >> bit & 1 == 1),
                mask(|lane| bit < below_top[lane]),
            );
        }
        class
    }
}

/// For each of 1 to [`WIDTH`] queries, a list that holds every such m, and perhaps some outside
/// the ranges. None where a class was not typical; another choice of infinity may do better.
pub fn search(backend: Backend, queries: &[&Query]) -> Vec<Option<Vec<i64>>> {
    let lanes: [&Query; WIDTH] = from_fn(|lane| queries[lane.min(queries.len() - 1)]);
    let (mut batch, two) = Batch::new(backend, lanes.map(|query| query.curve));
    let count =
        (0.6 * lanes.iter().map(|query| query.size()).max().unwrap_or(0) as f64).sqrt() as i64 + 1;
    let count = count.min(lanes.iter().map(|query| query.leap).min().unwrap_or(1));
    let routes = lanes.map(|query| query.route(count));
    let ladder = Ladder::new(&mut batch, two);
    let s = lanes.map(|query| SCALE * u128::from(query.curve.0[0].field().p()));

    let mut babies = vec![ladder.multiple(&mut batch, s.map(|s| s / 2))];
    let step = batch.sum(babies[0], None, true);
    for i in 1..count as usize {
        babies.push(batch.sum(babies[i - 1], Some(&step), false));
    }
    let table: Vec<_> = babies.iter().map(Classes::keys).collect();

    let up = batch.sum(babies[babies.len() - 1], None, true);
    // Halves of the leap itself are small multiples of δ at supersingular primes, so it is made in two parts.
    let last_baby = |lane: usize| s[lane] / 2 + s[lane] * (count as u128 - 1);
    let most = ladder.multiple(
        &mut batch,
        from_fn(|lane| s[lane] * lanes[lane].leap as u128 - last_baby(lane)),
    );
    let leap = batch.sum(most, babies.last(), false);
    let mut positions = routes.each_ref().map(|(first, _)| *first);
    let start = |lane: usize| {
        SCALE as i128 * lanes[lane].base + s[lane] as i128 * i128::from(positions[lane])
    };
    let mut giant = ladder.multiple(
        &mut batch,
        from_fn(|lane| start(lane) as u128 + s[lane] / 2),
    );

    let (mut found, mut hits, down) = (vec![Vec::new(); WIDTH], Vec::new(), up.conjugate());
    let mut active = Mask::MAX;
    for time in 0.. {
        equal_keys(backend, &table, &giant.keys(), &mut hits);
        for &(i, equal) in &hits {
            for lane in (0..WIDTH).filter(|lane| (equal & active) >> lane & 1 == 1) {
                let (mut class, baby) = (giant.lane(lane), babies[i].lane(lane));
                found[lane].extend((class == baby).then_some(positions[lane] - i as i64));
                class.v = class.v.map(|c| -c);
                found[lane].extend((class == baby).then_some(positions[lane] + i as i64 + 1));
            }
        }
        let moves = routes.each_ref().map(|(_, moves)| moves.get(time).copied());
        active = mask(|lane| moves[lane].is_some()) & !batch.failed;
        if active == 0 {
            break;
        }
        let (downward, leaping) = (
            mask(|lane| moves[lane] == Some(Move::Down)),
            mask(|lane| moves[lane] == Some(Move::Leap)),
        );
        let mut addend = up;
        addend.take(&down, downward);
        addend.take(&leap, leaping);
        batch.step(&mut giant, Some(&addend), downward, active);
        for (lane, position) in positions.iter_mut().enumerate() {
            *position += match moves[lane] {
                Some(Move::Leap) => lanes[lane].leap,
                Some(Move::Down) => 1 - 2 * count,
                _ => 2 * count - 1,
            };
        }
    }
    let results = found.into_iter().take(queries.len()).enumerate();
    results
        .map(|(lane, found)| (batch.failed >> lane & 1 == 0).then_some(found))
        .collect()
}
