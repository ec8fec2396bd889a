//! Whether a polynomial is irreducible over Q, by Zassenhaus's method.
//!
//! The fields that matter here are Galois with groups far from cyclic, like that of x⁴ + 1. Their
//! polynomials factor modulo every prime, so the factors have to be lifted and recombined.

use super::field::{FieldElement, PrimeField};
use super::polynomial::Polynomial;
use super::primes::odd_primes;
use rug::Integer;
use rug::ops::{Pow, RemRounding};

/// Recombination takes 2^this steps at worst.
const MOST_FACTORS: usize = 24;

fn modulo(f: &[Integer], field: PrimeField) -> Polynomial {
    Polynomial::new(field, f.iter().map(|c| field.of_big(c)))
}

/// The product of the irreducible factors of each degree, for a monic squarefree f.
fn by_degree(mut f: Polynomial, field: PrimeField) -> Vec<(i32, Polynomial)> {
    let (x, mut found) = (Polynomial::variable(field), Vec::new());
    let mut power = x.clone();
    for degree in 1.. {
        if 2 * degree > f.degree() {
            break;
        }
        power = f.power_of(&power, field.p().into());
        found.push((degree, f.gcd(&(&power - &x))));
        f = f.divide(&found[found.len() - 1].1).0;
    }
    found.push((f.degree(), f));
    found.retain(|(_, part)| part.degree() > 0);
    found
}

/// Cantor and Zassenhaus's splitting of a product of factors of one degree.
fn split(
    f: Polynomial,
    degree: i32,
    field: PrimeField,
    rng: &mut fastrand::Rng,
) -> Vec<Polynomial> {
    while f.degree() > degree {
        let random = Polynomial::new(field, (0..f.degree()).map(|_| field.random(rng)));
        let norm = (1..degree).fold(random.clone(), |norm, _| {
            (&f.power_of(&norm, field.p().into()) * &random).modulo(&f)
        });
        let factor = f.gcd(
            &(&f.power_of(&norm, (field.p() / 2).into()) - &Polynomial::constant(field.of(1))),
        );
        if (1..f.degree()).contains(&factor.degree()) {
            return [f.divide(&factor).0, factor]
                .into_iter()
                .flat_map(|part| split(part, degree, field, rng))
                .collect();
        }
    }
    vec![f]
}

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
    factors.fold(vec![lead.clone()], |a, b| {
        let mut product = vec![Integer::new(); a.len() + b.len() - 1];
        a.iter().enumerate().for_each(|(i, a)| {
            product[i..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, b)| *sum += a * b)
        });
        product.into_iter().map(|c| balanced(c, m)).collect()
    })
}

/// The monic factors of f modulo a power m of p.
struct Lifted<'a> {
    f: &'a [Integer],
    factors: Vec<Vec<Integer>>,
    m: Integer,
}

impl<'a> Lifted<'a> {
    /// Hensel lifting, until m exceeds twice any coefficient of a product of two scaled factors.
    fn new(f: &'a [Integer], factors: &[Polynomial], field: PrimeField) -> Self {
        let (lead, reduced) = (&f[f.len() - 1], modulo(f, field));
        let mignotte = (f.iter().map(|c| c.clone().abs()).sum::<Integer>() * lead) << f.len();
        let inverses: Vec<_> = factors
            .iter()
            .map(|g| reduced.divide(g).0.extended_gcd(g)[1].clone())
            .collect();
        let start = |g: &Polynomial| {
            (0..=g.degree())
                .map(|i| g.at(i as usize).value().into())
                .collect()
        };
        let mut lifted = Self {
            f,
            factors: factors.iter().map(start).collect(),
            m: field.p().into(),
        };
        while lifted.m <= mignotte {
            let next = Integer::from(&lifted.m * field.p());
            let error = product(lead, lifted.factors.iter(), &next)
                .into_iter()
                .zip(f)
                .map(|(x, c)| (c - x) / &lifted.m);
            let error = modulo(&error.collect::<Vec<_>>(), field);
            for ((big, g), inverse) in lifted.factors.iter_mut().zip(factors).zip(&inverses) {
                let step = (&error * inverse).modulo(g);
                big.iter_mut()
                    .enumerate()
                    .for_each(|(i, c)| *c += &lifted.m * step.at(i).value());
            }
            lifted.m = next;
        }
        lifted
    }

    /// Whether the factors in `chosen`, with some from `next` on, make a factor over Z.
    /// `constant` is the constant term of lead times those chosen.
    fn recombines(&self, chosen: u32, next: usize, constant: &Integer) -> bool {
        let lead = &self.f[self.f.len() - 1];
        // The last factor is never chosen, so the factor found is proper.
        (next..self.factors.len() - 1).any(|i| {
            let (chosen, constant) = (
                chosen | 1 << i,
                balanced(Integer::from(constant * &self.factors[i][0]), &self.m),
            );
            let half = |inside: u32| {
                product(
                    lead,
                    self.factors
                        .iter()
                        .enumerate()
                        .filter(|(j, _)| chosen >> j & 1 == inside)
                        .map(|(_, g)| g),
                    &self.m,
                )
            };
            let size = |g: Vec<Integer>| g.into_iter().map(Integer::abs).sum::<Integer>();
            // If the product of the halves is this small, it equals lead·f and is not just congruent.
            let divides = Integer::from(lead * &self.f[0]).is_divisible(&constant)
                && size(half(0)) * size(half(1)) * 2 < self.m;
            divides || self.recombines(chosen, i + 1, &constant)
        })
    }
}

/// For a primitive f of positive degree, constant first, with a positive leading coefficient.
/// None if there would be too many factors to recombine.
pub fn is_irreducible(f: &[Integer]) -> Option<bool> {
    if f.len() == 2 || f[0] == 0 {
        return Some(f.len() == 2);
    }
    // A nonzero resultant of f and f′ is below this, so it cannot have all these primes as factors.
    let resultant_bits = (f.iter().map(|c| c.clone().abs()).sum::<Integer>() * f.len())
        .pow(2)
        .significant_bits() as u64
        * f.len() as u64;
    let fields = odd_primes(1 << 20..(1 << 20) + 2 * resultant_bits + 1000)
        .into_iter()
        .map(PrimeField::new);
    let reductions = fields.map(|field| (field, modulo(f, field).monic()));
    let usable = reductions
        .filter(|(field, g)| !field.of_big(&f[f.len() - 1]).is_zero() && g.is_squarefree());
    let count = |parts: &[(i32, Polynomial)]| {
        parts
            .iter()
            .map(|(degree, part)| (part.degree() / degree) as usize)
            .sum::<usize>()
    };
    let Some((field, parts)) = usable
        .take(16)
        .map(|(field, g)| (field, by_degree(g, field)))
        .min_by_key(|(_, parts)| count(parts))
    else {
        return Some(false);
    };
    if count(&parts) == 1 || count(&parts) > MOST_FACTORS {
        return (count(&parts) == 1).then_some(true);
    }
    let mut rng = fastrand::Rng::with_seed(0);
    let factors: Vec<_> = parts
        .into_iter()
        .flat_map(|(degree, part)| split(part, degree, field, &mut rng))
        .collect();
    Some(!Lifted::new(f, &factors, field).recombines(0, 0, &f[f.len() - 1]))
}
