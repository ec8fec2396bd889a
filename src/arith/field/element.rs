//! What the fields have in common.

use super::ring::Ring;

/// An element of F_p or F_p², or one of those in each lane of a vector, for a prime of its own.
///
/// Code that is to run in lanes must be `#[inline(always)]`, and so is written without closures.
pub trait FieldElement: Ring {
    /// The image of `n` in the field of `self`.
    fn constant(self, n: i64) -> Self;
    /// The inverse, or zero for zero.
    fn inverse(self) -> Self;
    /// The p-th power.
    fn frobenius(self) -> Self;
    /// The power (p − 1)/2. On F_p that is the quadratic character.
    fn to_the_half(self) -> Self;
    /// (−1)^((p−1)/2), in the field of `self`.
    fn minus_one_to_the_half(self) -> Self;
    /// Σ a\[i\] b\[i\] for slices that are not empty, with one reduction. In lanes there are at most 8 terms.
    fn dot(a: &[Self], b: &[Self]) -> Self;
    /// In every lane.
    fn is_zero(self) -> bool;

    /// In every lane.
    #[inline(always)]
    fn is_unit(self) -> bool {
        !self.is_zero()
    }

    /// self/2
    #[inline(always)]
    fn half(self) -> Self {
        self * self.constant(2).inverse()
    }

    fn pow(self, mut exponent: u64) -> Self {
        let mut power = self.constant(1);
        let mut square = self;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = power * square;
            }
            square = square * square;
            exponent >>= 1;
        }
        power
    }
}
