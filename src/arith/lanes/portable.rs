//! Lanes as a plain array: the back end for any processor.

use super::octet::Octet;
use super::traits::{IntegerLanes, Lanes, Register};
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// Implements operators on an array type, one lane at a time.
macro_rules! lanewise {
    ($type:ident: $($trait:ident $method:ident),*) => {$(
        impl $trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }
    )*};
}
lanewise!(Octet: Add add, Sub sub, Mul mul);
lanewise!(Quartet: Add add, Sub sub, Mul mul);
lanewise!(Integers: Add add, Sub sub);

#[derive(Clone, Copy)]
pub struct Integers([i32; 8]);

impl IntegerLanes for Integers {
    #[inline(always)]
    fn load(from: &[i32; 8]) -> Self {
        Self(*from)
    }
    #[inline(always)]
    fn store(self) -> [i32; 8] {
        self.0
    }
    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        Self(self.0.map(|x| x << BITS))
    }
    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Self(self.0.map(|x| x >> BITS))
    }
}

/// Four doubles, which a compiler can keep in one register or two.
#[derive(Clone, Copy)]
pub struct Quartet([f64; 4]);

impl Register for Quartet {
    const PER_OCTET: usize = 2;

    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self([x; 4])
    }
    #[inline(always)]
    fn load(from: &Octet, part: usize) -> Self {
        Self(from.0.as_chunks().0[part])
    }
    #[inline(always)]
    fn store(self, to: &mut Octet, part: usize) {
        to.0.as_chunks_mut().0[part] = self.0;
    }
    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| self.0[i].mul_add(b.0[i], c.0[i])))
    }
    #[inline(always)]
    fn neg_mul_add(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| (-self.0[i]).mul_add(b.0[i], c.0[i])))
    }
}

impl Lanes for Octet {
    // As for AVX2, since the compiler can be expected to do no better.
    const ACCUMULATORS: usize = 4;
    type Integers = Integers;
    type Register = Quartet;

    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self([x; 8])
    }
    #[inline(always)]
    fn load(from: &Octet) -> Self {
        *from
    }
    #[inline(always)]
    fn store(self) -> Octet {
        self
    }
    #[inline(always)]
    fn from_integers(from: &[i32; 8]) -> Self {
        Self(from.map(f64::from))
    }
    #[inline(always)]
    fn to_integers(self) -> [i32; 8] {
        self.0.map(|x| x as i32)
    }
    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| self.0[i].mul_add(b.0[i], c.0[i])))
    }
    #[inline(always)]
    fn mul_sub(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| self.0[i].mul_add(b.0[i], -c.0[i])))
    }
    #[inline(always)]
    fn neg_mul_add(self, b: Self, c: Self) -> Self {
        Self(from_fn(|i| (-self.0[i]).mul_add(b.0[i], c.0[i])))
    }
    #[inline(always)]
    fn equal(self, other: Self) -> u8 {
        (0..8).fold(0, |bits, i| bits | u8::from(self.0[i] == other.0[i]) << i)
    }
    #[inline(always)]
    fn round(self) -> Self {
        Self(self.0.map(f64::round_ties_even))
    }
}
