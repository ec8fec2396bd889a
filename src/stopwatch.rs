//! Time spent in each stage of the computation, for benchmarks.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// A stage of the way from equations to statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

static NANOSECONDS: [AtomicU64; 6] = [const { AtomicU64::new(0) }; 6];

impl Stage {
    pub const ALL: [(Self, &str); 6] = [
        (Self::Model, "model"),
        (Self::ProductTree, "product_tree"),
        (Self::Remainders, "remainders"),
        (Self::HasseWitt, "hasse_witt"),
        (Self::Lifting, "lifting"),
        (Self::Statistics, "statistics"),
    ];

    pub fn time<T>(self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        NANOSECONDS[self as usize].fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        result
    }

    /// The time this process has spent in the stage. With several threads, stages overlap.
    pub fn elapsed(self) -> Duration {
        Duration::from_nanos(NANOSECONDS[self as usize].load(Ordering::Relaxed))
    }
}
