//! Between digits and residues: three digits make a coefficient, and three primes recover one.
//!
//! A coefficient is at most 2^59 (1 + 2^−19) in size. The primes multiply to more than 2^146.99,
//! so a sum of up to [`TERM_LIMIT`] products of two coefficients is under 0.26 of their product.

use super::ntt::Shape;
use super::row::{Digit, RADIX, Row, carry};
use super::transform_primes::Basis;
use crate::arith::lanes::{IntegerLanes, Lanes, Modulo, Octet, kernel};
use std::ops::Range;

pub const TERM_LIMIT: usize = 1 << 27;

pub fn coefficients_in(digits: usize) -> usize {
    digits.div_ceil(3)
}

/// Coefficient i, at most 0.51 p in size. The one `lead` places on is fetched meanwhile.
#[inline(always)]
fn coefficient<V: Lanes>(m: Modulo<V>, digits: &[Digit], i: usize, lead: usize) -> V {
    let three = [0, 1, 2].map(|j| digits.get(3 * i + j).unwrap_or(&[0; 8]));
    V::prefetch_at(digits, 3 * (i + lead));
    V::prefetch_at(digits, 3 * (i + lead) + 2);
    let low = V::from_integers(three[1]).mul_add(V::splat(RADIX), V::from_integers(three[0]));
    m.reduce(V::from_integers(three[2]) * V::splat(RADIX * RADIX)) + low
}

kernel! {
    /// Fills `out` with the coefficients modulo p, times `scale` if given.
    pub fn pack<V>(backend, p: f64, digits: &[Digit], scale: Option<f64>, out: &mut [Octet], lead: usize) {
        let m = Modulo::<V>::splat(p);
        for (i, out) in out.iter_mut().enumerate() {
            let x = coefficient(m, digits, i, lead);
            *out = if let Some(scale) = scale { m.mul(x, V::splat(scale)) } else { x }.store();
        }
    }
}

kernel! {
    /// As [`pack`], for the two images scale·a ± root·b of a + b√D.
    pub fn pack_conjugates<V>(
        backend, p: f64, parts: [&[Digit]; 2], scale: Option<f64>, root: f64, out: [&mut [Octet]; 2], lead: usize
    ) {
        let (m, [plus, minus]) = (Modulo::<V>::splat(p), out);
        for (i, (plus, minus)) in plus.iter_mut().zip(minus).enumerate() {
            let a = coefficient(m, parts[0], i, lead);
            let a = if let Some(scale) = scale { m.mul(a, V::splat(scale)) } else { a };
            let b = m.mul(coefficient(m, parts[1], i, lead), V::splat(root));
            (*plus, *minus) = ((a + b).store(), (a - b).store());
        }
    }
}

/// Turns sums of products of digits into digits, lowest first. The sums must be below 2^50.9.
pub struct Carrier<V: Lanes> {
    /// The high part of the last sum. It takes no carry, so sums do not wait for each other.
    high: V,
    pending: V::Integers,
}

impl<V: Lanes> Carrier<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            high: V::splat(0.0),
            pending: V::Integers::load(&[0; 8]),
        }
    }

    #[inline(always)]
    pub fn digit(&mut self, sum: V) -> Digit {
        let high = sum.rounded_product(V::splat(1.0 / RADIX));
        let small = high.neg_mul_add(
            V::splat(RADIX),
            sum + std::mem::replace(&mut self.high, high),
        );
        carry(V::Integers::load(&small.to_integers()), &mut self.pending)
    }
}

/// sums += v · weight, in terms below 2^47.4.
#[inline(always)]
fn add_weighted<V: Lanes>(sums: &mut [V; 6], v: V, weight: &[f64]) {
    let high = v.rounded_product(V::splat(1.0 / RADIX));
    let low = high.neg_mul_add(V::splat(RADIX), v);
    for (i, &digit) in weight.iter().enumerate() {
        sums[i] = low.mul_add(V::splat(digit), sums[i]);
        sums[i + 1] = high.mul_add(V::splat(digit), sums[i + 1]);
    }
}

/// Coefficients in one round of short passes. One long pass would leave the processor waiting.
const ROUND: usize = 32;

kernel! {
    /// The integers whose coefficients are a range of these residues, of size at most 8p/3.
    pub fn unpack<V>(backend, basis: &Basis, shape: Shape, residues: [&[Octet]; 3], range: Range<usize>) -> Row {
        let (m1, m2) = (Modulo::<V>::splat(basis.primes[1].p as f64), Modulo::<V>::splat(basis.primes[2].p as f64));
        let ([c01, c02, c12], zero) = (basis.garner, V::splat(0.0));
        let mut digits: Vec<[Digit; 3]> = Vec::with_capacity(range.len() + 3);
        let (mut overlap, mut carrier, mut v) = ([zero; 3], Carrier::<V>::new(), [[zero; 2]; ROUND]);
        let [r0, r1, r2] = residues.map(|room| shape.runs(room, range.clone()).flat_map(|run| run.chunks(ROUND)));
        for ((r0, r1), r2) in r0.zip(r1).zip(r2) {
            // Garner's r₀ + p₀v₁ + p₀p₁v₂ is the coefficient itself: |v₂| < 0.62 p₂ leaves no choice.
            for (((v, r0), r1), r2) in v.iter_mut().zip(r0).zip(r1).zip(r2) {
                let r0 = V::load(r0);
                *v = [m1.mul(V::load(r1) - r0, V::splat(c01)), m2.mul(V::load(r2) - r0, V::splat(c02))];
            }
            for v in &mut v[..r0.len()] {
                v[1] = m2.mul(v[1] - v[0], V::splat(c12));
            }
            for (i, (v, first)) in v.iter().zip(r0).enumerate() {
                // This pass is the long one, so it fetches what later rounds will read and write.
                for residues in [r0, r1, r2] {
                    V::prefetch_at(residues, i + 2 * ROUND);
                }
                V::prefetch_at(digits.as_flattened(), 3 * (digits.len() + 2 * ROUND));
                V::prefetch_at(digits.as_flattened(), 3 * (digits.len() + 2 * ROUND) + 2);
                let mut sums = [overlap[0] + V::load(first), overlap[1], overlap[2], zero, zero, zero];
                add_weighted(&mut sums, v[0], &basis.weights[0][..3]);
                add_weighted(&mut sums, v[1], &basis.weights[1]);
                overlap = [sums[3], sums[4], sums[5]];
                digits.push([carrier.digit(sums[0]), carrier.digit(sums[1]), carrier.digit(sums[2])]);
            }
        }
        // A coefficient has at most 146 bits, so six more digits take the last of it.
        for sums in [overlap, [zero; 3]] {
            digits.push([carrier.digit(sums[0]), carrier.digit(sums[1]), carrier.digit(sums[2])]);
        }
        Row::from_digits(digits.into_flattened())
    }
}

kernel! {
    /// Replaces the residues of (a ± b√D)/2 by those of a and of b.
    pub fn separate<V>(backend, p: f64, inverse_root: f64, plus: &mut [Octet], minus: &mut [Octet]) {
        let m = Modulo::<V>::splat(p);
        for (plus, minus) in plus.iter_mut().zip(minus) {
            let (x, y) = (V::load(plus), V::load(minus));
            (*plus, *minus) = ((x + y).store(), m.mul(x - y, V::splat(inverse_root)).store());
        }
    }
}
