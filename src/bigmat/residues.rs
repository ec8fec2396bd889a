//! A big matrix modulo a few word-size primes: dot products of its digits with powers of the radix.

use super::matrix::Matrix;
use super::row::{HALF_RADIX, RADIX};
use crate::arith::lanes::{Lanes, Modulo, Octet, kernel};

/// A matrix modulo a prime p, by parts and rows, with entries of size at most p/2.
pub type WordMatrix = [[Octet; 8]; 2];

/// The most digits between two reductions. Their powers take 8 kB, and stay in the first-level
/// cache. Any positive value is correct.
const LONGEST_RUN: usize = 128;

/// [`Modulo::reduce`] gives the least residue of a sum below this.
const SUM_LIMIT: usize = 1 << 52;

/// How many digits to take between two reductions.
#[inline(always)]
fn run_length(primes: &[u32], digits: usize) -> usize {
    let largest_prime = primes.iter().copied().max().unwrap_or(1) as usize;
    // A digit times a power is at most 2^19 (p + 1)/2. The sum so far counts as one more term.
    let largest_term = (HALF_RADIX / 2) as usize * (largest_prime + 1);
    let most_terms = SUM_LIMIT / largest_term;
    (most_terms - 1).min(LONGEST_RUN).min(digits.max(1))
}

/// Fills `powers`, which has at least two places, with the powers of the radix modulo the prime of
/// each lane.
#[inline(always)]
fn fill_radix_powers<V: Lanes>(m: Modulo<V>, powers: &mut [Octet]) {
    powers[0] = Octet([1.0; 8]);
    powers[1] = m.reduce(V::splat(RADIX)).store();
    // Halving the exponent makes neighbouring products independent of each other.
    for j in 2..powers.len() {
        let product = m.mul(V::load(&powers[j / 2]), V::load(&powers[j - j / 2]));
        powers[j] = m.reduce(product).store();
    }
}

kernel! {
    /// Writes `matrix` modulo each of up to eight primes to `out`.
    pub fn residues<V>(backend, matrix: &Matrix, primes: &[u32], out: &mut [WordMatrix; 8]) {
        // One prime to a lane, and the last again in any lanes left over.
        let p = Octet(std::array::from_fn(|i| primes[i.min(primes.len() - 1)].into()));
        let each_prime = Modulo::<V>::with_reciprocals(&p, &Octet(p.0.map(f64::recip)));
        let run = run_length(primes, matrix.digits());
        let mut powers = [Octet::ZERO; LONGEST_RUN + 1];
        fill_radix_powers(each_prime, &mut powers[..=run]);

        // From here on a lane is a column of the matrix, and each prime has its own accumulator.
        let mut moduli = [each_prime; 8];
        for (m, &p) in moduli.iter_mut().zip(&p.0) {
            *m = Modulo::splat(p);
        }
        let rows = matrix.layout().rows();
        let passes = primes.len().div_ceil(V::ACCUMULATORS);

        for (r, row) in matrix.rows.iter().enumerate() {
            for first_prime in (0..8).step_by(V::ACCUMULATORS).take(passes) {
                // Horner's rule, a run of digits at a time.
                let mut sums = [V::splat(0.0); 8];
                for digits in row.digits().chunks(run).rev() {
                    for i in 0..V::ACCUMULATORS {
                        let shift = V::splat(powers[run].0[first_prime + i]);
                        sums[i] = moduli[first_prime + i].mul(sums[i], shift);
                    }
                    for (digit, power) in digits.iter().zip(&powers) {
                        let digit = V::from_integers(digit);
                        let power = &power.0[first_prime..][..V::ACCUMULATORS];
                        for i in 0..V::ACCUMULATORS {
                            sums[i] = digit.mul_add(V::splat(power[i]), sums[i]);
                        }
                    }
                    for i in 0..V::ACCUMULATORS {
                        sums[i] = moduli[first_prime + i].reduce(sums[i]);
                    }
                }
                for i in 0..V::ACCUMULATORS {
                    out[first_prime + i][r / rows][r % rows] = sums[i].store();
                }
            }
        }
    }
}
