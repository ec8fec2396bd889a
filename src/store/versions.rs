//! A version for each kind of result. Raising one makes every later run compute that kind again,
//! and all that follows from it, so that a correction reaches old folders.

use super::key::Key;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Versions {
    /// L-polynomials and bad primes.
    pub lpolys: u32,
    /// Smoothness, points on the conic, and screening.
    pub curves: u32,
    /// Moments, densities, histograms and convergence.
    pub statistics: u32,
    /// The ranking and the verdict.
    pub verdicts: u32,
}

impl Default for Versions {
    fn default() -> Self {
        Self::FIRST
    }
}

impl Versions {
    /// Those of a folder that states none.
    pub const FIRST: Self = Self {
        lpolys: 1,
        curves: 1,
        statistics: 1,
        verdicts: 1,
    };
    /// The first whose verdicts rest on proved bounds, and have reasons.
    pub const WITH_REASONS: Self = Self {
        verdicts: 2,
        ..Self::FIRST
    };
    /// Those that this program computes.
    pub const CURRENT: Self = Self::WITH_REASONS;

    /// The key in a journal of the outcome of the candidate with this key.
    pub fn outcome_key(self, candidate: Key) -> Key {
        let Self {
            lpolys,
            curves,
            statistics,
            verdicts,
        } = self;
        let numbers = [lpolys, curves, statistics, verdicts].map(u32::to_le_bytes);
        Key::of([&candidate.0, numbers.as_flattened()].concat())
    }

    /// The key in a journal of the L-polynomials of the curve with these equations.
    pub fn curve_key(self, equations: &str) -> Key {
        self.curve_key_from_digest(Key::of(equations))
    }

    pub fn curve_key_from_digest(self, equations: Key) -> Key {
        Key::of([&equations.0[..], &self.lpolys.to_le_bytes()].concat())
    }
}
