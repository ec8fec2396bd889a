//! How the time for one curve depends on the bound, for estimates of the time that is left.

/// Each curve also costs about as much as this bound does: its model, its statistics, its rows.
const OVERHEAD_BOUND: f64 = 1000.0;
/// The early trees carry the longest modulus, so the share of the time that is spent when a share
/// s of the primes is done is about s to this power.
const FRONT_LOADING: f64 = 0.9;

/// The time for all primes below a bound, in no particular unit. It grows as N log²N.
pub fn whole(bound: u64) -> f64 {
    let size = bound as f64 + OVERHEAD_BOUND;
    size * size.ln().powi(2)
}

/// The share of that time which has passed when the primes below `reached` are done.
pub fn share_below(reached: u64, bound: u64) -> f64 {
    (reached as f64 / bound.max(1) as f64)
        .min(1.0)
        .powf(FRONT_LOADING)
}
