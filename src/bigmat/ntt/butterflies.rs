//! One or two levels of a transform, on runs of points.
//!
//! Sizes are in units of p < 2^49. A twiddle times x comes out at most 1/2 + |x|/16, for |x| < 8.
//! - Forward, from inputs below 2: a radix-4 step reduces one input and adds two products to it,
//!   which gives 1/2 + 5/8 + 2/3 < 2.
//! - Inverse, from inputs at most 4/3: the sum of four is reduced, and the largest other output is
//!   a sum of two products, 2(1/2 + 1/6) = 4/3.

use super::ahead::Ahead;
use crate::arith::lanes::{Lanes, Modulo, Octet};

pub type Quarters<'a> = [&'a mut [Octet]; 4];

/// The twiddles of a block and of its halves.
#[inline(always)]
pub fn twiddles<V: Lanes>(table: &[f64], block: usize) -> [V; 3] {
    [
        V::splat(table[block]),
        V::splat(table[2 * block]),
        V::splat(table[2 * block + 1]),
    ]
}

#[inline(always)]
pub fn quarters(a: &mut [Octet]) -> Quarters<'_> {
    let (low, high) = a.split_at_mut(a.len() / 2);
    let ((a0, a1), (a2, a3)) = (
        low.split_at_mut(low.len() / 2),
        high.split_at_mut(high.len() / 2),
    );
    [a0, a1, a2, a3]
}

#[inline(always)]
fn across([a0, a1, a2, a3]: Quarters<'_>) -> impl Iterator<Item = [&mut Octet; 4]> {
    a0.iter_mut()
        .zip(a1)
        .zip(a2)
        .zip(a3)
        .map(|(((x0, x1), x2), x3)| [x0, x1, x2, x3])
}

#[inline(always)]
pub fn forward2<V: Lanes>(
    m: Modulo<V>,
    w: f64,
    low: &mut [Octet],
    high: &mut [Octet],
    ahead: &mut Ahead,
) {
    for (x0, x1) in low.iter_mut().zip(high) {
        ahead.fetch::<V>();
        let (a, b) = (m.reduce(V::load(x0)), m.mul(V::load(x1), V::splat(w)));
        (*x0, *x1) = ((a + b).store(), (a - b).store());
    }
}

#[inline(always)]
pub fn inverse2<V: Lanes>(
    m: Modulo<V>,
    w: f64,
    low: &mut [Octet],
    high: &mut [Octet],
    ahead: &mut Ahead,
) {
    for (x0, x1) in low.iter_mut().zip(high) {
        ahead.fetch::<V>();
        let (a, b) = (V::load(x0), V::load(x1));
        (*x0, *x1) = (m.reduce(a + b).store(), m.mul(a - b, V::splat(w)).store());
    }
}

#[inline(always)]
pub fn forward4<V: Lanes>(
    m: Modulo<V>,
    [w0, w1, w2]: [V; 3],
    quarters: Quarters,
    ahead: &mut Ahead,
) {
    for [x0, x1, x2, x3] in across(quarters) {
        ahead.fetch::<V>();
        let (a, b) = (m.reduce(V::load(x0)), V::load(x1));
        let (c, d) = (m.mul(V::load(x2), w0), m.mul(V::load(x3), w0));
        let (e, f, g, h) = (a + c, m.mul(b + d, w1), a - c, m.mul(b - d, w2));
        (*x0, *x1, *x2, *x3) = (
            (e + f).store(),
            (e - f).store(),
            (g + h).store(),
            (g - h).store(),
        );
    }
}

/// As [`forward4`], where the last two quarters count as zero.
#[inline(always)]
pub fn spread4<V: Lanes>(m: Modulo<V>, [_, w1, w2]: [V; 3], quarters: Quarters, ahead: &mut Ahead) {
    for [x0, x1, x2, x3] in across(quarters) {
        ahead.fetch::<V>();
        let (a, f, h) = (
            m.reduce(V::load(x0)),
            m.mul(V::load(x1), w1),
            m.mul(V::load(x1), w2),
        );
        (*x0, *x1, *x2, *x3) = (
            (a + f).store(),
            (a - f).store(),
            (a + h).store(),
            (a - h).store(),
        );
    }
}

#[inline(always)]
pub fn inverse4<V: Lanes>(
    m: Modulo<V>,
    [w0, w1, w2]: [V; 3],
    quarters: Quarters,
    ahead: &mut Ahead,
) {
    for [x0, x1, x2, x3] in across(quarters) {
        ahead.fetch::<V>();
        let (a, b, c, d) = (V::load(x0), V::load(x1), V::load(x2), V::load(x3));
        let (e, f, g, h) = (a + b, m.mul(a - b, w1), c + d, m.mul(c - d, w2));
        (*x0, *x1) = (m.reduce(e + g).store(), (f + h).store());
        (*x2, *x3) = (m.mul(e - g, w0).store(), m.mul(f - h, w0).store());
    }
}
