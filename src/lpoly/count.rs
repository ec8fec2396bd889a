//! Counting points over F_p, F_p² and F_p³, for the smallest primes.
//!
//! Over F_q the curve y² = h(x) has q + 1 + Σ χ(h(x)) points, where χ is the quadratic character
//! and x runs over the projective line.

use super::polynomial::LPolynomial;
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::lanes::{Backend, Modulo, kernel};
use crate::curve::Reduction;
use std::array::from_fn;
use std::sync::OnceLock;

/// Up to here points are always counted. It is a tuned value, and at least 7: the other methods
/// need p ≥ 11.
pub const ALWAYS: u32 = 23;

/// Below this counting is the last resort. It is (8g − 2)² for the genus g = 3. From here on the
/// Weil bounds ensure that the rational points generate the Jacobian, so random classes decide.
pub const AFFORDABLE: u32 = 484;

/// The orbits whose table is made at a time, where it is not kept.
const ORBITS_PER_TABLE: usize = 1 << 10;

/// Below this a table of the squares pays, and sums of two residues fit in 31 bits.
const TABLE_OF_SQUARES_BELOW: u32 = 1 << 20;

/// An element of F_p\[t\] modulo a quadratic or a cubic: the coefficients of 1, t and t².
type Coordinates = [u16; 3];

const ONE: Coordinates = [1, 0, 0];

/// For eight elements x, one to a lane: each coordinate of x, x², …, x⁸. Spare lanes have x = 0.
type Powers = [[[i32; 8]; 3]; 8];

kernel! {
    /// Σ χ(h(x)) over all lanes of the table, where χ is listed by [`Extension::index`].
    fn sum_over_table<V>(backend, curve: &Reduction, table: &[Powers], characters: &[i8]) -> i64 {
        let p = f64::from(curve.field().p());
        let modulo = Modulo::<V>::splat(p);
        let h = curve.0.map(|coefficient| f64::from(coefficient.value()));
        let index_of_zero = V::splat((characters.len() / 2) as f64);
        let mut sum = 0;
        for powers in table {
            let mut value = [V::splat(h[0]), V::splat(0.0), V::splat(0.0)];
            for (power, &coefficient) in powers.iter().zip(&h[1..]) {
                for i in 0..3 {
                    value[i] = V::from_integers(&power[i]).mul_add(V::splat(coefficient), value[i]);
                }
            }
            let mut index = modulo.reduce(value[2]);
            index = index.mul_add(V::splat(p), modulo.reduce(value[1]));
            index = index.mul_add(V::splat(p), modulo.reduce(value[0]));
            for index in (index + index_of_zero).to_integers() {
                sum += i64::from(characters[index as usize]);
            }
        }
        sum
    }
}

/// F_q for q = p^degree, by a table of the powers of a generator t. The degree is 2 or 3.
struct Extension {
    field: PrimeField,
    degree: usize,
    powers: Vec<Coordinates>,
    /// The quadratic character, by [`Extension::index`].
    characters: Vec<i8>,
    /// The logarithm of one element from each orbit of Frobenius outside F_p.
    orbits: Vec<usize>,
    /// The table of all the orbits, for the primes at which every curve needs it.
    whole_table: Option<Vec<Powers>>,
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
            whole_table: None,
        };
        for log in 0..units {
            let index = extension.index(extension.powers[log]);
            extension.characters[index] = if log % 2 == 0 { 1 } else { -1 };
        }
        if field.p() <= ALWAYS {
            extension.whole_table = Some(extension.table(&extension.orbits));
        }
        extension
    }

    /// The number whose digits in base p are the least residues of the coordinates, counted from the lowest.
    fn index(&self, x: Coordinates) -> usize {
        let p = i64::from(self.field.p());
        let [x0, x1, x2] = x.map(|coordinate| self.field.residue(coordinate.into()).balanced());
        ((x2 * p + x1) * p + x0 + (self.characters.len() / 2) as i64) as usize
    }

    /// For the elements with these logarithms.
    fn table(&self, logs: &[usize]) -> Vec<Powers> {
        let mut table = vec![Powers::default(); logs.len().div_ceil(8)];
        for (n, log) in logs.iter().enumerate() {
            for (power, exponent) in table[n / 8].iter_mut().zip(1..) {
                let coordinates = self.powers[log * exponent % self.powers.len()];
                for (lanes, coordinate) in power.iter_mut().zip(coordinates) {
                    lanes[n % 8] = coordinate.into();
                }
            }
        }
        table
    }

    /// Σ χ(h(x)) over the x that are not in F_p. Conjugates give the same term.
    fn character_sum(&self, backend: Backend, curve: &Reduction) -> i64 {
        let sum_over = |table: &[Powers]| sum_over_table(backend, curve, table, &self.characters);
        let with_spare_lanes = match &self.whole_table {
            Some(table) => sum_over(table),
            None => self
                .orbits
                .chunks(ORBITS_PER_TABLE)
                .map(|logs| sum_over(&self.table(logs)))
                .sum(),
        };
        let spare_lanes = self.orbits.len().next_multiple_of(8) - self.orbits.len();
        let at_zero = self.characters[self.index([curve.0[0].value() as u16, 0, 0])];
        self.degree as i64 * (with_spare_lanes - spare_lanes as i64 * i64::from(at_zero))
    }
}

/// The powers of t, modulo the first polynomial for which t generates the units of a field.
fn powers_of_generator(field: PrimeField, degree: usize) -> Vec<Coordinates> {
    let p = field.p() as usize;
    for n in p..p.pow(degree as u32) {
        let t_to_the_degree = [n % p, n / p % p, n / p / p].map(|digit| digit as u16);
        // A quick test: the norm of a generator is not a square.
        let constant = field.of(t_to_the_degree[0].into());
        let norm = if degree == 2 { -constant } else { constant };
        if norm.character() < 0
            && let Some(powers) = powers_if_generator(field, degree, t_to_the_degree)
        {
            return powers;
        }
    }
    unreachable!("the units are cyclic")
}

/// The powers of t, if its order is p^degree − 1.
fn powers_if_generator(
    field: PrimeField,
    degree: usize,
    t_to_the_degree: Coordinates,
) -> Option<Vec<Coordinates>> {
    let units = (field.p() as usize).pow(degree as u32) - 1;
    let mut powers = Vec::new();
    let mut x = ONE;
    loop {
        powers.push(x);
        // Multiply by t.
        let overflow = u64::from(x[degree - 1]);
        x = from_fn(|i| {
            let shifted = if i == 0 || i == degree { 0 } else { x[i - 1] };
            let coordinate = u64::from(shifted) + overflow * u64::from(t_to_the_degree[i]);
            field.reduce(coordinate).value() as u16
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

    fn coefficients(&self, backend: Backend, curve: &Reduction) -> [i64; 3] {
        // s_k = #C(F_(p^k)) − p^k − 1. A unit of F_p is a square in F_p², and keeps its character
        // in F_p³.
        let mut s1 = 0;
        let mut rational_units = 0;
        for character in rational_characters(curve) {
            s1 += character;
            rational_units += character.abs();
        }
        let s2 = self.quadratic.character_sum(backend, curve) + rational_units;
        let s3 = self.cubic.character_sum(backend, curve) + s1;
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
    let field = curve.field();
    if field.p() >= TABLE_OF_SQUARES_BELOW {
        return rational_characters(curve).sum();
    }
    let mut characters = vec![-1i8; field.p() as usize];
    for x in field.elements().take(characters.len() / 2 + 1) {
        characters[(x * x).value() as usize] = i8::from(!x.is_zero());
    }
    // The values of h come from its finite differences, by additions alone.
    let mut differences: [Fp; 9] = from_fn(|x| curve.at(field.of(x as i64)));
    for order in 1..9 {
        for i in (order..9).rev() {
            differences[i] = differences[i] - differences[i - 1];
        }
    }
    let p = field.p() as i32;
    let mut differences = differences.map(|difference| difference.value() as i32);
    let mut sum = i64::from(characters[curve.0[8].value() as usize]);
    for _ in 0..p {
        sum += i64::from(characters[differences[0] as usize]);
        for i in 0..8 {
            let excess = differences[i] + differences[i + 1] - p;
            differences[i] = if excess < 0 { excess + p } else { excess };
        }
    }
    sum
}

/// a1, a2 and a3, for p below [`AFFORDABLE`].
pub fn coefficients(backend: Backend, curve: &Reduction) -> [i64; 3] {
    // Every curve needs the tables for the smallest primes, so those are kept, by p.
    static CACHE: [OnceLock<Extensions>; ALWAYS as usize + 1] = [const { OnceLock::new() }; _];
    let field = curve.field();
    match CACHE.get(field.p() as usize) {
        Some(slot) => slot
            .get_or_init(|| Extensions::new(field))
            .coefficients(backend, curve),
        None => Extensions::new(field).coefficients(backend, curve),
    }
}
