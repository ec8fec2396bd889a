//! How fast the kernels run in cache, for the benchmarks.

use super::layout::Layout;
use super::matrix::Matrix;
use super::ntt::{self, Address, CrtBasis, Grid, Prefetcher, pointwise};
use super::residues::residues;
use super::row::Row;
use super::scratch::Scratch;
use crate::arith::lanes::{Backend, Octet, kernel};
use std::hint::black_box;
use std::time::Instant;

/// How often each kernel is timed. The best is taken, as other work can only slow a run down.
const RUNS: usize = 500;

/// Enough rounds of multiply-adds that reading the clock does not count.
const PEAK_ROUNDS: usize = 10_000;

/// The points in a row, a power of 4. Sixteen rows are 1 MB, and fit in a second-level cache.
const POINTS: usize = 1024;

/// A radix-4 butterfly has 35 operations, and takes four points through two levels.
const TRANSFORM_OPERATIONS: usize = 35 * (POINTS / 4) * (POINTS.ilog2() as usize / 2);

/// A point has 8 reductions of 3 operations, and 8 dot products of 40.
const POINTWISE_OPERATIONS: usize = POINTS * (8 * 3 + 8 * 40);

/// One multiply-add for each prime, row and digit.
const RESIDUE_OPERATIONS: usize = 8 * 8 * POINTS;

kernel! {
    /// Independent chains of fused multiply-adds. Returns how many were done.
    fn peak<V>(backend, rounds: usize) -> usize {
        let x = V::splat(black_box(0.5));
        // Twelve registers on either x86 back end, which hides the latency of a multiply-add.
        let chains = V::ACCUMULATORS * 3 / 2;
        let mut sums = [x; 12];
        for sum in &mut sums {
            *sum = V::splat(black_box(1.0));
        }
        for _ in 0..rounds {
            for sum in &mut sums[..chains] {
                *sum = sum.mul_add(x, x);
            }
        }
        for sum in &sums[..chains] {
            black_box(sum.store());
        }
        rounds * chains
    }
}

/// Operations a second, in the best of many runs. `work` returns how many it did.
fn rate(mut work: impl FnMut() -> usize) -> f64 {
    let mut best = 0.0;
    for _ in 0..RUNS {
        let start = Instant::now();
        let operations = work() as f64;
        best = f64::max(best, operations / start.elapsed().as_secs_f64());
    }
    best
}

/// Operations on eight doubles per second: the processor's peak first, and then each kernel.
pub fn kernel_rates(backend: Backend) -> Vec<(&'static str, f64)> {
    let twiddles = CrtBasis::for_integers().primes[0].twiddles(POINTS);
    let mut left: [Scratch; 8] = std::array::from_fn(|_| Scratch::new(POINTS));
    let mut right: [Scratch; 8] = std::array::from_fn(|_| Scratch::new(POINTS));
    let grid = Grid::contiguous(0, POINTS);
    let prefetcher = Prefetcher::new(Address::of(&left[0]), grid);
    let matrix = Matrix {
        rows: vec![Row::from_digits(vec![[1; 8]; POINTS]); 8],
    };

    let peak_rate = rate(|| peak(backend, PEAK_ROUNDS));
    let forward_rate = rate(|| {
        let mut cursor = prefetcher;
        ntt::forward(
            backend,
            twiddles,
            grid,
            &mut left[0],
            POINTS,
            POINTS,
            &mut cursor,
        );
        TRANSFORM_OPERATIONS
    });
    let inverse_rate = rate(|| {
        let mut cursor = prefetcher;
        ntt::inverse(backend, twiddles, grid, &mut left[0], POINTS, &mut cursor);
        TRANSFORM_OPERATIONS
    });
    let pointwise_rate = rate(|| {
        let mut left_rows = left.each_mut().map(|row| &mut row[..]);
        let right_rows = right.each_mut().map(|row| &mut row[..]);
        pointwise(
            backend,
            Layout::Dense,
            twiddles.p,
            &mut left_rows,
            &right_rows,
        );
        POINTWISE_OPERATIONS
    });
    let residue_rate = rate(|| {
        let mut out = [[[Octet::ZERO; 8]; 2]; 8];
        residues(backend, &matrix, &[1_000_003; 8], black_box(&mut out));
        RESIDUE_OPERATIONS
    });
    vec![
        ("fused multiply-add", peak_rate),
        ("forward transform", forward_rate),
        ("inverse transform", inverse_rate),
        ("pointwise 8×8 product", pointwise_rate),
        ("residues modulo 8 primes", residue_rate),
    ]
}
