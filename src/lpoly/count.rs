//! Counting points over F_p, F_p² and F_p³, for the smallest primes.

use crate::arith::field::PrimeField;
use crate::curve::Reduction;
use std::sync::OnceLock;

/// Up to here counting is the fastest way.
pub const ALWAYS: u32 = 23;
/// Below this it is the last resort. From here on the Weil bounds ensure that the rational points
/// generate the Jacobian, so random classes always decide.
pub const AFFORDABLE: u32 = 484;

/// Bits for each coordinate of a packed element. Nine products below 480² fit.
const FIELD_BITS: usize = 21;

/// F_q for q = p^degree, by a table of the powers of a generator.
struct Extension {
    field: PrimeField,
    degree: usize,
    /// Packed coordinates over F_p.
    powers: Vec<u64>,
    /// The quadratic character, by coordinates in base p.
    characters: Vec<i8>,
    /// The logarithms of one element from each full orbit of Frobenius.
    orbits: Vec<usize>,
}

impl Extension {
    fn new(field: PrimeField, degree: usize) -> Self {
        let p = field.p() as usize;
        let order = p.pow(degree as u32) - 1;
        // The powers of t, where t^degree has these coordinates, if t generates the units.
        let powers_with = |top: [u64; 3]| {
            let (mut x, mut powers) = ([1, 0, 0], Vec::new());
            while powers.len() < order && (powers.is_empty() || x != [1, 0, 0]) {
                powers.push(x[0] | x[1] << FIELD_BITS | x[2] << (2 * FIELD_BITS));
                let shifted = |i: usize| if i == 0 || i == degree { 0 } else { x[i - 1] };
                x = std::array::from_fn(|i| {
                    field
                        .reduce(shifted(i) + x[degree - 1] * top[i])
                        .value()
                        .into()
                });
            }
            (powers.len() == order && x == [1, 0, 0]).then_some(powers)
        };
        // The norm of a generator is not a square.
        let norm = |top: &[u64; 3]| {
            field.of(if degree == 2 {
                -(top[0] as i64)
            } else {
                top[0] as i64
            })
        };
        let tops = (p..=order).map(|n| [n % p, n / p % p, n / p / p].map(|c| c as u64));
        let powers = tops
            .filter(|top| norm(top).character() < 0)
            .find_map(powers_with)
            .expect("the units are cyclic");
        let orbits = (0..order)
            .filter(|&i| (1..degree).all(|k| i * p.pow(k as u32) % order > i))
            .collect();
        let mut extension = Self {
            field,
            degree,
            powers,
            characters: vec![0; order + 1],
            orbits,
        };
        for i in 0..order {
            let index = extension.index(extension.powers[i]);
            extension.characters[index] = if i % 2 == 0 { 1 } else { -1 };
        }
        extension
    }

    fn index(&self, packed: u64) -> usize {
        let coordinate = |i: usize| {
            self.field
                .reduce(packed >> (i * FIELD_BITS) & ((1 << FIELD_BITS) - 1))
                .value()
        };
        ((coordinate(2) * self.field.p() + coordinate(1)) * self.field.p() + coordinate(0)) as usize
    }

    /// Σ χ(h(x)) over the x that are not in F_p.
    fn character_sum(&self, curve: &Reduction) -> i64 {
        let character = |&log: &usize| {
            let (mut value, mut exponent) = (0, 0);
            for c in curve.0 {
                value += u64::from(c.value()) * self.powers[exponent];
                exponent = (exponent + log).min((exponent + log).wrapping_sub(self.powers.len()));
            }
            i64::from(self.characters[self.index(value)])
        };
        self.degree as i64 * self.orbits.iter().map(character).sum::<i64>()
    }
}

fn rational_characters(curve: &Reduction) -> impl Iterator<Item = i64> {
    curve
        .field()
        .elements()
        .map(|x| curve.at(x))
        .chain([curve.0[8]])
        .map(|value| value.character())
}

/// a1, in time proportional to p.
pub fn trace(curve: &Reduction) -> i64 {
    rational_characters(curve).sum()
}

/// a1, a2 and a3, for p below [`AFFORDABLE`].
pub fn coefficients(curve: &Reduction) -> [i64; 3] {
    static KEPT: [OnceLock<[Extension; 2]>; ALWAYS as usize + 1] = [const { OnceLock::new() }; _];
    let build = || [2, 3].map(|degree| Extension::new(curve.field(), degree));
    let sums = |extensions: &[Extension; 2]| {
        extensions
            .each_ref()
            .map(|extension| extension.character_sum(curve))
    };
    let [quadratic, cubic] = match KEPT.get(curve.field().p() as usize) {
        Some(kept) => sums(kept.get_or_init(build)),
        None => sums(&build()),
    };
    // s_k = #C(F_(p^k)) − p^k − 1, and Newton's identities.
    let (s1, units) =
        rational_characters(curve).fold((0, 0), |(sum, units), c| (sum + c, units + c * c));
    let (s2, s3) = (quadratic + units, cubic + s1);
    let a2 = (s1 * s1 + s2) / 2;
    [s1, a2, (s3 + s1 * s2 + a2 * s1) / 3]
}
