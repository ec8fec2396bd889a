//! The sizes of transforms: 1, 3, 5 or 7 times a power of two, so that little is wasted on padding.

use super::pieces::{DIGITS_PER_GROUP, PIECES_PER_GROUP};
use std::iter::repeat_n;

/// Beyond this the points leave the caches, and the smaller transforms modulo primes are quicker.
pub(super) const LARGEST: usize = 1 << 15;

/// A number of points, at most [`LARGEST`]. It is a multiple of [`PIECES_PER_GROUP`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size(usize);

impl Size {
    /// The smallest whose [period](Self::period) is at least this many digits.
    pub fn holding(digits: usize) -> Option<Self> {
        let groups = digits.div_ceil(2 * DIGITS_PER_GROUP).max(1);
        // Keep the three leading bits.
        let unit = 1 << groups.ilog2().saturating_sub(2);
        let points = PIECES_PER_GROUP * groups.next_multiple_of(unit);
        (points <= LARGEST).then_some(Self(points))
    }

    pub(super) fn points(self) -> usize {
        self.0
    }

    /// Products are taken modulo 2^(20 period) + 1.
    pub fn period(self) -> usize {
        2 * self.0 / PIECES_PER_GROUP * DIGITS_PER_GROUP
    }

    /// One for each level of the transform, from the top. Radix 8 is no quicker than radix 4, and with
    /// few registers it is slower. So it serves only to make up an odd power of two.
    pub(super) fn radices(self) -> impl Iterator<Item = usize> {
        let twos = self.0.trailing_zeros() as usize;
        let eights = twos % 2;
        let fours = (twos - 3 * eights) / 2;
        let odd = Some(self.0 >> twos).filter(|&odd| odd > 1);
        repeat_n(4, fours).chain(repeat_n(8, eights)).chain(odd)
    }
}
