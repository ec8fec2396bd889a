//! Carrying from sums held in doubles.

use super::row::{Digit, RADIX};
use crate::arith::lanes::Lanes;

/// Turns sums of products of digits into digits, lowest first. The sums must be below 2^52.
pub struct Carrier<V> {
    pending: V,
}

impl<V: Lanes> Carrier<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            pending: V::splat(0.0),
        }
    }

    /// The next digit, from its sum.
    #[inline(always)]
    pub fn digit(&mut self, sum: V) -> Digit {
        let whole = sum + self.pending;
        self.pending = whole.rounded_product(V::splat(1.0 / RADIX));
        self.pending
            .neg_mul_add(V::splat(RADIX), whole)
            .to_integers()
    }
}

/// Where a push might reallocate, the compiler keeps every vector of the loop in memory. This one cannot.
#[inline(always)]
pub fn push_within<T>(list: &mut Vec<T>, item: T) {
    assert!(list.len() < list.capacity());
    list.push(item);
}
