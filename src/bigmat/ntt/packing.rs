//! From digits to the coefficients of a polynomial modulo a prime (Kronecker segmentation).

use crate::arith::lanes::{Lanes, Modulo, Octet, kernel};
use crate::bigmat::row::{Digit, RADIX};

/// Three digits make 60 bits, the most for which three primes of 49 bits can recover a product.
/// The kernels that pack and reconstruct are written out for this value.
pub const DIGITS_PER_COEFFICIENT: usize = 3;

pub fn coefficients_in(digits: usize) -> usize {
    digits.div_ceil(DIGITS_PER_COEFFICIENT)
}

/// How to pack a row modulo one prime.
#[derive(Clone, Copy)]
pub struct Packing {
    pub p: f64,
    /// A residue by which every coefficient is multiplied.
    pub scale: Option<f64>,
    /// A square root of D modulo p, times the scale if there is one.
    pub scaled_sqrt_d: f64,
    /// The coefficient this many places on is fetched while one is packed.
    pub prefetch_distance: usize,
}

/// Fetches the digits of coefficient i, which may lie on two cache lines.
#[inline(always)]
pub fn prefetch_coefficient<V: Lanes>(digits: &[Digit], i: usize) {
    let first = DIGITS_PER_COEFFICIENT * i;
    V::prefetch_at(digits, first);
    V::prefetch_at(digits, first + DIGITS_PER_COEFFICIENT - 1);
}

/// Coefficient i, at most 0.51 p in size. Digits beyond the end count as zero.
#[inline(always)]
fn coefficient<V: Lanes>(m: Modulo<V>, digits: &[Digit], i: usize, prefetch_distance: usize) -> V {
    let first = DIGITS_PER_COEFFICIENT * i;
    let [d0, d1, d2] = [0, 1, 2].map(|j| digits.get(first + j).unwrap_or(&[0; 8]));
    prefetch_coefficient::<V>(digits, i + prefetch_distance);
    // The whole would not fit in a double, so the top digit is reduced on its own.
    let low = V::from_integers(d1).mul_add(V::splat(RADIX), V::from_integers(d0));
    let high = V::from_integers(d2) * V::splat(RADIX * RADIX);
    m.reduce(high) + low
}

#[inline(always)]
fn scaled<V: Lanes>(m: Modulo<V>, x: V, scale: Option<f64>) -> V {
    match scale {
        Some(scale) => m.mul(x, V::splat(scale)),
        None => x,
    }
}

kernel! {
    /// Fills `out` with the scaled coefficients modulo p.
    pub fn pack<V>(backend, packing: Packing, digits: &[Digit], out: &mut [Octet]) {
        let m = Modulo::<V>::splat(packing.p);
        for (i, out) in out.iter_mut().enumerate() {
            let x = coefficient(m, digits, i, packing.prefetch_distance);
            *out = scaled(m, x, packing.scale).store();
        }
    }
}

kernel! {
    /// As [`pack`], for the two images a ± b√D.
    pub fn pack_conjugates<V>(
        backend,
        packing: Packing,
        a: &[Digit],
        b: &[Digit],
        plus: &mut [Octet],
        minus: &mut [Octet],
    ) {
        let m = Modulo::<V>::splat(packing.p);
        for (i, (plus, minus)) in plus.iter_mut().zip(minus).enumerate() {
            let rational = coefficient(m, a, i, packing.prefetch_distance);
            let rational = scaled(m, rational, packing.scale);
            let irrational = coefficient(m, b, i, packing.prefetch_distance);
            let irrational = m.mul(irrational, V::splat(packing.scaled_sqrt_d));
            *plus = (rational + irrational).store();
            *minus = (rational - irrational).store();
        }
    }
}

kernel! {
    /// Replaces the residues of (a ± b√D)/2 by those of a and of b.
    pub fn separate_conjugates<V>(
        backend,
        p: f64,
        inverse_sqrt_d: f64,
        plus: &mut [Octet],
        minus: &mut [Octet],
    ) {
        let m = Modulo::<V>::splat(p);
        for (plus, minus) in plus.iter_mut().zip(minus) {
            let x = V::load(plus);
            let y = V::load(minus);
            *plus = (x + y).store();
            *minus = m.mul(x - y, V::splat(inverse_sqrt_d)).store();
        }
    }
}
