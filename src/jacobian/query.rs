//! What a search is asked, and the path that its giant steps take.

use super::balanced::Balanced;
use std::iter::repeat_n;
use std::ops::RangeInclusive;

/// Asks which of some candidate orders kill a certain class on the curve.
pub struct Query {
    pub curve: Balanced,
    pub orders: Progressions,
}

/// The numbers base + p·m, for m in some ranges.
pub struct Progressions {
    pub base: i128,
    pub ranges: Vec<RangeInclusive<i64>>,
    /// Roughly the distance from each range to the next. It is near p.
    pub spacing: i64,
}

/// A change of the giant's position m.
#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// By the [`stride`].
    Up,
    /// By minus the stride.
    Down,
    /// By the spacing of the ranges.
    NextRange,
}

/// The positions that the giant visits.
pub struct Route {
    pub start: i64,
    pub moves: Vec<Move>,
}

/// With n baby steps, a giant at g settles every m with |m − g| < n. That is this many values.
pub fn stride(baby_count: i64) -> i64 {
    2 * baby_count - 1
}

impl Progressions {
    /// How many numbers there are.
    pub fn count(&self) -> i64 {
        self.ranges
            .iter()
            .map(|range| range.end() - range.start() + 1)
            .sum()
    }

    /// A route that settles every m.
    ///
    /// A move to the next range lands somewhere in or near it. The giant walks from there to the
    /// nearer end, and then sweeps to the other.
    pub(super) fn route(&self, baby_count: i64) -> Route {
        let stride = stride(baby_count);
        let reach = baby_count - 1;
        let start = self.ranges.first().map_or(0, |range| range.start() + reach);

        let mut position = start;
        let mut moves = Vec::new();
        for (index, range) in self.ranges.iter().enumerate() {
            if index > 0 {
                moves.push(Move::NextRange);
                position += self.spacing;
            }
            let strides_to = |m: i64| (m - position + reach).div_euclid(stride);
            let low = strides_to(*range.start());
            let high = strides_to(*range.end());
            let (near, far) = if low.abs() <= high.abs() {
                (low, high)
            } else {
                (high, low)
            };
            moves.extend(walk(near));
            moves.extend(walk(far - near));
            position += far * stride;
        }
        Route { start, moves }
    }
}

/// So many strides up, or down if the number is negative.
fn walk(strides: i64) -> impl Iterator<Item = Move> {
    let direction = if strides > 0 { Move::Up } else { Move::Down };
    repeat_n(direction, strides.unsigned_abs() as usize)
}
