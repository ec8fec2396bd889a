//! The half-length method against the definition of W, and its checks against wrong input.

use super::half;
use super::recurrence::{half_length, recurrence};
use super::residues::{by_half_product, half_product};
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::lanes::Backend;
use crate::arith::linear::{self, Square};
use crate::arith::polynomial::Polynomial;
use crate::arith::primes::odd_primes;
use crate::curve::{Curve, Model, Reduction};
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
        let w = half::hasse_witt(&h, &product, |[a, _]| a).unwrap();
        assert_eq!(w, by_definition(&curve));
        not_ordinary += usize::from(linear::inverse(&w).is_none());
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
    for &p in &primes {
        assert!(by_half_product(&model, &product(&right, p)).is_ok());
        // A wrong entry leaves a matrix that belongs to no such recurrence.
        assert!(by_half_product(&model, &product(&wrong, p)).is_err());
    }

    let (d, psi) = model.extension.as_mut().unwrap();
    let is_inert = |&p: &u32| d.jacobi(&p.into()) < 0;
    let inert = primes.into_iter().find(is_inert).unwrap();
    psi[0][0].0[1] += 1;
    assert!(by_half_product(&model, &product(&right, inert)).is_err());
}
