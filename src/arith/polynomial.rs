//! Polynomials of small degree over F_p.

use super::field::{FieldElement, Fp, PrimeField, Ring, sum_of_products};
use smallvec::{SmallVec, smallvec};
use std::ops::{Add, Mul, Neg, Sub};

/// The coefficients of an octic.
const OCTIC_LENGTH: usize = 9;

/// The value at x of the polynomial with these coefficients, constant first.
#[inline]
pub fn evaluate<T: Ring>(coefficients: &[T], x: T) -> T {
    coefficients
        .iter()
        .rev()
        .copied()
        .reduce(|sum, c| sum * x + c)
        .expect("a coefficient")
}

/// Replaces h(x) by h(x + shift), by Horner's rule once for each coefficient.
#[inline(always)]
pub fn translate<T: Ring>(h: &mut [T], shift: T) {
    for done in 0..h.len() {
        for i in (done..h.len() - 1).rev() {
            h[i] = h[i] + h[i + 1] * shift;
        }
    }
}

/// Whether the polynomial with these coefficients, constant first, is prime to its derivative.
pub fn is_squarefree(coefficients: &[Fp]) -> bool {
    let mut polynomial: SmallVec<[Fp; OCTIC_LENGTH]> = coefficients.into();
    let terms = coefficients.iter().zip(0..).skip(1);
    let mut derivative: SmallVec<[Fp; OCTIC_LENGTH]> =
        terms.map(|(&c, power)| c * c.constant(power)).collect();
    are_coprime(&mut polynomial, &mut derivative)
}

/// By Euclid's algorithm without division, on coefficients with the constant first. They are overwritten.
fn are_coprime<'a>(mut a: &'a mut [Fp], mut b: &'a mut [Fp]) -> bool {
    loop {
        for polynomial in [&mut a, &mut b] {
            while polynomial.last().is_some_and(|leading| leading.is_zero()) {
                polynomial.split_off_last_mut();
            }
        }
        if a.len() < b.len() {
            std::mem::swap(&mut a, &mut b);
        }
        let (Some(&a_leading), Some(&b_leading)) = (a.last(), b.last()) else {
            return a.len() == 1;
        };
        // a ← b_leading·a − a_leading·x^shift·b
        let (low, high) = a.split_at_mut(a.len() - b.len());
        for x in low {
            *x = *x * b_leading;
        }
        let weights = [b_leading, -a_leading];
        for (x, &y) in high.iter_mut().zip(&*b) {
            *x = Fp::dot(&weights, &[*x, y]);
        }
    }
}

/// A product of two octics needs no allocation.
type Coefficients = SmallVec<[u32; 2 * OCTIC_LENGTH]>;

/// A polynomial over F_p.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    field: PrimeField,
    /// Constant first, and no zero at the end.
    coefficients: Coefficients,
}

impl Polynomial {
    pub fn new(field: PrimeField, coefficients: impl IntoIterator<Item = Fp>) -> Self {
        let mut coefficients: Coefficients = coefficients.into_iter().map(Fp::value).collect();
        while coefficients.last() == Some(&0) {
            coefficients.pop();
        }
        Self {
            field,
            coefficients,
        }
    }

    pub fn constant(c: Fp) -> Self {
        Self::new(c.field(), [c])
    }

    /// −1 for zero.
    pub fn degree(&self) -> i32 {
        self.coefficients.len() as i32 - 1
    }

    /// The coefficient of x^i.
    pub fn at(&self, i: usize) -> Fp {
        self.field
            .residue(self.coefficients.get(i).copied().unwrap_or(0))
    }

    /// The value at x.
    pub fn value(&self, x: Fp) -> Fp {
        self.coefficients
            .iter()
            .rev()
            .fold(self.field.of(0), |sum, &c| sum * x + self.field.residue(c))
    }

    fn terms(&self) -> impl Iterator<Item = Fp> {
        self.coefficients.iter().map(|&c| self.field.residue(c))
    }

    /// The inverse of the leading coefficient, or zero for the zero polynomial.
    fn inverse_of_leading(&self) -> Fp {
        self.at(self.coefficients.len().saturating_sub(1)).inverse()
    }

    pub fn scaled(&self, factor: Fp) -> Self {
        Self::new(self.field, self.terms().map(|c| c * factor))
    }

    pub fn monic(&self) -> Self {
        self.scaled(self.inverse_of_leading())
    }

    /// The coefficient of x^k in self − quotient · divisor, with one reduction.
    #[inline]
    fn remainder_at(&self, k: usize, quotient: &[u32], divisor: &[u32]) -> Fp {
        let degree = divisor.len() - 1;
        let first = k.saturating_sub(degree).min(quotient.len());
        let rising = quotient[first..].iter().copied();
        let falling = divisor[..=k.min(degree)].iter().rev().copied();
        self.at(k) - self.field.reduce_wide(sum_of_products(rising.zip(falling)))
    }

    /// The quotient and the remainder, by long division.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let field = self.field;
        let scale = divisor.inverse_of_leading();
        let divisor = &divisor.coefficients;
        let degree = divisor.len() - 1;
        let mut quotient: Coefficients =
            smallvec![0; self.coefficients.len().saturating_sub(degree)];
        for i in (0..quotient.len()).rev() {
            let leading = self.remainder_at(i + degree, &quotient, divisor);
            quotient[i] = (leading * scale).value();
        }
        let low_terms = (0..degree).map(|k| self.remainder_at(k, &quotient, divisor));
        let remainder = Self::new(field, low_terms);
        let quotient = Self {
            field,
            coefficients: quotient,
        };
        (quotient, remainder)
    }

    pub fn modulo(&self, divisor: &Self) -> Self {
        self.divide(divisor).1
    }

    /// The monic gcd g, with s and t such that g = s·self + t·other.
    pub fn extended_gcd(&self, other: &Self) -> [Self; 3] {
        let constant = |n| Self::constant(self.field.of(n));
        // Each triple [r, s, t] has r = s·self + t·other.
        let mut previous = [self.clone(), constant(1), constant(0)];
        let mut current = [other.clone(), constant(0), constant(1)];
        while current[0].degree() >= 0 {
            let [r0, s0, t0] = &previous;
            let [r1, s1, t1] = &current;
            let (quotient, r2) = r0.divide(r1);
            let s2 = s0 - &(&quotient * s1);
            let t2 = t0 - &(&quotient * t1);
            previous = std::mem::replace(&mut current, [r2, s2, t2]);
        }
        let scale = previous[0].inverse_of_leading();
        previous.map(|x| x.scaled(scale))
    }

    /// The monic gcd.
    pub fn gcd(&self, other: &Self) -> Self {
        let mut a = self.clone();
        let mut b = other.clone();
        while b.degree() >= 0 {
            let remainder = a.modulo(&b);
            a = std::mem::replace(&mut b, remainder);
        }
        a.monic()
    }

    pub fn derivative(&self) -> Self {
        let degrees = 1..self.coefficients.len();
        let terms = degrees.map(|i| self.at(i) * self.field.of(i as i64));
        Self::new(self.field, terms)
    }

    pub fn is_squarefree(&self) -> bool {
        let coefficients = self.coefficients.iter().map(|&c| self.field.residue(c));
        is_squarefree(&coefficients.collect::<Vec<_>>())
    }

    /// The polynomial x.
    pub fn variable(field: PrimeField) -> Self {
        Self {
            field,
            coefficients: smallvec![0, 1],
        }
    }

    /// base^exponent modulo self, for a positive exponent.
    pub fn power_of(&self, base: &Self, exponent: u64) -> Self {
        let mut power = base.modulo(self);
        for bit in (0..exponent.ilog2()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power = &power * base;
            }
            power = power.modulo(self);
        }
        power
    }

    /// The product of the distinct linear factors, which is the gcd with x^p − x.
    pub fn split_part(&self) -> Self {
        let monic = self.monic();
        let x = Self::variable(self.field);
        let x_to_the_p = monic.power_of(&x, self.field.p().into());
        monic.gcd(&(&x_to_the_p - &x))
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: Self) -> Polynomial {
        let length = self.coefficients.len().max(other.coefficients.len());
        Polynomial::new(self.field, (0..length).map(|i| self.at(i) + other.at(i)))
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: Self) -> Polynomial {
        let length = self.coefficients.len().max(other.coefficients.len());
        Polynomial::new(self.field, (0..length).map(|i| self.at(i) - other.at(i)))
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        Polynomial::new(self.field, self.terms().map(|c| -c))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: Self) -> Polynomial {
        let a = &self.coefficients;
        let b = &other.coefficients;
        if a.is_empty() || b.is_empty() {
            return Polynomial::new(self.field, []);
        }
        let degrees = 0..a.len() + b.len() - 1;
        let terms = degrees.map(|k| self.field.reduce_wide(convolution_at(k, a, b)));
        Polynomial::new(self.field, terms)
    }
}

/// Σ a\[k − j\] b\[j\], unreduced.
#[inline]
fn convolution_at(k: usize, a: &[u32], b: &[u32]) -> u128 {
    let last = k.min(b.len() - 1);
    let rising = a[k - last..].iter().copied();
    let falling = b[..=last].iter().rev().copied();
    sum_of_products(rising.zip(falling))
}
