//! The field F_p² = F_p(√d).

use super::element::FieldElement;
use super::prime::{Fp, sum_of_products};
use std::ops::{Add, Mul, Neg, Sub};

/// a + b√d, where d is not a square modulo p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fp2 {
    a: u32,
    b: u32,
    d: Fp,
}

impl Fp2 {
    #[inline]
    pub fn new(a: Fp, b: Fp, d: Fp) -> Self {
        Self {
            a: a.value(),
            b: b.value(),
            d,
        }
    }

    /// The a of a + b√d.
    #[inline]
    pub fn rational(self) -> Fp {
        self.d.field().residue(self.a)
    }

    /// The b of a + b√d.
    #[inline]
    pub fn irrational(self) -> Fp {
        self.d.field().residue(self.b)
    }

    /// The same element, if it lies in F_p.
    pub fn in_prime_field(self) -> Option<Fp> {
        (self.b == 0).then_some(self.rational())
    }

    pub fn d(self) -> Fp {
        self.d
    }

    #[inline]
    pub fn norm(self) -> Fp {
        let a = self.rational();
        let b = self.irrational();
        a * a - b * b * self.d
    }
}

impl Add for Fp2 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let a = self.rational() + other.rational();
        let b = self.irrational() + other.irrational();
        Self::new(a, b, self.d)
    }
}

impl Sub for Fp2 {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        let a = self.rational() - other.rational();
        let b = self.irrational() - other.irrational();
        Self::new(a, b, self.d)
    }
}

impl Neg for Fp2 {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { a: 0, b: 0, ..self } - self
    }
}

impl Mul for Fp2 {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::dot(&[self], &[other])
    }
}

impl FieldElement for Fp2 {
    #[inline]
    fn constant(self, n: i64) -> Self {
        Self {
            a: self.d.constant(n).value(),
            b: 0,
            ..self
        }
    }

    #[inline]
    fn is_zero(self) -> bool {
        self.a == 0 && self.b == 0
    }

    fn inverse(self) -> Self {
        let scale = self.norm().inverse();
        Self::new(self.rational() * scale, -self.irrational() * scale, self.d)
    }

    #[inline]
    fn frobenius(self) -> Self {
        Self::new(self.rational(), -self.irrational(), self.d)
    }

    fn minus_one_to_the_half(self) -> Self {
        self.constant(self.d.minus_one_to_the_half().balanced())
    }

    fn to_the_half(self) -> Self {
        self.pow((self.d.field().p() / 2).into())
    }

    #[inline]
    fn dot(x: &[Self], y: &[Self]) -> Self {
        // (a + b√d)(a′ + b′√d) = (aa′ + bb′d) + (ab′ + ba′)√d, and each product is summed apart.
        let d = x[0].d;
        let field = d.field();
        let pairs = || x.iter().zip(y);
        let aa = sum_of_products(pairs().map(|(x, y)| (x.a, y.a)));
        let ab = sum_of_products(pairs().map(|(x, y)| (x.a, y.b)));
        let ba = sum_of_products(pairs().map(|(x, y)| (x.b, y.a)));
        let bb = sum_of_products(pairs().map(|(x, y)| (x.b, y.b)));
        let bbd = u64::from(field.reduce_wide(bb).value()) * u64::from(d.value());
        let a = aa + u128::from(bbd);
        let b = ab + ba;
        Self::new(field.reduce_wide(a), field.reduce_wide(b), d)
    }
}
