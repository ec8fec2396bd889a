//! Residues modulo small primes in vector lanes, which are reduced only when they would not be exact.
//!
//! Each carries a bound on its size. In a formula without loops those bounds are constants, so the
//! compiler makes every decision here, and only the arithmetic is left.

use crate::arith::field::PrimeLanes;
use crate::arith::lanes::Lanes;
use std::ops::{Add, Mul, Neg, Sub};

/// Up to here integers are exact in doubles, and [`Modulo::reduce`] gives their least residues.
const LARGEST_SUM: f64 = ((1u64 << 52) - 1) as f64;
/// This leaves room for the longest sum in the formulas, as [`Residue::sum`] makes sure.
const LARGEST_PRODUCT: f64 = LARGEST_SUM / 16.0;

/// The primes are below 2^BITS, where BITS is at most 24.
#[derive(Clone, Copy)]
pub struct Residue<'a, V, const BITS: u32> {
    /// The residue is `value` times `factor`. A product is put off, in case it can be fused with a sum.
    value: V,
    factor: V,
    has_factor: bool,
    size: f64,
    primes: &'a PrimeLanes,
}

impl<'a, V: Lanes, const BITS: u32> Residue<'a, V, BITS> {
    pub const LEAST_SIZE: f64 = (1 << (BITS - 1)) as f64;

    #[inline(always)]
    pub fn new(value: V, size: f64, primes: &'a PrimeLanes) -> Self {
        Self {
            value,
            factor: value,
            has_factor: false,
            size,
            primes,
        }
    }

    #[inline(always)]
    fn evaluated(self) -> V {
        if self.has_factor {
            self.value * self.factor
        } else {
            self.value
        }
    }

    /// It is reduced if its size is over the limit.
    #[inline(always)]
    fn within(self, limit: f64) -> Self {
        let value = self.evaluated();
        if self.size <= limit.max(Self::LEAST_SIZE) {
            return Self::new(value, self.size, self.primes);
        }
        Self::new(
            self.primes.modulo().reduce(value),
            Self::LEAST_SIZE,
            self.primes,
        )
    }

    #[inline(always)]
    pub fn least(self) -> V {
        self.within(Self::LEAST_SIZE).value
    }

    /// The size that it may keep as a factor: the larger of two is reduced first.
    #[inline(always)]
    fn limit_beside(self, other: Self) -> f64 {
        let is_larger = self.size >= other.size;
        let other_size = if is_larger {
            other.size
        } else {
            Self::LEAST_SIZE
        };
        LARGEST_PRODUCT / other_size
    }

    #[inline(always)]
    fn sum(value: V, a: Self, b: Self) -> Self {
        let size = a.size + b.size;
        assert!(size <= LARGEST_SUM, "a sum of too many products");
        Self::new(value, size, a.primes)
    }
}

impl<V: Lanes, const BITS: u32> Add for Residue<'_, V, BITS> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (a, b) = if other.has_factor {
            (self, other)
        } else {
            (other, self)
        };
        let sum = if b.has_factor {
            b.value.mul_add(b.factor, a.evaluated())
        } else {
            a.value + b.value
        };
        Self::sum(sum, a, b)
    }
}

impl<V: Lanes, const BITS: u32> Sub for Residue<'_, V, BITS> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        let a = self;
        let difference = if b.has_factor {
            b.value.neg_mul_add(b.factor, a.evaluated())
        } else {
            a.evaluated() - b.value
        };
        Self::sum(difference, a, b)
    }
}

impl<V: Lanes, const BITS: u32> Neg for Residue<'_, V, BITS> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            value: V::splat(-0.0) - self.value,
            ..self
        }
    }
}

impl<V: Lanes, const BITS: u32> Mul for Residue<'_, V, BITS> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let a = self.within(self.limit_beside(other));
        let b = other.within(LARGEST_PRODUCT / a.size);
        Self {
            factor: b.value,
            has_factor: true,
            size: a.size * b.size,
            ..a
        }
    }
}
