//! The characters of order 2, 3 and 4 that are trivial on some primes, each as a field.
//!
//! By Kummer theory such a field is a root of a product of numbers above the ramified primes. The
//! residue symbol of the product at a prime is linear in the exponents. So the products that are
//! residues at all the given primes are the kernel of a matrix over F₂ or F₃.

use crate::arith::field::{FieldElement, Fp, Fp2, PrimeField};
use crate::arith::small_fields::{CyclicQuartics, cornacchia, small_cubic};
use rug::Integer;
use std::iter::once;

/// Exponents, one for each generator.
type Exponents = Vec<u8>;

/// A basis of the vectors over F_`order` that every row kills.
fn kernel(order: u8, length: usize, rows: impl Iterator<Item = Vec<u8>>) -> Vec<Exponents> {
    let unit_vector = |i: usize| (0..length).map(|j| u8::from(i == j)).collect();
    let mut basis: Vec<Exponents> = (0..length).map(unit_vector).collect();
    for row in rows {
        let image = |v: &Exponents| {
            v.iter()
                .zip(&row)
                .fold(0, |sum, (a, b)| (sum + a * b) % order)
        };
        let Some(position) = basis.iter().position(|v| image(v) != 0) else {
            continue;
        };
        let pivot = basis.remove(position);
        for v in &mut basis {
            while image(v) != 0 {
                for (entry, step) in v.iter_mut().zip(&pivot) {
                    *entry = (*entry + step) % order;
                }
            }
        }
    }
    basis
}

/// 0 for a square and 1 for a non-square. None for zero.
fn quadratic_symbol(x: Fp) -> Option<u8> {
    let character = x.character();
    (character != 0).then_some(u8::from(character < 0))
}

fn quadratic_symbols(generators: &[Integer], field: PrimeField) -> Option<Vec<u8>> {
    generators
        .iter()
        .map(|g| quadratic_symbol(field.of_big(g)))
        .collect()
}

fn product(generators: &[Integer], exponents: &[u8]) -> Integer {
    let factors = generators.iter().zip(exponents);
    factors.filter(|(_, e)| **e == 1).map(|(g, _)| g).product()
}

/// The search for fields that are ramified only at some numbers, and in which some primes split.
pub struct Characters<'a> {
    /// −1, and the primes that may ramify. A number that would not factor stands for a prime.
    pub generators: &'a [Integer],
    pub split_primes: &'a [PrimeField],
}

impl Characters<'_> {
    /// Independent squarefree d, whose products give all the fields Q(√d).
    pub fn quadratic(&self) -> Vec<Integer> {
        let symbols = |&field: &PrimeField| quadratic_symbols(self.generators, field);
        let rows = self.split_primes.iter().filter_map(symbols);
        let basis = kernel(2, self.generators.len(), rows);
        basis
            .iter()
            .map(|exponents| product(self.generators, exponents))
            .collect()
    }

    /// A cyclic quartic field that contains Q(√d), which is one of the quadratic fields.
    pub fn cyclic_quartic(&self, d: &Integer) -> Option<Vec<Integer>> {
        // Such a field is that of the square root of a(d + b√d). The last exponent is that of d + b√d.
        let family = CyclicQuartics::over(d)?;
        let symbols = |&field: &PrimeField| {
            let d = field.of_big(d);
            let radicand = d + field.of_big(&family.b) * d.sqrt()?;
            let mut row = quadratic_symbols(self.generators, field)?;
            row.push(quadratic_symbol(radicand)?);
            Some(row)
        };
        let last = self.generators.len();
        let basis = kernel(2, last + 1, self.split_primes.iter().filter_map(symbols));
        let exponents = basis.iter().find(|exponents| exponents[last] == 1)?;
        Some(family.polynomial(&product(self.generators, exponents)))
    }

    /// Independent cyclic cubic fields, whose compositum contains all the others.
    pub fn cyclic_cubics(&self) -> Vec<Vec<Integer>> {
        let is_split =
            |q: &&Integer| q.mod_u(3) == 1 && q.is_probably_prime(1) != rug::integer::IsPrime::No;
        let above_primes = self
            .generators
            .iter()
            .filter(is_split)
            .filter_map(|q| cornacchia(3, q));
        // 1 + √−3 is twice a unit. It gives the field of conductor 9.
        let unit = [Integer::from(1), Integer::from(1)];
        let generators: Vec<Eisenstein> = once(unit)
            .chain(above_primes)
            .map(|[x, y]| Eisenstein { x, y })
            .collect();

        let symbols =
            |&field: &PrimeField| generators.iter().map(|g| g.cubic_symbol(field)).collect();
        let basis = kernel(
            3,
            generators.len(),
            self.split_primes.iter().filter_map(symbols),
        );
        let field_of = |exponents: &Exponents| {
            let mut alpha = Eisenstein {
                x: 1.into(),
                y: 0.into(),
            };
            for (generator, &exponent) in generators.iter().zip(exponents) {
                for _ in 0..exponent {
                    alpha = alpha.times(generator);
                }
            }
            alpha.cubic_field()
        };
        basis.iter().map(field_of).collect()
    }
}

/// α = x + y√−3. The cube root of α/ᾱ gives an abelian field of degree 6 over Q.
struct Eisenstein {
    x: Integer,
    y: Integer,
}

impl Eisenstein {
    fn times(&self, other: &Self) -> Self {
        Self {
            x: self.x.clone() * &other.x - self.y.clone() * &other.y * 3,
            y: self.x.clone() * &other.y + self.y.clone() * &other.x,
        }
    }

    /// The k with (α/ᾱ)^(n/3) = ω^k, where n = p ∓ 1 is the number of elements of norm 1 in F_p[√−3].
    /// None if p divides 3 or α.
    fn cubic_symbol(&self, field: PrimeField) -> Option<u8> {
        let element = |x: Fp, y: Fp| Fp2::new(x, y, field.of(-3));
        let alpha = element(field.of_big(&self.x), field.of_big(&self.y));
        if field.p() == 3 || alpha.norm().is_zero() {
            return None;
        }
        let quotient = alpha * alpha * element(alpha.norm().inverse(), field.of(0));
        let root = quotient.pow((u64::from(field.p()) + 1) / 3);
        let omega = element(field.of(-1).half(), field.of(1).half());
        (0..3).find(|&k| omega.pow(k.into()) == root)
    }

    /// Its cubic subfield, from x³ − 3N(α)x − N(α)Tr(α).
    fn cubic_field(&self) -> Vec<Integer> {
        let norm: Integer = self.x.clone().square() + self.y.clone().square() * 3;
        let constant = norm.clone() * &self.x * -2;
        small_cubic(&[constant, norm * -3, 0.into(), 1.into()])
    }
}
