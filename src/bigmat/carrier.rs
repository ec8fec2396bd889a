//! Carrying from sums held in doubles.

use super::row::{Digit, RADIX, carry};
use crate::arith::lanes::{IntegerLanes, Lanes};

/// Turns sums of products of digits into digits, lowest first.
///
/// The sums must be below 2^50.9. Each is split at the radix, and its low part plus the high part
/// of the one before then fits in 32 bits, where the carry is finished.
pub struct Carrier<V: Lanes> {
    /// The high part of the last sum. It takes no carry, so sums do not wait for each other.
    previous_high: V,
    pending: V::Integers,
}

impl<V: Lanes> Carrier<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            previous_high: V::splat(0.0),
            pending: V::Integers::load(&[0; 8]),
        }
    }

    /// The next digit, from its sum.
    #[inline(always)]
    pub fn digit(&mut self, sum: V) -> Digit {
        let high = sum.rounded_product(V::splat(1.0 / RADIX));
        let low = high.neg_mul_add(V::splat(RADIX), sum + self.previous_high);
        self.previous_high = high;
        carry(V::Integers::load(&low.to_integers()), &mut self.pending)
    }
}
