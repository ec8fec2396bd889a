//! Counting points over F_p, F_p² and F_p³, for the smallest primes.
//!
//! Over F_q the curve y² = h(x) has q + 1 + Σ χ(h(x)) points, where χ is the quadratic character
//! and x runs over the projective line.

use super::polynomial::LPolynomial;
use crate::arith::field::PrimeField;
use crate::curve::Reduction;
use std::array::from_fn;
use std::sync::OnceLock;

/// Up to here points are always counted. It is a tuned value, and at least 7: the other methods
/// need p ≥ 11.
pub const ALWAYS: u32 = 23;

/// Below this counting is the last resort. It is (8g − 2)² for the genus g = 3. From here on the
/// Weil bounds ensure that the rational points generate the Jacobian, so random classes decide.
pub const AFFORDABLE: u32 = 484;

/// Bits for each coordinate of a packed element. Below [`AFFORDABLE`] a residue is at most 478,
/// and 9·478² < 2^21. So the nine terms of h(x) can be summed before they are reduced.
const COORDINATE_BITS: usize = 21;

/// An element of F_p\[t\] modulo a quadratic or a cubic: the coefficients of 1, t and t².
type Coordinates = [u64; 3];

const ONE: Coordinates = [1, 0, 0];

fn pack([c0, c1, c2]: Coordinates) -> u64 {
    c0 | c1 << COORDINATE_BITS | c2 << (2 * COORDINATE_BITS)
}

/// F_q for q = p^degree, by a table of the powers of a generator t. The degree is 2 or 3.
struct Extension {
    field: PrimeField,
    degree: usize,
    /// Packed coordinates over F_p.
    powers: Vec<u64>,
    /// The quadratic character, by [`Extension::index`].
    characters: Vec<i8>,
    /// The logarithm of one element from each orbit of Frobenius outside F_p.
    orbits: Vec<usize>,
}

impl Extension {
    fn new(field: PrimeField, degree: usize) -> Self {
        let p = field.p() as usize;
        let powers = powers_of_generator(field, degree);
        let units = powers.len();

        // Frobenius multiplies a logarithm by p.
        let is_least_of_orbit =
            |&log: &usize| (1..degree).all(|k| log * p.pow(k as u32) % units > log);
        let orbits = (0..units).filter(is_least_of_orbit).collect();

        let mut extension = Self {
            field,
            degree,
            powers,
            characters: vec![0; units + 1],
            orbits,
        };
        for log in 0..units {
            let index = extension.index(extension.powers[log]);
            extension.characters[index] = if log % 2 == 0 { 1 } else { -1 };
        }
        extension
    }

    /// The number whose digits in base p are the coordinates, which need not be reduced.
    fn index(&self, packed: u64) -> usize {
        let digit = |i: usize| {
            let coordinate = packed >> (i * COORDINATE_BITS) & ((1 << COORDINATE_BITS) - 1);
            self.field.reduce(coordinate).value()
        };
        let p = self.field.p();
        ((digit(2) * p + digit(1)) * p + digit(0)) as usize
    }

    /// χ(h(x)) at x = t^log.
    #[inline]
    fn character_at(&self, curve: &Reduction, log: usize) -> i64 {
        let mut value = 0;
        let mut exponent = 0;
        for coefficient in curve.0 {
            value += u64::from(coefficient.value()) * self.powers[exponent];
            // Add modulo q − 1 without a branch: a difference that wraps round is the larger.
            let sum = exponent + log;
            exponent = sum.min(sum.wrapping_sub(self.powers.len()));
        }
        i64::from(self.characters[self.index(value)])
    }

    /// Σ χ(h(x)) over the x that are not in F_p. Conjugates give the same term.
    fn character_sum(&self, curve: &Reduction) -> i64 {
        let terms = self.orbits.iter().map(|&log| self.character_at(curve, log));
        self.degree as i64 * terms.sum::<i64>()
    }
}

/// The packed powers of t, modulo the first polynomial for which t generates the units of a field.
fn powers_of_generator(field: PrimeField, degree: usize) -> Vec<u64> {
    let p = field.p() as usize;
    for n in p..p.pow(degree as u32) {
        let t_to_the_degree = [n % p, n / p % p, n / p / p].map(|digit| digit as u64);
        // A quick test: the norm of a generator is not a square.
        let constant = field.of(t_to_the_degree[0] as i64);
        let norm = if degree == 2 { -constant } else { constant };
        if norm.character() < 0
            && let Some(powers) = powers_if_generator(field, degree, t_to_the_degree)
        {
            return powers;
        }
    }
    unreachable!("the units are cyclic")
}

/// The packed powers of t, if its order is p^degree − 1.
fn powers_if_generator(
    field: PrimeField,
    degree: usize,
    t_to_the_degree: Coordinates,
) -> Option<Vec<u64>> {
    let units = (field.p() as usize).pow(degree as u32) - 1;
    let mut powers = Vec::new();
    let mut x = ONE;
    loop {
        powers.push(pack(x));
        // Multiply by t.
        let overflow = x[degree - 1];
        x = from_fn(|i| {
            let shifted = if i == 0 || i == degree { 0 } else { x[i - 1] };
            let coordinate = field.reduce(shifted + overflow * t_to_the_degree[i]);
            u64::from(coordinate.value())
        });
        if x == ONE || powers.len() == units {
            break;
        }
    }
    let generates = x == ONE && powers.len() == units;
    generates.then_some(powers)
}

/// F_p² and F_p³.
struct Extensions {
    quadratic: Extension,
    cubic: Extension,
}

impl Extensions {
    fn new(field: PrimeField) -> Self {
        Self {
            quadratic: Extension::new(field, 2),
            cubic: Extension::new(field, 3),
        }
    }

    fn coefficients(&self, curve: &Reduction) -> [i64; 3] {
        // s_k = #C(F_(p^k)) − p^k − 1. A unit of F_p is a square in F_p², and keeps its character
        // in F_p³.
        let mut s1 = 0;
        let mut rational_units = 0;
        for character in rational_characters(curve) {
            s1 += character;
            rational_units += character.abs();
        }
        let s2 = self.quadratic.character_sum(curve) + rational_units;
        let s3 = self.cubic.character_sum(curve) + s1;
        LPolynomial::from_point_counts(curve.field().p(), [s1, s2, s3]).coefficients()
    }
}

/// χ(h(x)) for each x of the projective line over F_p.
fn rational_characters(curve: &Reduction) -> impl Iterator<Item = i64> {
    let affine_values = curve.field().elements().map(|x| curve.at(x));
    let value_at_infinity = curve.0[8];
    affine_values
        .chain([value_at_infinity])
        .map(|value| value.character())
}

/// a1, in time proportional to p.
pub fn trace(curve: &Reduction) -> i64 {
    rational_characters(curve).sum()
}

/// a1, a2 and a3, for p below [`AFFORDABLE`].
pub fn coefficients(curve: &Reduction) -> [i64; 3] {
    // Every curve needs the tables for the smallest primes, so those are kept, by p.
    static CACHE: [OnceLock<Extensions>; ALWAYS as usize + 1] = [const { OnceLock::new() }; _];
    let field = curve.field();
    match CACHE.get(field.p() as usize) {
        Some(slot) => slot
            .get_or_init(|| Extensions::new(field))
            .coefficients(curve),
        None => Extensions::new(field).coefficients(curve),
    }
}
