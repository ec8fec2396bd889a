//! Room for transforms. Buffers are reused, since clearing a new one costs a pass over memory.

use crate::arith::lanes::Octet;
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Buffers up to this size stay with their thread, and in its cache. Larger ones are shared.
const SMALL: usize = 1500;
/// Cache lines in a page.
const STAGGER: usize = 64;

#[derive(Default)]
struct Buffer {
    points: Vec<Octet>,
    /// Rows that are read side by side must not start at the same place in a page.
    offset: usize,
}

thread_local! {
    static OWN: RefCell<Vec<Buffer>> = const { RefCell::new(Vec::new()) };
}

fn shared() -> MutexGuard<'static, Vec<Buffer>> {
    static SHARED: Mutex<Vec<Buffer>> = Mutex::new(Vec::new());
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives the large buffers back to the allocator.
pub fn release() {
    shared().clear();
}

/// Points with arbitrary contents.
pub struct Scratch(Buffer, usize);

impl Scratch {
    pub fn new(size: usize) -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let fits = |buffer: &Buffer| buffer.points.len() >= size + STAGGER;
        let spare = if size <= SMALL {
            OWN.with_borrow_mut(Vec::pop)
        } else {
            let mut shared = shared();
            let best = shared
                .iter()
                .enumerate()
                .rev()
                .min_by_key(|(_, buffer)| (!fits(buffer), buffer.points.len()));
            best.map(|(i, _)| i).map(|i| shared.remove(i))
        };
        let new = || Buffer {
            points: vec![Octet::ZERO; size + STAGGER],
            offset: MADE.fetch_add(5, Ordering::Relaxed) % STAGGER,
        };
        Self(spare.filter(fits).unwrap_or_else(new), size)
    }
}

impl Deref for Scratch {
    type Target = [Octet];

    fn deref(&self) -> &[Octet] {
        &self.0.points[self.0.offset..][..self.1]
    }
}

impl DerefMut for Scratch {
    fn deref_mut(&mut self) -> &mut [Octet] {
        &mut self.0.points[self.0.offset..][..self.1]
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let buffer = std::mem::take(&mut self.0);
        if self.1 <= SMALL {
            OWN.with_borrow_mut(|own| own.push(buffer))
        } else {
            shared().push(buffer)
        }
    }
}
