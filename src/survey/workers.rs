//! Sharing jobs among the threads.

use crate::error::Result;
use crate::threads::stop_if_asked;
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
    // None once a job has failed.
    let queue = Mutex::new(Some(jobs.fuse()));
    let lock_queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let next_job = || lock_queue().as_mut()?.next();
    let results = rayon::broadcast(|thread| {
        if thread.index() >= workers {
            return Ok(());
        }
        while let Some(job) = next_job() {
            stop_if_asked();
            if let Err(error) = work(job) {
                *lock_queue() = None;
                return Err(error);
            }
        }
        Ok(())
    });
    results.into_iter().collect()
}
