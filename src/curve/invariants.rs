//! The point of a curve in the moduli space, by the invariants of Shioda, "On the graded ring of
//! invariants of binary octavics".
//!
//! Two curves are isomorphic over Q̄ just when their J₂, …, J₁₀ agree in weighted projective space.
//! That point is rational, even where h is over Z[√d].

use super::definition::Curve;
use crate::arith::quadratic::Quadratic;
use num_integer::{Integer as _, binomial};
use rug::{Assign, Integer, Rational};
use std::sync::OnceLock;

/// A binary form, by the coefficients of x^i z^(degree − i).
type Form = Vec<Quadratic>;

/// One more than the largest degree of a form.
const SIZE: usize = 9;

/// n(n − 1)⋯(n − k + 1)
fn falling(n: usize, k: usize) -> i64 {
    (0..k).map(|i| n as i64 - i as i64).product()
}

/// A term of a transvectant: `weight` times the coefficients i of f and j of g.
struct Term {
    i: usize,
    j: usize,
    weight: i64,
}

/// (f, g)_k = Σ (−1)^r C(k, r) · ∂^k f/∂x^(k−r)∂z^r · ∂^k g/∂x^r∂z^(k−r), divided by k!, for forms of
/// degrees m and n. The usual normalising factor is left out, as it is the same for every curve.
fn terms(m: usize, n: usize, k: usize) -> &'static [Term] {
    static KNOWN: [OnceLock<Vec<Term>>; SIZE.pow(3)] = [const { OnceLock::new() }; _];
    KNOWN[(m * SIZE + n) * SIZE + k].get_or_init(|| {
        let mut terms = Vec::new();
        for i in 0..=m {
            for j in 0..=n {
                let summand = |r: usize| {
                    let of_f = falling(i, k - r) * falling(m - i, r);
                    let of_g = falling(j, r) * falling(n - j, k - r);
                    (-1i64).pow(r as u32) * binomial(k, r) as i64 * of_f * of_g
                };
                let weight = (0..=k).map(summand).sum::<i64>() / falling(k, k);
                terms.extend((weight != 0).then_some(Term { i, j, weight }));
            }
        }
        terms
    })
}

/// Arithmetic in Z[√d].
struct Ring<'a> {
    d: &'a Integer,
}

impl Ring<'_> {
    fn transvectant(&self, f: &[Quadratic], g: &[Quadratic], k: usize) -> Form {
        let m = f.len() - 1;
        let n = g.len() - 1;
        let mut result = vec![Quadratic::default(); m + n + 1 - 2 * k];
        // One buffer serves all terms, since allocating would take most of the time.
        let mut weighted = Quadratic::default();
        for &Term { i, j, weight } in terms(m, n, k) {
            for (part, of_f) in weighted.0.iter_mut().zip(&f[i].0) {
                part.assign(of_f * weight);
            }
            result[i + j - k].add_product(&weighted, &g[j], self.d);
        }
        result
    }

    /// J₂, …, J₁₀. The letters for the covariants are Shioda's.
    fn shioda(&self, f: &[Quadratic]) -> [Quadratic; 9] {
        let g = self.transvectant(f, f, 4);
        let k = self.transvectant(f, f, 6);
        let h = self.transvectant(&k, &k, 2);
        let m = self.transvectant(f, &k, 4);
        let n = self.transvectant(f, &h, 4);
        let p = self.transvectant(&g, &k, 4);
        let q = self.transvectant(&g, &h, 4);
        let pairs: [[&[Quadratic]; 2]; 9] = [
            [f, f],
            [f, &g],
            [&k, &k],
            [&m, &k],
            [&k, &h],
            [&m, &h],
            [&p, &h],
            [&n, &h],
            [&q, &h],
        ];
        pairs.map(|[a, b]| self.transvectant(a, b, a.len() - 1).remove(0))
    }

    /// Π J^exponent, for a product of weight 0.
    fn absolute_invariant(&self, invariants: &[Quadratic; 9], exponents: [i64; 9]) -> Rational {
        let mut numerator = Quadratic::rational(1);
        let mut denominator = Quadratic::rational(1);
        for (invariant, exponent) in invariants.iter().zip(exponents) {
            let product = if exponent > 0 {
                &mut numerator
            } else {
                &mut denominator
            };
            for _ in 0..exponent.abs() {
                let so_far = std::mem::take(product);
                product.add_product(&so_far, invariant, self.d);
            }
        }
        // The quotient is rational, so either pair of parts gives it.
        let part = usize::from(denominator.0[0] == 0);
        Rational::from((&numerator.0[part], &denominator.0[part]))
    }
}

/// The weight of the invariant at this position.
fn weight(position: usize) -> i64 {
    position as i64 + 2
}

impl Curve {
    /// Nine rational numbers that are equal for two curves just when those are isomorphic over Q̄.
    ///
    /// Let λ be a product of the nonzero Shioda invariants whose weight w is the gcd of their weights.
    /// The numbers are the J_i / λ^(i/w).
    pub fn moduli(&self) -> [Rational; 9] {
        let (h, d) = self.shape.octic_over_k();
        let ring = Ring { d: &d };
        let invariants = ring.shioda(&h);

        let mut lambda = [0; 9];
        let mut w = 0;
        for i in (0..9).filter(|&i| !invariants[i].is_zero()) {
            if w == 0 || weight(i) % w != 0 {
                let bezout = w.extended_gcd(&weight(i));
                lambda = lambda.map(|exponent| exponent * bezout.x);
                lambda[i] = bezout.y;
                w = bezout.gcd;
            }
        }
        std::array::from_fn(|i| {
            if invariants[i].is_zero() {
                return Rational::new();
            }
            let mut exponents = lambda.map(|exponent| -exponent * (weight(i) / w));
            exponents[i] += 1;
            ring.absolute_invariant(&invariants, exponents)
        })
    }
}
