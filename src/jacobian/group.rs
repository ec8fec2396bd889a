//! The group law at one prime, for all classes: the explicit formulas where they apply, and else
//! Cantor's algorithm for balanced divisors, after Galbraith, Harrison and Mireles Morales.

use super::Balanced;
use super::formulas::{Pending, Typical};
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::polynomial::{Polynomial, evaluate};
use crate::curve::Reduction;
use fastrand::Rng;
use std::array::from_fn;

/// D = (u, v) + n∞₊ + (3 − deg u − n)∞₋. Each class has exactly one such form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Divisor {
    /// The coefficients of 1, x and x². Where deg u < 3, its leading 1 is among them.
    low: Typical<u32>,
    degree: u8,
    n: u8,
}

impl Divisor {
    pub const ZERO: Self = Self {
        low: Typical {
            u: [1, 0, 0],
            v: [0; 3],
        },
        degree: 0,
        n: 2,
    };

    fn typical(sum: Typical<Fp>) -> Self {
        Self {
            low: Typical {
                u: sum.u.map(Fp::value),
                v: sum.v.map(Fp::value),
            },
            degree: 3,
            n: 0,
        }
    }
}

pub struct Jacobian {
    field: PrimeField,
    model: Balanced,
    h: Polynomial,
    /// V, the polynomial part of √h.
    root: Polynomial,
}

impl Jacobian {
    pub fn new(model: Balanced) -> Self {
        let field = model.0[0].field();
        let monic = |low: &[Fp]| {
            Polynomial::new(field, low.iter().copied().chain([field.of(0), field.of(1)]))
        };
        Self {
            field,
            model,
            h: monic(&model.0),
            root: monic(&model.square_root()),
        }
    }

    /// The Jacobian of the curve for `sign` = 1, and of its twist for −1.
    /// None if that curve has no affine point off the x-axis.
    pub fn of(curve: &Reduction, sign: i64) -> Option<Self> {
        let x0 = curve
            .field()
            .elements()
            .find(|&x| curve.at(x).character() == sign)?;
        Balanced::new(curve, x0).map(|(model, _)| Self::new(model))
    }

    /// A class made of up to three random points.
    pub fn random(&self, rng: &mut Rng) -> Divisor {
        let (one, h): (_, [Fp; 9]) = (self.field.of(1), from_fn(|i| self.h.at(i)));
        let (mut u, mut v) = (
            [0, 0, 0, 0].map(|n| self.field.of(n)),
            [self.field.of(0); 3],
        );
        u[0] = one;
        let mut degree = 0;
        for _ in 0..40 {
            let x = self.field.random(rng);
            let (Some(y), gap) = (evaluate(&h, x).sqrt(), evaluate(&u, x)) else {
                continue;
            };
            if !gap.is_zero() {
                // Newton's interpolation.
                let slope = (if rng.bool() { y } else { -y } - evaluate(&v, x)) * gap.inverse();
                v = from_fn(|i| v[i] + slope * u[i]);
                u = from_fn(|i| {
                    if i == 0 {
                        -x * u[0]
                    } else {
                        u[i - 1] - x * u[i]
                    }
                });
                degree += 1;
            }
            if degree == 3 {
                break;
            }
        }
        Divisor {
            degree,
            ..Divisor::typical(Typical {
                u: [u[0], u[1], u[2]],
                v,
            })
        }
    }

    pub fn add(&self, a: &Divisor, b: &Divisor) -> Divisor {
        if *a == Divisor::ZERO || *b == Divisor::ZERO {
            return if *a == Divisor::ZERO { *b } else { *a };
        }
        self.add_typical(a, b).unwrap_or_else(|| self.cantor(a, b))
    }

    pub(super) fn add_typical(&self, a: &Divisor, b: &Divisor) -> Option<Divisor> {
        if a.degree < 3 || b.degree < 3 {
            return None;
        }
        let lift = |d: &Divisor| Typical {
            u: d.low.u.map(|c| self.field.residue(c)),
            v: d.low.v.map(|c| self.field.residue(c)),
        };
        let (x, y, h, epsilon) = (
            lift(a),
            lift(b),
            &self.model.0,
            self.field.residue(self.field.p() - 1),
        );
        let pending = if a == b {
            Pending::double(h, &x, epsilon)
        } else {
            Pending::sum(&x, &y, epsilon)
        };
        let inverse = Some(pending.denominator)
            .filter(|d| !d.is_zero())?
            .inverse();
        Some(Divisor::typical(
            pending.finish(h, &x, y.u, epsilon, inverse),
        ))
    }

    fn polynomials(&self, d: &Divisor) -> (Polynomial, Polynomial) {
        let polynomial = |low: [u32; 3], top: u32| {
            Polynomial::new(
                self.field,
                low.into_iter().chain([top]).map(|c| self.field.residue(c)),
            )
        };
        (
            polynomial(d.low.u, (d.degree == 3).into()),
            polynomial(d.low.v, 0),
        )
    }

    pub(super) fn cantor(&self, a: &Divisor, b: &Divisor) -> Divisor {
        let ((u1, v1), (u2, v2)) = (self.polynomials(a), self.polynomials(b));
        let [common, _, e2] = u1.extended_gcd(&u2);
        let [cancelled, c1, c3] = common.extended_gcd(&(&v1 + &v2));
        let u = (&u1 * &u2).divide(&(&cancelled * &cancelled)).0;
        let correction =
            &(&(&(&c1 * &e2) * &u2) * &(&v1 - &v2)) + &(&c3 * &(&self.h - &(&v2 * &v2)));
        let v = (&v2 + &correction.divide(&cancelled).0).modulo(&u);
        // A point and its conjugate cancel to ∞₊ + ∞₋.
        self.reduce(u, v, i32::from(a.n + b.n) + cancelled.degree() - 2)
    }

    fn reduce(&self, mut u: Polynomial, mut v: Polynomial, mut n: i32) -> Divisor {
        while u.degree() > 3 || n < 0 || n > 3 - u.degree() {
            // The function y − w vanishes on (u, v). Its poles move weight between the infinities.
            let w = match () {
                () if u.degree() > 4 => v,
                () if n < 0 => &(&v + &self.root).modulo(&u) - &self.root,
                () => &(&v - &self.root).modulo(&u) + &self.root,
            };
            let norm = &self.h - &(&w * &w);
            let pole = if w == self.root {
                norm.degree() - 4
            } else {
                (&self.root - &w).degree()
            };
            u = norm.divide(&u).0.monic();
            v = (-&w).modulo(&u);
            n += pole - u.degree();
        }
        let low = Typical {
            u: from_fn(|i| u.at(i).value()),
            v: from_fn(|i| v.at(i).value()),
        };
        Divisor {
            low,
            degree: u.degree() as u8,
            n: n as u8,
        }
    }

    pub fn negate(&self, a: &Divisor) -> Divisor {
        let (u, v) = self.polynomials(a);
        self.reduce(u, -&v, 4 - i32::from(a.degree + a.n))
    }

    pub fn multiple(&self, a: &Divisor, n: u128) -> Divisor {
        (0..u128::BITS - n.leading_zeros())
            .rev()
            .fold(Divisor::ZERO, |sum, bit| {
                let double = self.add(&sum, &sum);
                if n >> bit & 1 == 1 {
                    self.add(&double, a)
                } else {
                    double
                }
            })
    }

    #[cfg(test)]
    pub(super) const DELTA: Divisor = Divisor {
        n: 3,
        ..Divisor::ZERO
    };
}
