//! From residues modulo three primes back to digits, by Garner's form of the Chinese remainder
//! theorem: a coefficient with residues r₀, r₁, r₂ is r₀ + p₀v₁ + p₀p₁v₂, where
//!
//! ```text
//! v₁ = (r₁ − r₀)/p₀ mod p₁,     v₂ = ((r₂ − r₀)/p₀ − v₁)/p₁ mod p₂.
//! ```

use super::packing::{DIGITS_PER_COEFFICIENT, prefetch_coefficient};
use super::primes::{TRANSFORM_PRIMES, TransformPrime};
use super::shape::Shape;
use crate::arith::integers::sqrt_mod;
use crate::arith::lanes::{Lanes, Modulo, Octet, kernel};
use crate::bigmat::carrier::{Carrier, push_within};
use crate::bigmat::row::{Digit, RADIX, Row, digits_of};
use rug::Integer;
use std::ops::Range;
use std::sync::LazyLock;

/// The most products of two packed coefficients in a sum that can be recovered.
///
/// A packed coefficient is at most 2^59 (1 + 2^−19) in size. The primes multiply to more than
/// 2^146.99, so such a sum is under 0.26 of their product.
pub const TERM_LIMIT: usize = 1 << 27;

/// Such a sum has at most 146 bits, so it does not reach this many places of 60 bits up.
pub const COEFFICIENTS_OF_OVERLAP: usize = 3;

/// Coefficients in one round of short passes. In one long pass each step would wait for the one
/// before. Chosen for speed; any positive value is correct.
const ROUND: usize = 32;

/// How many coefficients ahead memory is fetched.
const PREFETCH_DISTANCE: usize = 2 * ROUND;

/// Three primes p₀, p₁, p₂ at which D is a square, with what Garner's method needs.
pub struct CrtBasis {
    pub primes: [&'static TransformPrime; 3],
    /// A square root of D modulo each.
    pub sqrt_d: [u64; 3],
    pub inverse_sqrt_d: [f64; 3],
    p0_inverse_mod_p1: f64,
    p0_inverse_mod_p2: f64,
    p1_inverse_mod_p2: f64,
    /// The digits of p₀, which has 49 bits.
    p0_digits: [f64; 3],
    /// The digits of p₀p₁, which has 98.
    p0_p1_digits: [f64; 5],
}

impl CrtBasis {
    pub fn for_integers() -> &'static Self {
        static BASIS: LazyLock<CrtBasis> =
            LazyLock::new(|| CrtBasis::splitting(&1.into()).expect("1 is a square"));
        &BASIS
    }

    /// Primes at which `d` is a nonzero square, so that Z[√D] becomes two copies of F_p.
    pub fn splitting(d: &Integer) -> Option<Self> {
        let mut suitable = TRANSFORM_PRIMES
            .iter()
            .filter_map(|prime| Some((prime, nonzero_sqrt(d, prime)?)));
        let chosen = [suitable.next()?, suitable.next()?, suitable.next()?];
        let primes = chosen.map(|(prime, _)| prime);
        let [first, second, third] = primes;
        Some(Self {
            primes,
            sqrt_d: chosen.map(|(_, root)| root),
            inverse_sqrt_d: chosen.map(|(prime, root)| prime.balanced_inverse(root)),
            p0_inverse_mod_p1: second.balanced_inverse(first.p),
            p0_inverse_mod_p2: third.balanced_inverse(first.p),
            p1_inverse_mod_p2: third.balanced_inverse(second.p),
            p0_digits: digits_as_doubles(&Integer::from(first.p)),
            p0_p1_digits: digits_as_doubles(&(Integer::from(first.p) * second.p)),
        })
    }
}

fn nonzero_sqrt(d: &Integer, prime: &TransformPrime) -> Option<u64> {
    let root = sqrt_mod(d, &prime.p.into())?.to_u64()?;
    if root == 0 { None } else { Some(root) }
}

fn digits_as_doubles<const N: usize>(n: &Integer) -> [f64; N] {
    let digits = digits_of(n);
    std::array::from_fn(|i| digits.get(i).map_or(0.0, |&digit| digit.into()))
}

/// sums += v · weight, digit by digit. Cutting v in two keeps each term below 2^47.4.
#[inline(always)]
fn add_weighted<V: Lanes>(sums: &mut [V; 6], v: V, weight: &[f64]) {
    let high = v.rounded_product(V::splat(1.0 / RADIX));
    let low = high.neg_mul_add(V::splat(RADIX), v);
    for (i, &digit) in weight.iter().enumerate() {
        sums[i] = low.mul_add(V::splat(digit), sums[i]);
        sums[i + 1] = high.mul_add(V::splat(digit), sums[i + 1]);
    }
}

/// The next three digits, from their sums.
#[inline(always)]
fn carry_three<V: Lanes>(carrier: &mut Carrier<V>, [s0, s1, s2]: [V; 3]) -> [Digit; 3] {
    [carrier.digit(s0), carrier.digit(s1), carrier.digit(s2)]
}

kernel! {
    /// The integers whose coefficients are a range of these residues, of size at most 8p/3.
    pub fn reconstruct<V>(
        backend,
        basis: &CrtBasis,
        shape: Shape,
        residues: [&[Octet]; 3],
        range: Range<usize>,
    ) -> Row {
        let m1 = Modulo::<V>::splat(basis.primes[1].p as f64);
        let m2 = Modulo::<V>::splat(basis.primes[2].p as f64);
        let p0_inverse_mod_p1 = V::splat(basis.p0_inverse_mod_p1);
        let p0_inverse_mod_p2 = V::splat(basis.p0_inverse_mod_p2);
        let p1_inverse_mod_p2 = V::splat(basis.p1_inverse_mod_p2);
        let zero = V::splat(0.0);

        let mut digits: Vec<[Digit; DIGITS_PER_COEFFICIENT]> =
            Vec::with_capacity(range.len() + COEFFICIENTS_OF_OVERLAP);
        let mut carrier = Carrier::<V>::new();
        // The sums of the last coefficient that belong to the digits of the next.
        let mut overlap = [zero; 3];
        let mut mixed_radix = [[zero; 2]; ROUND];

        let [rounds0, rounds1, rounds2] = residues
            .map(|buffer| shape.runs(buffer, range.clone()).flat_map(|run| run.chunks(ROUND)));
        for ((r0, r1), r2) in rounds0.zip(rounds1).zip(rounds2) {
            for ((([v1, v2], r0), r1), r2) in mixed_radix.iter_mut().zip(r0).zip(r1).zip(r2) {
                let r0 = V::load(r0);
                *v1 = m1.mul(V::load(r1) - r0, p0_inverse_mod_p1);
                *v2 = m2.mul(V::load(r2) - r0, p0_inverse_mod_p2);
            }
            for [v1, v2] in &mut mixed_radix[..r0.len()] {
                *v2 = m2.mul(*v2 - *v1, p1_inverse_mod_p2);
            }
            // As |v₂| < 0.62 p₂, the sum is the coefficient itself, and not just congruent to it.
            for (i, (&[v1, v2], v0)) in mixed_radix.iter().zip(r0).enumerate() {
                // This pass is the long one, so it fetches what later rounds will read and write.
                for residues in [r0, r1, r2] {
                    V::prefetch_at(residues, i + PREFETCH_DISTANCE);
                }
                prefetch_coefficient::<V>(digits.as_flattened(), digits.len() + PREFETCH_DISTANCE);

                let mut sums = [overlap[0] + V::load(v0), overlap[1], overlap[2], zero, zero, zero];
                add_weighted(&mut sums, v1, &basis.p0_digits);
                add_weighted(&mut sums, v2, &basis.p0_p1_digits);
                overlap = [sums[3], sums[4], sums[5]];
                push_within(&mut digits, carry_three(&mut carrier, [sums[0], sums[1], sums[2]]));
            }
        }
        // A coefficient has at most 146 bits, so six more digits take the last of it.
        for sums in [overlap, [zero; 3]] {
            push_within(&mut digits, carry_three(&mut carrier, sums));
        }
        Row::from_digits(digits.into_flattened())
    }
}
