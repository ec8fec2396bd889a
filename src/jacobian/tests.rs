use super::balanced::Balanced;
use super::classes::WIDTH;
use super::group::{Divisor, Jacobian};
use super::query::{Progressions, Query};
use super::search::search;
use super::sylow::Subgroup;
use super::two_torsion::TwoTorsion;
use crate::arith::field::PrimeField;
use crate::arith::lanes::Backend;
use crate::curve::Reduction;
use fastrand::Rng;
use std::array::from_fn;
use std::collections::HashSet;

fn random_curve(rng: &mut Rng, p: u32) -> Reduction {
    let field = PrimeField::new(p);
    std::iter::repeat_with(|| Reduction(from_fn(|_| field.random(rng))))
        .find(Reduction::is_smooth)
        .unwrap()
}

/// The subgroup that these generate, by enumeration.
fn closure(jacobian: &Jacobian, generators: &[Divisor]) -> HashSet<Divisor> {
    let mut all = HashSet::from([Divisor::ZERO]);
    let mut new = vec![Divisor::ZERO];
    while let Some(x) = new.pop() {
        new.extend(
            generators
                .iter()
                .map(|g| jacobian.add(&x, g))
                .filter(|&sum| all.insert(sum)),
        );
    }
    all
}

#[test]
fn the_formulas_agree_with_cantor_and_make_a_group() {
    let mut rng = Rng::with_seed(14);
    let mut typical = 0;
    for p in [11, 13, 101, 4_294_967_291].repeat(12) {
        let Some(jacobian) = Jacobian::of(&random_curve(&mut rng, p), 1) else {
            continue;
        };
        let mut a = jacobian.random(&mut rng);
        let mut b = Divisor::DELTA;
        for _ in 0..40 {
            let c = jacobian.random(&mut rng);
            for (x, y) in [(a, b), (a, a)] {
                if let Some(sum) = jacobian.add_typical(&x, &y) {
                    assert_eq!(sum, jacobian.cantor(&x, &y));
                    typical += 1;
                }
            }
            assert_eq!(
                jacobian.add(&jacobian.add(&a, &b), &c),
                jacobian.add(&a, &jacobian.add(&c, &b))
            );
            assert_eq!(jacobian.add(&a, &jacobian.negate(&a)), Divisor::ZERO);
            let sum = jacobian.add(&a, &b);
            b = a;
            a = sum;
        }
    }
    assert!(typical > 2000);
}

#[test]
fn subgroup_orders_and_two_torsion_agree_with_enumeration() {
    let mut rng = Rng::with_seed(15);
    let mut whole = 0;
    let special = |p: u32, middle: i64| {
        Reduction([1, 0, 0, 0, middle, 0, 0, 0, 1].map(|c| PrimeField::new(p).of(c)))
    };
    let mut curves: Vec<_> = (0..12).map(|_| random_curve(&mut rng, 11)).collect();
    curves.extend([
        special(11, 0),
        special(17, 0),
        special(13, 14),
        special(11, 14),
    ]);
    for curve in curves {
        let jacobian = Jacobian::of(&curve, 1).unwrap();
        let generators: Vec<_> = (0..9)
            .map(|_| jacobian.random(&mut rng))
            .chain([Divisor::DELTA])
            .collect();
        let group = closure(&jacobian, &generators);
        let involutions = group
            .iter()
            .filter(|x| jacobian.add(x, x) == Divisor::ZERO)
            .count();
        // Over so small a field the rational points may generate only a subgroup.
        let counted = crate::lpoly::at_one_prime(Backend::default(), &curve).unwrap();
        assert_eq!(counted.jacobian_order() % group.len() as u128, 0);
        assert_eq!(
            TwoTorsion::of(&curve).parities,
            counted.coefficients().map(|a| a & 1)
        );
        if counted.jacobian_order() == group.len() as u128 {
            assert_eq!(1 << TwoTorsion::of(&curve).rank, involutions);
            whole += 1;
        }
        for ell in [2, 3, 5] {
            let mut cofactor = group.len() as u128;
            while cofactor.is_multiple_of(ell) {
                cofactor /= ell;
            }
            let parts: Vec<_> = generators
                .iter()
                .map(|g| jacobian.multiple(g, cofactor))
                .collect();
            let mut subgroup = Subgroup::new(&jacobian, ell as u64);
            for (i, part) in parts.iter().enumerate() {
                assert!(subgroup.insert(*part, 20));
                assert_eq!(
                    ell.pow(subgroup.valuation()),
                    closure(&jacobian, &parts[..=i]).len() as u128
                );
            }
        }
    }
    assert!(whole >= 10);
}

/// A query on a random curve, with one m in each of its three ranges at which the group order divides N.
fn planted_query(rng: &mut Rng, p: u32) -> Option<Query> {
    let reduction = random_curve(rng, p);
    let curve = Balanced::new(&reduction, PrimeField::new(p).random(rng))?;
    if curve.sign < 0 {
        return None;
    }
    let order = crate::lpoly::at_one_prime(Backend::default(), &reduction)
        .unwrap()
        .jacobian_order() as i64;
    let planted = rng.i64(-50..50);
    // The planted value may be at either end of its range.
    let mut margin = || [0, rng.i64(0..150)][rng.usize(..2)];
    let ranges = [0, 1, 2].map(|i| planted + i * order - margin()..=planted + i * order + margin());
    let base = 1000 * i128::from(order) - i128::from(p) * i128::from(planted);
    let orders = Progressions {
        base,
        ranges: ranges.into(),
        spacing: order + rng.i64(100..200),
    };
    Some(Query { curve, orders })
}

/// The answers by the scalar group law, one m after another.
fn answers(query: &Query) -> Vec<i64> {
    let jacobian = Jacobian::new(query.curve);
    let p = i128::from(query.curve.field().p());
    let multiple = |n: i128| jacobian.multiple(&Divisor::DELTA, 61 * n as u128);
    let step = multiple(p);
    let mut answers = Vec::new();
    for range in &query.orders.ranges {
        let mut class = multiple(query.orders.base + p * i128::from(*range.start()));
        for m in range.clone() {
            if class == Divisor::ZERO {
                answers.push(m);
            }
            class = jacobian.add(&class, &step);
        }
    }
    answers
}

#[test]
fn the_search_finds_exactly_the_multiples_of_the_order() {
    let mut rng = Rng::with_seed(16);
    for p in [10_007, 100_003] {
        let queries: Vec<Query> = std::iter::repeat_with(|| planted_query(&mut rng, p))
            .flatten()
            .take(WIDTH)
            .collect();
        let expected: Vec<Vec<i64>> = queries.iter().map(answers).collect();
        assert!(expected.iter().all(|answers| answers.len() >= 3));
        for backend in Backend::available() {
            let mut answered = 0;
            for (lane, found) in search(backend, &queries.iter().collect::<Vec<_>>())
                .into_iter()
                .enumerate()
            {
                let Some(mut found) = found else { continue };
                let ranges = &queries[lane].orders.ranges;
                found.retain(|m| ranges.iter().any(|range| range.contains(m)));
                found.sort_unstable();
                found.dedup();
                assert_eq!(
                    found,
                    expected[lane],
                    "lane {lane} at {p} on {}",
                    backend.name()
                );
                answered += 1;
            }
            // A lane gives up at a class that is not typical, which about one sum in p is.
            assert!(
                answered >= WIDTH * 3 / 4,
                "{answered} answers at {p} on {}",
                backend.name()
            );
        }
    }
}
