//! Which moments and which point densities are kept, and in what order.

use crate::arith::field::Ring;
use std::fmt;
use std::sync::LazyLock;

/// The exponents i, j, k of a1^i a2^j a3^k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Monomial(pub [usize; 3]);

const ORDER: usize = 12;

impl Monomial {
    /// The 56 of even weight up to 12, by weight and then by exponents; then the other powers of a
    /// single coefficient up to the 12th.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Monomial>> = LazyLock::new(|| {
            let exponents = (0..=ORDER)
                .flat_map(|i| (0..=ORDER).flat_map(move |j| (0..=ORDER).map(move |k| [i, j, k])));
            let is_single = |m: &Monomial| m.0.iter().filter(|&&e| e > 0).count() == 1;
            let mut all: Vec<_> = exponents
                .map(Monomial)
                .filter(|m| m.in_simplex() || is_single(m))
                .collect();
            all.sort_by_key(|m| (!m.in_simplex(), m.weight()));
            all
        });
        &ALL
    }

    /// i + 2j + 3k
    pub fn weight(self) -> usize {
        self.0[0] + 2 * self.0[1] + 3 * self.0[2]
    }

    pub(crate) fn in_simplex(self) -> bool {
        self.weight().is_multiple_of(2) && (2..=ORDER).contains(&self.weight())
    }

    /// Its place in [`Self::all`].
    pub fn index(self) -> Option<usize> {
        Self::all().iter().position(|&m| m == self)
    }

    /// `weight` times each monomial at a1, a2, a3.
    #[inline]
    pub(crate) fn values<T: Ring>(a: [T; 3], one: T, weight: T) -> impl Iterator<Item = T> {
        let mut powers = [[weight; ORDER + 1], [one; ORDER + 1], [one; ORDER + 1]];
        for (powers, a) in powers.iter_mut().zip(a) {
            (1..=ORDER).for_each(|e| powers[e] = powers[e - 1] * a);
        }
        Self::all()
            .iter()
            .map(move |&Self([i, j, k])| powers[0][i] * powers[1][j] * powers[2][k])
    }
}

impl fmt::Display for Monomial {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let factor = |(n, &e): (usize, &usize)| {
            if e == 1 {
                format!("a{n}")
            } else {
                format!("a{n}^{e}")
            }
        };
        out.write_str(
            &(1..)
                .zip(&self.0)
                .filter(|(_, e)| **e > 0)
                .map(factor)
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

/// A set on which some normalised coefficients take given values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event(pub [Option<i64>; 3]);

impl Event {
    /// The values at which a2 can have a point mass. For a1 and a3 there is only 0.
    pub(crate) const A2_VALUES: [i64; 5] = [-1, 0, 1, 2, 3];

    /// The 23 events of Fité, Kedlaya and Sutherland, in their order.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Event>> = LazyLock::new(|| {
            let fixed = [
                [1, 0, 0],
                [0, 1, 0],
                [0, 0, 1],
                [1, 1, 0],
                [1, 0, 1],
                [0, 1, 1],
                [1, 1, 1],
            ];
            let events = fixed.into_iter().flat_map(|[a1, a2, a3]| {
                let values = if a2 == 1 {
                    Event::A2_VALUES.map(Some).to_vec()
                } else {
                    vec![None]
                };
                values
                    .into_iter()
                    .map(move |t| Event([(a1 == 1).then_some(0), t, (a3 == 1).then_some(0)]))
            });
            events.collect()
        });
        &ALL
    }

    /// Whether it holds where the coefficients have these exact values, or none of interest.
    pub(crate) fn holds(self, values: [Option<i64>; 3]) -> bool {
        self.0
            .iter()
            .zip(values)
            .all(|(wanted, value)| wanted.is_none() || *wanted == value)
    }
}

impl fmt::Display for Event {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = (1..)
            .zip(self.0)
            .filter_map(|(n, value)| Some(format!("a{n}={}", value?)));
        out.write_str(&parts.collect::<Vec<_>>().join(","))
    }
}
