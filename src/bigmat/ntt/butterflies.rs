//! One or two levels of a transform, on runs of points.
//!
//! Sizes are in units of p < 2^49. A twiddle times x comes out at most 1/2 + |x|/16, for |x| < 8.
//! - Forward, from inputs below 2: a radix-4 step reduces one input and adds two products to it,
//!   which gives 1/2 + 5/8 + 2/3 < 2.
//! - Inverse, from inputs at most 4/3: the sum of four is reduced, and the largest other output is
//!   a sum of two products, 2(1/2 + 1/6) = 4/3.

use super::prefetch::Prefetcher;
use crate::arith::lanes::{Lanes, Modulo, Octet};
use std::ops::Range;

pub type Quarters<'a> = [&'a mut [Octet]; 4];

/// The twiddles of a node and of its two children.
#[derive(Clone, Copy)]
pub struct Radix4Twiddles<V> {
    parent: V,
    low: V,
    high: V,
}

impl<V: Lanes> Radix4Twiddles<V> {
    #[inline(always)]
    pub fn at(twiddles: &[f64], node: usize) -> Self {
        Self {
            parent: V::splat(twiddles[node]),
            low: V::splat(twiddles[2 * node]),
            high: V::splat(twiddles[2 * node + 1]),
        }
    }
}

#[inline(always)]
pub fn quarters(points: &mut [Octet]) -> Quarters<'_> {
    let (low, high) = points.split_at_mut(points.len() / 2);
    let (q0, q1) = low.split_at_mut(low.len() / 2);
    let (q2, q3) = high.split_at_mut(high.len() / 2);
    [q0, q1, q2, q3]
}

/// One run of each quarter.
#[inline(always)]
pub fn runs_of<'a>(
    quarters: &'a mut Quarters<'_>,
    [r0, r1, r2, r3]: [Range<usize>; 4],
) -> Quarters<'a> {
    let [q0, q1, q2, q3] = quarters;
    [&mut q0[r0], &mut q1[r1], &mut q2[r2], &mut q3[r3]]
}

#[inline(always)]
fn zip4([q0, q1, q2, q3]: Quarters<'_>) -> impl Iterator<Item = [&mut Octet; 4]> {
    q0.iter_mut()
        .zip(q1)
        .zip(q2)
        .zip(q3)
        .map(|(((x0, x1), x2), x3)| [x0, x1, x2, x3])
}

/// The Cooley–Tukey butterfly (x₀, x₁) ↦ (x₀ + wx₁, x₀ − wx₁).
#[inline(always)]
pub fn forward2<V: Lanes>(
    m: Modulo<V>,
    w: f64,
    low: &mut [Octet],
    high: &mut [Octet],
    prefetcher: &mut Prefetcher,
) {
    for (x0, x1) in low.iter_mut().zip(high) {
        prefetcher.fetch::<V>();
        let a = m.reduce(V::load(x0));
        let b = m.mul(V::load(x1), V::splat(w));
        *x0 = (a + b).store();
        *x1 = (a - b).store();
    }
}

/// The Gentleman–Sande butterfly (x₀, x₁) ↦ (x₀ + x₁, w(x₀ − x₁)).
/// With the inverse twiddle it undoes [`forward2`], but for a factor of 2.
#[inline(always)]
pub fn inverse2<V: Lanes>(
    m: Modulo<V>,
    w: f64,
    low: &mut [Octet],
    high: &mut [Octet],
    prefetcher: &mut Prefetcher,
) {
    for (x0, x1) in low.iter_mut().zip(high) {
        prefetcher.fetch::<V>();
        let a = V::load(x0);
        let b = V::load(x1);
        *x0 = m.reduce(a + b).store();
        *x1 = m.mul(a - b, V::splat(w)).store();
    }
}

/// Two levels of [`forward2`]: between the halves, and then within each.
#[inline(always)]
pub fn forward4<V: Lanes>(
    m: Modulo<V>,
    w: Radix4Twiddles<V>,
    quarters: Quarters,
    prefetcher: &mut Prefetcher,
) {
    for [x0, x1, x2, x3] in zip4(quarters) {
        prefetcher.fetch::<V>();
        let a0 = m.reduce(V::load(x0));
        let a1 = V::load(x1);
        let a2 = m.mul(V::load(x2), w.parent);
        let a3 = m.mul(V::load(x3), w.parent);

        let b0 = a0 + a2;
        let b1 = m.mul(a1 + a3, w.low);
        let b2 = a0 - a2;
        let b3 = m.mul(a1 - a3, w.high);

        *x0 = (b0 + b1).store();
        *x1 = (b0 - b1).store();
        *x2 = (b2 + b3).store();
        *x3 = (b2 - b3).store();
    }
}

/// As [`forward4`], where the last two quarters count as zero.
#[inline(always)]
pub fn forward4_zero_padded<V: Lanes>(
    m: Modulo<V>,
    w: Radix4Twiddles<V>,
    quarters: Quarters,
    prefetcher: &mut Prefetcher,
) {
    for [x0, x1, x2, x3] in zip4(quarters) {
        prefetcher.fetch::<V>();
        let a0 = m.reduce(V::load(x0));
        let b1 = m.mul(V::load(x1), w.low);
        let b3 = m.mul(V::load(x1), w.high);

        *x0 = (a0 + b1).store();
        *x1 = (a0 - b1).store();
        *x2 = (a0 + b3).store();
        *x3 = (a0 - b3).store();
    }
}

/// Two levels of [`inverse2`]: within each half, and then between them.
#[inline(always)]
pub fn inverse4<V: Lanes>(
    m: Modulo<V>,
    w: Radix4Twiddles<V>,
    quarters: Quarters,
    prefetcher: &mut Prefetcher,
) {
    for [x0, x1, x2, x3] in zip4(quarters) {
        prefetcher.fetch::<V>();
        let a0 = V::load(x0);
        let a1 = V::load(x1);
        let a2 = V::load(x2);
        let a3 = V::load(x3);

        let b0 = a0 + a1;
        let b1 = m.mul(a0 - a1, w.low);
        let b2 = a2 + a3;
        let b3 = m.mul(a2 - a3, w.high);

        *x0 = m.reduce(b0 + b2).store();
        *x1 = (b1 + b3).store();
        *x2 = m.mul(b0 - b2, w.parent).store();
        *x3 = m.mul(b1 - b3, w.parent).store();
    }
}
