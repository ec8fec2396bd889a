//! Polynomials of small degree over F_p.

use super::field::{FieldElement, Fp, PrimeField, Ring, sum_of_products};
use std::ops::{Add, Mul, Neg, Sub};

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

/// Replaces h(x) by h(x + shift).
pub fn translate<T: Ring>(h: &mut [T], shift: T) {
    for done in 0..h.len() {
        for i in (done..h.len() - 1).rev() {
            h[i] = h[i] + h[i + 1] * shift;
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    field: PrimeField,
    /// Constant first, and no zero at the end.
    coefficients: Vec<u32>,
}

impl Polynomial {
    pub fn new(field: PrimeField, coefficients: impl IntoIterator<Item = Fp>) -> Self {
        let mut coefficients: Vec<u32> = coefficients.into_iter().map(Fp::value).collect();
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

    pub fn at(&self, i: usize) -> Fp {
        self.field
            .residue(self.coefficients.get(i).copied().unwrap_or(0))
    }

    pub fn value(&self, x: Fp) -> Fp {
        self.coefficients
            .iter()
            .rev()
            .fold(self.field.of(0), |sum, &c| sum * x + self.field.residue(c))
    }

    fn terms(&self) -> impl Iterator<Item = Fp> {
        self.coefficients.iter().map(|&c| self.field.residue(c))
    }

    /// The inverse of the leading coefficient.
    fn normaliser(&self) -> Fp {
        self.at(self.coefficients.len().saturating_sub(1)).inverse()
    }

    pub fn scaled(&self, factor: Fp) -> Self {
        Self::new(self.field, self.terms().map(|c| c * factor))
    }

    pub fn monic(&self) -> Self {
        self.scaled(self.normaliser())
    }

    /// The quotient and the remainder.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (field, d) = (self.field, &divisor.coefficients);
        let degree = d.len() - 1;
        let scale = divisor.normaliser();
        let mut quotient = vec![0; self.coefficients.len().saturating_sub(degree)];
        let left_at = |k: usize, quotient: &[u32]| {
            let first = k.saturating_sub(degree).min(quotient.len());
            let pairs = quotient[first..]
                .iter()
                .zip(d[..=k.min(degree)].iter().rev());
            self.at(k) - field.reduce_wide(sum_of_products(pairs.map(|(&q, &d)| (q, d))))
        };
        for i in (0..quotient.len()).rev() {
            quotient[i] = (left_at(i + degree, &quotient) * scale).value();
        }
        let remainder = Self::new(field, (0..degree).map(|k| left_at(k, &quotient)));
        (
            Self {
                field,
                coefficients: quotient,
            },
            remainder,
        )
    }

    pub fn modulo(&self, divisor: &Self) -> Self {
        self.divide(divisor).1
    }

    /// The monic gcd g, with s and t such that g = s·self + t·other.
    pub fn extended_gcd(&self, other: &Self) -> [Self; 3] {
        let constant = |n| Self::constant(self.field.of(n));
        let mut a = [self.clone(), constant(1), constant(0)];
        let mut b = [other.clone(), constant(0), constant(1)];
        while b[0].degree() >= 0 {
            let (quotient, remainder) = a[0].divide(&b[0]);
            let next = [
                remainder,
                &a[1] - &(&quotient * &b[1]),
                &a[2] - &(&quotient * &b[2]),
            ];
            a = std::mem::replace(&mut b, next);
        }
        let scale = a[0].normaliser();
        a.map(|x| x.scaled(scale))
    }

    pub fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while b.degree() >= 0 {
            let remainder = a.modulo(&b);
            a = std::mem::replace(&mut b, remainder);
        }
        a.monic()
    }

    pub fn derivative(&self) -> Self {
        Self::new(
            self.field,
            self.terms()
                .zip(0..)
                .skip(1)
                .map(|(c, i)| c * self.field.of(i)),
        )
    }

    pub fn is_squarefree(&self) -> bool {
        self.gcd(&self.derivative()).degree() == 0
    }

    /// The polynomial x.
    pub fn variable(field: PrimeField) -> Self {
        Self {
            field,
            coefficients: vec![0, 1],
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

    /// The product of the distinct linear factors.
    pub fn split_part(&self) -> Self {
        let (monic, x) = (self.monic(), Self::variable(self.field));
        monic.gcd(&(&monic.power_of(&x, self.field.p().into()) - &x))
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
        let (a, b) = (&self.coefficients, &other.coefficients);
        if a.is_empty() || b.is_empty() {
            return Polynomial::new(self.field, []);
        }
        let coefficient = |k: usize| {
            let last = k.min(b.len() - 1);
            let pairs = a[k - last..].iter().zip(b[..=last].iter().rev());
            self.field
                .reduce_wide(sum_of_products(pairs.map(|(&x, &y)| (x, y))))
        };
        Polynomial::new(self.field, (0..a.len() + b.len() - 1).map(coefficient))
    }
}
