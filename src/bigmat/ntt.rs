//! Truncated number-theoretic transforms of eight polynomials at once, after van der Hoeven.
//!
//! Sizes are in units of p < 2^49. A twiddle times x comes out at most 1/2 + |x|/16, for |x| < 8.
//! - Forward, from inputs below 2: a radix-4 step reduces one input and adds two products to it,
//!   which gives 1/2 + 5/8 + 2/3 < 2.
//! - Inverse, from inputs at most 4/3: the sum of four is reduced, and the largest other output is
//!   a sum of two products, 2(1/2 + 1/6) = 4/3.

use super::transform_primes::Twiddles;
use crate::arith::lanes::{Backend, Lanes, Modulo, Octet, kernel};

/// Blocks of this many points stay in the first-level cache through all their passes.
const IN_CACHE: usize = 256;

/// How many points to evaluate at for a product with `length` coefficients.
pub fn points_for(length: usize) -> usize {
    length.next_multiple_of(4)
}

/// The memory that the next transform will use. A transform is bound by arithmetic, so it can
/// fetch a line of that with each butterfly, and the next one then finds it in the cache.
#[derive(Clone, Copy)]
pub struct Ahead(usize);

impl Ahead {
    pub fn of(points: &[Octet]) -> Self {
        Self(points.as_ptr().addr())
    }

    fn plus(self, points: usize) -> Self {
        Self(self.0 + points * size_of::<Octet>())
    }

    #[inline(always)]
    pub fn fetch<V: Lanes>(self, point: usize) {
        V::prefetch(self.plus(point).0);
    }

    #[inline(always)]
    fn fetch_next<V: Lanes>(&mut self) {
        self.fetch::<V>(0);
        *self = self.plus(1);
    }
}

#[inline(always)]
fn quarters(a: &mut [Octet]) -> impl Iterator<Item = [&mut Octet; 4]> {
    let (low, high) = a.split_at_mut(a.len() / 2);
    let ((a0, a1), (a2, a3)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    a0.iter_mut().zip(a1).zip(a2).zip(a3).map(|(((x0, x1), x2), x3)| [x0, x1, x2, x3])
}

#[inline(always)]
fn forward2<V: Lanes>(m: Modulo<V>, w: f64, low: &mut [Octet], high: &mut [Octet]) {
    for (x0, x1) in low.iter_mut().zip(high) {
        let (a, b) = (m.reduce(V::load(x0)), m.mul(V::load(x1), V::splat(w)));
        (*x0, *x1) = ((a + b).store(), (a - b).store());
    }
}

#[inline(always)]
fn inverse2<V: Lanes>(m: Modulo<V>, w: f64, low: &mut [Octet], high: &mut [Octet]) {
    for (x0, x1) in low.iter_mut().zip(high) {
        let (a, b) = (V::load(x0), V::load(x1));
        (*x0, *x1) = (m.reduce(a + b).store(), m.mul(a - b, V::splat(w)).store());
    }
}

#[inline(always)]
fn forward4<V: Lanes>(m: Modulo<V>, w: &[f64], block: usize, a: &mut [Octet], mut each: impl FnMut()) {
    let (w0, w1, w2) = (V::splat(w[block]), V::splat(w[2 * block]), V::splat(w[2 * block + 1]));
    for [x0, x1, x2, x3] in quarters(a) {
        each();
        let (a, b) = (m.reduce(V::load(x0)), V::load(x1));
        let (c, d) = (m.mul(V::load(x2), w0), m.mul(V::load(x3), w0));
        let (e, f, g, h) = (a + c, m.mul(b + d, w1), a - c, m.mul(b - d, w2));
        (*x0, *x1, *x2, *x3) = ((e + f).store(), (e - f).store(), (g + h).store(), (g - h).store());
    }
}

#[inline(always)]
fn inverse4<V: Lanes>(m: Modulo<V>, w: &[f64], block: usize, a: &mut [Octet], mut each: impl FnMut()) {
    let (w0, w1, w2) = (V::splat(w[block]), V::splat(w[2 * block]), V::splat(w[2 * block + 1]));
    for [x0, x1, x2, x3] in quarters(a) {
        each();
        let (a, b, c, d) = (V::load(x0), V::load(x1), V::load(x2), V::load(x3));
        let (e, f, g, h) = (a + b, m.mul(a - b, w1), c + d, m.mul(c - d, w2));
        (*x0, *x1) = (m.reduce(e + g).store(), (f + h).store());
        (*x2, *x3) = (m.mul(e - g, w0).store(), m.mul(f - h, w0).store());
    }
}

kernel! {
    fn forward_block<V>(
        backend, t: &Twiddles, block: usize, a: &mut [Octet], filled: usize, points: usize, ahead: Ahead
    ) {
        let (m, n) = (Modulo::<V>::splat(t.p), a.len());
        if points < n || filled < n || n.ilog2() % 2 == 1 {
            let half = n / 2;
            let (low, high) = a.split_at_mut(half);
            let (paired, filled) = (filled.saturating_sub(half), filled.min(half));
            if points <= half {
                for (x0, x1) in low.iter_mut().zip(&high[..paired]) {
                    *x0 = (m.reduce(V::load(x0)) + m.mul(V::load(x1), V::splat(t.forward[block]))).store();
                }
            } else {
                forward2(m, t.forward[block], low, &mut high[..paired]);
                high[paired..filled].copy_from_slice(&low[paired..filled]);
                forward_block(backend, t, 2 * block + 1, high, filled, points - half, ahead.plus(half));
            }
            forward_block(backend, t, 2 * block, low, filled, points.min(half), ahead);
        } else if n > IN_CACHE {
            forward4(m, &t.forward, block, a, || ());
            for (i, quarter) in a.chunks_exact_mut(n / 4).enumerate() {
                forward_block(backend, t, 4 * block + i, quarter, n / 4, n / 4, ahead.plus(i * n / 4));
            }
        } else {
            let (mut size, mut first, mut ahead) = (n, block, ahead);
            while size > 4 {
                for (i, part) in a.chunks_exact_mut(size).enumerate() {
                    forward4(m, &t.forward, first + i, part, || ahead.fetch_next::<V>());
                }
                (size, first) = (size / 4, 4 * first);
            }
            for (i, part) in a.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                forward4(m, &t.forward, first + i, part, || ahead.fetch_next::<V>());
            }
        }
    }
}

/// Replaces the coefficients `a[..filled]` by the first `points` values. The length of `a` is a
/// power of two, and what lies beyond `filled` counts as zero.
pub fn forward(backend: Backend, t: &Twiddles, a: &mut [Octet], filled: usize, points: usize, ahead: Ahead) {
    // Whole blocks keep the recursion out of the smallest sizes.
    let padded = filled.max(1).next_multiple_of((points / 32).next_power_of_two().max(4)).min(a.len());
    a[filled..padded].fill(Octet::ZERO);
    forward_block(backend, t, 0, a, padded, points, ahead);
}

kernel! {
    fn inverse_whole<V>(backend, t: &Twiddles, block: usize, a: &mut [Octet], ahead: Ahead) {
        let (m, n) = (Modulo::<V>::splat(t.p), a.len());
        if n.ilog2() % 2 == 1 {
            let (low, high) = a.split_at_mut(n / 2);
            inverse_whole(backend, t, 2 * block, low, ahead);
            inverse_whole(backend, t, 2 * block + 1, high, ahead.plus(n / 2));
            inverse2(m, t.inverse[block], low, high);
        } else if n > IN_CACHE {
            for (i, quarter) in a.chunks_exact_mut(n / 4).enumerate() {
                inverse_whole(backend, t, 4 * block + i, quarter, ahead.plus(i * n / 4));
            }
            inverse4(m, &t.inverse, block, a, || ());
        } else {
            let (mut size, mut first, mut ahead) = (4, block * n / 4, ahead);
            for (i, part) in a.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                inverse4(m, &t.inverse, first + i, part, || ahead.fetch_next::<V>());
            }
            while size < n {
                (size, first) = (4 * size, first / 4);
                for (i, part) in a.chunks_exact_mut(size).enumerate() {
                    inverse4(m, &t.inverse, first + i, part, || ahead.fetch_next::<V>());
                }
            }
        }
    }
}

kernel! {
    /// As [`inverse`], where `a[points..]` holds the known coefficients, times the length of `a`.
    fn inverse_with_tail<V>(backend, t: &Twiddles, block: usize, a: &mut [Octet], points: usize, ahead: Ahead) {
        if points == a.len() {
            return inverse_whole(backend, t, block, a, ahead);
        } else if points == 0 {
            return;
        }
        let (m, w, half) = (Modulo::<V>::splat(t.p), V::splat(t.forward[block]), a.len() / 2);
        let (low, high) = a.split_at_mut(half);
        if points >= half {
            let rest = points - half;
            inverse_whole(backend, t, 2 * block, low, ahead);
            for (x0, x1) in low[rest..].iter_mut().zip(&mut high[rest..]) {
                let right = m.reduce(V::load(x0) - m.mul(V::load(x1), w));
                (*x0, *x1) = (m.reduce(V::load(x0) + right).store(), right.store());
            }
            inverse_with_tail(backend, t, 2 * block + 1, high, rest, ahead.plus(low.len()));
            inverse2(m, t.inverse[block], low, &mut high[..rest]);
        } else {
            let one_half = V::splat((1.0 - t.p) / 2.0);
            for (x0, x1) in low[points..].iter_mut().zip(&high[points..]) {
                *x0 = m.mul(V::load(x0) + m.mul(V::load(x1), w), one_half).store();
            }
            inverse_with_tail(backend, t, 2 * block, low, points, ahead);
            for (x0, x1) in low[..points].iter_mut().zip(&*high) {
                *x0 = m.reduce(V::load(x0) + V::load(x0) - m.mul(V::load(x1), w)).store();
            }
        }
    }
}

kernel! {
    /// Replaces the values `a[..points]` of a polynomial of degree below `points` by its
    /// coefficients, times the length of `a`: the least power of two that holds them.
    pub fn inverse<V>(backend, t: &Twiddles, a: &mut [Octet], points: usize, ahead: Ahead) {
        if points == a.len() {
            return inverse_whole(backend, t, 0, a, ahead);
        }
        let m = Modulo::<V>::splat(t.p);
        let (low, high) = a.split_at_mut(a.len() / 2);
        let rest = points - low.len();
        inverse_whole(backend, t, 0, low, ahead);
        // Where the upper coefficient is zero, the two halves agree.
        for (x0, x1) in low[rest..].iter_mut().zip(&mut high[rest..]) {
            (*x0, *x1) = (m.reduce(V::load(x0) + V::load(x0)).store(), *x0);
        }
        inverse_with_tail(backend, t, 1, high, rest, ahead.plus(low.len()));
        inverse2(m, 1.0, low, &mut high[..rest]);
    }
}
