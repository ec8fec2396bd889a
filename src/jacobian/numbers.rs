//! The kinds of number that the explicit formulas run on in lanes, and their way to memory and back.

use super::classes::{PerLane, VECTORS};
use super::formulas::{PendingSum, Typical};
use super::residue::Residue;
use crate::arith::field::{FpLanes, PrimeLanes, Ring};
use crate::arith::lanes::Lanes;
use std::ops::{Add, Mul, Neg, Sub};

/// The vectors of a [`PerLane`] from number k on.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub fields: &'a [PrimeLanes; VECTORS],
    pub k: usize,
}

/// In memory every number is a least residue.
pub trait Number<'a>: Ring {
    /// How many vectors it covers.
    const VECTORS: usize = 1;

    fn load(from: &PerLane, place: Place<'a>) -> Self;
    fn store(self, to: &mut PerLane, k: usize);

    /// For 1 or −1.
    #[inline(always)]
    fn load_sign(from: &PerLane, place: Place<'a>) -> Self {
        Self::load(from, place)
    }
}

impl<'a, V: Lanes> Number<'a> for FpLanes<'a, V> {
    #[inline(always)]
    fn load(from: &PerLane, Place { fields, k }: Place<'a>) -> Self {
        fields[k].element(V::load(&from[k]))
    }
    #[inline(always)]
    fn store(self, to: &mut PerLane, k: usize) {
        to[k] = self.least().store();
    }
}

impl<'a, V: Lanes, const BITS: u32> Number<'a> for Residue<'a, V, BITS> {
    #[inline(always)]
    fn load(from: &PerLane, Place { fields, k }: Place<'a>) -> Self {
        Self::new(V::load(&from[k]), Self::LEAST_SIZE, &fields[k])
    }
    #[inline(always)]
    fn store(self, to: &mut PerLane, k: usize) {
        to[k] = self.least().store();
    }
    #[inline(always)]
    fn load_sign(from: &PerLane, Place { fields, k }: Place<'a>) -> Self {
        Self::new(V::load(&from[k]), 1.0, &fields[k])
    }
}

/// Two vectors abreast. The formulas are a long chain, and the processor then has two to overlap.
#[derive(Clone, Copy)]
pub struct Abreast<N>(N, N);

macro_rules! on_both {
    ($($trait:ident $method:ident),*) => {$(
        impl<N: Ring> $trait for Abreast<N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}
on_both!(Add add, Sub sub, Mul mul);

impl<N: Ring> Neg for Abreast<N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl<'a, N: Number<'a>> Number<'a> for Abreast<N> {
    const VECTORS: usize = 2;

    #[inline(always)]
    fn load(from: &PerLane, place: Place<'a>) -> Self {
        Self(N::load(from, place), N::load(from, place.next()))
    }
    #[inline(always)]
    fn store(self, to: &mut PerLane, k: usize) {
        self.0.store(to, k);
        self.1.store(to, k + 1);
    }
    #[inline(always)]
    fn load_sign(from: &PerLane, place: Place<'a>) -> Self {
        Self(N::load_sign(from, place), N::load_sign(from, place.next()))
    }
}

impl<'a> Place<'a> {
    #[inline(always)]
    fn next(self) -> Self {
        Self {
            k: self.k + 1,
            ..self
        }
    }

    #[inline(always)]
    pub fn load<N: Number<'a>, const LENGTH: usize>(self, from: &[PerLane; LENGTH]) -> [N; LENGTH] {
        let mut loaded = [N::load(&from[0], self); LENGTH];
        for i in 1..LENGTH {
            loaded[i] = N::load(&from[i], self);
        }
        loaded
    }

    #[inline(always)]
    pub fn store<N: Number<'a>, const LENGTH: usize>(
        self,
        numbers: [N; LENGTH],
        to: &mut [PerLane; LENGTH],
    ) {
        for i in 0..LENGTH {
            numbers[i].store(&mut to[i], self.k);
        }
    }

    #[inline(always)]
    pub fn load_class<N: Number<'a>>(self, from: &Typical<PerLane>) -> Typical<N> {
        Typical {
            u: self.load(&from.u),
            v: self.load(&from.v),
        }
    }

    #[inline(always)]
    pub fn store_class<N: Number<'a>>(self, class: Typical<N>, to: &mut Typical<PerLane>) {
        self.store(class.u, &mut to.u);
        self.store(class.v, &mut to.v);
    }

    #[inline(always)]
    pub fn load_sum<N: Number<'a>>(self, from: &PendingSum<PerLane>) -> PendingSum<N> {
        PendingSum {
            s: self.load(&from.s),
            resultant: N::load(&from.resultant, self),
            resultant_s2: N::load(&from.resultant_s2, self),
            lead: N::load(&from.lead, self),
            denominator: N::load(&from.denominator, self),
        }
    }

    #[inline(always)]
    pub fn store_sum<N: Number<'a>>(self, sum: PendingSum<N>, to: &mut PendingSum<PerLane>) {
        self.store(sum.s, &mut to.s);
        sum.resultant.store(&mut to.resultant, self.k);
        sum.resultant_s2.store(&mut to.resultant_s2, self.k);
        sum.lead.store(&mut to.lead, self.k);
        sum.denominator.store(&mut to.denominator, self.k);
    }
}
