//! A big matrix modulo a few word-size primes: dot products of its digits with powers of the radix.

use super::matrix::Matrix;
use super::row::RADIX;
use crate::arith::lanes::{Modulo, Octet, kernel};

/// A matrix modulo a prime p, by parts and rows, with entries of size at most p/2.
pub type WordMatrix = [[Octet; 8]; 2];

/// The most digits between two reductions.
const RUN: usize = 128;

kernel! {
    /// Writes `matrix` modulo each of up to eight primes to `out`.
    pub fn residues<V>(backend, matrix: &Matrix, primes: &[u32], out: &mut [WordMatrix; 8]) {
        let p = Octet(std::array::from_fn(|i| primes[i.min(primes.len() - 1)].into()));
        // A term is at most 2^19 (p + 1)/2, so a run of them sums to less than 2^52.
        let largest = primes.iter().copied().max().unwrap_or(1) as usize;
        let run = ((1 << 34) / (largest + 1) - 1).min(RUN).min(matrix.digits().max(1));

        let each = Modulo::<V>::with_reciprocals(&p, &Octet(p.0.map(f64::recip)));
        let mut powers = [Octet([1.0; 8]); RUN + 1];
        powers[1] = each.reduce(V::splat(RADIX)).store();
        for j in 2..=run {
            powers[j] = each.reduce(each.mul(V::load(&powers[j / 2]), V::load(&powers[j - j / 2]))).store();
        }
        let mut moduli = [each; 8];
        for (m, &p) in moduli.iter_mut().zip(&p.0) {
            *m = Modulo::splat(p);
        }

        for (r, row) in matrix.rows.iter().enumerate() {
            for first in (0..8).step_by(V::ACCUMULATORS).take(primes.len().div_ceil(V::ACCUMULATORS)) {
                let mut sums = [V::splat(0.0); 8];
                for digits in row.digits().chunks(run).rev() {
                    for i in 0..V::ACCUMULATORS {
                        sums[i] = moduli[first + i].mul(sums[i], V::splat(powers[run].0[first + i]));
                    }
                    for (digit, power) in digits.iter().zip(&powers) {
                        let (digit, power) = (V::from_integers(digit), &power.0[first..][..V::ACCUMULATORS]);
                        for i in 0..V::ACCUMULATORS {
                            sums[i] = digit.mul_add(V::splat(power[i]), sums[i]);
                        }
                    }
                    for i in 0..V::ACCUMULATORS {
                        sums[i] = moduli[first + i].reduce(sums[i]);
                    }
                }
                for i in 0..V::ACCUMULATORS {
                    out[first + i][r / 8][r % 8] = sums[i].store();
                }
            }
        }
    }
}
