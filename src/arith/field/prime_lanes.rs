//! Eight prime fields side by side, one to a lane.

use super::element::FieldElement;
use super::prime::Fp;
use crate::arith::lanes::{Lanes, LongSum, Modulo, Octet};
use std::ops::{Add, Mul, Neg, Sub};

/// Below this a product of three least residues is exact in a double.
const CUBES_ARE_EXACT: u32 = 1 << 18;
/// And below this a product of two, of sizes up to p, which the powers never exceed.
const SQUARES_ARE_EXACT: u32 = 1 << 26;

/// Eight primes above 3.
pub struct PrimeLanes {
    p: Octet,
    reciprocal: Octet,
    pub largest: u32,
    /// The bits of (p − 3)/2 as 0 or 1, lowest first.
    exponent: [Octet; u32::BITS as usize],
}

impl PrimeLanes {
    pub fn new(primes: [u32; 8]) -> Self {
        let p = Octet(primes.map(f64::from));
        let mut lanes = Self {
            p,
            reciprocal: Octet(p.0.map(f64::recip)),
            largest: primes.into_iter().fold(0, u32::max),
            exponent: [Octet::ZERO; _],
        };
        for bit in 0..lanes.exponent_bits() {
            lanes.exponent[bit] = Octet(primes.map(|p| f64::from((p / 2 - 1) >> bit & 1)));
        }
        lanes
    }

    #[inline(always)]
    pub fn exponent_bits(&self) -> usize {
        self.largest.ilog2() as usize
    }

    /// 1 in the lanes where this bit of (p − 3)/2 is set, and 0 in the others.
    #[inline(always)]
    pub fn exponent_bit<V: Lanes>(&self, bit: usize) -> V {
        V::load(&self.exponent[bit])
    }

    #[inline(always)]
    pub fn modulo<V: Lanes>(&self) -> Modulo<V> {
        Modulo::with_reciprocals(&self.p, &self.reciprocal)
    }

    #[inline(always)]
    pub fn element<V>(&self, value: V) -> FpLanes<'_, V> {
        FpLanes {
            value,
            primes: self,
        }
    }

    /// An array of elements from their values in memory.
    #[inline(always)]
    pub fn load<V: Lanes, const N: usize>(&self, from: &[Octet; N]) -> [FpLanes<'_, V>; N] {
        let mut loaded = [self.element(V::splat(0.0)); N];
        for (to, from) in loaded.iter_mut().zip(from) {
            to.value = V::load(from);
        }
        loaded
    }

    /// x^((p−3)/2) for several vectors of least residues. Each is one long chain of products, and the
    /// processor overlaps them. Times x that is the character, and its square times x is the inverse.
    #[inline(always)]
    pub fn powers<V: Lanes, const N: usize>(primes: &[Self; N], x: &[V; N]) -> [V; N] {
        let mut widest = &primes[0];
        for other in primes {
            if other.largest > widest.largest {
                widest = other;
            }
        }
        let one = V::splat(1.0);
        let mut powers = [one; N];
        for bit in (0..widest.exponent_bits()).rev() {
            for k in 0..N {
                let m = primes[k].modulo();
                // x where the bit is set, and 1 where it is not.
                let factor = primes[k].exponent_bit::<V>(bit).mul_add(x[k] - one, one);
                powers[k] = if widest.largest < CUBES_ARE_EXACT {
                    m.reduce(powers[k] * powers[k] * factor)
                } else if widest.largest < SQUARES_ARE_EXACT {
                    m.mul(powers[k] * powers[k], factor)
                } else {
                    m.mul(m.mul(powers[k], powers[k]), factor)
                };
            }
        }
        powers
    }
}

/// The least residues of eight elements.
#[inline(always)]
pub fn in_lanes(element: impl Fn(usize) -> Fp) -> Octet {
    let mut lanes = Octet::ZERO;
    for (lane, value) in lanes.0.iter_mut().enumerate() {
        *value = element(lane).balanced() as f64;
    }
    lanes
}

/// An element of each field. Sums are left unreduced: one of a thousand terms is still far inside
/// what [`Modulo`] allows.
#[derive(Clone, Copy)]
pub struct FpLanes<'a, V> {
    value: V,
    primes: &'a PrimeLanes,
}

impl<V: Lanes> FpLanes<'_, V> {
    /// Between −p/2 and p/2.
    #[inline(always)]
    pub fn least(self) -> V {
        self.primes.modulo().reduce(self.value)
    }

    /// A bit for each lane that is zero.
    #[inline(always)]
    pub fn zero_lanes(self) -> u8 {
        self.least().equal(V::splat(0.0))
    }

    /// The power (p − 3)/2.
    #[inline(always)]
    fn power(self) -> Self {
        let [power] = PrimeLanes::powers(std::array::from_ref(self.primes), &[self.least()]);
        self.primes.element(power)
    }
}

impl<V: Lanes> Add for FpLanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.primes.element(self.value + other.value)
    }
}

impl<V: Lanes> Sub for FpLanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.primes.element(self.value - other.value)
    }
}

impl<V: Lanes> Neg for FpLanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.constant(0) - self
    }
}

impl<V: Lanes> Mul for FpLanes<'_, V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.primes
            .element(self.primes.modulo().mul(self.value, other.value))
    }
}

impl<V: Lanes> FieldElement for FpLanes<'_, V> {
    #[inline(always)]
    fn constant(self, n: i64) -> Self {
        self.primes.element(V::splat(n as f64))
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        let power = self.power();
        power * power * self
    }

    #[inline(always)]
    fn frobenius(self) -> Self {
        self
    }

    #[inline(always)]
    fn minus_one_to_the_half(self) -> Self {
        let is_one = self.primes.exponent_bit::<V>(0);
        self.primes.element(is_one + is_one - V::splat(1.0))
    }

    #[inline(always)]
    fn to_the_half(self) -> Self {
        self.power() * self
    }

    #[inline(always)]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        let mut sum = LongSum::new();
        for k in 0..a.len() {
            sum.add(a[k].value, b[k].value);
        }
        a[0].primes.element(a[0].primes.modulo().total(sum))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.zero_lanes() == u8::MAX
    }

    #[inline(always)]
    fn is_unit(self) -> bool {
        self.zero_lanes() == 0
    }

    #[inline(always)]
    fn half(self) -> Self {
        let one_half = (V::load(&self.primes.p) + V::splat(1.0)) * V::splat(0.5);
        self * self.primes.element(one_half)
    }
}
