//! The threads of one piece of work, and stopping that work from outside.
//!
//! Long loops call [`stop_if_asked`], which unwinds to [`Threads::install`]. So no signature carries
//! the request. A survey is safe wherever it stops, as it is when its process is killed.

use crate::error::{Error, Result};
use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::available_parallelism;

/// Ample for the recursion of trees and transforms. Pages that are not touched cost nothing.
const STACK_SIZE: usize = 16 << 20;

/// A thread keeps up to a third of this in buffers of its own. More threads would crowd out the trees.
const LEAST_MEMORY_PER_THREAD: u64 = 20_000_000;

thread_local! {
    /// Unset on threads that no [`Threads`] started.
    static IS_ASKED_TO_STOP: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// What unwinds.
struct Stop;

/// Threads that last for one call, so that the process may fork between calls.
#[derive(Clone, Debug, Default)]
pub struct Threads {
    count: usize,
    is_asked_to_stop: Arc<AtomicBool>,
}

impl Threads {
    /// Zero means one for each core.
    pub fn new(count: usize) -> Self {
        Self {
            count,
            ..Self::default()
        }
    }

    /// The same, or fewer if a limit of so many bytes is too small for them all.
    pub fn within_memory(mut self, limit: u64) -> Self {
        let wanted = match self.count {
            0 => available_parallelism().map_or(1, usize::from),
            count => count,
        };
        let most = (limit / LEAST_MEMORY_PER_THREAD).max(1);
        if wanted as u64 > most {
            self.count = most as usize;
        }
        self
    }

    /// Runs `work` on a `rayon` pool of these threads, and waits for them to end.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let run_thread = |thread: rayon::ThreadBuilder| {
            IS_ASKED_TO_STOP.with(|flag| flag.set(self.is_asked_to_stop.clone()).ok());
            thread.run();
        };
        let ending = rayon::ThreadPoolBuilder::new()
            .num_threads(self.count)
            .stack_size(STACK_SIZE)
            .build_scoped(run_thread, |pool| {
                catch_unwind(AssertUnwindSafe(|| pool.install(work)))
            })
            .map_err(|error| Error::Failure(format!("cannot start the threads: {error}")))?;
        match ending {
            Ok(result) => result,
            Err(cause) if cause.is::<Stop>() => Err(Error::Stopped),
            Err(panic) => resume_unwind(panic),
        }
    }

    /// Makes [`Self::install`], of this value and its clones, soon end with [`Error::Stopped`].
    /// An iterator that was at work must not be used again.
    pub fn stop(&self) {
        self.is_asked_to_stop.store(true, Relaxed);
    }
}

/// It costs about a nanosecond. It must not be called while a `LazyLock` is being filled, which would poison that.
#[inline]
pub fn stop_if_asked() {
    if IS_ASKED_TO_STOP.with(|flag| flag.get().is_some_and(|flag| flag.load(Relaxed))) {
        resume_unwind(Box::new(Stop));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Curve, Options};

    #[test]
    fn a_stream_stops_inside_its_next_tree_and_other_threads_go_on() {
        let curve = Curve::from_equation("y^2 = x^7 - x + 1").unwrap();
        let count_batches = |threads: &Threads, is_stopped: bool| {
            let mut batches = 0;
            let ending = threads.install(|| {
                for batch in curve.l_polynomials(0..1 << 15, &Options::default())? {
                    batch?;
                    batches += 1;
                    if is_stopped {
                        threads.stop();
                    }
                }
                Ok(())
            });
            (batches, ending)
        };
        assert!(matches!(
            count_batches(&Threads::new(2), true),
            (1, Err(Error::Stopped))
        ));
        assert!(matches!(
            count_batches(&Threads::new(2), false),
            (2.., Ok(()))
        ));
    }
}
