//! Whether a polynomial is irreducible over Q, by Zassenhaus's method.
//!
//! The fields that matter here are Galois with groups far from cyclic, like that of x⁴ + 1. Their
//! polynomials factor modulo every prime, so the factors have to be lifted and recombined.
//! See von zur Gathen and Gerhard, *Modern Computer Algebra*, section 15.6.
//!
//! A polynomial over Z is the list of its coefficients, constant first.

use super::factorisation::DistinctDegrees;
use super::field::{FieldElement, PrimeField};
use super::integer_polynomial;
use super::polynomial::Polynomial;
use super::primes::odd_primes;
use rug::Integer;
use rug::ops::{Pow, RemRounding};

/// Recombination takes 2^this steps at worst. At most 32, as a subset is a `u32`.
const MOST_FACTORS: usize = 24;

/// The primes start here. Each step of Hensel lifting then gains 20 bits.
const LEAST_PRIME: u64 = 1 << 20;

/// Lengthens the range of primes. Near [`LEAST_PRIME`] about one number in 14 is prime, so this
/// adds some 70, well above [`PRIMES_COMPARED`].
const RANGE_MARGIN: u64 = 1000;

/// Of this many primes, the one with fewest factors is used. It is a choice of effort: any positive
/// number gives true answers.
const PRIMES_COMPARED: usize = 16;

fn leading(f: &[Integer]) -> &Integer {
    &f[f.len() - 1]
}

/// The sum of the sizes of the coefficients.
fn one_norm(f: &[Integer]) -> Integer {
    f.iter().map(|c| c.clone().abs()).sum()
}

/// f modulo p.
pub fn reduce(f: &[Integer], field: PrimeField) -> Polynomial {
    Polynomial::new(field, f.iter().map(|c| field.of_big(c)))
}

/// The polynomial over Z with coefficients in 0..p that reduces to g.
fn lift(g: &Polynomial) -> Vec<Integer> {
    (0..=g.degree())
        .map(|i| g.at(i as usize).value().into())
        .collect()
}

/// The residue of x between −m/2 and m/2.
fn balanced(x: Integer, m: &Integer) -> Integer {
    let x = x.rem_euc(m);
    if Integer::from(&x * 2) > *m { x - m } else { x }
}

/// lead · Π factors, with coefficients between −m/2 and m/2.
fn product<'a>(
    lead: &Integer,
    factors: impl Iterator<Item = &'a Vec<Integer>>,
    m: &Integer,
) -> Vec<Integer> {
    let mut product = vec![lead.clone()];
    for factor in factors {
        let sums = integer_polynomial::product(&product, factor);
        product = sums.into_iter().map(|c| balanced(c, m)).collect();
    }
    product
}

/// The monic factors of f modulo a power of p.
struct LiftedFactors<'a> {
    f: &'a [Integer],
    factors: Vec<Vec<Integer>>,
    modulus: Integer,
}

impl<'a> LiftedFactors<'a> {
    /// Linear Hensel lifting of the factors modulo p. By Mignotte's bound, the final modulus exceeds
    /// twice the product of the 1-norms of any g and h over Z with gh = lead · f.
    fn new(f: &'a [Integer], factors_mod_p: &[Polynomial], field: PrimeField) -> Self {
        let lead = leading(f);
        let mignotte_bound = (one_norm(f) * lead) << f.len();

        // For each factor g, the inverse of f/g modulo g.
        let f_mod_p = reduce(f, field);
        let mut inverses = Vec::new();
        for g in factors_mod_p {
            let (cofactor, _) = f_mod_p.divide(g);
            let [_, inverse, _] = cofactor.extended_gcd(g);
            inverses.push(inverse);
        }

        let mut factors: Vec<_> = factors_mod_p.iter().map(lift).collect();
        let mut modulus = Integer::from(field.p());
        while modulus <= mignotte_bound {
            let next_modulus = Integer::from(&modulus * field.p());
            let approximation = product(lead, factors.iter(), &next_modulus);
            let differences = f.iter().zip(approximation).map(|(c, x)| c - x);
            let error: Vec<Integer> = differences.map(|c| c / &modulus).collect();
            let error = reduce(&error, field);
            // The partial fractions of error/f share the error out among the factors.
            for (k, factor) in factors.iter_mut().enumerate() {
                let correction = (&error * &inverses[k]).modulo(&factors_mod_p[k]);
                for (i, c) in factor.iter_mut().enumerate() {
                    *c += &modulus * correction.at(i).value();
                }
            }
            modulus = next_modulus;
        }
        Self {
            f,
            factors,
            modulus,
        }
    }

    /// lead times the factors whose bits are set in `subset`.
    fn product_of(&self, subset: u32) -> Vec<Integer> {
        let indices = (0..self.factors.len()).filter(|i| subset >> i & 1 == 1);
        product(
            leading(self.f),
            indices.map(|i| &self.factors[i]),
            &self.modulus,
        )
    }

    /// Whether a subset makes a factor over Z. `constant` is the constant term of its product.
    fn is_true_factor(&self, subset: u32, constant: &Integer) -> bool {
        // This quick test rules out nearly every subset.
        if !Integer::from(leading(self.f) * &self.f[0]).is_divisible(constant) {
            return false;
        }
        // If the product of the two is this small, it equals lead · f and is not just congruent.
        let factor = self.product_of(subset);
        let cofactor = self.product_of(!subset);
        one_norm(&factor) * one_norm(&cofactor) * 2 < self.modulus
    }

    /// Whether `subset`, with one or more of the factors from `next` on, makes a factor over Z.
    /// `constant` is the constant term of the product of `subset`.
    fn recombines(&self, subset: u32, next: usize, constant: &Integer) -> bool {
        // The last factor is never chosen, so the factor found is proper.
        for i in next..self.factors.len() - 1 {
            let subset = subset | 1 << i;
            let constant = Integer::from(constant * &self.factors[i][0]);
            let constant = balanced(constant, &self.modulus);
            if self.is_true_factor(subset, &constant) || self.recombines(subset, i + 1, &constant) {
                return true;
            }
        }
        false
    }
}

/// f modulo p, if it keeps its degree and is squarefree.
fn factor_modulo(f: &[Integer], p: u32) -> Option<DistinctDegrees> {
    let field = PrimeField::new(p);
    let reduction = reduce(f, field).monic();
    if field.of_big(leading(f)).is_zero() || !reduction.is_squarefree() {
        return None;
    }
    Some(DistinctDegrees::of(reduction, field))
}

/// The reduction with fewest factors among the first few. None if f has a repeated factor.
fn best_reduction(f: &[Integer]) -> Option<DistinctDegrees> {
    // The resultant of f and f′ has at most this many bits, by Hadamard's inequality. The primes
    // of a range multiply to about e^length, so they cannot all divide it unless it is zero.
    let row_bound = one_norm(f) * f.len();
    let resultant_bits = u64::from(row_bound.pow(2).significant_bits()) * f.len() as u64;
    let end = LEAST_PRIME + 2 * resultant_bits + RANGE_MARGIN;
    odd_primes(LEAST_PRIME..end)
        .into_iter()
        .filter_map(|p| factor_modulo(f, p))
        .take(PRIMES_COMPARED)
        .min_by_key(DistinctDegrees::factor_count)
}

/// For a primitive f of positive degree, constant first, with a positive leading coefficient.
/// None if there would be too many factors to recombine.
pub fn is_irreducible(f: &[Integer]) -> Option<bool> {
    let degree = f.len() - 1;
    if degree == 1 {
        return Some(true);
    }
    if f[0] == 0 {
        return Some(false);
    }
    let Some(reduction) = best_reduction(f) else {
        return Some(false);
    };
    if reduction.factor_count() == 1 {
        return Some(true);
    }
    if reduction.factor_count() > MOST_FACTORS {
        return None;
    }
    let field = reduction.field;
    let factors = reduction.into_factors(&mut fastrand::Rng::with_seed(0));
    let lifted = LiftedFactors::new(f, &factors, field);
    let empty_subset = 0;
    Some(!lifted.recombines(empty_subset, 0, leading(f)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decide(coefficients: &[i64]) -> Option<bool> {
        let f: Vec<Integer> = coefficients.iter().map(|&c| c.into()).collect();
        is_irreducible(&f)
    }

    #[test]
    fn factors_modulo_every_prime_need_not_be_factors_over_q() {
        assert_eq!(decide(&[1, 0, 0, 0, 1]), Some(true));
        // The minimal polynomial of √2 + √3 + √5.
        assert_eq!(decide(&[576, 0, -960, 0, 352, 0, -40, 0, 1]), Some(true));
    }

    #[test]
    fn true_factors_are_found() {
        // (x⁴ + 1)(x⁴ − 10x² + 1)
        assert_eq!(decide(&[1, 0, -10, 0, 2, 0, -10, 0, 1]), Some(false));
        // (2x² + 1000003)(3x² − 999999937), whose factors take several steps to lift.
        assert_eq!(
            decide(&[-1_000_003 * 999_999_937, 0, 3_000_009 - 1_999_999_874, 0, 6]),
            Some(false)
        );
        // (x² + 1)², and x(x + 1).
        assert_eq!(decide(&[1, 0, 2, 0, 1]), Some(false));
        assert_eq!(decide(&[0, 1, 1]), Some(false));
    }
}
