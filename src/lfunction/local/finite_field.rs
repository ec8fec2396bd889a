//! Towers of finite fields of any odd characteristic, and polynomials over them.
//!
//! They are slow and general. Each bad prime needs a few dozen operations, in degree at most 8.

use rug::Integer;
use rug::ops::{Pow, RemRounding};
use std::rc::Rc;

/// Coordinates over F_p. In an extension they are those of the coefficients of 1, z, z², …, in turn.
pub type Element = Vec<Integer>;
/// Constant first, with no zero at the end.
pub type Polynomial = Vec<Element>;

#[derive(Debug)]
pub struct FiniteField {
    pub p: Integer,
    /// Over F_p.
    pub degree: usize,
    /// None for F_p.
    extension: Option<Extension>,
}

/// below\[z\]/(modulus)
#[derive(Debug)]
struct Extension {
    below: Rc<FiniteField>,
    modulus: Polynomial,
}

/// A monic irreducible polynomial that divides another more than once.
pub struct RepeatedFactor {
    pub polynomial: Polynomial,
    pub multiplicity: usize,
}

pub fn is_zero(x: &[Integer]) -> bool {
    x.iter().all(Integer::is_zero)
}

pub fn trimmed(mut f: Polynomial) -> Polynomial {
    while f.pop_if(|c| is_zero(c)).is_some() {}
    f
}

impl FiniteField {
    pub fn prime(p: &Integer) -> Rc<Self> {
        Rc::new(Self {
            p: p.clone(),
            degree: 1,
            extension: None,
        })
    }

    /// The field with a root of this monic irreducible polynomial, and that root.
    pub fn with_root(self: &Rc<Self>, modulus: &Polynomial) -> (Rc<Self>, Element) {
        if let [constant, _] = &modulus[..] {
            return (self.clone(), self.negative(constant));
        }
        let field = Self {
            p: self.p.clone(),
            degree: self.degree * (modulus.len() - 1),
            extension: Some(Extension {
                below: self.clone(),
                modulus: modulus.clone(),
            }),
        };
        let root = field.embed([self.of(0), self.of(1)].concat());
        (Rc::new(field), root)
    }

    pub fn of(&self, n: impl Into<Integer>) -> Element {
        self.embed(vec![n.into().rem_euc(&self.p)])
    }

    /// From any lower field of the tower.
    pub fn embed(&self, mut x: Element) -> Element {
        x.resize(self.degree, Integer::new());
        x
    }

    fn size(&self) -> Integer {
        self.p.clone().pow(self.degree as u32)
    }

    pub fn add(&self, x: &Element, y: &Element) -> Element {
        let sum = |(a, b)| Integer::from(a + b) % &self.p;
        x.iter().zip(y).map(sum).collect()
    }

    pub fn negative(&self, x: &Element) -> Element {
        x.iter()
            .map(|a| Integer::from(-a).rem_euc(&self.p))
            .collect()
    }

    pub fn multiply(&self, x: &Element, y: &Element) -> Element {
        let Some(Extension { below, modulus }) = &self.extension else {
            return vec![Integer::from(&x[0] * &y[0]) % &self.p];
        };
        let product = below.product(&below.coefficients_of(x), &below.coefficients_of(y));
        self.embed(below.divide(&product, modulus).1.concat())
    }

    /// An element of this field or the next, as a polynomial over this one.
    pub fn coefficients_of(&self, x: &Element) -> Polynomial {
        trimmed(x.chunks(self.degree).map(<[Integer]>::to_vec).collect())
    }

    /// For an x other than zero. The exponent may be negative.
    pub fn power(&self, x: &Element, exponent: impl Into<Integer>) -> Element {
        let exponent = exponent.into();
        if self.extension.is_none() {
            return vec![
                x[0].clone()
                    .pow_mod(&exponent, &self.p)
                    .expect("x is a unit"),
            ];
        }
        let exponent = exponent.rem_euc(self.size() - 1u32);
        square_and_multiply(self.of(1), x, &exponent, |a, b| self.multiply(a, b))
    }

    /// 1 for a square and −1 for any other x, which is not zero.
    pub fn character(&self, x: &Element) -> i32 {
        if self.power(x, self.size() >> 1u32) == self.of(1) {
            1
        } else {
            -1
        }
    }

    pub fn product(&self, f: &Polynomial, g: &Polynomial) -> Polynomial {
        let mut sums = vec![self.of(0); f.len() + g.len()];
        for (i, a) in f.iter().enumerate() {
            for (j, b) in g.iter().enumerate() {
                sums[i + j] = self.add(&sums[i + j], &self.multiply(a, b));
            }
        }
        trimmed(sums)
    }

    /// The quotient and the remainder, for a monic g.
    pub fn divide(&self, f: &Polynomial, g: &Polynomial) -> (Polynomial, Polynomial) {
        let mut remainder = f.clone();
        let mut quotient = vec![self.of(0); (f.len() + 1).saturating_sub(g.len())];
        for i in (0..quotient.len()).rev() {
            quotient[i] = remainder[i + g.len() - 1].clone();
            let multiplier = self.negative(&quotient[i]);
            for (j, b) in g.iter().enumerate() {
                remainder[i + j] = self.add(&remainder[i + j], &self.multiply(&multiplier, b));
            }
        }
        (quotient, trimmed(remainder))
    }

    fn monic(&self, f: &Polynomial) -> Polynomial {
        match f.last() {
            Some(leading) => self.product(f, &vec![self.power(leading, -1)]),
            None => Vec::new(),
        }
    }

    /// Monic.
    fn gcd(&self, f: &Polynomial, g: &Polynomial) -> Polynomial {
        if g.is_empty() {
            return self.monic(f);
        }
        let g = self.monic(g);
        self.gcd(&g, &self.divide(f, &g).1)
    }

    /// f − x^i
    fn minus_monomial(&self, mut f: Polynomial, i: usize) -> Polynomial {
        f.resize(f.len().max(i + 1), self.of(0));
        f[i] = self.add(&f[i], &self.of(-1));
        trimmed(f)
    }

    fn power_modulo(&self, f: &Polynomial, exponent: &Integer, modulus: &Polynomial) -> Polynomial {
        let multiply = |a: &Polynomial, b: &Polynomial| self.divide(&self.product(a, b), modulus).1;
        square_and_multiply(vec![self.of(1)], f, exponent, multiply)
    }

    /// Divides f by a monic g as often as possible, and says how often.
    fn remove_factor(&self, f: &mut Polynomial, g: &Polynomial) -> usize {
        let mut multiplicity = 0;
        loop {
            let (quotient, remainder) = self.divide(f, g);
            if !remainder.is_empty() {
                return multiplicity;
            }
            *f = quotient;
            multiplicity += 1;
        }
    }

    /// They are the irreducible factors of gcd(f, f′). Those of degree d also divide x^(q^d) − x.
    pub fn repeated_factors(&self, f: &Polynomial) -> Vec<RepeatedFactor> {
        let term = |(i, c): (usize, &Element)| self.multiply(c, &self.of(i));
        let derivative = trimmed(f.iter().enumerate().skip(1).map(term).collect());
        let mut rest = self.gcd(f, &derivative);
        let x = vec![self.of(0), self.of(1)];
        let mut factors = Vec::new();
        let mut degree = 1;
        while rest.len() > 1 {
            let of_this_degree = if rest.len() == degree + 1 {
                rest.clone()
            } else {
                let frobenius = self.power_modulo(&x, &self.size().pow(degree as u32), &rest);
                self.gcd(&rest, &self.minus_monomial(frobenius, 1))
            };
            for polynomial in self.split(of_this_degree, degree, &mut fastrand::Rng::with_seed(0)) {
                self.remove_factor(&mut rest, &polynomial);
                let multiplicity = self.remove_factor(&mut f.clone(), &polynomial);
                factors.push(RepeatedFactor {
                    polynomial,
                    multiplicity,
                });
            }
            degree += 1;
        }
        factors
    }

    /// The irreducible factors of a squarefree f, which all have this degree, by Cantor and Zassenhaus.
    fn split(&self, f: Polynomial, degree: usize, rng: &mut fastrand::Rng) -> Vec<Polynomial> {
        let half_order = self.size().pow(degree as u32) >> 1u32;
        while f.len() > degree + 1 {
            let mut element = |_| {
                (0..self.degree)
                    .map(|_| Integer::from(rng.u64(..)) % &self.p)
                    .collect()
            };
            let random = trimmed((1..f.len()).map(&mut element).collect());
            let character = self.power_modulo(&random, &half_order, &f);
            let factor = self.gcd(&f, &self.minus_monomial(character, 0));
            if (2..f.len()).contains(&factor.len()) {
                let mut factors = self.split(self.divide(&f, &factor).0, degree, rng);
                factors.extend(self.split(factor, degree, rng));
                return factors;
            }
        }
        if f.len() > 1 { vec![f] } else { Vec::new() }
    }
}

fn square_and_multiply<T>(one: T, x: &T, exponent: &Integer, multiply: impl Fn(&T, &T) -> T) -> T {
    let mut power = one;
    for bit in (0..exponent.significant_bits()).rev() {
        power = multiply(&power, &power);
        if exponent.get_bit(bit) {
            power = multiply(&power, x);
        }
    }
    power
}
