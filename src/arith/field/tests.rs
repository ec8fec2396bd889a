//! The fields against GMP, and against their own laws.

use super::*;
use rug::Integer;

/// Among them the two largest primes below 2^32, and one with 2^30 dividing p − 1.
const PRIMES: [u32; 7] = [
    3,
    5,
    17,
    65_537,
    3_221_225_473,
    4_294_967_279,
    4_294_967_291,
];

#[test]
fn the_prime_field_agrees_with_gmp() {
    let mut rng = fastrand::Rng::with_seed(2);
    for p in PRIMES {
        let field = PrimeField::new(p);
        let modulus = Integer::from(p);
        for trial in 0..500 {
            let x = if trial == 0 {
                field.of(-1)
            } else {
                field.random(&mut rng)
            };
            let y = if trial < 9 {
                field.of(-1)
            } else {
                field.random(&mut rng)
            };
            let a = Integer::from(x.value());
            let b = Integer::from(y.value());
            assert_eq!((x + y).value(), (a.clone() + &b).mod_u(p));
            assert_eq!((x - y).value(), (a.clone() - &b).mod_u(p));
            assert_eq!(
                Fp::dot(&[x; 9], &[y; 9]).value(),
                (a.clone() * &b * 9u32).mod_u(p)
            );
            assert_eq!(x.half() + x.half(), x);
            assert_eq!(x.character(), i64::from(a.jacobi(&modulus)));
            assert_eq!(x.inverse().value(), a.invert(&modulus).unwrap_or_default());
            assert_eq!(
                x.sqrt().map(|root| root * root),
                (x.character() >= 0).then_some(x)
            );
        }
    }
}

#[test]
fn conjugation_is_the_pth_power() {
    let mut rng = fastrand::Rng::with_seed(3);
    for p in PRIMES {
        let field = PrimeField::new(p);
        let x = Fp2::new(field.random(&mut rng), field.of(-1), field.non_square());
        assert_eq!(x.pow(p.into()), x.frobenius());
        assert_eq!(x * x.inverse(), x.constant(1));
    }
}
