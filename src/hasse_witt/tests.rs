//! The half-length method against the definition of W, and its checks against wrong input.

use super::congruence::Congruence;
use super::half;
use super::recurrence::{half_length, recurrence};
use super::residues::{at_primes, at_split_prime, by_half_products, embedded, half_product};
use super::side_by_side::{Inert, Split, at_inert_primes, at_split_primes};
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::lanes::Backend;
use crate::arith::linear::{self, Square};
use crate::arith::polynomial::Polynomial;
use crate::arith::primes::odd_primes;
use crate::curve::{Curve, Model, Reduction};
use crate::error::Error;
use crate::forest::{self, Recurrence};
use std::array::from_fn;

/// The entry in row i and column j, from 1, is the coefficient of x^(ip − j) in h^((p−1)/2).
fn by_definition(curve: &Reduction) -> Square<Fp, 3> {
    let p = curve.field().p();
    let mut power = Polynomial::constant(curve.field().of(1));
    for _ in 0..p / 2 {
        power = &power * &curve.polynomial();
    }
    [1, 2, 3].map(|i| [1, 2, 3].map(|j| power.at(i * p as usize - j)))
}

#[test]
fn the_half_product_gives_the_coefficients_of_the_power_of_h() {
    let mut rng = fastrand::Rng::with_seed(13);
    let mut not_ordinary = 0;
    let mut cases = Vec::new();
    for p in [11, 13, 17, 31, 101].repeat(100) {
        let field = PrimeField::new(p);
        let degree = rng.usize(7..=8);
        let h = from_fn(|i| {
            if i > degree {
                field.of(0)
            } else {
                field.random(&mut rng)
            }
        });
        let curve = Reduction(h);
        if !curve.is_smooth() || h[0].is_zero() {
            continue;
        }
        let product = half_product(Backend::default(), &h);
        let w = half::hasse_witt(&h, &embedded(&product, |[a, _]| a)).unwrap();
        assert_eq!(w, by_definition(&curve));
        not_ordinary += usize::from(linear::inverse(&w).is_none());
        cases.push((
            curve,
            Congruence::Residues(linear::reversed_characteristic_polynomial(&w)),
        ));
    }
    // In lanes, those of one degree mostly go together, and those of both never do.
    let mixed = cases.clone();
    cases.sort_by_key(|(curve, _)| curve.0[8].is_zero());
    cases.extend(mixed);
    let (curves, expected): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    for backend in Backend::available() {
        assert_eq!(at_primes(backend, &curves).unwrap(), expected);
    }
    assert!(
        not_ordinary > 5,
        "curves that are not ordinary must be among the cases"
    );
}

#[test]
fn the_checks_catch_a_wrong_product_and_a_wrong_descent() {
    let curve =
        Curve::from_conic("X^4 + X*Y^3 + 3*Y^4 - Y*Z^3 + 2*Z^4", "X^2 + Y^2 + Z^2").unwrap();
    let mut model = Model::of(&curve);
    let right = recurrence(&model.h, model.d());
    let mut wrong = right.clone();
    wrong.last_column[2].constant.0[0] += 1;
    let product = |recurrence: &Recurrence, p| {
        forest::words::directly(Backend::default(), recurrence, p, half_length(p))
    };
    let primes = odd_primes(1000..1100);
    let with_wrong_at = |model: &Model, spoiled: u32| {
        let at = |&p: &u32| product(if p == spoiled { &wrong } else { &right }, p);
        let products: Vec<_> = primes.iter().map(at).collect();
        by_half_products(Backend::default(), model, &products)
    };
    assert!(with_wrong_at(&model, 0).is_ok());
    for &spoiled in &primes {
        // A wrong entry leaves a matrix that belongs to no such recurrence, whatever its lane.
        assert!(
            matches!(with_wrong_at(&model, spoiled), Err(Error::Check { p, .. }) if p == spoiled)
        );
    }

    let (_, psi) = model.extension.as_mut().unwrap();
    psi[0][0].0[1] += 1;
    assert!(with_wrong_at(&model, 0).is_err());
}

/// Were the lanes always to give up, every result would still be right.
#[test]
fn the_lanes_agree_with_single_primes() {
    let mut rng = fastrand::Rng::with_seed(21);
    let primes = odd_primes(20_000..20_100);
    let curves: [Reduction; 8] = from_fn(|lane| {
        let field = PrimeField::new(primes[lane]);
        Reduction(from_fn(|_| field.random(&mut rng)))
    });
    let products = curves.map(|curve| half_product(Backend::default(), &curve.0));
    let split: [Split; 8] = from_fn(|lane| Split {
        product: &products[lane],
        h: curves[lane].0,
        root: products[lane].field.of(0),
    });
    // The same curves, as if they were defined only over F_p², with B = √d.
    let inert: [Inert; 8] = from_fn(|lane| {
        let field = products[lane].field;
        Inert {
            product: &products[lane],
            h: curves[lane].0.map(|c| [c, field.of(0)]),
            b: from_fn(|i| from_fn(|j| [field.of(0), field.of((i == j).into())])),
            d: field.non_square(),
        }
    });
    let expected = split.each_ref().map(|prime| at_split_prime(prime).unwrap());
    for backend in Backend::available() {
        assert_eq!(at_split_primes(backend, &split.each_ref()), Some(expected));
        let found = at_inert_primes(backend, &inert.each_ref()).unwrap();
        assert_eq!(
            found.map(|cartier| cartier.residues),
            expected.map(|cartier| cartier.residues)
        );
    }
}
