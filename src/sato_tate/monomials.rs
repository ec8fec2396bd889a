//! Which moments and which point densities are kept, and in what order.

use crate::arith::field::Ring;
use crate::error::{Error, Result};
use crate::wording::quoted;
use std::fmt;
use std::sync::LazyLock;

/// The exponents i, j, k of a1^i a2^j a3^k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Monomial(pub [usize; 3]);

/// The largest weight in the simplex, and the largest power of a single coefficient. The published
/// tables of Fité, Kedlaya and Sutherland go this far. The grids in `exact` depend on it.
const MAX_DEGREE: usize = 12;

static MONOMIALS: LazyLock<Vec<Monomial>> = LazyLock::new(|| {
    let mut all = Vec::new();
    for i in 0..=MAX_DEGREE {
        for j in 0..=MAX_DEGREE {
            all.extend((0..=MAX_DEGREE).map(|k| Monomial([i, j, k])));
        }
    }
    all.retain(|monomial| monomial.in_simplex() || monomial.is_pure_power());
    all.sort_by_key(|monomial| (!monomial.in_simplex(), monomial.weight()));
    all
});

impl Monomial {
    /// The 56 of even weight up to 12, by weight and then by exponents; then the other powers of a
    /// single coefficient up to the 12th.
    pub fn all() -> &'static [Self] {
        &MONOMIALS
    }

    /// i + 2j + 3k
    pub fn weight(self) -> usize {
        let [i, j, k] = self.0;
        i + 2 * j + 3 * k
    }

    /// Whether it is one of the first 56. Moments of odd weight vanish, as every group contains −1.
    pub(crate) fn in_simplex(self) -> bool {
        self.weight().is_multiple_of(2) && (2..=MAX_DEGREE).contains(&self.weight())
    }

    fn is_pure_power(self) -> bool {
        self.0.iter().filter(|&&exponent| exponent > 0).count() == 1
    }

    pub(super) fn squared(self) -> Self {
        Self(self.0.map(|exponent| 2 * exponent))
    }

    /// Its place in [`Self::all`].
    pub fn index(self) -> Option<usize> {
        Self::all().iter().position(|&m| m == self)
    }

    /// `weight` times each monomial at a1, a2, a3.
    #[inline]
    pub(crate) fn values<T: Ring>(a: [T; 3], one: T, weight: T) -> impl Iterator<Item = T> {
        // The weight rides on the powers of a1, which saves a product for each monomial.
        let a1_powers = geometric_sequence(weight, a[0]);
        let a2_powers = geometric_sequence(one, a[1]);
        let a3_powers = geometric_sequence(one, a[2]);
        Self::all()
            .iter()
            .map(move |&Self([i, j, k])| a1_powers[i] * a2_powers[j] * a3_powers[k])
    }
}

#[inline]
fn geometric_sequence<T: Ring>(first: T, ratio: T) -> [T; MAX_DEGREE + 1] {
    let mut terms = [first; MAX_DEGREE + 1];
    for n in 1..=MAX_DEGREE {
        terms[n] = terms[n - 1] * ratio;
    }
    terms
}

/// Reads `a1^2`, `a1^2*a2` or `a1^2 a2`. It must be among [`Monomial::all`].
impl std::str::FromStr for Monomial {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = |text: &str| text.replace([' ', '*', '_', '{', '}'], "");
        let found = Self::all()
            .iter()
            .find(|monomial| plain(&monomial.to_string()) == plain(text));
        found.copied().ok_or_else(|| {
            Error::input(format!(
                "there is no moment {}: write a1^4 or a1^2*a2, of even weight up to 12, or a power of one coefficient",
                quoted(text)
            ))
        })
    }
}

impl fmt::Display for Monomial {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut factors = Vec::new();
        for (n, exponent) in (1..).zip(self.0) {
            match exponent {
                0 => {}
                1 => factors.push(format!("a{n}")),
                _ => factors.push(format!("a{n}^{exponent}")),
            }
        }
        out.write_str(&factors.join(" "))
    }
}

/// For the normalised a1, a2 and a3: its value, if that is one at which a point mass can be.
pub type ExactValues = [Option<i64>; 3];

/// A set on which some normalised coefficients take given values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event(pub [Option<i64>; 3]);

static EVENTS: LazyLock<Vec<Event>> = LazyLock::new(|| {
    let zero = Some(0);
    let for_each_a2 = |a1, a3| Event::A2_VALUES.map(|a2| Event([a1, Some(a2), a3]));
    let mut all = Vec::new();
    all.push(Event([zero, None, None]));
    all.extend(for_each_a2(None, None));
    all.push(Event([None, None, zero]));
    all.extend(for_each_a2(zero, None));
    all.push(Event([zero, None, zero]));
    all.extend(for_each_a2(None, zero));
    all.extend(for_each_a2(zero, zero));
    all
});

impl Event {
    /// The values at which a2 can have a point mass. For a1 and a3 there is only 0.
    pub(crate) const A2_VALUES: [i64; 5] = [-1, 0, 1, 2, 3];

    /// The 23 events of Fité, Kedlaya and Sutherland, in their order.
    pub fn all() -> &'static [Self] {
        &EVENTS
    }

    /// Whether it holds where the coefficients have these exact values, or none of interest.
    pub(crate) fn holds(self, values: ExactValues) -> bool {
        self.0
            .iter()
            .zip(values)
            .all(|(wanted, value)| wanted.is_none() || *wanted == value)
    }
}

impl fmt::Display for Event {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut conditions = Vec::new();
        for (n, value) in (1..).zip(self.0) {
            if let Some(value) = value {
                conditions.push(format!("a{n}={value}"));
            }
        }
        out.write_str(&conditions.join(","))
    }
}
