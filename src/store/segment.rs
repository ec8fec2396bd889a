//! The L-polynomials of one curve over a range of primes.

use crate::arith::primes::odd_primes;
use crate::lpoly::LPolynomial;
use std::ops::Range;

/// It has every good odd prime of its range, in order. So it stands alone, and shows the bad ones.
#[derive(Clone, Debug, Default)]
pub struct Segment {
    pub range: Range<u64>,
    pub polynomials: Vec<LPolynomial>,
}

impl Segment {
    /// Leaves out the primes below `start`.
    pub fn start_at(&mut self, start: u64) {
        self.polynomials
            .retain(|polynomial| u64::from(polynomial.p()) >= start);
        self.range.start = self.range.start.max(start);
    }

    pub fn bad_primes(&self) -> Vec<u32> {
        let mut good = self.polynomials.iter().map(LPolynomial::p).peekable();
        let mut primes = odd_primes(self.range.clone());
        primes.retain(|p| good.next_if_eq(p).is_none());
        primes
    }
}
