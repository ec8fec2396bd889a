//! What is kept of a curve's L-polynomials.
//!
//! These types are saved, so their fields keep their order.

use super::monomials::Monomial;
use super::verdict::Identification;
use serde::{Deserialize, Serialize};

/// A sample mean.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub value: f64,
    /// Its standard error, with each rational prime as one sample. None for a single prime.
    pub standard_error: Option<f64>,
}

/// Three moments over the primes below a bound.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub bound: u64,
    /// In the order of [`Self::MONOMIALS`].
    pub values: [f64; 3],
}

impl Snapshot {
    pub const MONOMIALS: [Monomial; 3] = [
        Monomial([2, 0, 0]),
        Monomial([0, 2, 0]),
        Monomial([0, 0, 2]),
    ];
}

/// What is kept of a curve's L-polynomials. With no primes, the lists are empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The rational primes that contribute.
    pub primes: u64,
    /// The primes of degree 1 above them. Over Q this equals `primes`.
    pub ideals: u64,
    /// In the order of [`Monomial::all`].
    pub moments: Vec<Estimate>,
    /// In the order of [`Event::all`](crate::Event::all).
    pub densities: Vec<f64>,
    /// The groups that fit. None where nothing was computed.
    pub identification: Option<Identification>,
    /// The counts in the bins of a1, then of a2, then of a3, without the point masses.
    pub(crate) histograms: Vec<u64>,
    /// At powers of two and at the bound, to show how the moments converge.
    pub(crate) snapshots: Vec<Snapshot>,
}

impl Summary {
    /// One moment, if it is among [`Monomial::all`] and there were primes.
    pub fn moment(&self, monomial: Monomial) -> Option<Estimate> {
        self.moments.get(monomial.index()?).copied()
    }
}
