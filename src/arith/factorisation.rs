//! Factoring a monic squarefree polynomial over F_p, by the method of Cantor and Zassenhaus.
//!
//! See von zur Gathen and Gerhard, *Modern Computer Algebra*, sections 14.2 and 14.3.

use super::field::PrimeField;
use super::polynomial::Polynomial;
use fastrand::Rng;

/// The product of all the irreducible factors of one degree.
struct EqualDegreePart {
    factor_degree: i32,
    product: Polynomial,
}

/// A distinct-degree factorisation. It tells the number of factors before they are found.
pub struct DistinctDegrees {
    pub field: PrimeField,
    parts: Vec<EqualDegreePart>,
}

impl DistinctDegrees {
    /// Once the factors of degree below d are gone, those of degree d make up gcd(f, x^(p^d) − x).
    pub fn of(mut f: Polynomial, field: PrimeField) -> Self {
        let x = Polynomial::variable(field);
        let mut frobenius_power = x.clone();
        let mut parts = Vec::new();
        let mut factor_degree = 1;
        while 2 * factor_degree <= f.degree() {
            frobenius_power = f.power_of(&frobenius_power, field.p().into());
            let product = f.gcd(&(&frobenius_power - &x));
            (f, _) = f.divide(&product);
            parts.push(EqualDegreePart {
                factor_degree,
                product,
            });
            factor_degree += 1;
        }
        // What is left is too small to have two factors.
        parts.push(EqualDegreePart {
            factor_degree: f.degree(),
            product: f,
        });
        parts.retain(|part| part.product.degree() > 0);
        Self { field, parts }
    }

    pub fn factor_count(&self) -> usize {
        self.parts
            .iter()
            .map(|part| (part.product.degree() / part.factor_degree) as usize)
            .sum()
    }

    /// The monic irreducible factors.
    pub fn into_factors(self, rng: &mut Rng) -> Vec<Polynomial> {
        let mut factors = Vec::new();
        for part in self.parts {
            factors.extend(split(part.product, part.factor_degree, self.field, rng));
        }
        factors
    }
}

/// The irreducible factors of f, all of which have this degree.
///
/// Modulo each factor, the norm of a random polynomial lies in F_p, and is a square half the time.
/// A gcd collects the factors at which it is.
fn split(f: Polynomial, degree: i32, field: PrimeField, rng: &mut Rng) -> Vec<Polynomial> {
    let p = u64::from(field.p());
    let one = Polynomial::constant(field.of(1));
    while f.degree() > degree {
        let random = Polynomial::new(field, (0..f.degree()).map(|_| field.random(rng)));
        // random^(1 + p + … + p^(degree − 1))
        let mut norm = random.clone();
        for _ in 1..degree {
            norm = (&f.power_of(&norm, p) * &random).modulo(&f);
        }
        let character = f.power_of(&norm, (p - 1) / 2);
        let factor = f.gcd(&(&character - &one));
        if (1..f.degree()).contains(&factor.degree()) {
            let (cofactor, _) = f.divide(&factor);
            let mut factors = split(cofactor, degree, field, rng);
            factors.extend(split(factor, degree, field, rng));
            return factors;
        }
    }
    vec![f]
}
