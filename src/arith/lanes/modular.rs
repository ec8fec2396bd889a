//! Exact arithmetic modulo odd numbers below 2^49, on integers held in doubles.
//!
//! A fused multiply-add gives the rounding error of a product exactly, so nothing is ever lost:
//! rounding only decides which representative of a residue comes out. The method is that of
//! van der Hoeven, Lecerf and Quintin, as in FLINT's `fft_small`.

use super::octet::Octet;
use super::traits::Lanes;

/// A modulus p in each lane.
#[derive(Clone, Copy)]
pub struct Modulo<V> {
    p: V,
    reciprocal: V,
}

impl<V: Lanes> Modulo<V> {
    #[inline(always)]
    pub fn splat(p: f64) -> Self {
        Self {
            p: V::splat(p),
            reciprocal: V::splat(1.0 / p),
        }
    }

    #[inline(always)]
    pub fn with_reciprocals(p: &Octet, reciprocals: &Octet) -> Self {
        Self {
            p: V::load(p),
            reciprocal: V::load(reciprocals),
        }
    }

    /// For |x| < 2^51 p, a residue of size at most p/2 + |x|/2^53.
    /// So for |x| < 2^52 it is the one residue in (−p/2, p/2).
    #[inline(always)]
    pub fn reduce(self, x: V) -> V {
        x.rounded_product(self.reciprocal).neg_mul_add(self.p, x)
    }

    /// For |ab| < 2^51 p, a residue of size at most p/2 + |ab|/2^52.
    #[inline(always)]
    pub fn mul(self, a: V, b: V) -> V {
        let high = a * b;
        self.reduce(high) + a.mul_sub(b, high)
    }

    /// Σ a\[k\] b\[k\], reduced, within the limits of a [`LongSum`].
    #[inline(always)]
    pub fn dot(self, a: &[f64; 8], b: &[V; 8]) -> V {
        let mut sum = LongSum::new();
        for k in 0..8 {
            sum.add(V::splat(a[k]), b[k]);
        }
        self.total(sum)
    }

    /// The sum, reduced.
    #[inline(always)]
    pub fn total(self, sum: LongSum<V>) -> V {
        let high = sum.high - V::splat(OFFSET);
        // The quotient may exceed 2^51. The remainder is below 2^51, so adding `low` is exact.
        self.reduce((high * self.reciprocal).round().neg_mul_add(self.p, high) + sum.low)
    }
}

/// Beside this, doubles are the multiples of 2^50.
const OFFSET: f64 = 1.5 * (1u128 << 102) as f64;

/// An exact sum of up to eight products, whose sizes add up to less than 2^101.
///
/// Added to the offset, each term drops at most 2^49. That is recovered exactly, and the eight
/// together are at most 2^52.
#[derive(Clone, Copy)]
pub struct LongSum<V> {
    high: V,
    low: V,
}

impl<V: Lanes> LongSum<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            high: V::splat(OFFSET),
            // The compiler drops an addition to this zero, and not one to the other.
            low: V::splat(-0.0),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, a: V, b: V) {
        let next = a.mul_add(b, self.high);
        self.low = self.low + a.mul_add(b, self.high - next);
        self.high = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::lanes::{Backend, kernel};

    kernel! {
        fn mul_and_dot<V>(backend, p: f64, a: &[f64; 8], b: &[f64; 8]) -> [f64; 2] {
            let m = Modulo::<V>::splat(p);
            let mut column = [V::splat(0.0); 8];
            for k in 0..8 {
                column[k] = V::splat(b[k]);
            }
            [m.mul(V::splat(a[0]), column[0]).store().0[3], m.dot(a, &column).store().0[5]]
        }
    }

    #[test]
    fn products_are_exact_up_to_the_stated_bounds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for backend in Backend::available() {
            for p in [3i64, 4_294_967_291, (1 << 49) - 81] {
                for trial in 0..4000 {
                    let mut near = |top: i64| match trial % 3 {
                        0 => top - rng.i64(0..=top.min(1 << 20)),
                        1 => rng.i64(0..=top.min(1 << 20)) - top,
                        _ => rng.i64(-top..=top),
                    };
                    let a: [i64; 8] = std::array::from_fn(|_| near(2 * p - 1));
                    let b: [i64; 8] = std::array::from_fn(|_| near(p / 2));
                    let term = |k: usize| a[k] as i128 * b[k] as i128;
                    let got = mul_and_dot(
                        backend,
                        p as f64,
                        &a.map(|x| x as f64),
                        &b.map(|x| x as f64),
                    );
                    for (got, expected) in got.into_iter().zip([term(0), (0..8).map(term).sum()]) {
                        assert_eq!((got as i128 - expected) % p as i128, 0);
                        assert!(got.abs() <= 0.625 * p as f64);
                    }
                }
            }
        }
    }
}
