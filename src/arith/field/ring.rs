//! The operations of a ring, as one trait.

use std::ops::{Add, Mul, Neg, Sub};

/// What a formula needs of its numbers.
pub trait Ring:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
}
impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Neg<Output = T>> Ring for T {}
