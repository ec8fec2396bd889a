//! The fields F_p and F_p(√d), for odd primes below 2^32. An element knows its field.

use rug::Integer;
use std::ops::{Add, Mul, Neg, Sub};

/// What a formula needs of its numbers.
pub trait Ring:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
}
impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Neg<Output = T>> Ring for T {}

/// An element of F_p or F_p².
pub trait FieldElement: Ring + PartialEq {
    /// The image of `n` in the field of `self`.
    fn constant(self, n: i64) -> Self;
    /// Zero for zero.
    fn inverse(self) -> Self;
    /// The p-th power.
    fn frobenius(self) -> Self;
    fn in_prime_field(self) -> Option<Fp>;
    /// Σ a\[i\] b\[i\] for slices that are not empty, with one reduction.
    fn dot(a: &[Self], b: &[Self]) -> Self;

    fn is_zero(self) -> bool {
        self == self.constant(0)
    }

    fn pow(self, mut exponent: u64) -> Self {
        let (mut power, mut square) = (self.constant(1), self);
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    p: u32,
    reciprocal: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fp {
    value: u32,
    p: u32,
    reciprocal: u64,
}

impl PrimeField {
    pub fn new(p: u32) -> Self {
        Self {
            p,
            reciprocal: u64::MAX / u64::from(p),
        }
    }

    pub fn p(self) -> u32 {
        self.p
    }

    /// `value` must be below p.
    #[inline]
    pub fn residue(self, value: u32) -> Fp {
        debug_assert!(value < self.p);
        Fp {
            value,
            p: self.p,
            reciprocal: self.reciprocal,
        }
    }

    #[inline]
    pub fn reduce(self, x: u64) -> Fp {
        // The estimate of the quotient is short by at most 1.
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = x - quotient * u64::from(self.p);
        self.residue(rest.min(rest.wrapping_sub(self.p.into())) as u32)
    }

    /// For x below 2^96.
    #[inline]
    pub fn reduce_wide(self, x: u128) -> Fp {
        match u64::try_from(x) {
            Ok(x) => self.reduce(x),
            Err(_) => self
                .reduce(u64::from(self.reduce((x >> 32) as u64).value) << 32 | u64::from(x as u32)),
        }
    }

    #[inline]
    pub fn of(self, n: i64) -> Fp {
        let size = self.reduce(n.unsigned_abs());
        if n < 0 { -size } else { size }
    }

    pub fn of_big(self, n: &Integer) -> Fp {
        n.to_i64()
            .map_or_else(|| self.residue(n.mod_u(self.p)), |n| self.of(n))
    }

    pub fn random(self, rng: &mut fastrand::Rng) -> Fp {
        self.residue(rng.u32(..self.p))
    }

    pub fn elements(self) -> impl Iterator<Item = Fp> + Clone {
        (0..self.p).map(move |x| self.residue(x))
    }

    pub fn non_square(self) -> Fp {
        self.elements()
            .find(|x| x.character() < 0)
            .expect("p is an odd prime")
    }
}

impl Fp {
    #[inline]
    pub fn field(self) -> PrimeField {
        PrimeField {
            p: self.p,
            reciprocal: self.reciprocal,
        }
    }

    #[inline]
    pub fn value(self) -> u32 {
        self.value
    }

    /// The representative between −p/2 and p/2.
    #[inline]
    pub fn balanced(self) -> i64 {
        i64::from(self.value)
            - if self.value > self.p / 2 {
                i64::from(self.p)
            } else {
                0
            }
    }

    #[inline]
    pub fn half(self) -> Self {
        let even = u64::from(self.value) + u64::from(self.value & 1) * u64::from(self.p);
        Self {
            value: (even / 2) as u32,
            ..self
        }
    }

    /// The Legendre symbol, by reciprocity.
    pub fn character(self) -> i64 {
        let (mut a, mut n, mut flips) = (self.value, self.p, 0);
        while a != 0 {
            let twos = a.trailing_zeros();
            a >>= twos;
            flips ^= twos & ((n >> 1) ^ (n >> 2));
            flips ^= if a < n { (a & n) >> 1 } else { 0 };
            (a, n) = (a.abs_diff(n), a.min(n));
        }
        if n == 1 {
            1 - 2 * i64::from(flips & 1)
        } else {
            0
        }
    }

    /// A square root, by the method of Tonelli and Shanks.
    pub fn sqrt(self) -> Option<Self> {
        match self.character() {
            0 => return Some(self),
            -1 => return None,
            _ => {}
        }
        let mut twos = (self.p - 1).trailing_zeros();
        let odd = u64::from((self.p - 1) >> twos);
        let power = self.pow(odd / 2);
        let mut root = power * self;
        let mut excess = power * root;
        if excess.value == 1 {
            return Some(root);
        }
        let mut generator = self.field().non_square().pow(odd);
        while excess.value != 1 {
            let squares = std::iter::successors(Some(excess), |&x| Some(x * x));
            let order = squares.take_while(|x| x.value != 1).count() as u32;
            let step = generator.pow(1 << (twos - order - 1));
            (root, generator, twos) = (root * step, step * step, order);
            excess = excess * generator;
        }
        Some(root)
    }
}

impl Add for Fp {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = u64::from(self.value) + u64::from(other.value);
        Self {
            value: sum.min(sum.wrapping_sub(self.p.into())) as u32,
            ..self
        }
    }
}

impl Sub for Fp {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        let difference = u64::from(self.value).wrapping_sub(other.value.into());
        Self {
            value: difference.min(difference.wrapping_add(self.p.into())) as u32,
            ..self
        }
    }
}

impl Neg for Fp {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { value: 0, ..self } - self
    }
}

impl Mul for Fp {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        self.field()
            .reduce(u64::from(self.value) * u64::from(other.value))
    }
}

/// Σ xy, unreduced.
#[inline]
pub fn sum_of_products(pairs: impl Iterator<Item = (u32, u32)>) -> u128 {
    pairs
        .map(|(x, y)| u128::from(u64::from(x) * u64::from(y)))
        .sum()
}

impl FieldElement for Fp {
    #[inline]
    fn constant(self, n: i64) -> Self {
        self.field().of(n)
    }

    #[inline]
    fn is_zero(self) -> bool {
        self.value == 0
    }

    fn inverse(self) -> Self {
        let (mut a, mut b, mut x, mut y) = (self.value, self.p, 1i64, 0i64);
        while a > 1 {
            (a, b, x, y) = (b % a, a, y - i64::from(b / a) * x, x);
        }
        self.constant(x * i64::from(a))
    }

    fn frobenius(self) -> Self {
        self
    }

    fn in_prime_field(self) -> Option<Fp> {
        Some(self)
    }

    #[inline]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        a[0].field().reduce_wide(sum_of_products(
            a.iter().zip(b).map(|(x, y)| (x.value, y.value)),
        ))
    }
}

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
            a: a.value,
            b: b.value,
            d,
        }
    }

    #[inline]
    fn parts(self) -> (Fp, Fp) {
        (
            Fp {
                value: self.a,
                ..self.d
            },
            Fp {
                value: self.b,
                ..self.d
            },
        )
    }

    #[inline]
    pub fn norm(self) -> Fp {
        let (a, b) = self.parts();
        a * a - b * b * self.d
    }
}

impl Add for Fp2 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let ((a, b), (c, e)) = (self.parts(), other.parts());
        Self::new(a + c, b + e, self.d)
    }
}

impl Sub for Fp2 {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        let ((a, b), (c, e)) = (self.parts(), other.parts());
        Self::new(a - c, b - e, self.d)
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
            a: self.d.constant(n).value,
            b: 0,
            ..self
        }
    }

    #[inline]
    fn is_zero(self) -> bool {
        self.a == 0 && self.b == 0
    }

    fn inverse(self) -> Self {
        let ((a, b), scale) = (self.parts(), self.norm().inverse());
        Self::new(a * scale, -b * scale, self.d)
    }

    #[inline]
    fn frobenius(self) -> Self {
        let (a, b) = self.parts();
        Self::new(a, -b, self.d)
    }

    fn in_prime_field(self) -> Option<Fp> {
        (self.b == 0).then_some(self.parts().0)
    }

    #[inline]
    fn dot(x: &[Self], y: &[Self]) -> Self {
        let (d, field) = (x[0].d, x[0].d.field());
        let sum =
            |term: fn((&Self, &Self)) -> (u32, u32)| sum_of_products(x.iter().zip(y).map(term));
        let irrational =
            u64::from(field.reduce_wide(sum(|(x, y)| (x.b, y.b))).value) * u64::from(d.value);
        let a = sum(|(x, y)| (x.a, y.a)) + u128::from(irrational);
        let b = sum(|(x, y)| (x.a, y.b)) + sum(|(x, y)| (x.b, y.a));
        Self::new(field.reduce_wide(a), field.reduce_wide(b), d)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Among them the two largest primes below 2^32, and one with 2^30 dividing p − 1.
    const PRIMES: [u32; 7] = [
        3,
        5,
        17,
        65_537,
        3_221_225_473,
        4_294_967_279,
        4_294_967_291,
    ];

    #[test]
    fn the_prime_field_agrees_with_gmp() {
        let mut rng = fastrand::Rng::with_seed(2);
        for p in PRIMES {
            let (field, modulus) = (PrimeField::new(p), Integer::from(p));
            for trial in 0..500 {
                let x = if trial == 0 {
                    field.of(-1)
                } else {
                    field.random(&mut rng)
                };
                let y = if trial < 9 {
                    field.of(-1)
                } else {
                    field.random(&mut rng)
                };
                let (a, b) = (Integer::from(x.value()), Integer::from(y.value()));
                assert_eq!((x + y).value(), (a.clone() + &b).mod_u(p));
                assert_eq!((x - y).value(), (a.clone() - &b).mod_u(p));
                assert_eq!(
                    Fp::dot(&[x; 9], &[y; 9]).value(),
                    (a.clone() * &b * 9u32).mod_u(p)
                );
                assert_eq!(x.half() + x.half(), x);
                assert_eq!(x.character(), i64::from(a.jacobi(&modulus)));
                assert_eq!(x.inverse().value(), a.invert(&modulus).unwrap_or_default());
                assert_eq!(
                    x.sqrt().map(|root| root * root),
                    (x.character() >= 0).then_some(x)
                );
            }
        }
    }

    #[test]
    fn conjugation_is_the_pth_power() {
        let mut rng = fastrand::Rng::with_seed(3);
        for p in PRIMES {
            let field = PrimeField::new(p);
            let x = Fp2::new(field.random(&mut rng), field.of(-1), field.non_square());
            assert_eq!(x.pow(p.into()), x.frobenius());
            assert_eq!(x * x.inverse(), x.constant(1));
        }
    }
}
