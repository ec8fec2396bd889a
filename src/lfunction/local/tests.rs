use super::component::{Countable, character_sum};
use super::skeleton::Skeleton;
use super::{OddReduction, elliptic, factor_at_two, genus_two};
use crate::arith::field::{Fp, Fp2, PrimeField};
use crate::arith::integer_polynomial::product;
use crate::arith::lanes::Backend;
use crate::arith::polynomial::Polynomial;
use crate::curve::{Curve, LocalModels};
use fastrand::Rng;
use rug::Integer;
use rug::ops::Pow;

fn squarefree(field: PrimeField, degree: usize, rng: &mut Rng) -> Vec<Fp> {
    loop {
        // Sparse forms are often supersingular or split, which is the hard case.
        let spacing = [1, 2, 3, 6][rng.usize(..4)];
        let coefficient = |i: usize| {
            if i.is_multiple_of(spacing) || i == degree {
                field.random(rng)
            } else {
                field.of(0)
            }
        };
        let h: Vec<Fp> = (0..=degree).map(coefficient).collect();
        let polynomial = Polynomial::new(field, h.clone());
        if polynomial.degree() >= degree as i32 - 1 && polynomial.is_squarefree() {
            return h;
        }
    }
}

#[test]
fn genus_two_agrees_with_counting() {
    let mut rng = Rng::with_seed(1);
    for p in [67, 71, 83, 101, 131, 311] {
        for _ in 0..40 {
            let h = squarefree(PrimeField::new(p), 6, &mut rng);
            assert_eq!(
                genus_two::coefficients(Backend::default(), &h).unwrap(),
                genus_two::by_counting(&h),
                "{h:?}"
            );
        }
    }
}

#[test]
fn genus_one_agrees_with_counting() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let h = squarefree(
            PrimeField::new([503, 1009, 10_007][rng.usize(..3)]),
            4,
            &mut rng,
        );
        assert_eq!(elliptic::a1(&h).unwrap(), character_sum(&h));

        let field = PrimeField::new([23, 29, 47][rng.usize(..3)]);
        let embed = |c: Fp| Fp2::new(c, field.of(0), field.non_square());
        let twist = embed(field.of(0)).with_index(rng.u64(1..u64::from(field.p()).pow(2)));
        let h: Vec<Fp2> = squarefree(field, 4, &mut rng)
            .into_iter()
            .map(|c| embed(c) * twist)
            .collect();
        assert_eq!(elliptic::a1(&h).unwrap(), character_sum(&h));
    }
}

/// A product of powers of nearby keys, each changed a little: clusters within ramified clusters.
fn clustered(p: u32, rng: &mut Rng) -> Vec<Integer> {
    let small = |rng: &mut Rng, least: u32| {
        Integer::from(p).pow(rng.u32(least..least + 4)) * rng.i32(-4..=4)
    };
    let mut h = vec![Integer::from(p).pow(rng.u32(..2)) * rng.i32(1..9)];
    while h.len() < 9 {
        let mut factor = vec![Integer::from(rng.i32(0..2)), Integer::from(1)];
        for depth in 0..3 {
            let exponent = rng.usize(1..=(9 - h.len()) / (factor.len() - 1));
            factor = (1..exponent).fold(factor.clone(), |power, _| product(&power, &factor));
            let place = rng.usize(..factor.len() - 1);
            factor[place] += small(rng, 2 * depth);
        }
        h = product(&h, &factor);
    }
    h
}

/// (cx + d)⁸ h((ax + b)/(cx + d))
fn transformed(h: &[Integer], [a, b, c, d]: [Integer; 4]) -> Vec<Integer> {
    let mut sum = vec![Integer::new(); 9];
    let numerator = [b, a];
    let denominator = [d, c];
    for (i, coefficient) in h.iter().enumerate() {
        let factors = (0..8).map(|j| if j < i { &numerator } else { &denominator });
        let term = factors.fold(vec![coefficient.clone()], |term, factor| {
            product(&term, factor)
        });
        sum.iter_mut()
            .zip(term)
            .for_each(|(total, part)| *total += part);
    }
    sum
}

fn local_data(curve: &Curve, p: u32) -> (u32, Vec<Integer>) {
    let reduction = OddReduction::of(curve, &p.into());
    (
        reduction.exponent,
        reduction.euler_factor(Backend::default()).unwrap().unwrap(),
    )
}

#[test]
fn local_data_do_not_depend_on_the_model_and_are_wild_only_below_11() {
    let mut rng = Rng::with_seed(3);
    let mut wild = 0;
    for _ in 0..600 {
        let p = [3, 3, 5, 7, 11, 13][rng.usize(..6)];
        let h = clustered(p, &mut rng);
        let matrix = [(); 4].map(|()| Integer::from(p).pow(rng.u32(..3)) * rng.i32(-5..=5));
        let moved = transformed(&h, matrix);
        let (Ok(curve), Ok(moved)) = (
            Curve::from_coefficients(&h, &[]),
            Curve::from_coefficients(&moved, &[]),
        ) else {
            continue;
        };
        assert_eq!(
            local_data(&curve, p),
            local_data(&moved, p),
            "{curve} at {p}"
        );

        let LocalModels::Split(model) = curve.local_models(&p.into()) else {
            unreachable!()
        };
        let swan = Skeleton::of(&model, Integer::ONE, &p.into()).swan;
        assert!(swan == 0 || p <= 7, "{curve} at {p}");
        wild += u32::from(swan > 0);
    }
    assert!(wild > 10);
}

#[test]
fn good_reduction_at_two_is_found_from_any_model() {
    // y² + y = x⁷ has 3, 5 and 3 points over F₂, F₄ and F₈.
    let expected = [0, 0, -2];
    let h = [1, 0, 0, 0, 0, 0, 0, 4, 0].map(Integer::from);
    let mut rng = Rng::with_seed(4);
    for _ in 0..100 {
        let matrix = [(); 4].map(|()| Integer::from(rng.i32(-9..=9)) << rng.u32(..6));
        let moved = transformed(&h, matrix);
        let twisted = |by: i32| Curve::from_coefficients(&product(&moved, &[by.into()]), &[]);
        let Ok(curve) = twisted(4) else { continue };
        assert_eq!(factor_at_two(&curve).unwrap().coefficients(), expected);
        assert_eq!(
            factor_at_two(&twisted(5).unwrap()).unwrap().coefficients(),
            [0, 0, 2]
        );
        for ramified in [-1, 2, 3, 6] {
            assert!(factor_at_two(&twisted(ramified).unwrap()).is_none());
        }
    }
}
