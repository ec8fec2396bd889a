//! Time spent in each stage of a computation. Each stream and each run keeps its own.

use std::ops::AddAssign;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A stage of the way from equations to statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Finding K and h, and sorting out the primes.
    Model,
    /// The way up each tree: the leaves, their products, and each prime's own steps.
    ProductTree,
    /// The way down each tree, and from one tree to the next.
    Remainders,
    /// From the matrix product to the L-polynomial modulo p.
    HasseWitt,
    /// Searching the Jacobian.
    Lifting,
    /// Moments, densities and identification.
    Statistics,
}

impl Stage {
    /// In the order in which they happen.
    pub const ALL: &[Self] = &[
        Self::Model,
        Self::ProductTree,
        Self::Remainders,
        Self::HasseWitt,
        Self::Lifting,
        Self::Statistics,
    ];

    /// One word, such as `product_tree`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::ProductTree => "product_tree",
            Self::Remainders => "remainders",
            Self::HasseWitt => "hasse_witt",
            Self::Lifting => "lifting",
            Self::Statistics => "statistics",
        }
    }
}

/// The time of each stage. With several threads, stages overlap.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timings([Duration; Stage::ALL.len()]);

impl Timings {
    /// The time of one stage.
    pub fn of(&self, stage: Stage) -> Duration {
        self.0[stage as usize]
    }
}

impl AddAssign for Timings {
    fn add_assign(&mut self, other: Self) {
        for (total, more) in self.0.iter_mut().zip(other.0) {
            *total += more;
        }
    }
}

/// Collects timings from any thread.
#[derive(Debug, Default)]
pub struct Stopwatch(Mutex<Timings>);

impl Stopwatch {
    pub fn time<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let mut timings = Timings::default();
        timings.0[stage as usize] = start.elapsed();
        self.add(timings);
        result
    }

    pub fn add(&self, timings: Timings) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) += timings;
    }

    pub fn timings(&self) -> Timings {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
