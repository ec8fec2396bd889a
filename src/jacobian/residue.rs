//! Residues in vector lanes with the operators of a ring, so that the explicit formulas run on them.

use super::formulas::Typical;
use crate::arith::lanes::{Lanes, Modulo, Octet};
use std::ops::{Add, Mul, Neg, Sub};

/// Below this, products in the formulas are exact in doubles: (8p)² is at most 2^52.
pub const SMALL_PRIME_BOUND: u32 = 1 << 23;

/// A residue that sums leave unreduced. No factor in the formulas is a sum of over 16 reduced
/// values, so it is at most 8p, and products are far inside what [`Modulo::mul`] allows.
///
/// `SMALL` promises that every p is below [`SMALL_PRIME_BOUND`], which makes products cheaper.
#[derive(Clone, Copy)]
pub struct Residue<'a, V, const SMALL: bool> {
    pub value: V,
    modulus: &'a Modulo<V>,
}

impl<'a, V: Lanes, const SMALL: bool> Residue<'a, V, SMALL> {
    #[inline(always)]
    pub fn new(value: V, modulus: &'a Modulo<V>) -> Self {
        Self { value, modulus }
    }

    #[inline(always)]
    pub fn load_array<const N: usize>(from: &[Octet; N], modulus: &'a Modulo<V>) -> [Self; N] {
        let mut loaded = [Self::new(V::splat(0.0), modulus); N];
        for (to, from) in loaded.iter_mut().zip(from) {
            to.value = V::load(from);
        }
        loaded
    }

    #[inline(always)]
    pub fn load_class(from: &Typical<Octet>, modulus: &'a Modulo<V>) -> Typical<Self> {
        Typical {
            u: Self::load_array(&from.u, modulus),
            v: Self::load_array(&from.v, modulus),
        }
    }
}

impl<V: Lanes, const SMALL: bool> Add for Residue<'_, V, SMALL> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.modulus)
    }
}

impl<V: Lanes, const SMALL: bool> Sub for Residue<'_, V, SMALL> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.modulus)
    }
}

impl<V: Lanes, const SMALL: bool> Neg for Residue<'_, V, SMALL> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(V::splat(0.0) - self.value, self.modulus)
    }
}

impl<V: Lanes, const SMALL: bool> Mul for Residue<'_, V, SMALL> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = if SMALL {
            self.modulus.reduce(self.value * other.value)
        } else {
            self.modulus.mul(self.value, other.value)
        };
        Self::new(product, self.modulus)
    }
}
