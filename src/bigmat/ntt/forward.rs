//! The forward truncated transform, down each column of a [`Grid`].
//!
//! It skips the butterflies whose inputs are zero or whose outputs are not wanted, so its cost
//! does not jump at powers of two. See van der Hoeven, *The truncated Fourier transform and
//! applications* (2004).

use super::butterflies::{
    Radix4Twiddles, forward2, forward4, forward4_zero_padded, quarters, runs_of,
};
use super::grid::{Grid, L1_POINTS};
use super::prefetch::Prefetcher;
use super::primes::Twiddles;
use crate::arith::lanes::{Lanes, Modulo, Octet, kernel};

/// Up to this size a radix-2 step is taken even if the input must be padded for it, because a
/// radix-4 step would leave parts shorter than a butterfly.
const LARGEST_PADDED_RADIX_2: usize = 8;

kernel! {
    /// Replaces the coefficients in the first `filled` lines by the first `wanted` lines of values.
    /// What lies beyond `filled` counts as zero. In a contiguous grid, both are multiples of 4.
    pub fn forward<V>(
        backend,
        twiddles: &Twiddles,
        grid: Grid,
        points: &mut [Octet],
        filled: usize,
        wanted: usize,
        prefetcher: &mut Prefetcher,
    ) {
        let m = Modulo::<V>::splat(twiddles.p);
        let n = grid.lines;
        let half = n / 2;
        let quarter = n / 4;
        let mut cursor = *prefetcher;
        if n == 1 {
            return;
        }
        if wanted <= half {
            // Only the low output of each butterfly is needed.
            let [low, high] = grid.split(points);
            let w = V::splat(twiddles.forward[grid.node]);
            for [low_run, high_run] in grid.runs_in_parts(0..filled.saturating_sub(half)) {
                for (x0, x1) in low[low_run].iter_mut().zip(&high[high_run]) {
                    *x0 = (m.reduce(V::load(x0)) + m.mul(V::load(x1), w)).store();
                }
            }
            forward(backend, twiddles, grid.low_half(), low, filled.min(half), wanted, prefetcher);
        } else if grid.wants_radix_2() && (filled == n || n <= LARGEST_PADDED_RADIX_2) {
            grid.clear(points, filled..n);
            let [low, high] = grid.split(points);
            let w = twiddles.forward[grid.node];
            for [low_run, high_run] in grid.runs_in_parts(0..half) {
                forward2(m, w, &mut low[low_run], &mut high[high_run], &mut cursor);
            }
            *prefetcher = cursor;
            forward(backend, twiddles, grid.low_half(), low, half, half, prefetcher);
            forward(backend, twiddles, grid.high_half(), high, half, wanted - half, prefetcher);
        } else if grid.is_contiguous() && n <= L1_POINTS && filled == n && wanted == n {
            forward_in_cache(m, twiddles, grid.node, &mut points[..n], &mut cursor);
            *prefetcher = cursor;
        } else {
            // A radix-4 step fills `used` lines of each quarter. In the first `dense` of them the
            // high half has input too. The lines that are read but not filled are cleared first.
            let used = filled.min(quarter);
            let dense = filled.saturating_sub(half).min(quarter);
            let mut parts = grid.split::<4>(points);
            let w = Radix4Twiddles::at(&twiddles.forward, grid.node);
            grid.quarter(1).clear(parts[1], filled.saturating_sub(quarter).min(used)..used);
            grid.quarter(3).clear(parts[3], filled.saturating_sub(3 * quarter)..dense);
            for runs in grid.runs_in_parts(0..dense) {
                forward4(m, w, runs_of(&mut parts, runs), &mut cursor);
            }
            for runs in grid.runs_in_parts(dense..used) {
                forward4_zero_padded(m, w, runs_of(&mut parts, runs), &mut cursor);
            }
            *prefetcher = cursor;
            for (i, part) in parts.into_iter().enumerate().take(wanted.div_ceil(quarter)) {
                let wanted_here = quarter.min(wanted - i * quarter);
                forward(backend, twiddles, grid.quarter(i), part, used, wanted_here, prefetcher);
            }
        }
    }
}

/// A full transform whose size is a power of 4, level by level and without recursion.
#[inline(always)]
fn forward_in_cache<V: Lanes>(
    m: Modulo<V>,
    twiddles: &Twiddles,
    root_node: usize,
    points: &mut [Octet],
    prefetcher: &mut Prefetcher,
) {
    let mut size = points.len();
    let mut first_node = root_node;
    while size > 4 {
        for (part, node) in points.chunks_exact_mut(size).zip(first_node..) {
            let w = Radix4Twiddles::at(&twiddles.forward, node);
            forward4(m, w, quarters(part), prefetcher);
        }
        size /= 4;
        first_node *= 4;
    }
    // The last pass is written apart so that the compiler knows its size.
    let (parts, _) = points.as_chunks_mut::<4>();
    for (part, node) in parts.iter_mut().zip(first_node..) {
        let w = Radix4Twiddles::at(&twiddles.forward, node);
        forward4(m, w, quarters(part), prefetcher);
    }
}
