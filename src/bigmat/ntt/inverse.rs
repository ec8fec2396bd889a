//! The inverse truncated transform, down each column of a [`Grid`].
//!
//! A node holds a polynomial a + x^(n/2) b, and its children hold a + wb and a − wb. At each index,
//! any two of these four numbers give the other two. So values that were never computed are made up
//! for by coefficients that are known, to begin with as zeros. See van der Hoeven, *The truncated
//! Fourier transform and applications* (2004).
//!
//! Nothing is divided by the size: a grid of n lines holds n times its coefficients.

use super::butterflies::{Radix4Twiddles, inverse2, inverse4, quarters, runs_of};
use super::grid::{Grid, L1_POINTS};
use super::prefetch::Prefetcher;
use super::primes::Twiddles;
use crate::arith::lanes::{Lanes, Modulo, Octet, kernel};

kernel! {
    /// Replaces the first `known` lines of values, of polynomials with that many coefficients, by
    /// those coefficients times the number of lines. More than half of the lines must be known.
    pub fn inverse<V>(
        backend,
        twiddles: &Twiddles,
        grid: Grid,
        points: &mut [Octet],
        known: usize,
        prefetcher: &mut Prefetcher,
    ) {
        if known == grid.lines {
            return inverse_full(backend, twiddles, grid, points, prefetcher);
        }
        assert_eq!(grid.node, 0, "a wrapping transform is never truncated");
        let m = Modulo::<V>::splat(twiddles.p);
        let half = grid.lines / 2;
        let known_high = known - half;
        let [low, high] = grid.split(points);
        inverse_full(backend, twiddles, grid.low_half(), low, prefetcher);
        // Where b is zero, both children hold a.
        for [low_run, high_run] in grid.runs_in_parts(known_high..half) {
            for (x0, x1) in low[low_run].iter_mut().zip(&mut high[high_run]) {
                let a = V::load(x0);
                *x0 = m.reduce(a + a).store();
                *x1 = a.store();
            }
        }
        inverse_with_tail(backend, twiddles, grid.high_half(), high, known_high, prefetcher);
        // The twiddle of node 0 is 1.
        let mut cursor = *prefetcher;
        for [low_run, high_run] in grid.runs_in_parts(0..known_high) {
            inverse2(m, 1.0, &mut low[low_run], &mut high[high_run], &mut cursor);
        }
        *prefetcher = cursor;
    }
}

kernel! {
    /// As [`inverse`], for any `known`, where the other lines hold their coefficients times the
    /// number of lines.
    fn inverse_with_tail<V>(
        backend,
        twiddles: &Twiddles,
        grid: Grid,
        points: &mut [Octet],
        known: usize,
        prefetcher: &mut Prefetcher,
    ) {
        if known == grid.lines {
            return inverse_full(backend, twiddles, grid, points, prefetcher);
        } else if known == 0 {
            return;
        }
        let m = Modulo::<V>::splat(twiddles.p);
        let w = V::splat(twiddles.forward[grid.node]);
        let half = grid.lines / 2;
        let [low, high] = grid.split(points);
        if known >= half {
            let known_high = known - half;
            inverse_full(backend, twiddles, grid.low_half(), low, prefetcher);
            // From a + wb and b, find a − wb for the tail of the high child, and then a.
            for [low_run, high_run] in grid.runs_in_parts(known_high..half) {
                for (x0, x1) in low[low_run].iter_mut().zip(&mut high[high_run]) {
                    let low_child = V::load(x0);
                    let high_child = m.reduce(low_child - m.mul(V::load(x1), w));
                    *x0 = m.reduce(low_child + high_child).store();
                    *x1 = high_child.store();
                }
            }
            inverse_with_tail(backend, twiddles, grid.high_half(), high, known_high, prefetcher);
            let mut cursor = *prefetcher;
            for [low_run, high_run] in grid.runs_in_parts(0..known_high) {
                let inverse_w = twiddles.inverse[grid.node];
                inverse2(m, inverse_w, &mut low[low_run], &mut high[high_run], &mut cursor);
            }
            *prefetcher = cursor;
        } else {
            // From a and b, find a + wb for the tail of the low child, which has half the scale.
            let one_half = V::splat((1.0 - twiddles.p) / 2.0);
            for [low_run, high_run] in grid.runs_in_parts(known..half) {
                for (x0, x1) in low[low_run].iter_mut().zip(&high[high_run]) {
                    let sum = V::load(x0) + m.mul(V::load(x1), w);
                    *x0 = m.mul(sum, one_half).store();
                }
            }
            inverse_with_tail(backend, twiddles, grid.low_half(), low, known, prefetcher);
            // From a + wb and b, find a.
            for [low_run, high_run] in grid.runs_in_parts(0..known) {
                for (x0, x1) in low[low_run].iter_mut().zip(&high[high_run]) {
                    let low_child = V::load(x0);
                    *x0 = m.reduce(low_child + low_child - m.mul(V::load(x1), w)).store();
                }
            }
        }
    }
}

kernel! {
    /// Undoes a forward transform that is not truncated, and multiplies by the number of lines.
    pub fn inverse_full<V>(
        backend,
        twiddles: &Twiddles,
        grid: Grid,
        points: &mut [Octet],
        prefetcher: &mut Prefetcher,
    ) {
        let m = Modulo::<V>::splat(twiddles.p);
        let n = grid.lines;
        if n == 1 {
            return;
        }
        if grid.wants_radix_2() {
            let [low, high] = grid.split(points);
            inverse_full(backend, twiddles, grid.low_half(), low, prefetcher);
            inverse_full(backend, twiddles, grid.high_half(), high, prefetcher);
            let w = twiddles.inverse[grid.node];
            let mut cursor = *prefetcher;
            for [low_run, high_run] in grid.runs_in_parts(0..n / 2) {
                inverse2(m, w, &mut low[low_run], &mut high[high_run], &mut cursor);
            }
            *prefetcher = cursor;
        } else if grid.is_contiguous() && n <= L1_POINTS {
            let mut cursor = *prefetcher;
            inverse_in_cache(m, twiddles, grid.node, &mut points[..n], &mut cursor);
            *prefetcher = cursor;
        } else {
            let mut parts = grid.split::<4>(points);
            for (i, part) in parts.iter_mut().enumerate() {
                inverse_full(backend, twiddles, grid.quarter(i), part, prefetcher);
            }
            let w = Radix4Twiddles::at(&twiddles.inverse, grid.node);
            let mut cursor = *prefetcher;
            for runs in grid.runs_in_parts(0..n / 4) {
                inverse4(m, w, runs_of(&mut parts, runs), &mut cursor);
            }
            *prefetcher = cursor;
        }
    }
}

/// A full inverse transform whose size is a power of 4, level by level and without recursion.
#[inline(always)]
fn inverse_in_cache<V: Lanes>(
    m: Modulo<V>,
    twiddles: &Twiddles,
    root_node: usize,
    points: &mut [Octet],
    prefetcher: &mut Prefetcher,
) {
    let n = points.len();
    let mut size = 4;
    let mut first_node = root_node * n / 4;
    // The first pass is written apart so that the compiler knows its size.
    let (parts, _) = points.as_chunks_mut::<4>();
    for (part, node) in parts.iter_mut().zip(first_node..) {
        let w = Radix4Twiddles::at(&twiddles.inverse, node);
        inverse4(m, w, quarters(part), prefetcher);
    }
    while size < n {
        size *= 4;
        first_node /= 4;
        for (part, node) in points.chunks_exact_mut(size).zip(first_node..) {
            let w = Radix4Twiddles::at(&twiddles.inverse, node);
            inverse4(m, w, quarters(part), prefetcher);
        }
    }
}
