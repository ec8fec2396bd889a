use super::*;
use crate::arith::field::PrimeField;
use crate::arith::lanes::Backend;
use fastrand::Rng;
use std::array::from_fn;
use std::collections::HashSet;

fn random_curve(rng: &mut Rng, p: u32) -> Reduction {
    let field = PrimeField::new(p);
    std::iter::repeat_with(|| Reduction(from_fn(|_| field.random(rng)))).find(Reduction::is_smooth).unwrap()
}

fn closure(jacobian: &Jacobian, generators: &[Divisor]) -> HashSet<Divisor> {
    let (mut all, mut new) = (HashSet::from([Divisor::ZERO]), vec![Divisor::ZERO]);
    while let Some(x) = new.pop() {
        new.extend(generators.iter().map(|g| jacobian.add(&x, g)).filter(|&sum| all.insert(sum)));
    }
    all
}

#[test]
fn the_formulas_agree_with_cantor_and_make_a_group() {
    let (mut rng, mut typical) = (Rng::with_seed(14), 0);
    for p in [11, 13, 101, 4_294_967_291].repeat(12) {
        let Some(jacobian) = Jacobian::of(&random_curve(&mut rng, p), 1) else { continue };
        let (mut a, mut b) = (jacobian.random(&mut rng), Jacobian::DELTA);
        for _ in 0..40 {
            let c = jacobian.random(&mut rng);
            for (x, y) in [(a, b), (a, a)] {
                let sum = jacobian.add_typical(&x, &y).inspect(|sum| assert_eq!(*sum, jacobian.cantor(&x, &y)));
                typical += usize::from(sum.is_some());
            }
            assert_eq!(jacobian.add(&jacobian.add(&a, &b), &c), jacobian.add(&a, &jacobian.add(&c, &b)));
            assert_eq!(jacobian.add(&a, &jacobian.negate(&a)), Divisor::ZERO);
            (a, b) = (jacobian.add(&a, &b), a);
        }
    }
    assert!(typical > 2000);
}

#[test]
fn subgroup_orders_and_two_torsion_agree_with_enumeration() {
    let (mut rng, mut whole) = (Rng::with_seed(15), 0);
    let special = |p: u32, middle: i64| Reduction([1, 0, 0, 0, middle, 0, 0, 0, 1].map(|c| PrimeField::new(p).of(c)));
    let mut curves: Vec<_> = (0..12).map(|_| random_curve(&mut rng, 11)).collect();
    curves.extend([special(11, 0), special(17, 0), special(13, 14), special(11, 14)]);
    for curve in curves {
        let jacobian = Jacobian::of(&curve, 1).unwrap();
        let generators: Vec<_> = (0..9).map(|_| jacobian.random(&mut rng)).chain([Jacobian::DELTA]).collect();
        let group = closure(&jacobian, &generators);
        let involutions = group.iter().filter(|x| jacobian.add(x, x) == Divisor::ZERO).count();
        // Over so small a field the rational points may generate only a subgroup.
        let counted = crate::lpoly::at_one_prime(Backend::default(), &curve).unwrap();
        assert_eq!(counted.jacobian_order() % group.len() as u128, 0);
        assert_eq!(TwoTorsion::of(&curve).parities, counted.coefficients().map(|a| a & 1));
        if counted.jacobian_order() == group.len() as u128 {
            assert_eq!(1 << TwoTorsion::of(&curve).rank, involutions);
            whole += 1;
        }
        for ell in [2, 3, 5] {
            let cofactor = (0..20).fold(group.len() as u128, |n, _| if n % ell == 0 { n / ell } else { n });
            let parts: Vec<_> = generators.iter().map(|g| jacobian.multiple(g, cofactor)).collect();
            let mut subgroup = Subgroup::new(&jacobian, ell as u64);
            for (i, part) in parts.iter().enumerate() {
                assert!(subgroup.insert(*part, 20));
                assert_eq!(ell.pow(subgroup.valuation()), closure(&jacobian, &parts[..=i]).len() as u128);
            }
        }
    }
    assert!(whole >= 10);
}

#[test]
fn the_search_finds_exactly_the_multiples_of_the_order() {
    let (mut rng, p, mut answered) = (Rng::with_seed(16), 1009, 0);
    // y² = x⁸ + c has many automorphisms, so δ has a small order and there is much to find.
    let curve = |c: i64| Reduction([c, 0, 0, 0, 0, 0, 0, 0, 1].map(|c| PrimeField::new(p).of(c)));
    let query = |i: i64| {
        let (curve, _) = Balanced::new(&curve(1 + i), PrimeField::new(p).random(&mut rng))?;
        let order = {
            let jacobian = Jacobian::new(curve);
            let multiples = std::iter::successors(Some(Jacobian::DELTA), |x| Some(jacobian.add(x, &Jacobian::DELTA)));
            multiples.take(3000).position(|x| x == Divisor::ZERO)? as i128 + 1
        };
        let ranges = vec![-40..=rng.i64(0..90), 900..=1100 + i, 2000..=2000];
        Some((
            Query { curve, base: order * 100_000 - i128::from(p) * (1000 + i128::from(i)), ranges, leap: 1000 },
            order,
        ))
    };
    let cases: Vec<_> = (0..60).filter_map(query).take(WIDTH).collect();
    let queries: Vec<_> = cases.iter().map(|(query, _)| query).collect();
    for backend in Backend::available() {
        for ((query, order), found) in cases.iter().zip(search(backend, &queries)) {
            let Some(found) = found else { continue };
            for m in query.ranges.iter().cloned().flatten() {
                assert_eq!(found.contains(&m), 61 * (query.base + i128::from(p) * i128::from(m)) % order == 0);
            }
            answered += 1;
        }
    }
    assert!(answered >= 3);
}
