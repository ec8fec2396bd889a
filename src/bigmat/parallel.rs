//! Sharing the work on a matrix among threads, where that pays.

use crate::threads::stop_if_asked;
use rayon::prelude::*;

/// Work on rows with fewer digits stays on one thread. Chosen for speed; any value is correct.
const PARALLEL_THRESHOLD: usize = 1500;

/// `job` on each item, shared among threads if rows of this many digits are worth it.
pub fn map_items<T: Send, U: Send>(
    items: Vec<T>,
    digits: usize,
    job: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    let job = |item| {
        stop_if_asked();
        job(item)
    };
    if digits < PARALLEL_THRESHOLD {
        items.into_iter().map(job).collect()
    } else {
        items.into_par_iter().with_max_len(1).map(job).collect()
    }
}
