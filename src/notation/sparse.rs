//! Polynomials over Q in x, y, z and w.

use rug::{Integer, Rational};
use std::collections::BTreeMap;
use std::fmt::Write;

pub const VARIABLES: [char; 4] = ['x', 'y', 'z', 'w'];

pub type Exponents = [u32; 4];

/// The monomials of one degree in x, y, z, in lexicographic order: x², xy, xz, y², yz, z².
pub fn monomials(degree: u32) -> impl Iterator<Item = Exponents> {
    let with_power_of_x = move |i: u32| (0..=degree - i).map(move |k| [i, degree - i - k, k, 0]);
    (0..=degree).rev().flat_map(with_power_of_x)
}

/// No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sparse(BTreeMap<Exponents, Rational>);

impl FromIterator<(Exponents, Rational)> for Sparse {
    fn from_iter<I: IntoIterator<Item = (Exponents, Rational)>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms
            .into_iter()
            .for_each(|(exponents, c)| sum.add_term(exponents, c));
        sum
    }
}

impl Sparse {
    pub fn constant(c: Rational) -> Self {
        Self::from_iter([([0; 4], c)])
    }

    pub fn variable(index: usize) -> Self {
        Self::from_iter([(std::array::from_fn(|i| u32::from(i == index)), 1.into())])
    }

    fn add_term(&mut self, exponents: Exponents, c: Rational) {
        let sum = match self.0.remove(&exponents) {
            Some(old) => old + c,
            None => c,
        };
        if sum != 0 {
            self.0.insert(exponents, sum);
        }
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (Exponents, &Rational)> {
        self.0.iter().map(|(&exponents, c)| (exponents, c))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn coefficient(&self, exponents: Exponents) -> Rational {
        self.0.get(&exponents).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.coefficient([0; 4]))
    }

    /// The total degree, and 0 for zero.
    pub fn degree(&self) -> u32 {
        self.0
            .keys()
            .map(|exponents| exponents.iter().sum())
            .max()
            .unwrap_or(0)
    }

    pub fn degree_in(&self, variable: usize) -> u32 {
        self.0
            .keys()
            .map(|exponents| exponents[variable])
            .max()
            .unwrap_or(0)
    }

    pub fn uses(&self, variable: usize) -> bool {
        self.degree_in(variable) > 0
    }

    pub fn is_homogeneous(&self) -> bool {
        let degree = self.degree();
        self.0
            .keys()
            .all(|exponents| exponents.iter().sum::<u32>() == degree)
    }

    pub fn is_integral(&self) -> bool {
        self.0.values().all(Rational::is_integer)
    }

    /// The size of the largest numerator or denominator.
    pub fn bits(&self) -> u64 {
        let sizes = self.0.values().map(|c| {
            c.numer()
                .significant_bits()
                .max(c.denom().significant_bits())
        });
        sizes.max().unwrap_or(0).into()
    }

    /// The least common denominator.
    pub fn denominator(&self) -> Integer {
        self.0
            .values()
            .fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()))
    }

    /// A coefficient times `scale`, which must be a multiple of the denominator.
    pub fn scaled_coefficient(&self, exponents: Exponents, scale: &Integer) -> Integer {
        self.0.get(&exponents).map_or_else(Integer::new, |c| {
            Integer::from(scale / c.denom()) * c.numer()
        })
    }

    pub fn plus(mut self, other: Self, subtract: bool) -> Self {
        other
            .0
            .into_iter()
            .for_each(|(exponents, c)| self.add_term(exponents, if subtract { -c } else { c }));
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let times_term = |(e, a): (Exponents, &'_ Rational)| {
            let term = |(f, b): (Exponents, &Rational)| {
                (std::array::from_fn(|i| e[i] + f[i]), Rational::from(a * b))
            };
            other.terms().map(term).collect::<Vec<_>>()
        };
        self.terms().flat_map(times_term).collect()
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        self.terms()
            .map(|(exponents, c)| (exponents, Rational::from(c * factor)))
            .collect()
    }

    /// The terms that `change` keeps, with the exponents it gives them.
    pub fn rearranged(&self, change: impl Fn(Exponents) -> Option<Exponents>) -> Self {
        self.terms()
            .filter_map(|(exponents, c)| Some((change(exponents)?, c.clone())))
            .collect()
    }

    /// The usual form, highest terms first, which every computer algebra system reads.
    pub fn to_text(&self, capitals: bool) -> String {
        let mut text = String::new();
        for (exponents, c) in self.terms().rev() {
            text += match (text.is_empty(), c.is_negative()) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            let mut separator = "";
            if *c.as_abs() != 1 || exponents == [0; 4] {
                text += &c.as_abs().to_string();
                separator = "*";
            }
            for (name, exponent) in VARIABLES
                .iter()
                .zip(exponents)
                .filter(|&(_, exponent)| exponent > 0)
            {
                text += std::mem::replace(&mut separator, "*");
                text.push(if capitals {
                    name.to_ascii_uppercase()
                } else {
                    *name
                });
                if exponent > 1 {
                    write!(text, "^{exponent}").expect("strings take any text");
                }
            }
        }
        if text.is_empty() { "0".into() } else { text }
    }
}
