//! The size of the problem that a forest is planned for.

use crate::bigmat::DIGIT_BITS;

/// All that a [`Plan`](super::Plan) depends on, beside the memory limit.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// See [`Recurrence::rows`](super::Recurrence::rows).
    pub rows: usize,
    /// See [`Recurrence::growth`](super::Recurrence::growth).
    pub growth: f64,
    /// The steps that the smallest prime needs.
    pub first_step: u64,
    /// The steps that the largest prime needs.
    pub steps: u64,
    /// About how many primes there are.
    pub primes: f64,
    /// About how many bits their product has.
    pub modulus_bits: f64,
    pub threads: usize,
}

impl Size {
    pub(super) fn modulus_digits(&self) -> f64 {
        self.modulus_bits / DIGIT_BITS as f64
    }
}
