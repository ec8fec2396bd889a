//! Euler factors that the user supplies, at 2 and at the bad primes.

use super::polynomial::{LPolynomial, is_prime};
use crate::error::{Error, Result};
use crate::notation::Formula;
use crate::wording::quoted;
use rug::Integer;
use std::str::FromStr;

const DEGREE: usize = 6;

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
    /// The coefficients of T to T⁶.
    pub(super) coefficients: [i64; DEGREE],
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
        if !has_possible_roots(p, (0..=polynomial.degree()).map(coefficient).collect()) {
            return Err(refuse(&format!(
                "it breaks the Weil bound: each inverse root must be a root of unity or have the absolute value √{p}"
            )));
        }
        // A coefficient too large for 64 bits belongs to a power of p beyond 2^32, which no series reaches.
        let coefficients = std::array::from_fn(|i| coefficient(i as u32 + 1).to_i64_wrapping());
        Ok(Self { p, coefficients })
    }
}

/// The exact test. The factor of a Jacobian is that of a torus, whose inverse roots are roots of
/// unity, times that of an abelian variety over F_p, whose inverse roots have the absolute value √p.
fn has_possible_roots(p: u32, mut factor: Vec<Integer>) -> bool {
    let real_pair = [1, 0, -i64::from(p)];
    for divisor in CYCLOTOMIC.into_iter().chain([&real_pair[..]]) {
        while let Some(quotient) = exact_quotient(&factor, divisor) {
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
fn exact_quotient(dividend: &[Integer], divisor: &[i64]) -> Option<Vec<Integer>> {
    let length = dividend.len().checked_sub(divisor.len())? + 1;
    let mut rest = dividend.to_vec();
    for i in 0..length {
        for (j, &c) in divisor.iter().enumerate().skip(1) {
            let term = Integer::from(&rest[i] * c);
            rest[i + j] -= term;
        }
    }
    let remainder = rest.split_off(length);
    remainder.iter().all(Integer::is_zero).then_some(rest)
}
