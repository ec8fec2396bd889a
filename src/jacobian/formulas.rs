//! Explicit formulas for sums of typical classes, with one inversion. They are Cantor's algorithm
//! written out, in the setting of Sutherland's "Fast Jacobian arithmetic for hyperelliptic curves
//! of genus 3", and serve for one prime or for a prime in each lane.
//!
//! The composition of two classes a and b has u = a.u·b.u and v = a.v + s·a.u, with s quadratic.
//! One reduction leaves a quartic U. The last step reduces by εU − v: with ε = −1 the result is
//! the sum, and with ε = +1 it is the sum plus δ, at no extra cost.
//!
//! A digit at the end of a name is the power of x that the coefficient belongs to.

use crate::arith::field::Ring;

/// Three affine points in Mumford's form: u = x³ + u₂x² + u₁x + u₀ and v, constants first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typical<T> {
    pub u: [T; 3],
    pub v: [T; 3],
}

/// A sum that waits for one inverse. Three numbers must be inverted: `resultant`, `s[2]` and
/// `lead`. By Montgomery's trick, the inverse of their product gives them all.
#[derive(Clone, Copy, Default)]
pub struct PendingSum<T> {
    /// The polynomial s is `s / resultant`.
    pub s: [T; 3],
    pub resultant: T,
    pub resultant_s2: T,
    /// The leading coefficient of the last quotient is `lead / resultant_s2`.
    pub lead: T,
    /// The product. It is zero exactly when the formulas do not apply.
    pub denominator: T,
}

#[inline(always)]
fn cross<T: Ring>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

#[inline(always)]
fn dot<T: Ring>(a: [T; 3], b: [T; 3]) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// x·d modulo the monic cubic u.
#[inline(always)]
fn times_x<T: Ring>(d: [T; 3], u: [T; 3]) -> [T; 3] {
    [-(d[2] * u[0]), d[0] - d[2] * u[1], d[1] - d[2] * u[2]]
}

#[inline(always)]
fn twice<T: Ring>(x: T) -> T {
    x + x
}

impl<T: Ring> PendingSum<T> {
    /// For a + b, where s = (b.v − a.v)/a.u modulo b.u.
    #[inline(always)]
    pub fn add(a: &Typical<T>, b: &Typical<T>, epsilon: T) -> Self {
        let numerator = [b.v[0] - a.v[0], b.v[1] - a.v[1], b.v[2] - a.v[2]];
        let divisor = [a.u[0] - b.u[0], a.u[1] - b.u[1], a.u[2] - b.u[2]];
        Self::new(numerator, divisor, a.u[2], b.u, epsilon)
    }

    /// For 2a, where s = k/(2v) modulo u, with k = (h − v²)/u = x⁵ − u₂x⁴ + k₃x³ + …
    #[inline(always)]
    pub fn double(h: &[T; 7], a: &Typical<T>, epsilon: T) -> Self {
        let [u0, u1, u2] = a.u;
        let [v0, v1, v2] = a.v;
        let u2_squared = u2 * u2;
        let k3 = h[6] - u1 + u2_squared;
        let k2 = h[5] - u0 + u2 * (u1 - k3);
        let k1 = h[4] - v2 * v2 + u2 * (u0 - k2) - u1 * k3;
        let k0 = h[3] - twice(v1) * v2 - u0 * k3 - u1 * k2 - u2 * k1;

        // k modulo u. The quotient is x² − 2u₂x + q₀.
        let q0 = k3 - u1 + twice(u2_squared);
        let numerator = [
            k0 - u0 * q0,
            k1 + twice(u0) * u2 - u1 * q0,
            k2 - u0 + u2 * (twice(u1) - q0),
        ];
        let divisor = [twice(v0), twice(v1), twice(v2)];
        Self::new(numerator, divisor, u2, a.u, epsilon)
    }

    /// For s = `numerator`/d modulo b, where b is the u of the second class and `a2` belongs to
    /// the u of the first.
    #[inline(always)]
    fn new(numerator: [T; 3], d: [T; 3], a2: T, b: [T; 3], epsilon: T) -> Self {
        // Solve s₀·d + s₁·xd + s₂·x²d = numerator by Cramer's rule, with triple products.
        let xd = times_x(d, b);
        let xxd = times_x(xd, b);
        let xd_cross_xxd = cross(xd, xxd);
        let d_cross_numerator = cross(d, numerator);
        let resultant = dot(d, xd_cross_xxd);
        let s0 = dot(numerator, xd_cross_xxd);
        let s1 = dot(xxd, d_cross_numerator);
        let s2 = -dot(xd, d_cross_numerator);

        // The leading coefficient of the last quotient is needed now, to share the inversion.
        let epsilon_part = s2 * (s2 * b[1] - s0 - s1 * b[2]) + s1 * s1 + resultant * resultant;
        let lead = twice(resultant * (s2 * (b[2] - a2) - twice(s1)) + epsilon * epsilon_part);

        let resultant_s2 = resultant * s2;
        Self {
            s: [s0, s1, s2],
            resultant,
            resultant_s2,
            lead,
            denominator: resultant_s2 * lead,
        }
    }

    /// The sum of `a` and the class with u = `b`, given the inverse of the denominator.
    #[inline(always)]
    pub fn finish(
        &self,
        h: &[T; 7],
        a: &Typical<T>,
        b: [T; 3],
        epsilon: T,
        inverse: T,
    ) -> Typical<T> {
        let [a0, a1, a2] = a.u;
        let v = a.v;
        let over_resultant_s2 = inverse * self.lead;
        let over_lead = inverse * (self.resultant_s2 * self.resultant_s2);
        let over_s2 = over_resultant_s2 * self.resultant;

        // s = c·(x² + s₁x + s₀)
        let s0 = self.s[0] * over_s2;
        let s1 = self.s[1] * over_s2;
        let over_c = self.resultant * over_s2;
        let epsilon_c = over_resultant_s2 * (self.s[2] * self.s[2] * epsilon);

        // z = (s/c)·a.u, which is monic of degree 5, and y = z + 2v/c.
        let z4 = a2 + s1;
        let z3 = a1 + s1 * a2 + s0;
        let z2 = a0 + s1 * a1 + s0 * a2;
        let z1 = s1 * a0 + s0 * a1;
        let z0 = s0 * a0;
        let y2 = z2 + twice(over_c) * v[2];
        let y1 = z1 + twice(over_c) * v[1];

        // U is the quotient of (s/c)·y − k/c² by b, with k = (h − v²)/a.u.
        let over_cc = over_c * over_c;
        let u3 = z4 + s1 - b[2];
        let u2 = z3 + s1 * z4 + s0 - over_cc - b[1] - b[2] * u3;
        let u1 = y2 + s1 * z3 + s0 * z4 + over_cc * a2 - b[0] - b[1] * u3 - b[2] * u2;
        let k3 = h[6] - a1 + a2 * a2;
        let u0 = y1 + s1 * y2 + s0 * z3 - over_cc * k3 - b[0] * u3 - b[1] * u2 - b[2] * u1;

        // t = x⁴ + t₃x³ + … = U − ε((v + cz) mod U)
        let q = b[2] - s1;
        let t3 = epsilon_c * (u2 + q * u3 - z3) + u3;
        let t2 = epsilon_c * (u1 + q * u2 - z2) - epsilon * v[2] + u2;
        let t1 = epsilon_c * (u0 + q * u1 - z1) - epsilon * v[1] + u1;
        let t0 = epsilon_c * (q * u0 - z0) - epsilon * v[0] + u0;

        // The new u is w = (h − t²)/U, made monic.
        let w2 = (h[6] - twice(t2) - t3 * t3) * over_lead - u3;
        let w1 = (h[5] - twice(t1 + t3 * t2)) * over_lead - u2 - w2 * u3;
        let w0 = (h[4] - twice(t0 + t3 * t1) - t2 * t2) * over_lead - u1 - w2 * u2 - w1 * u3;

        // The new v is −εt modulo w. The quotient of t by w is x + r.
        let r = t3 - w2;
        Typical {
            u: [w0, w1, w2],
            v: [
                epsilon * (r * w0 - t0),
                epsilon * (r * w1 + w0 - t1),
                epsilon * (r * w2 + w1 - t2),
            ],
        }
    }
}
