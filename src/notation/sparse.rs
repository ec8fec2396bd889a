//! Polynomials over Q in x, y, z and w.

use rug::{Integer, Rational};
use std::collections::BTreeMap;

pub const VARIABLES: [char; 4] = ['x', 'y', 'z', 'w'];

/// The index of each variable, in [`VARIABLES`] and in [`Exponents`].
pub const X: usize = 0;
pub const Y: usize = 1;
pub const Z: usize = 2;
pub const W: usize = 3;

/// A monomial, by the exponents of x, y, z and w.
pub type Exponents = [u32; 4];

/// The monomial 1.
const CONSTANT: Exponents = [0; 4];

/// A power of one variable.
pub fn power_of(variable: usize, exponent: u32) -> Exponents {
    let mut exponents = CONSTANT;
    exponents[variable] = exponent;
    exponents
}

/// The monomials of one degree in x, y, z, in lexicographic order: x², xy, xz, y², yz, z².
pub fn monomials(degree: u32) -> impl Iterator<Item = Exponents> {
    let with_power_of_x = move |i: u32| (0..=degree - i).map(move |k| [i, degree - i - k, k, 0]);
    (0..=degree).rev().flat_map(with_power_of_x)
}

/// A polynomial, as the coefficient of each of its monomials. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sparse(BTreeMap<Exponents, Rational>);

impl FromIterator<(Exponents, Rational)> for Sparse {
    fn from_iter<I: IntoIterator<Item = (Exponents, Rational)>>(terms: I) -> Self {
        let mut sum = Self::default();
        for (exponents, c) in terms {
            sum.add_term(exponents, c);
        }
        sum
    }
}

impl Sparse {
    pub fn term(exponents: Exponents, c: Rational) -> Self {
        Self::from_iter([(exponents, c)])
    }

    pub fn constant(c: Rational) -> Self {
        Self::term(CONSTANT, c)
    }

    pub fn variable(index: usize) -> Self {
        Self::term(power_of(index, 1), 1.into())
    }

    /// The polynomial in x with these coefficients, the constant first.
    pub fn in_x<T: Clone + Into<Rational>>(coefficients: &[T]) -> Self {
        (0..)
            .zip(coefficients)
            .map(|(i, c)| (power_of(X, i), c.clone().into()))
            .collect()
    }

    /// The form in x, y, z with these coefficients, in the order of [`monomials`].
    pub fn ternary_form<T: Clone + Into<Rational>>(degree: u32, coefficients: &[T]) -> Self {
        monomials(degree)
            .zip(coefficients)
            .map(|(exponents, c)| (exponents, c.clone().into()))
            .collect()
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

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn coefficient(&self, exponents: Exponents) -> Rational {
        self.0.get(&exponents).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.coefficient(CONSTANT))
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

    pub fn is_in_x_alone(&self) -> bool {
        !self.uses(Y) && !self.uses(Z) && !self.uses(W)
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
        let mut bits = 0;
        for c in self.0.values() {
            bits = bits.max(c.numer().significant_bits());
            bits = bits.max(c.denom().significant_bits());
        }
        bits.into()
    }

    /// The least common denominator.
    pub fn denominator(&self) -> Integer {
        self.0
            .values()
            .fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()))
    }

    /// A coefficient times `scale`, which must be a multiple of the denominator.
    pub fn scaled_coefficient(&self, exponents: Exponents, scale: &Integer) -> Integer {
        match self.0.get(&exponents) {
            Some(c) => Integer::from(scale / c.denom()) * c.numer(),
            None => Integer::new(),
        }
    }

    pub fn plus(mut self, other: Self) -> Self {
        for (exponents, c) in other.0 {
            self.add_term(exponents, c);
        }
        self
    }

    pub fn minus(mut self, other: Self) -> Self {
        for (exponents, c) in other.0 {
            self.add_term(exponents, -c);
        }
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let exponents = std::array::from_fn(|i| left[i] + right[i]);
                product.add_term(exponents, Rational::from(a * b));
            }
        }
        product
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        self.terms()
            .map(|(exponents, c)| (exponents, Rational::from(c * factor)))
            .collect()
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        let mut derivative = Self::default();
        for (mut exponents, c) in self
            .terms()
            .filter(|(exponents, _)| exponents[variable] > 0)
        {
            let coefficient = Rational::from(c * exponents[variable]);
            exponents[variable] -= 1;
            derivative.add_term(exponents, coefficient);
        }
        derivative
    }

    /// Each monomial replaced by its image, as in a substitution.
    pub fn map_monomials(&self, image: impl Fn(Exponents) -> Exponents) -> Self {
        self.terms()
            .map(|(exponents, c)| (image(exponents), c.clone()))
            .collect()
    }

    /// The coefficient of a power of one variable, as a polynomial in the others.
    pub fn coefficient_of_power(&self, variable: usize, exponent: u32) -> Self {
        let mut coefficient = Self::default();
        for (mut exponents, c) in self.terms() {
            if exponents[variable] == exponent {
                exponents[variable] = 0;
                coefficient.add_term(exponents, c.clone());
            }
        }
        coefficient
    }

    /// The usual form, highest terms first, which every computer algebra system reads.
    pub fn to_text(&self, capitals: bool) -> String {
        if capitals {
            self.to_uppercase_text()
        } else {
            self.to_lowercase_text()
        }
    }

    /// In X, Y, Z, W.
    pub fn to_uppercase_text(&self) -> String {
        self.to_lowercase_text().to_ascii_uppercase()
    }

    /// In x, y, z, w.
    pub fn to_lowercase_text(&self) -> String {
        if self.is_zero() {
            return "0".into();
        }
        let mut text = String::new();
        for (exponents, c) in self.terms().rev() {
            if !text.is_empty() {
                text += if c.is_negative() { " - " } else { " + " };
            } else if c.is_negative() {
                text += "-";
            }
            text += &term_text(&c.as_abs(), exponents);
        }
        text
    }
}

/// A term with a positive coefficient, such as `3*x^2*y`.
fn term_text(c: &Rational, exponents: Exponents) -> String {
    let mut factors = Vec::new();
    if *c != 1 || exponents == CONSTANT {
        factors.push(c.to_string());
    }
    for (name, exponent) in VARIABLES.iter().zip(exponents) {
        match exponent {
            0 => {}
            1 => factors.push(name.to_string()),
            _ => factors.push(format!("{name}^{exponent}")),
        }
    }
    factors.join("*")
}
