use super::*;
use crate::arith::field::PrimeField;
use crate::arith::polynomial::Polynomial;
use crate::curve::Curve;

#[test]
fn the_half_product_gives_the_coefficients_of_the_power_of_h() {
    let (mut rng, mut singular) = (fastrand::Rng::with_seed(13), 0);
    for p in [11, 13, 17, 31, 101].repeat(100) {
        let field = PrimeField::new(p);
        let degree = rng.usize(7..=8);
        let curve = Reduction(from_fn(|i| {
            if i > degree {
                field.of(0)
            } else {
                field.random(&mut rng)
            }
        }));
        if !curve.is_smooth() || curve.0[0].is_zero() {
            continue;
        }
        let power = (0..p / 2).fold(Polynomial::constant(field.of(1)), |power, _| {
            &power * &curve.polynomial()
        });
        let expected: Square<Fp, 3> =
            from_fn(|i| from_fn(|j| power.at((i + 1) * p as usize - j - 1)));
        let recurrence = recurrence(&curve.0.map(|c| Quadratic::rational(c.value())), None);
        let product = forest::directly(Backend::default(), &recurrence, p, half_length(p));
        assert_eq!(
            half::hasse_witt(&curve.0, &product, |[a, _]| a).unwrap(),
            expected
        );
        singular += usize::from(linear::inverse(&expected).is_none());
    }
    assert!(
        singular > 5,
        "curves that are not ordinary must be among the cases"
    );
}

#[test]
fn the_checks_catch_a_wrong_product_and_a_wrong_descent() {
    let curve =
        Curve::from_conic("X^4 + X*Y^3 + 3*Y^4 - Y*Z^3 + 2*Z^4", "X^2 + Y^2 + Z^2").unwrap();
    let mut model = Model::of(&curve);
    let recurrence = recurrence(&model.h, model.d());
    let mut altered = recurrence.clone();
    altered.last_row[2].constant.0[0] += 1;
    let product = |p, steps| forest::directly(Backend::default(), &recurrence, p, steps);
    let primes = crate::arith::primes::odd_primes(1000..1100);
    for &p in &primes {
        assert!(by_half_product(&model, &product(p, half_length(p))).is_ok());
        // Any error in the arithmetic leaves a matrix that belongs to no such recurrence.
        let wrong = forest::directly(Backend::default(), &altered, p, half_length(p));
        assert!(by_half_product(&model, &wrong).is_err());
    }
    let (d, psi) = model.extension.as_mut().unwrap();
    let inert = primes
        .into_iter()
        .find(|&p| d.jacobi(&p.into()) < 0)
        .unwrap();
    psi[0][0].0[1] += 1;
    assert!(by_half_product(&model, &product(inert, half_length(inert))).is_err());
}
