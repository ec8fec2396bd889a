//! Eight fields F_p(√d) side by side, one to a lane.

use super::element::FieldElement;
use super::prime_lanes::{FpLanes, PrimeLanes};
use crate::arith::lanes::{Lanes, LongSum, Octet};
use std::ops::{Add, Mul, Neg, Sub};

/// In no lane is d a square.
pub struct ExtensionLanes<'a> {
    pub primes: &'a PrimeLanes,
    pub d: Octet,
}

impl ExtensionLanes<'_> {
    /// a + b√d
    #[inline(always)]
    pub fn element<V>(&self, a: V, b: V) -> Fp2Lanes<'_, V> {
        Fp2Lanes { a, b, fields: self }
    }
}

/// An element of each field. As in [`FpLanes`], sums are left unreduced.
#[derive(Clone, Copy)]
pub struct Fp2Lanes<'a, V> {
    a: V,
    b: V,
    fields: &'a ExtensionLanes<'a>,
}

impl<'a, V: Lanes> Fp2Lanes<'a, V> {
    /// The a of a + b√d.
    #[inline(always)]
    pub fn rational(self) -> FpLanes<'a, V> {
        self.fields.primes.element(self.a)
    }

    #[inline(always)]
    fn irrational(self) -> FpLanes<'a, V> {
        self.fields.primes.element(self.b)
    }

    #[inline(always)]
    fn scaled(self, factor: V) -> Self {
        let m = self.fields.primes.modulo();
        self.fields
            .element(m.mul(self.a, factor), m.mul(self.b, factor))
    }
}

impl<V: Lanes> Add for Fp2Lanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.fields.element(self.a + other.a, self.b + other.b)
    }
}

impl<V: Lanes> Sub for Fp2Lanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.fields.element(self.a - other.a, self.b - other.b)
    }
}

impl<V: Lanes> Neg for Fp2Lanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.constant(0) - self
    }
}

impl<V: Lanes> Mul for Fp2Lanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let m = self.fields.primes.modulo();
        let bbd = m.mul(m.mul(self.b, other.b), V::load(&self.fields.d));
        let a = m.mul(self.a, other.a) + bbd;
        let b = m.mul(self.a, other.b) + m.mul(self.b, other.a);
        self.fields.element(a, b)
    }
}

impl<V: Lanes> FieldElement for Fp2Lanes<'_, V> {
    #[inline(always)]
    fn constant(self, n: i64) -> Self {
        self.fields.element(V::splat(n as f64), V::splat(0.0))
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        let conjugate = self.frobenius();
        let norm = (self * conjugate).rational();
        conjugate.scaled(norm.inverse().least())
    }

    #[inline(always)]
    fn frobenius(self) -> Self {
        self.fields.element(self.a, V::splat(0.0) - self.b)
    }

    #[inline(always)]
    fn minus_one_to_the_half(self) -> Self {
        let sign = self.rational().minus_one_to_the_half();
        self.fields.element(sign.least(), V::splat(0.0))
    }

    #[inline(always)]
    fn to_the_half(self) -> Self {
        let primes = self.fields.primes;
        let one = self.constant(1);
        let mut power = one;
        for bit in (0..primes.exponent_bits()).rev() {
            // self where the bit is set, and 1 where it is not.
            let factor = one + (self - one).scaled(primes.exponent_bit(bit));
            power = power * power * factor;
        }
        power * self
    }

    #[inline(always)]
    fn dot(x: &[Self], y: &[Self]) -> Self {
        // (a + b√d)(a′ + b′√d) = (aa′ + bb′d) + (ab′ + ba′)√d, and each product is summed apart.
        let [mut aa, mut ab, mut ba, mut bb] = [LongSum::new(); 4];
        for k in 0..x.len() {
            aa.add(x[k].a, y[k].a);
            ab.add(x[k].a, y[k].b);
            ba.add(x[k].b, y[k].a);
            bb.add(x[k].b, y[k].b);
        }
        let fields = x[0].fields;
        let m = fields.primes.modulo();
        let bbd = m.mul(m.total(bb), V::load(&fields.d));
        fields.element(m.total(aa) + bbd, m.total(ab) + m.total(ba))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.rational().is_zero() && self.irrational().is_zero()
    }

    #[inline(always)]
    fn is_unit(self) -> bool {
        self.rational().zero_lanes() & self.irrational().zero_lanes() == 0
    }
}
