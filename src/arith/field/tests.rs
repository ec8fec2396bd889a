//! The fields against GMP, and against their own laws.

use super::*;
use crate::arith::lanes::{Backend, kernel};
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

kernel! {
    /// Of x: its inverse, its character, its half, that of −1, and the two parts of (x + √d)^((p−1)/2) + 1/(x + √d).
    fn powers_in_lanes<V>(backend, x: &[Fp; 8], d: &[Fp; 8]) -> [[i32; 8]; 6] {
        let primes = &PrimeLanes::new(x.map(|x| x.field().p()));
        let extension = ExtensionLanes { primes, d: in_lanes(|lane| d[lane]) };
        let [x] = primes.load::<V, 1>(&[in_lanes(|lane| x[lane])]);
        let y = extension.element(x.least(), V::splat(1.0));
        let sum = y.to_the_half() + y.inverse();
        let times_root = sum * extension.element(V::splat(0.0), V::splat(1.0));
        let results = [x.inverse(), x.to_the_half(), x.half(), x.minus_one_to_the_half(), sum.rational(), times_root.rational()];
        let mut least = [[0; 8]; 6];
        for i in 0..6 {
            least[i] = results[i].least().to_integers();
        }
        least
    }
}

#[test]
fn lanes_agree_with_single_elements_on_both_sides_of_each_limit() {
    let mut rng = fastrand::Rng::with_seed(23);
    for largest in [262_139, 262_147, 67_108_859, 67_108_879, 4_294_967_291].repeat(40) {
        let fields = [5, 7, 13, 65_537, largest, largest, largest, largest].map(PrimeField::new);
        let mut x = fields.map(|field| field.random(&mut rng));
        x[7] = fields[7].of((largest / 2).into());
        let d = fields.map(PrimeField::non_square);
        for backend in Backend::available() {
            let found = powers_in_lanes(backend, &x, &d);
            for (lane, (x, d)) in x.into_iter().zip(d).enumerate() {
                let y = Fp2::new(x, x.constant(1), d);
                let sum = y.to_the_half() + y.inverse();
                let minus_one = x.constant(-1).to_the_half();
                let expected = [
                    x.inverse(),
                    x.to_the_half(),
                    x.half(),
                    minus_one,
                    sum.rational(),
                    sum.irrational() * d,
                ];
                assert_eq!(
                    found.map(|lanes| i64::from(lanes[lane])),
                    expected.map(Fp::balanced)
                );
            }
        }
    }
}
