//! Choices that affect time and memory, but never a result.

use crate::arith::lanes::Backend;
use crate::machine::default_memory;

/// How the Hasse–Witt matrices are found. Both give the same L-polynomials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// One forest of half the length, with descent at inert primes
    #[default]
    Half,
    /// Three forests of full length, as Harvey, Massierer and Sutherland describe
    Paper,
}

/// Choices that affect time and memory, but never a result. Threads are those of the `rayon` pool.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// The memory limit in bytes. Less memory means smaller trees and more time.
    pub memory: u64,
    /// The vector instructions.
    pub backend: Backend,
    /// The curves that share the pool, each with this much memory.
    pub(crate) curves_at_once: usize,
}

impl Options {
    /// Those that work on one curve, on average.
    pub(super) fn threads(&self) -> usize {
        rayon::current_num_threads().div_ceil(self.curves_at_once)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Half,
            memory: default_memory(),
            backend: Backend::default(),
            curves_at_once: 1,
        }
    }
}
