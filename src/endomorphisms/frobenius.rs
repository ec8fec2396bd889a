//! The simple factors of one reduction over the algebraic closure of F_p.
//!
//! Call a power π^m of Frobenius *stable* if no further power merges two of its eigenvalues. By
//! Tate's theorem every endomorphism of the reduction is then defined over F_q, where q = p^m. So
//! the factors of its characteristic polynomial are those of the reduction. They are read from the
//! real cubic, whose roots are the t = α + q/α for the eigenvalues α.

use super::centre::Centre;
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::integer_polynomial::{
    cubic_discriminant, exact_quotient, from_power_sums, integer_roots, power_sums,
};
use crate::arith::linear::{Square, product, reversed_characteristic_polynomial};
use crate::lpoly::{LPolynomial, real_cubic};
use rug::Integer;
use rug::ops::Pow;
use std::array::from_fn;
use std::sync::Arc;

/// The Galois group lies in C₂ × S₄, so the least stable m divides one of 14, 16, 18, 20, 24 and 30.
const LARGEST_EXPONENT: u32 = 30;
/// Twice their least common multiple. This power is stable, and its only real eigenvalue is +√q.
const STABLE_EXPONENT: u32 = 10_080;
/// That power is taken modulo this prime. Eigenvalues that differ there do differ, so any odd prime
/// is sound. With a small one, more primes p would be passed over.
const MODULUS: u32 = 2_147_483_647;

/// An irreducible factor of the real cubic of a stable power.
pub struct SimpleFactor {
    /// Monic. Its degree is the dimension.
    pub real_polynomial: Vec<Integer>,
    /// Q(t), unless that is Q.
    pub real_field: Option<Arc<Centre>>,
    /// Q(α), unless α is real and the factor is supersingular.
    pub field: Option<Arc<Centre>>,
}

impl SimpleFactor {
    fn new(real_polynomial: Vec<Integer>, q: &Integer) -> Self {
        Self {
            real_field: Centre::real(&real_polynomial).map(Arc::new),
            field: Centre::of_weil_number(&real_polynomial, q).map(Arc::new),
            real_polynomial,
        }
    }

    pub fn dimension(&self) -> usize {
        self.real_polynomial.len() - 1
    }
}

/// The factors, each as often as it occurs. None if the prime says nothing, as when it is supersingular.
pub fn simple_factors(polynomial: &LPolynomial) -> Option<Vec<SimpleFactor>> {
    let residues = ModularFrobenius::new(polynomial);
    let fewest = residues.distinct_eigenvalues(STABLE_EXPONENT);
    if fewest == 1 {
        return None;
    }
    let m = (1..=LARGEST_EXPONENT).find(|&m| residues.distinct_eigenvalues(m) == fewest)?;

    // A stable power has at least `fewest` eigenvalues. So one that has exactly so many is stable.
    let q = Integer::from(polynomial.p()).pow(m);
    let cubic = real_cubic_of_power(polynomial, m as usize, &q);
    if distinct_eigenvalues(&cubic, &q) != fewest {
        return None;
    }

    let mut factors = Vec::new();
    let mut rest = cubic.to_vec();
    for root in integer_roots(&cubic) {
        let linear = vec![-root, Integer::from(1)];
        while let Some(quotient) = exact_quotient(&rest, &linear) {
            factors.push(SimpleFactor::new(linear.clone(), &q));
            rest = quotient;
        }
    }
    if rest.len() > 1 {
        factors.push(SimpleFactor::new(rest, &q));
    }
    Some(factors)
}

/// The power sums of the t follow from those of the α: t² = α² + ᾱ² + 2q, and t³ = α³ + ᾱ³ + 3qt.
fn real_cubic_of_power(polynomial: &LPolynomial, m: usize, q: &Integer) -> [Integer; 4] {
    let [a1, a2, a3] = polynomial.coefficients().map(i128::from);
    let p = i128::from(polynomial.p());
    let characteristic = [p * p * p, p * p * a1, p * a2, a3, a2, a1, 1].map(Integer::from);
    let s = power_sums(&characteristic, 3 * m + 1);
    let sums = [
        Integer::from(3),
        s[m].clone(),
        q.clone() * 6 + &s[2 * m],
        q.clone() * 3 * &s[m] + &s[3 * m],
    ];
    let cubic = from_power_sums(&sums);
    from_fn(|i| cubic[i].clone())
}

/// Each distinct t gives two eigenvalues, but t = ±2√q gives one.
fn distinct_eigenvalues(cubic: &[Integer; 4], q: &Integer) -> usize {
    let [c, b, a, _] = cubic;
    // The cubic at ±2√q is even ± 2√q · odd.
    let even: Integer = q.clone() * 4 * a + c;
    let odd: Integer = q.clone() * 4 + b;
    EigenvalueTests {
        has_double_root: cubic_discriminant(cubic) == 0,
        has_double_turning_point: a.clone().square() == b.clone() * 3,
        has_real_eigenvalue: even.clone().square() == odd.clone().square() * q * 4,
        has_two_real_eigenvalues: even == 0 && odd == 0,
    }
    .count()
}

struct EigenvalueTests {
    has_double_root: bool,
    has_double_turning_point: bool,
    has_real_eigenvalue: bool,
    has_two_real_eigenvalues: bool,
}

impl EigenvalueTests {
    fn count(self) -> usize {
        let distinct_roots = match (self.has_double_root, self.has_double_turning_point) {
            (false, _) => 3,
            (true, false) => 2,
            (true, true) => 1,
        };
        let real =
            usize::from(self.has_real_eigenvalue) + usize::from(self.has_two_real_eigenvalues);
        2 * distinct_roots - real
    }
}

/// π + p/π modulo [`MODULUS`], as the companion matrix of the real cubic.
struct ModularFrobenius {
    t: Square<Fp, 3>,
    p: Fp,
}

/// a·b − scale·c
fn product_minus(
    a: &Square<Fp, 3>,
    b: &Square<Fp, 3>,
    scale: Fp,
    c: &Square<Fp, 3>,
) -> Square<Fp, 3> {
    let ab = product(a, b);
    from_fn(|i| from_fn(|j| ab[i][j] - scale * c[i][j]))
}

impl ModularFrobenius {
    fn new(polynomial: &LPolynomial) -> Self {
        let field = PrimeField::new(MODULUS);
        let cubic = real_cubic(polynomial.p(), polynomial.coefficients());
        let [a, b, c] = cubic.map(|coefficient| coefficient as i64);
        let companion = [[0, 1, 0], [0, 0, 1], [-c, -b, -a]];
        Self {
            t: companion.map(|row| row.map(|entry| field.of(entry))),
            p: field.of(polynomial.p().into()),
        }
    }

    /// V_m = π^m + (p/π)^m, by the ladder V_2k = V_k² − 2p^k and V_(2k+1) = V_k V_(k+1) − p^k V_1.
    fn lucas(&self, m: u32) -> Square<Fp, 3> {
        let two = from_fn(|i| from_fn(|j| self.p.constant(if i == j { 2 } else { 0 })));
        let mut v_k = two;
        let mut v_next = self.t;
        let mut p_k = self.p.constant(1);
        for bit in (0..=m.ilog2()).rev() {
            let middle = product_minus(&v_k, &v_next, p_k, &self.t);
            if m >> bit & 1 == 1 {
                v_next = product_minus(&v_next, &v_next, p_k * self.p, &two);
                v_k = middle;
                p_k = p_k * p_k * self.p;
            } else {
                v_k = product_minus(&v_k, &v_k, p_k, &two);
                v_next = middle;
                p_k = p_k * p_k;
            }
        }
        v_k
    }

    /// Of π^m. It is at most the true number. The tests are those of [`distinct_eigenvalues`].
    fn distinct_eigenvalues(&self, m: u32) -> usize {
        let [a, b, c] = reversed_characteristic_polynomial(&self.lucas(m));
        let n = |n: i64| self.p.constant(n);
        let four_q = n(4) * self.p.pow(m.into());
        let even = four_q * a + c;
        let odd = four_q + b;
        let discriminant =
            a * b * (a * b + n(18) * c) - n(4) * (b * b * b + a * a * a * c) - n(27) * c * c;
        EigenvalueTests {
            has_double_root: discriminant.is_zero(),
            has_double_turning_point: a * a == n(3) * b,
            has_real_eigenvalue: even * even == odd * odd * four_q,
            has_two_real_eigenvalues: even.is_zero() && odd.is_zero() && !four_q.is_zero(),
        }
        .count()
    }
}
