use super::balanced::Balanced;
use super::classes::{ALL_LANES, NO_LANES, WIDTH, lanes_in};
use super::group::{Divisor, Jacobian};
use super::query::Progressions;
use super::search::search;
use super::sylow::Subgroup;
use super::two_torsion::TwoTorsion;
use super::vectorised::{Choice, Jacobians};
use crate::arith::field::{Fp, PrimeField};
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

struct Query {
    curve: Reduction,
    x0: Fp,
    orders: Progressions,
}

/// A query on a random curve, with one m in each of its three ranges at which the group order divides N.
fn planted_query(rng: &mut Rng, p: u32) -> Option<Query> {
    let curve = random_curve(rng, p);
    let x0 = PrimeField::new(p).random(rng);
    let sign = curve.at(x0).character();
    if sign == 0 {
        return None;
    }
    let [a1, a2, a3] = crate::lpoly::at_one_prime(Backend::default(), &curve)
        .unwrap()
        .coefficients();
    let q = i64::from(p);
    let order = q.pow(3) + 1 + (q + 1) * a2 + sign * ((q * q + 1) * a1 + a3);
    let planted = rng.i64(-50..50);
    // The planted value may be at either end of its range.
    let mut margin = || [0, rng.i64(0..150)][rng.usize(..2)];
    let ranges = [0, 1, 2].map(|i| planted + i * order - margin()..=planted + i * order + margin());
    let base = 1000 * i128::from(order) - i128::from(p) * i128::from(planted);
    let orders = Progressions {
        base,
        ranges: ranges.into_iter().collect(),
        spacing: order + rng.i64(100..200),
        is_supersingular: rng.u8(..40) == 0,
    };
    Some(Query { curve, x0, orders })
}

/// The answers by the scalar group law, one m after another. These curves are so large that a small
/// scale changes none.
fn answers(query: &Query) -> Vec<i64> {
    let jacobian = Jacobian::new(Balanced::at(query.curve.0, query.x0));
    let p = i128::from(query.curve.field().p());
    let multiple = |n: i128| jacobian.multiple(&Divisor::DELTA, n as u128);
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
    // A lane gives up at a class that is not typical, as about three sums in p are.
    for (primes, fewest_answers) in [
        ([2029, 2039], WIDTH / 2),
        ([10_007, 100_003], WIDTH * 3 / 4),
    ] {
        let queries = primes
            .into_iter()
            .cycle()
            .filter_map(|p| planted_query(&mut rng, p));
        let queries: Vec<Query> = queries.take(WIDTH).collect();
        let expected: Vec<Vec<i64>> = queries.iter().map(answers).collect();
        assert!(expected.iter().all(|answers| answers.len() >= 3));
        let (starts, orders): (Vec<_>, Vec<_>) = queries
            .into_iter()
            .map(|query| ((query.curve, query.x0), query.orders))
            .unzip();
        let choices: Vec<_> = starts
            .iter()
            .map(|(curve, x0)| Choice { curve, x0: *x0 })
            .collect();
        for backend in Backend::available() {
            let mut answered = 0;
            let results = search(&mut Jacobians::new(backend, &choices), &orders);
            for (lane, found) in results.into_iter().enumerate() {
                let Some(mut found) = found else { continue };
                found.retain(|m| orders[lane].ranges.iter().any(|range| range.contains(m)));
                found.sort_unstable();
                found.dedup();
                assert_eq!(
                    found[..],
                    expected[lane],
                    "lane {lane} at {primes:?} on {backend:?}"
                );
                answered += 1;
            }
            assert!(
                answered >= fewest_answers,
                "{answered} answers at {primes:?} on {backend:?}"
            );
        }
    }
}

/// Each way to reduce lazily, at the largest primes that it serves, against the scalar law.
#[test]
fn sums_in_lanes_are_exact_at_the_limits() {
    let mut rng = Rng::with_seed(22);
    for p in [2039, 262_139, 8_388_593, 67_108_859, 4_294_967_291] {
        let field = PrimeField::new(p);
        let curves: Vec<_> = (0..WIDTH).map(|_| random_curve(&mut rng, p)).collect();
        let choices: Vec<_> = curves
            .iter()
            .map(|curve| Choice {
                curve,
                x0: field.of(1),
            })
            .collect();
        for backend in Backend::available() {
            let mut jacobians = Jacobians::new(backend, &choices);
            let mut class = jacobians.two_delta;
            jacobians.double(&mut class, ALL_LANES);
            let five = class;
            let mut multiplier = 5;
            for _ in 0..40 {
                jacobians.double(&mut class, NO_LANES);
                jacobians.add(&mut class, &five, ALL_LANES);
                multiplier = 2 * multiplier + 6;
            }
            assert!(jacobians.failed.count_ones() < 12);
            for lane in lanes_in(!jacobians.failed) {
                let jacobian = Jacobian::new(Balanced::at(curves[lane].0, field.of(1)));
                let expected = jacobian
                    .multiple(&Divisor::DELTA, multiplier)
                    .residues(field);
                let found = class.lane(lane);
                assert_eq!(found.u, expected.u.map(|c| c.balanced() as f64));
                assert_eq!(found.v, expected.v.map(|c| c.balanced() as f64));
            }
        }
    }
}
