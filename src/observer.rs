//! Hearing how a run goes.

use crate::timings::Timings;

/// Hears of progress. `()` ignores it.
pub trait Observer: Sync {
    /// The work is this many candidates.
    fn begin(&self, _candidates: u64) {}
    /// This many more are done, perhaps a fraction of one.
    fn advance(&self, _candidates: f64) {}
    /// This much more effort is expected, or less if it is negative.
    ///
    /// Effort is about proportional to time, which a count of candidates is not. It has no unit.
    fn expect_effort(&self, _effort: f64) {}
    /// This much of it has been spent.
    fn spend_effort(&self, _effort: f64) {}
    /// One curve took this long.
    fn add_timings(&self, _timings: Timings) {}
    /// A message for the user.
    fn note(&self, _message: &str) {}
}

impl Observer for () {}
