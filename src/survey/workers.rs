//! Sharing jobs among the threads.

use crate::error::Result;
use std::sync::{Mutex, PoisonError};

/// Runs the jobs, `workers` at a time, and starts no more after an error.
///
/// A thread holds at most one job, which bounds the memory. Those with none help the others from
/// inside, through the parallel parts of a single curve.
pub fn for_each<T>(
    workers: usize,
    jobs: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> Result<()> + Sync,
) -> Result<()> {
    let queue = Mutex::new(Some(jobs.fuse()));
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let results = rayon::broadcast(|thread| {
        let mut mine =
            std::iter::from_fn(|| lock().as_mut().filter(|_| thread.index() < workers)?.next());
        mine.try_for_each(&work).inspect_err(|_| *lock() = None)
    });
    results.into_iter().collect()
}
