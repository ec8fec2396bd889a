//! How fast the kernels run in cache, for the benchmarks.

use super::ntt::{Ahead, Place, Table, truncated};
use super::scratch::Scratch;
use super::transform_primes::Basis;
use super::{Matrix, Row, residues, transformed};
use crate::arith::lanes::{Backend, Octet, kernel};
use std::hint::black_box;
use std::time::Instant;

kernel! {
    /// Independent chains of fused multiply-adds. Returns how many were done.
    fn peak<V>(backend, rounds: usize) -> usize {
        let (x, chains) = (V::splat(black_box(0.5)), V::ACCUMULATORS * 3 / 2);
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
    let one = |_| {
        let start = Instant::now();
        work() as f64 / start.elapsed().as_secs_f64()
    };
    (0..500).map(one).fold(0.0, f64::max)
}

/// Operations on eight doubles per second: the processor's peak first, and then each kernel.
pub fn kernel_rates(backend: Backend) -> Vec<(&'static str, f64)> {
    const POINTS: usize = 1024;
    // A radix-4 butterfly has 35 operations. A point has 8 reductions of 3, and 8 dot products of 40.
    const TRANSFORM: usize = POINTS / 4 * 5 * 35;
    const POINTWISE: usize = POINTS * (8 * 3 + 8 * 40);
    let t = Basis::for_integers().primes[0].twiddles(POINTS);
    let [mut left, mut right] = [0, 1].map(|_| [0; 8].map(|_| Scratch::new(POINTS)));
    let list = Table::list(0, POINTS);
    let ahead = Ahead::new(Place::of(&left[0]), list);
    let matrix = Matrix {
        rows: vec![Row::from_digits(vec![[1; 8]; POINTS]); 8],
    };
    vec![
        ("fused multiply-add", rate(|| peak(backend, 10_000))),
        (
            "forward transform",
            rate(|| {
                truncated::forward(backend, t, list, &mut left[0], POINTS, POINTS, &mut {
                    ahead
                });
                TRANSFORM
            }),
        ),
        (
            "inverse transform",
            rate(|| {
                truncated::inverse(backend, t, list, &mut left[0], POINTS, &mut { ahead });
                TRANSFORM
            }),
        ),
        (
            "pointwise 8×8 product",
            rate(|| {
                transformed::pointwise(
                    backend,
                    t.p,
                    &mut left.each_mut().map(|row| &mut row[..]),
                    &right.each_mut().map(|row| &mut row[..]),
                );
                POINTWISE
            }),
        ),
        (
            "residues modulo 8 primes",
            rate(|| {
                residues(
                    backend,
                    &matrix,
                    &[1_000_003; 8],
                    black_box(&mut [[[Octet::ZERO; 8]; 2]; 8]),
                );
                8 * 8 * POINTS
            }),
        ),
    ]
}
