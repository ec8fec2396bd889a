//! Explicit formulas for sums of typical classes, with one inversion. They are Cantor's algorithm
//! written out, in the setting of Sutherland's "Fast Jacobian arithmetic for hyperelliptic curves
//! of genus 3", and serve for one prime or for a prime in each lane.
//!
//! The composition of two cubics u₁, u₂ has v = v₁ + s·u₁ of degree 5. One reduction leaves a
//! quartic U. The last step reduces by εU − v: with ε = −1 the result is the sum, and with ε = +1
//! it is the sum plus δ, at no extra cost.

use crate::arith::field::Ring;

/// Three affine points: u = x³ + u₂x² + u₁x + u₀ and v, constants first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typical<T> {
    pub u: [T; 3],
    pub v: [T; 3],
}

/// A sum that waits for one inverse.
#[derive(Clone, Copy)]
pub struct Pending<T> {
    /// The polynomial s is `s / resultant`.
    s: [T; 3],
    resultant: T,
    /// `resultant · s₂`
    both: T,
    /// The leading coefficient of the last quotient is `lead / both`.
    lead: T,
    /// Zero exactly when the formulas do not apply.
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

#[inline(always)]
fn times_x<T: Ring>(d: [T; 3], u: [T; 3]) -> [T; 3] {
    [-(d[2] * u[0]), d[0] - d[2] * u[1], d[1] - d[2] * u[2]]
}

#[inline(always)]
fn twice<T: Ring>(x: T) -> T {
    x + x
}

impl<T: Ring> Pending<T> {
    /// For a + b, where s = (v₂ − v₁)/u₁ modulo u₂.
    #[inline(always)]
    pub fn sum(a: &Typical<T>, b: &Typical<T>, epsilon: T) -> Self {
        let numerator = [b.v[0] - a.v[0], b.v[1] - a.v[1], b.v[2] - a.v[2]];
        Self::new(
            numerator,
            [a.u[0] - b.u[0], a.u[1] - b.u[1], a.u[2] - b.u[2]],
            a.u[2],
            b.u,
            epsilon,
        )
    }

    /// For 2a, where s = k/(2v) modulo u, with k = (h − v²)/u = x⁵ − u₂x⁴ + k₃x³ + …
    #[inline(always)]
    pub fn double(h: &[T; 7], a: &Typical<T>, epsilon: T) -> Self {
        let ([u0, u1, u2], [v0, v1, v2]) = (a.u, a.v);
        let square = u2 * u2;
        let k3 = h[6] - u1 + square;
        let k2 = h[5] - u0 + u2 * (u1 - k3);
        let k1 = h[4] - v2 * v2 + u2 * (u0 - k2) - u1 * k3;
        let k0 = h[3] - twice(v1) * v2 - u0 * k3 - u1 * k2 - u2 * k1;
        let q = k3 - u1 + twice(square);
        let numerator = [
            k0 - u0 * q,
            k1 + twice(u0) * u2 - u1 * q,
            k2 - u0 + u2 * (twice(u1) - q),
        ];
        Self::new(
            numerator,
            [twice(v0), twice(v1), twice(v2)],
            u2,
            a.u,
            epsilon,
        )
    }

    /// Divides `e` by `d` modulo `b`, by Cramer's rule.
    #[inline(always)]
    fn new(e: [T; 3], d: [T; 3], a2: T, b: [T; 3], epsilon: T) -> Self {
        let xd = times_x(d, b);
        let xxd = times_x(xd, b);
        let (normal, mixed) = (cross(xd, xxd), cross(d, e));
        let (resultant, s0, s1, s2) = (
            dot(d, normal),
            dot(e, normal),
            dot(xxd, mixed),
            -dot(xd, mixed),
        );
        let signed = s2 * (s2 * b[1] - s0 - s1 * b[2]) + s1 * s1 + resultant * resultant;
        let lead = twice(resultant * (s2 * (b[2] - a2) - twice(s1)) + epsilon * signed);
        let both = resultant * s2;
        Self {
            s: [s0, s1, s2],
            resultant,
            both,
            lead,
            denominator: both * lead,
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
        let ([a0, a1, a2], v) = (a.u, a.v);
        let over_both = inverse * self.lead;
        let over_lead = inverse * (self.both * self.both);
        let over_s2 = over_both * self.resultant;
        // s = c·(x² + s1·x + s0), with i = 1/c.
        let (s0, s1, i) = (
            self.s[0] * over_s2,
            self.s[1] * over_s2,
            self.resultant * over_s2,
        );
        let signed_c = over_both * (self.s[2] * self.s[2] * epsilon);

        // z = (s/c)·u₁, and U is the quotient of (s/c)(z + 2i·v₁) − i²k by u₂.
        let (z4, z3, z2, z1, z0) = (
            a2 + s1,
            a1 + s1 * a2 + s0,
            a0 + s1 * a1 + s0 * a2,
            s1 * a0 + s0 * a1,
            s0 * a0,
        );
        let (y2, y1, ii) = (z2 + twice(i) * v[2], z1 + twice(i) * v[1], i * i);
        let u3 = z4 + s1 - b[2];
        let u2 = z3 + s1 * z4 + s0 - ii - b[1] - b[2] * u3;
        let u1 = y2 + s1 * z3 + s0 * z4 + ii * a2 - b[0] - b[1] * u3 - b[2] * u2;
        let u0 =
            y1 + s1 * y2 + s0 * z3 - ii * (h[6] - a1 + a2 * a2) - b[0] * u3 - b[1] * u2 - b[2] * u1;

        // x⁴ + t₃x³ + … = U − ε(v mod U)
        let q = b[2] - s1;
        let t3 = signed_c * (u2 + q * u3 - z3) + u3;
        let t2 = signed_c * (u1 + q * u2 - z2) - epsilon * v[2] + u2;
        let t1 = signed_c * (u0 + q * u1 - z1) - epsilon * v[1] + u1;
        let t0 = signed_c * (q * u0 - z0) - epsilon * v[0] + u0;

        // The new u is (h − t²)/U, made monic, and the new v is −εt modulo it.
        let w2 = (h[6] - twice(t2) - t3 * t3) * over_lead - u3;
        let w1 = (h[5] - twice(t1 + t3 * t2)) * over_lead - u2 - w2 * u3;
        let w0 = (h[4] - twice(t0 + t3 * t1) - t2 * t2) * over_lead - u1 - w2 * u2 - w1 * u3;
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
