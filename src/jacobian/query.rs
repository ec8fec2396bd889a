//! What a search is asked, and the paths that its giant steps take.

use super::classes::{Mask, NO_LANES, WIDTH, has_lane};
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// The numbers base + p·m, for m in some ranges.
pub struct Progressions {
    pub base: i128,
    pub ranges: SmallVec<[RangeInclusive<i64>; 8]>,
    /// Roughly the distance from each range to the next. It is near p.
    pub spacing: i64,
    /// Whether p + 1 may kill the group. It affects only how often a search fails.
    pub is_supersingular: bool,
}

impl Progressions {
    /// How many numbers there are.
    pub fn count(&self) -> i64 {
        self.ranges
            .iter()
            .map(|range| range.end() - range.start() + 1)
            .sum()
    }

    /// The giant's step from one range to the next.
    pub(super) fn odd_spacing(&self) -> i64 {
        self.spacing | 1
    }
}

/// How the giants change their positions m at one time. Those that move go up by the stride, unless listed.
#[derive(Clone, Copy, Default)]
pub struct Moves {
    pub any: Mask,
    pub down: Mask,
    pub next_range: Mask,
}

/// The positions that the giants visit. Those of a lane settle every m of its ranges.
pub struct Routes {
    pub starts: [i64; WIDTH],
    pub moves: Vec<Moves>,
    /// With n baby steps, a giant at g settles every m with |m − g| < n. That is this many values.
    stride: i64,
    spacings: [i64; WIDTH],
}

impl Routes {
    pub fn new(lanes: &[&Progressions; WIDTH], baby_count: i64) -> Self {
        let mut routes = Self {
            starts: [0; WIDTH],
            moves: Vec::new(),
            stride: 2 * baby_count - 1,
            spacings: lanes.map(Progressions::odd_spacing),
        };
        for (lane, orders) in lanes.iter().enumerate() {
            routes.plan(lane, &orders.ranges);
        }
        routes
    }

    /// A move to the next range lands somewhere in or near it. The giant walks from there to the
    /// nearer end, and then sweeps to the other.
    fn plan(&mut self, lane: usize, ranges: &[RangeInclusive<i64>]) {
        let stride = self.stride;
        let reach = stride / 2;
        let mut position = ranges.first().map_or(0, |range| range.start() + reach);
        self.starts[lane] = position;

        let this_lane: Mask = 1 << lane;
        let mut time = 0;
        let mut go = |count: i64, down: Mask, next_range: Mask| {
            let end = time + count.unsigned_abs() as usize;
            if self.moves.len() < end {
                self.moves.resize(end, Moves::default());
            }
            for moves in &mut self.moves[time..end] {
                moves.any |= this_lane;
                moves.down |= down;
                moves.next_range |= next_range;
            }
            time = end;
        };
        for (index, range) in ranges.iter().enumerate() {
            if index > 0 {
                go(1, NO_LANES, this_lane);
                position += self.spacings[lane];
            }
            let strides_to = |m: i64| (m - position + reach).div_euclid(stride);
            let low = strides_to(*range.start());
            let high = strides_to(*range.end());
            let (near, far) = if low.abs() <= high.abs() {
                (low, high)
            } else {
                (high, low)
            };
            for strides in [near, far - near] {
                let down = if strides < 0 { this_lane } else { NO_LANES };
                go(strides, down, NO_LANES);
            }
            position += far * stride;
        }
    }

    /// Where a giant is after so many moves of its route.
    pub fn position(&self, lane: usize, time: usize) -> i64 {
        let change = |moves: &Moves| {
            if has_lane(moves.next_range, lane) {
                self.spacings[lane]
            } else if has_lane(moves.down, lane) {
                -self.stride
            } else {
                self.stride
            }
        };
        self.starts[lane] + self.moves[..time].iter().map(change).sum::<i64>()
    }
}
