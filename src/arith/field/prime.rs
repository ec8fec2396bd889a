//! The prime field F_p.

use super::element::FieldElement;
use rug::Integer;
use std::ops::{Add, Mul, Neg, Sub};

/// The field F_p, for an odd prime p below 2^32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    p: u32,
    /// ⌊2^64/p⌋, for Barrett reduction.
    reciprocal: u64,
}

/// An element of F_p. It holds the fields of its [`PrimeField`] directly, to fit in 16 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fp {
    /// In 0..p.
    value: u32,
    p: u32,
    reciprocal: u64,
}

/// x modulo p, for x below 2p, without a branch: if x − p wraps around, x is the smaller.
#[inline]
fn reduce_once(x: u64, p: u32) -> u32 {
    x.min(x.wrapping_sub(p.into())) as u32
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

    /// x modulo p, by Barrett's method.
    #[inline]
    pub fn reduce(self, x: u64) -> Fp {
        // The estimate of the quotient is short by at most 1.
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = x - quotient * u64::from(self.p);
        self.residue(reduce_once(rest, self.p))
    }

    /// x modulo p, for x below 2^96.
    #[inline]
    pub fn reduce_wide(self, x: u128) -> Fp {
        match u64::try_from(x) {
            Ok(x) => self.reduce(x),
            Err(_) => {
                let high = self.reduce((x >> 32) as u64).value;
                let low = x as u32;
                self.reduce(u64::from(high) << 32 | u64::from(low))
            }
        }
    }

    /// The image of an integer.
    #[inline]
    pub fn of(self, n: i64) -> Fp {
        let size = self.reduce(n.unsigned_abs());
        if n < 0 { -size } else { size }
    }

    #[inline]
    pub fn of_big(self, n: &Integer) -> Fp {
        match *n.as_limbs() {
            [] => self.residue(0),
            [size] if n.is_negative() => -self.reduce(size),
            [size] => self.reduce(size),
            _ => self.residue(n.mod_u(self.p)),
        }
    }

    pub fn random(self, rng: &mut fastrand::Rng) -> Fp {
        self.residue(rng.u32(..self.p))
    }

    pub fn elements(self) -> impl Iterator<Item = Fp> + Clone {
        (0..self.p).map(move |x| self.residue(x))
    }

    /// The least quadratic non-residue.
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
        let value = i64::from(self.value);
        if self.value > self.p / 2 {
            value - i64::from(self.p)
        } else {
            value
        }
    }

    /// The Legendre symbol, by the binary algorithm for the Jacobi symbol (a/n).
    pub fn character(self) -> i64 {
        let mut a = self.value;
        let mut n = self.p;
        // The lowest bit counts the changes of sign. The other bits mean nothing.
        let mut flips = 0;
        while a != 0 {
            // (2/n) = −1 just when n ≡ ±3 mod 8, that is when bits 1 and 2 of n differ.
            let twos = a.trailing_zeros();
            a >>= twos;
            flips ^= twos & ((n >> 1) ^ (n >> 2));
            // By reciprocity, swapping a and n changes the sign just when both are 3 mod 4.
            flips ^= if a < n { (a & n) >> 1 } else { 0 };
            let difference = a.abs_diff(n);
            n = a.min(n);
            a = difference;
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
        // Write p − 1 = odd · 2^twos. Throughout, root² = self · excess, and the order of excess is
        // a power of 2 below 2^twos, which is the order of the generator. Each round lowers it.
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
            let log_order = squares.take_while(|x| x.value != 1).count() as u32;
            let step = generator.pow(1 << (twos - log_order - 1));
            root = root * step;
            generator = step * step;
            twos = log_order;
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
            value: reduce_once(sum, self.p),
            ..self
        }
    }
}

impl Sub for Fp {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        // If the difference wraps around, adding p brings it back and makes it the smaller.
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
        // Euclid's algorithm, in which a ≡ x · self and b ≡ y · self throughout.
        let mut a = self.value;
        let mut b = self.p;
        let mut x = 1i64;
        let mut y = 0i64;
        while a > 1 {
            let remainder = b % a;
            let cofactor = y - i64::from(b / a) * x;
            b = std::mem::replace(&mut a, remainder);
            y = std::mem::replace(&mut x, cofactor);
        }
        // Now a is 1, or 0 if self is.
        self.constant(x * i64::from(a))
    }

    fn frobenius(self) -> Self {
        self
    }

    fn minus_one_to_the_half(self) -> Self {
        self.constant(2 - i64::from(self.p % 4))
    }

    fn to_the_half(self) -> Self {
        self.constant(self.character())
    }

    /// Adding p makes an odd value even.
    #[inline]
    fn half(self) -> Self {
        let even = u64::from(self.value) + u64::from(self.value & 1) * u64::from(self.p);
        Self {
            value: (even / 2) as u32,
            ..self
        }
    }

    #[inline]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        let pairs = a.iter().zip(b).map(|(x, y)| (x.value, y.value));
        a[0].field().reduce_wide(sum_of_products(pairs))
    }
}
