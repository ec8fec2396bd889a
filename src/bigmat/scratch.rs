//! Memory for transforms. Buffers are reused, since clearing a new one costs a pass over memory.

use crate::arith::lanes::Octet;
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Buffers of up to this many points, 96 kB, stay with their thread and in its cache. Larger ones
/// are shared. Chosen for speed; any value is correct.
pub const LARGEST_LOCAL_BUFFER: usize = 1500;

/// A page of 4 kB holds this many points.
const POINTS_PER_PAGE: usize = 64;

/// Each new buffer starts this many points further into a page. It is odd, so all offsets occur.
const OFFSET_STEP: usize = 5;

#[derive(Default)]
struct Buffer {
    points: Vec<Octet>,
    /// Rows that are read side by side must not start at the same place in a page, or they would
    /// compete for the same sets of the cache.
    offset: usize,
}

impl Buffer {
    fn new(size: usize) -> Self {
        static NEXT_OFFSET: AtomicUsize = AtomicUsize::new(0);
        Self {
            points: vec![Octet::ZERO; size + POINTS_PER_PAGE],
            offset: NEXT_OFFSET.fetch_add(OFFSET_STEP, Ordering::Relaxed) % POINTS_PER_PAGE,
        }
    }

    fn holds(&self, size: usize) -> bool {
        self.points.len() >= size + POINTS_PER_PAGE
    }
}

thread_local! {
    static LOCAL_POOL: RefCell<Vec<Buffer>> = const { RefCell::new(Vec::new()) };
}

fn shared_pool() -> MutexGuard<'static, Vec<Buffer>> {
    static POOL: Mutex<Vec<Buffer>> = Mutex::new(Vec::new());
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the smallest shared buffer that holds `size` points, and the latest among equals.
/// If none does, it takes the smallest of all, to be replaced, so that the pool does not grow.
fn take_shared(size: usize) -> Option<Buffer> {
    let mut pool = shared_pool();
    let latest_first = pool.iter().enumerate().rev();
    let (best, _) =
        latest_first.min_by_key(|(_, buffer)| (!buffer.holds(size), buffer.points.len()))?;
    Some(pool.remove(best))
}

/// Gives the large buffers back to the allocator.
pub fn release_shared_buffers() {
    shared_pool().clear();
}

/// Points with arbitrary contents. They go back to a pool when dropped.
pub struct Scratch {
    buffer: Buffer,
    size: usize,
}

impl Scratch {
    pub fn new(size: usize) -> Self {
        let spare = if size <= LARGEST_LOCAL_BUFFER {
            LOCAL_POOL.with_borrow_mut(Vec::pop)
        } else {
            take_shared(size)
        };
        // A buffer that is too small is freed before the new one is made.
        let spare = spare.filter(|buffer| buffer.holds(size));
        let buffer = spare.unwrap_or_else(|| Buffer::new(size));
        Self { buffer, size }
    }
}

impl Deref for Scratch {
    type Target = [Octet];

    fn deref(&self) -> &[Octet] {
        &self.buffer.points[self.buffer.offset..][..self.size]
    }
}

impl DerefMut for Scratch {
    fn deref_mut(&mut self) -> &mut [Octet] {
        &mut self.buffer.points[self.buffer.offset..][..self.size]
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let buffer = std::mem::take(&mut self.buffer);
        if self.size <= LARGEST_LOCAL_BUFFER {
            LOCAL_POOL.with_borrow_mut(|pool| pool.push(buffer))
        } else {
            shared_pool().push(buffer)
        }
    }
}
