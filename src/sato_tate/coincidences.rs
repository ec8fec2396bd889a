//! A quick proof that a sample is not on a component, which is the usual case.
//!
//! A thin component needs coincidences: an angle that is a rational number of turns, or two angles
//! whose sum or difference is. Each kind is hashed to one bit of a word.

use super::roots_of_unity::TURN;

/// The angles of a sample are in this many ticks to the turn, so that `u32` sums wrap as angles do.
pub const TICKS_PER_TURN: u64 = 1 << 32;
/// Two angles within this many ticks are equal. Rounding moves an angle by under 40, even at 0 and
/// π where the arccosine is at its worst. The resolution of a prime below 2^32 is over 10,000.
pub const TOLERANCE: u32 = 400;

/// Half of the bits are for single angles, and half for pairs. A prime number spreads them well.
const BITS_PER_KIND: u32 = 31;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Coincidences(u64);

/// The bit for ± an angle in steps of 1/[`TURN`] of a turn.
fn bit(angle: u32) -> u64 {
    let angle = angle % TURN;
    1 << (angle.min(TURN - angle) % BITS_PER_KIND)
}

/// The angle in steps, if it is near a whole number of them. The test is wider than that of the likelihood.
fn as_steps(ticks: u32) -> Option<u32> {
    let scaled = u64::from(ticks) * u64::from(TURN);
    let steps = (scaled + TICKS_PER_TURN / 2) / TICKS_PER_TURN;
    let error = scaled.abs_diff(steps * TICKS_PER_TURN);
    (error <= u64::from(2 * TOLERANCE * TURN)).then_some(steps as u32)
}

impl Coincidences {
    /// Those that three angles in ticks have.
    pub fn among(angles: [u32; 3]) -> Self {
        let mut found = Self::default();
        for (i, &angle) in angles.iter().enumerate() {
            if let Some(steps) = as_steps(angle) {
                found.add_fixed_angle(steps);
            }
            for &other in &angles[..i] {
                let combinations = [angle.wrapping_add(other), angle.wrapping_sub(other)];
                for steps in combinations.into_iter().filter_map(as_steps) {
                    found.add_offset(steps);
                }
            }
        }
        found
    }

    pub fn add_fixed_angle(&mut self, steps: u32) {
        self.0 |= bit(steps);
    }

    pub fn add_offset(&mut self, steps: u32) {
        self.0 |= bit(steps) << BITS_PER_KIND;
    }

    pub fn include(self, needed: Self) -> bool {
        self.0 & needed.0 == needed.0
    }
}
