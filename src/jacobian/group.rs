//! The group law at one prime, for all classes: the explicit formulas where they apply, and else
//! Cantor's algorithm for balanced divisors, after Galbraith, Harrison and Mireles Morales.

use super::balanced::Balanced;
use super::formulas::{PendingSum, Typical};
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::polynomial::{Polynomial, evaluate};
use crate::curve::Reduction;
use fastrand::Rng;
use std::array::from_fn;

/// The values of x that are tried for one random class. About half of all x lie below a point, so
/// this nearly always finds three. The limit is for curves with very few points; any would do.
const RANDOM_POINT_TRIES: usize = 40;

/// D = (u, v) + n∞₊ + (3 − deg u − n)∞₋. Each class has exactly one such form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Divisor {
    /// The coefficients of 1, x and x². Where deg u < 3, its leading 1 is among them.
    coefficients: Typical<u32>,
    /// The degree of u.
    degree: u8,
    n: u8,
}

impl Divisor {
    /// D = 2∞₊ + ∞₋
    pub const ZERO: Self = Self {
        coefficients: Typical {
            u: [1, 0, 0],
            v: [0; 3],
        },
        degree: 0,
        n: 2,
    };

    /// D = 3∞₊
    #[cfg(test)]
    pub(super) const DELTA: Self = Self { n: 3, ..Self::ZERO };

    fn new(low: Typical<Fp>, degree: u8, n: u8) -> Self {
        let coefficients = Typical {
            u: low.u.map(Fp::value),
            v: low.v.map(Fp::value),
        };
        Self {
            coefficients,
            degree,
            n,
        }
    }

    pub(super) fn residues(&self, field: PrimeField) -> Typical<Fp> {
        Typical {
            u: self.coefficients.u.map(|c| field.residue(c)),
            v: self.coefficients.v.map(|c| field.residue(c)),
        }
    }

    fn u(&self, field: PrimeField) -> Polynomial {
        let [u0, u1, u2] = self.residues(field).u;
        let u3 = field.residue(u32::from(self.degree == 3));
        Polynomial::new(field, [u0, u1, u2, u3])
    }

    fn v(&self, field: PrimeField) -> Polynomial {
        Polynomial::new(field, self.residues(field).v)
    }
}

pub struct Jacobian {
    field: PrimeField,
    model: Balanced<Fp>,
    h: Polynomial,
    /// V, the polynomial part of √h.
    sqrt_h: Polynomial,
}

impl Jacobian {
    pub(super) fn new(model: Balanced<Fp>) -> Self {
        let field = model.twist.field();
        // Both h and V are monic, with no term of the next degree.
        let top = [field.of(0), field.of(1)];
        Self {
            field,
            model,
            h: Polynomial::new(field, model.h.into_iter().chain(top)),
            sqrt_h: Polynomial::new(field, model.square_root().into_iter().chain(top)),
        }
    }

    /// The Jacobian of the curve for `sign` = 1, and of its twist for −1.
    /// None if that curve has no affine point off the x-axis.
    pub fn of(curve: &Reduction, sign: i64) -> Option<Self> {
        let x0 = curve
            .field()
            .elements()
            .find(|&x| curve.at(x).character() == sign)?;
        Some(Self::new(Balanced::at(curve.0, x0)))
    }

    /// 1 for the curve, and −1 for its twist. The order of the group is L_p at this.
    pub fn sign(&self) -> i64 {
        self.model.twist.character()
    }

    /// A class made of up to three random points.
    pub fn random(&self, rng: &mut Rng) -> Divisor {
        let h: [Fp; 9] = from_fn(|i| self.h.at(i));
        let mut u = [1, 0, 0, 0].map(|n| self.field.of(n));
        let mut v = [self.field.of(0); 3];
        let mut degree = 0;
        for _ in 0..RANDOM_POINT_TRIES {
            let x0 = self.field.random(rng);
            let Some(root) = evaluate(&h, x0).sqrt() else {
                continue;
            };
            let u_at_x0 = evaluate(&u, x0);
            if u_at_x0.is_zero() {
                continue;
            }
            let y0 = if rng.bool() { root } else { -root };

            // Newton's interpolation: a multiple of u takes v through (x₀, y₀), and u gains x − x₀.
            let multiplier = (y0 - evaluate(&v, x0)) * u_at_x0.inverse();
            v = from_fn(|i| v[i] + multiplier * u[i]);
            u = [
                -x0 * u[0],
                u[0] - x0 * u[1],
                u[1] - x0 * u[2],
                u[2] - x0 * u[3],
            ];
            degree += 1;
            if degree == 3 {
                break;
            }
        }
        let u = [u[0], u[1], u[2]];
        Divisor::new(Typical { u, v }, degree, 0)
    }

    pub fn add(&self, a: &Divisor, b: &Divisor) -> Divisor {
        if *a == Divisor::ZERO {
            return *b;
        }
        if *b == Divisor::ZERO {
            return *a;
        }
        self.add_typical(a, b).unwrap_or_else(|| self.cantor(a, b))
    }

    /// a + b by the explicit formulas. None if they do not apply.
    pub(super) fn add_typical(&self, a: &Divisor, b: &Divisor) -> Option<Divisor> {
        if a.degree < 3 || b.degree < 3 {
            return None;
        }
        let x = a.residues(self.field);
        let y = b.residues(self.field);
        let h = &self.model.h;
        // ε = −1 gives the plain sum.
        let epsilon = self.field.residue(self.field.p() - 1);
        let pending = if a == b {
            PendingSum::double(h, &x, epsilon)
        } else {
            PendingSum::add(&x, &y, epsilon)
        };
        if pending.denominator.is_zero() {
            return None;
        }
        let sum = pending.finish(h, &x, y.u, epsilon, pending.denominator.inverse());
        Some(Divisor::new(sum, 3, 0))
    }

    /// a + b by Cantor's composition, and reduction.
    pub(super) fn cantor(&self, a: &Divisor, b: &Divisor) -> Divisor {
        let u1 = a.u(self.field);
        let v1 = a.v(self.field);
        let u2 = b.u(self.field);
        let v2 = b.v(self.field);

        // d = gcd(u₁, u₂, v₁ + v₂) = s₁u₁ + s₂u₂ + s₃(v₁ + v₂). Its roots are where a point of
        // one divisor meets its conjugate in the other.
        let [common, _, e2] = u1.extended_gcd(&u2);
        let [d, c1, s3] = common.extended_gcd(&(&v1 + &v2));
        let s2 = &c1 * &e2;

        // u = u₁u₂/d², and v = v₂ + (s₂u₂(v₁ − v₂) + s₃(h − v₂²))/d modulo u.
        let (u, _) = (&u1 * &u2).divide(&(&d * &d));
        let first_term = &(&s2 * &u2) * &(&v1 - &v2);
        let second_term = &s3 * &(&self.h - &(&v2 * &v2));
        let (correction, _) = (&first_term + &second_term).divide(&d);
        let v = (&v2 + &correction).modulo(&u);

        // A point and its conjugate cancel to ∞₊ + ∞₋, and one 2∞₊ + ∞₋ is taken off the sum.
        let n = i32::from(a.n + b.n) + d.degree() - 2;
        self.reduce(u, v, n)
    }

    /// The class of (u, v) + n∞₊ + (3 − deg u − n)∞₋, where the weights may be negative.
    fn reduce(&self, mut u: Polynomial, mut v: Polynomial, mut n: i32) -> Divisor {
        while u.degree() > 3 || n < 0 || n > 3 - u.degree() {
            // For w ≡ v modulo u, the function y − w vanishes on (u, v), which is replaced by the
            // conjugates of its other zeros. With w close to −V or V its poles are unequal, and
            // weight moves to ∞₊ or to ∞₋.
            let w = if u.degree() > 4 {
                v
            } else if n < 0 {
                &(&v + &self.sqrt_h).modulo(&u) - &self.sqrt_h
            } else {
                &(&v - &self.sqrt_h).modulo(&u) + &self.sqrt_h
            };
            let norm = &self.h - &(&w * &w);
            let pole_order_at_plus = if w == self.sqrt_h {
                // y − V = (h − V²)/(y + V), and y + V has a pole of order 4.
                norm.degree() - 4
            } else {
                (&self.sqrt_h - &w).degree()
            };
            let (other_zeros, _) = norm.divide(&u);
            u = other_zeros.monic();
            v = (-&w).modulo(&u);
            n += pole_order_at_plus - u.degree();
        }
        let low = Typical {
            u: from_fn(|i| u.at(i)),
            v: from_fn(|i| v.at(i)),
        };
        Divisor::new(low, u.degree() as u8, n as u8)
    }

    /// −a is the conjugate of a, plus δ.
    pub fn negate(&self, a: &Divisor) -> Divisor {
        let conjugate_n = 3 - i32::from(a.degree + a.n);
        self.reduce(a.u(self.field), -&a.v(self.field), conjugate_n + 1)
    }

    /// n·a, by doubling and adding.
    pub fn multiple(&self, a: &Divisor, n: u128) -> Divisor {
        let bits = u128::BITS - n.leading_zeros();
        let mut sum = Divisor::ZERO;
        for bit in (0..bits).rev() {
            sum = self.add(&sum, &sum);
            if n >> bit & 1 == 1 {
                sum = self.add(&sum, a);
            }
        }
        sum
    }
}
