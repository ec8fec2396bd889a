//! Euler factors at 2 and at the bad primes: which polynomials can be one, and reading the user's.

use crate::arith::integer_polynomial::product;
use crate::error::{Error, Result};
use crate::lpoly::{LPolynomial, is_prime};
use crate::notation::Formula;
use crate::wording::quoted;
use rug::Integer;
use std::str::FromStr;
use std::sync::LazyLock;

pub const DEGREE: usize = 6;

/// Those of T to T⁶.
pub type Coefficients = [i64; DEGREE];

/// The cyclotomic polynomials of degree at most 6, scaled to the constant term 1.
const CYCLOTOMIC: [&[i64]; 13] = [
    &[1, -1],
    &[1, 1],
    &[1, 1, 1],
    &[1, 0, 1],
    &[1, -1, 1],
    &[1, 1, 1, 1, 1],
    &[1, 0, 0, 0, 1],
    &[1, -1, 1, -1, 1],
    &[1, 0, -1, 0, 1],
    &[1, 1, 1, 1, 1, 1, 1],
    &[1, 0, 0, 1, 0, 0, 1],
    &[1, -1, 1, -1, 1, -1, 1],
    &[1, 0, 0, -1, 0, 0, 1],
];

/// An Euler factor L_p(T) given by the user, written `p:1 + T + 2T^2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EulerFactor {
    pub(super) p: u32,
    /// Constant first.
    pub(super) polynomial: Vec<Integer>,
}

impl FromStr for EulerFactor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |cause: &str| Error::input(format!("Euler factor {}: {cause}", quoted(text)));
        let (p, polynomial) = text
            .split_once([':', '='])
            .ok_or_else(|| refuse("write it as 2:1+T+2T^2"))?;
        let p = p.trim().parse().ok().filter(|&p| is_prime(p));
        let p = p.ok_or_else(|| refuse("it must start with a prime below 2^32"))?;

        let formula = Formula::parse(&polynomial.replace(['T', 't'], "x"), &[]);
        let polynomial = formula.and_then(|formula| formula.difference(&[], DEGREE as u32));
        let polynomial = polynomial.map_err(|error| refuse(&error.to_string()))?;
        if (1..4).any(|v| polynomial.uses(v))
            || !polynomial.is_integral()
            || polynomial.coefficient([0; 4]) != 1
        {
            return Err(refuse(
                "it must be a polynomial in T over Z with constant term 1",
            ));
        }
        let coefficient = |i: u32| polynomial.coefficient([i, 0, 0, 0]).into_numer_denom().0;
        let polynomial: Vec<Integer> = (0..=polynomial.degree()).map(coefficient).collect();
        if !has_possible_roots(p, polynomial.clone()) {
            return Err(refuse(&format!(
                "it breaks the Weil bound: each inverse root must be a root of unity or have the absolute value √{p}"
            )));
        }
        Ok(Self { p, polynomial })
    }
}

/// The exact test. The factor of a Jacobian is that of a torus, whose inverse roots are roots of
/// unity, times that of an abelian variety over F_p, whose inverse roots have the absolute value √p.
fn has_possible_roots(p: u32, mut factor: Vec<Integer>) -> bool {
    let real_pair = [1, 0, -i64::from(p)];
    for divisor in CYCLOTOMIC.into_iter().chain([&real_pair[..]]) {
        while let Some(quotient) = exact_quotient(&factor, &integers(divisor)) {
            factor = quotient;
        }
    }
    // Factors 1 + pT² bring what is left to degree 6, where the test for L-polynomials applies.
    while factor.len() <= DEGREE {
        factor.extend([Integer::new(), Integer::new()]);
        for i in (2..factor.len()).rev() {
            let term = Integer::from(&factor[i - 2] * p);
            factor[i] += term;
        }
    }
    let times_power = |i: usize, power: u32| Integer::from(Integer::u_pow_u(p, power)) * &factor[i];
    let is_symmetric = factor.len() == DEGREE + 1
        && (0..3).all(|i| factor[DEGREE - i] == times_power(i, 3 - i as u32));
    match [1, 2, 3].map(|i| factor[i].to_i64()) {
        [Some(a1), Some(a2), Some(a3)] => {
            is_symmetric && LPolynomial::unchecked(p, [a1, a2, a3]).is_weil()
        }
        _ => false,
    }
}

/// None unless it divides exactly. Both start with the constant term, which for the divisor is 1.
pub fn exact_quotient(dividend: &[Integer], divisor: &[Integer]) -> Option<Vec<Integer>> {
    let length = dividend.len().checked_sub(divisor.len())? + 1;
    let mut rest = dividend.to_vec();
    for i in 0..length {
        for (j, c) in divisor.iter().enumerate().skip(1) {
            let term = Integer::from(&rest[i] * c);
            rest[i + j] -= term;
        }
    }
    let remainder = rest.split_off(length);
    remainder.iter().all(Integer::is_zero).then_some(rest)
}

fn integers(coefficients: &[i64]) -> Vec<Integer> {
    coefficients.iter().copied().map(Integer::from).collect()
}

/// A coefficient too large for 64 bits belongs to a power of p beyond 2^32, which no series reaches.
pub fn truncated(polynomial: &[Integer]) -> Coefficients {
    std::array::from_fn(|i| polynomial.get(i + 1).map_or(0, Integer::to_i64_wrapping))
}

pub fn degree(factor: &Coefficients) -> usize {
    factor
        .iter()
        .rposition(|&c| c != 0)
        .map_or(0, |last| last + 1)
}

/// With its constant term.
pub fn whole(factor: &Coefficients) -> Vec<Integer> {
    integers(&[&[1], &factor[..degree(factor)]].concat())
}

pub fn is_proper_factor(divisor: &Coefficients, factor: &Coefficients) -> bool {
    divisor != factor && exact_quotient(&whole(factor), &whole(divisor)).is_some()
}

/// Such as `1 - T + 2T^2`.
pub fn polynomial_text(polynomial: &[Integer]) -> String {
    let mut text = String::from("1");
    for (i, c) in polynomial
        .iter()
        .enumerate()
        .skip(1)
        .filter(|(_, c)| **c != 0)
    {
        let sign = if *c < 0 { '-' } else { '+' };
        let size = if *c.as_abs() == 1 {
            String::new()
        } else {
            c.as_abs().to_string()
        };
        let power = if i == 1 {
            String::new()
        } else {
            format!("^{i}")
        };
        text += &format!(" {sign} {size}T{power}");
    }
    text
}

/// The factor of an abelian variety over F₂ times that of a torus.
pub struct Shape {
    pub factor: Coefficients,
    pub toric_rank: usize,
}

/// Every factor that an abelian threefold can have at 2.
pub fn possible_at_two() -> &'static [Shape] {
    static ALL: LazyLock<Vec<Shape>> = LazyLock::new(|| {
        let mut shapes = Vec::new();
        for dimension in 0..=DEGREE / 2 {
            let tori = toric_factors(DEGREE / 2 - dimension, &CYCLOTOMIC);
            for abelian in abelian_factors(dimension) {
                let shape = |toric: &Vec<Integer>| Shape {
                    factor: truncated(&product(&abelian, toric)),
                    toric_rank: toric.len() - 1,
                };
                shapes.extend(tori.iter().map(shape));
            }
        }
        shapes
    });
    &ALL
}

/// The products of these polynomials that have at most this degree.
fn toric_factors(degree: usize, cyclotomic: &[&[i64]]) -> Vec<Vec<Integer>> {
    let mut factors = vec![integers(&[1])];
    for (i, first) in cyclotomic.iter().enumerate() {
        if let Some(rest) = degree.checked_sub(first.len() - 1) {
            let others = toric_factors(rest, &cyclotomic[i..]);
            factors.extend(others.iter().map(|other| product(&integers(first), other)));
        }
    }
    factors
}

/// The Weil polynomials over F₂. Those of a lower dimension are found as multiples by 1 + 2T².
fn abelian_factors(dimension: usize) -> Vec<Vec<Integer>> {
    if dimension < DEGREE / 2 {
        let higher = abelian_factors(dimension + 1);
        return higher
            .iter()
            .filter_map(|factor| exact_quotient(factor, &integers(&[1, 0, 2])))
            .collect();
    }
    let mut factors = Vec::new();
    // |a1| ≤ 6√2, −2 ≤ a2 ≤ 30 and |a3| ≤ 40√2.
    for a1 in -8..=8 {
        for a2 in -2..=30 {
            let all = (-56..=56).map(|a3| LPolynomial::unchecked(2, [a1, a2, a3]));
            factors.extend(
                all.filter(LPolynomial::is_weil)
                    .map(|l| l.all_coefficients().map(Integer::from).to_vec()),
            );
        }
    }
    factors
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The LMFDB has these numbers of isogeny classes over F₂.
    #[test]
    fn there_are_as_many_weil_polynomials_as_isogeny_classes() {
        assert_eq!(
            [0, 1, 2, 3].map(|dimension| abelian_factors(dimension).len()),
            [1, 5, 35, 215]
        );
    }
}
