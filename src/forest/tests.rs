//! Forests of every shape against dense matrix products modulo each prime.

use super::units::Units;
use super::*;
use crate::arith::primes::odd_primes;
use crate::arith::quadratic::Quadratic;
use fastrand::Rng;
use std::array::from_fn;

fn random_recurrence(rng: &mut Rng, d: Option<i64>, bits: u32) -> Recurrence {
    let mut integer = || (Integer::from(rng.i32(-9..10)) << bits) + rng.i32(-9..10);
    let mut element = || Quadratic([integer(), integer() * u8::from(d.is_some())]);
    let mut linear = || Linear {
        constant: element(),
        slope: element(),
    };
    Recurrence {
        d: d.map(Integer::from),
        shift: linear(),
        last_row: from_fn(|_| linear()),
    }
}

fn dense_product(recurrence: &Recurrence, p: u32, n: u64) -> [[[u32; 2]; 8]; 8] {
    let (q, d) = (
        u128::from(p),
        u128::from(recurrence.d.as_ref().map_or(0, |d| d.mod_u(p))),
    );
    let mut product: [[[u128; 2]; 8]; 8] = from_fn(|i| from_fn(|j| [u128::from(i == j), 0]));
    for k in 1..=n {
        let at = |x: &Linear| {
            [0, 1].map(|i| {
                (x.slope.0[i].clone() * k + &x.constant.0[i])
                    .mod_u(p)
                    .into()
            })
        };
        let mut step = [[[0u128; 2]; 8]; 8];
        (0..7).for_each(|i| step[i][i + 1] = at(&recurrence.shift));
        step[7] = recurrence.last_row.each_ref().map(at);
        let entry = |i: usize, j: usize| {
            let terms = (0..8).map(|l| (step[i][l], product[l][j]));
            terms
                .fold([0, 0], |[s, t], ([a, b], [x, y])| {
                    [s + a * x + d * b * y, t + a * y + b * x]
                })
                .map(|x| x % q)
        };
        product = from_fn(|i| from_fn(|j| entry(i, j)));
    }
    product.map(|row| row.map(|entry| entry.map(|x| x as u32)))
}

fn assert_right(recurrence: &Recurrence, product: &Product, n: u64) {
    let entries: [[_; 8]; 8] = from_fn(|i| from_fn(|j| product.entry(i, j).map(|x| x.value())));
    let p = product.field.p();
    assert_eq!(entries, dense_product(recurrence, p, n), "p = {p}");
}

fn tiny_units(rng: &mut Rng) -> Units {
    let blocks = [&[1][..], &[1, 8], &[1, 8, 24], &[1, 8, 16, 32]][rng.usize(..4)].into();
    Units {
        leaf: [1, 2, 3, 4, 8, 13][rng.usize(..6)],
        blocks,
        growth: 4.0,
    }
}

/// A run may resume with another plan, as long as the units are the same.
fn tiny_plan(rng: &mut Rng, units: Units) -> Plan {
    let bulk = units.bulk(0..rng.u64(1..160));
    Plan {
        direct: false,
        units,
        few_primes: rng.usize(0..12),
        longest_product: rng.usize(30..300),
        bulk,
        memory: 0,
    }
}

#[test]
fn every_shape_gives_the_true_products_and_resumes_after_each_tree() {
    let (mut rng, mut divided) = (Rng::with_seed(9), Removed::default());
    let top = odd_primes((1 << 32) - 700..1 << 32);
    for trial in 0..48 {
        let backend = Backend::available()[trial / 6 % Backend::available().len()];
        let mut recurrence = random_recurrence(
            &mut rng,
            [None, Some(-1), Some(13)][trial % 3],
            [0, 70][trial % 2],
        );
        if trial % 4 < 2 {
            // Blocks have content to divide out only in the recurrence of a curve.
            let mut h = from_fn(|i| {
                recurrence
                    .last_row
                    .get(i)
                    .unwrap_or(&recurrence.shift)
                    .slope
                    .clone()
            });
            if rng.bool() {
                h[8] = Quadratic::default();
            }
            recurrence = crate::hasse_witt::recurrence(&h, recurrence.d.as_ref());
        }
        let (primes, steps): (_, fn(u32) -> u64) = match trial % 5 {
            0 => (top.clone(), |p| (u64::from(p) + 712 - (1 << 32)) / 4),
            _ => (odd_primes(rng.u64(7..300)..400), |p| u64::from(p / 2)),
        };
        let (units, mut plans) = (tiny_units(&mut rng), rng.fork());
        let mut start = |primes: &[u32], position| {
            Forest::new(
                backend,
                recurrence.clone(),
                tiny_plan(&mut plans, units.clone()),
                primes.into(),
                steps,
                position,
            )
        };
        let (mut forest, mut products) = (start(&primes, Position::default()), Vec::new());
        while !forest.is_finished() {
            products.extend(forest.next_tree(&Default::default()));
            if rng.bool() {
                let mut saved = Vec::new();
                forest.position().write(&mut saved).unwrap();
                forest = start(
                    &primes[products.len()..],
                    Position::read(&mut &saved[..]).unwrap(),
                );
            }
        }
        assert_eq!(products.len(), primes.len());
        divided = divided + forest.position().removed;
        for (product, &p) in products.iter().zip(&primes) {
            assert_right(&recurrence, product, steps(p));
            assert_right(
                &recurrence,
                &directly(backend, &recurrence, p, steps(p)),
                steps(p),
            );
        }
    }
    assert!(
        divided.0[..4].iter().all(|&count| count > 0),
        "every kind of block must be among the cases: {divided:?}"
    );
}

#[test]
fn less_memory_means_smaller_trees() {
    let size = Size {
        parts: 2,
        growth: 6.0,
        first_step: 0,
        steps: 1 << 19,
        primes: 82e3,
        modulus_bits: 1.5e6,
        threads: 1,
    };
    let (roomy, tight) = (Plan::new(size, u64::MAX), Plan::new(size, 200_000_000));
    assert!(tight.memory <= 200_000_000 && tight.bulk < roomy.bulk);
    assert_eq!(
        (tight.units.leaf, tight.units.blocks),
        (roomy.units.leaf, roomy.units.blocks)
    );
    assert!(Plan::new(size, 1_000_000).memory > 1_000_000);
}

#[test]
fn primes_that_crowd_into_few_trees_take_more_memory() {
    let spread = Size {
        parts: 2,
        growth: 6.0,
        first_step: 0,
        steps: 1 << 31,
        primes: 45e4,
        modulus_bits: 1.44e7,
        threads: 2,
    };
    let crowded = Size {
        first_step: (1 << 31) - 5_000_000,
        ..spread
    };
    assert!(Plan::new(crowded, u64::MAX).memory > Plan::new(spread, u64::MAX).memory);
}

#[test]
fn the_largest_blocks_of_a_curve_are_divided_and_about_as_long_as_planned() {
    let h = [2, 2, 0, 2, -4, -2, 3, -2, 2].map(Quadratic::rational);
    let (recurrence, steps) = (crate::hasse_witt::recurrence(&h, None), 1 << 19);
    let (growth, backend) = (recurrence.growth(steps), Backend::default());
    let plan = Plan::new(
        Size {
            parts: 1,
            growth,
            first_step: 0,
            steps,
            primes: 82e3,
            modulus_bits: 1.5e6,
            threads: 1,
        },
        u64::MAX,
    );
    let (units, first) = (&plan.units, steps / plan.units.leaf);
    let (mut leaves, content) = Leaves::new(backend, &recurrence, units.leaf, first);
    let (mut divisors, count) = (
        Divisors::new(backend, &recurrence, units.clone(), content),
        units.blocks[2],
    );
    divisors.prepare(count, Removed::default());
    let multiplier = Multiplier::new(backend, None, usize::MAX);
    let trees = Trees {
        multiplier: &multiplier,
        recurrence: &recurrence,
        plan: &plan,
        steps: u64::from,
        head: recurrence.head(),
        divisors: &divisors,
    };
    let (tree, product) = trees.grow(leaves.take(count), first, &[], true);
    assert_eq!(tree.removed.0[..3], [count, count / units.blocks[1], 1]);
    let ratio = product.unwrap().digits() as f64 / units.digits(first..first + count);
    assert!((0.9..1.1).contains(&ratio), "{ratio}");
}
