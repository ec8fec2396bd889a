//! The operations that a kernel may use, whatever the back end.

use super::octet::Octet;
use std::ops::{Add, Mul, Sub};

/// The doubles between 2^52 and 2^53 are exactly the integers, and this is the middle one. So
/// adding it to a number below 2^51 in size rounds that number to an integer.
const ROUNDING_SHIFT: f64 = 1.5 * (1u64 << 52) as f64;

/// Eight 32-bit integers in a register.
pub trait IntegerLanes: Copy + Add<Output = Self> + Sub<Output = Self> {
    fn load(from: &[i32; 8]) -> Self;
    fn store(self) -> [i32; 8];
    /// Multiplies by 2^BITS.
    fn shift_left<const BITS: i32>(self) -> Self;
    /// Divides by 2^BITS, rounding down.
    fn shift_right<const BITS: i32>(self) -> Self;
}

/// As many of the lanes as one register holds. A kernel with many values in hand works on such a
/// *part* at a time, since whole lanes would not fit in the registers.
pub trait Register: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    const PER_OCTET: usize;

    fn splat(x: f64) -> Self;
    fn load(from: &Octet, part: usize) -> Self;
    fn store(self, to: &mut Octet, part: usize);
    /// `self * b + c`, rounded once.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// `c - self * b`, rounded once.
    fn neg_mul_add(self, b: Self, c: Self) -> Self;
}

/// Eight doubles in registers. Every operation is rounded as in IEEE 754, so all back ends agree.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// How many accumulators fit in the registers, beside a few operands.
    const ACCUMULATORS: usize;
    type Integers: IntegerLanes;
    type Register: Register;

    /// The same value in every lane.
    fn splat(x: f64) -> Self;
    fn load(from: &Octet) -> Self;
    fn store(self) -> Octet;
    fn from_integers(from: &[i32; 8]) -> Self;
    /// The lanes must hold integers that fit.
    fn to_integers(self) -> [i32; 8];
    /// `self * b + c`, rounded once.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// `self * b - c`, rounded once.
    fn mul_sub(self, b: Self, c: Self) -> Self;
    /// `c - self * b`, rounded once.
    fn neg_mul_add(self, b: Self, c: Self) -> Self;
    /// The nearest integer, with ties to even.
    fn round(self) -> Self;
    /// A bit for each lane in which the two are equal.
    fn equal(self, other: Self) -> u8;

    /// A hint that this address will be used before long. It need not be valid.
    #[inline(always)]
    fn prefetch(_address: usize) {}

    /// Likewise for an item of a slice, which may lie beyond its end.
    #[inline(always)]
    fn prefetch_at<T>(items: &[T], index: usize) {
        Self::prefetch(items.as_ptr().addr() + index * size_of::<T>());
    }

    /// The integer nearest to `self * b`, which must be below 2^51 in size.
    #[inline(always)]
    fn rounded_product(self, b: Self) -> Self {
        let shift = Self::splat(ROUNDING_SHIFT);
        self.mul_add(b, shift) - shift
    }
}
