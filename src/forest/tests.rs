//! Forests of every shape against dense matrix products modulo each prime.

use super::balanced::SHORT_SUMS_BELOW;
use super::content::{Divisions, Divisors};
use super::leaves::Leaves;
use super::plan::{Costs, Plan};
use super::position::Position;
use super::recurrence::{Linear, Recurrence};
use super::sequence::Forest;
use super::size::Size;
use super::tree::{RootProduct, Subtree, TreeContext};
use super::units::{LeafSize, Units};
use super::words::{Product, directly};
use crate::arith::lanes::Backend;
use crate::arith::primes::odd_primes;
use crate::arith::quadratic::Quadratic;
use crate::bigmat::{Layout, Multiplier};
use fastrand::Rng;
use rug::Integer;
use std::array::from_fn;

/// About the size of a curve over Z[√d] with the bound 2^20.
const TYPICAL: Size = Size {
    rows: 16,
    growth: 6.0,
    first_step: 0,
    steps: 1 << 19,
    primes: 82e3,
    modulus_bits: 1.5e6,
    threads: 1,
};

/// Entries a + b√d as a and b, by row and column.
type Dense = [[[u128; 2]; 8]; 8];

fn random_recurrence(rng: &mut Rng, d: Option<i64>, bits: u32) -> Recurrence {
    let mut integer = || (Integer::from(rng.i32(-9..10)) << bits) + rng.i32(-9..10);
    let mut element = || Quadratic([integer(), integer() * u8::from(d.is_some())]);
    let mut linear = || Linear {
        constant: element(),
        slope: element(),
    };
    Recurrence {
        d: d.map(Integer::from),
        subdiagonal: linear(),
        last_column: from_fn(|_| linear()),
        layout: Layout::Dense,
    }
}

/// The recurrence of a curve of degree 7 or 8, whose coefficients are taken from a random one.
fn recurrence_of_a_curve(rng: &mut Rng, random: &Recurrence) -> Recurrence {
    let entry = |i: usize| random.last_column.get(i).unwrap_or(&random.subdiagonal);
    let mut h = from_fn(|i| entry(i).slope.clone());
    if rng.bool() {
        h[8] = Quadratic::default();
    }
    crate::hasse_witt::recurrence(&h, random.d.as_ref())
}

/// M_k modulo p.
fn dense_step(recurrence: &Recurrence, p: u32, k: u64) -> Dense {
    let at_k = |entry: &Linear| {
        [0, 1].map(|part| {
            let value = entry.slope.0[part].clone() * k + &entry.constant.0[part];
            value.mod_u(p).into()
        })
    };
    let mut step = Dense::default();
    for (i, row) in step.iter_mut().enumerate() {
        if i > 0 {
            row[i - 1] = at_k(&recurrence.subdiagonal);
        }
        row[7] = at_k(&recurrence.last_column[i]);
    }
    step
}

/// M_1 ⋯ M_n modulo p.
fn dense_product(recurrence: &Recurrence, p: u32, n: u64) -> Dense {
    let d = u128::from(recurrence.d.as_ref().map_or(0, |d| d.mod_u(p)));
    let mut product: Dense = from_fn(|i| from_fn(|j| [u128::from(i == j), 0]));
    for k in 1..=n {
        let step = dense_step(recurrence, p, k);
        let entry = |i: usize, j: usize| {
            let mut sum = [0, 0];
            for (&[a, b], step_row) in product[i].iter().zip(&step) {
                let [x, y] = step_row[j];
                sum[0] += a * x + d * b * y;
                sum[1] += a * y + b * x;
            }
            sum.map(|part| part % u128::from(p))
        };
        product = from_fn(|i| from_fn(|j| entry(i, j)));
    }
    product
}

fn assert_right(recurrence: &Recurrence, product: &Product, n: u64) {
    let entries: Dense = from_fn(|i| from_fn(|j| product.entry(i, j).map(|x| x.value().into())));
    let p = product.field.p();
    assert_eq!(entries, dense_product(recurrence, p, n), "p = {p}");
}

fn tiny_units(rng: &mut Rng) -> Units {
    let block_leaves = [&[1][..], &[1, 8], &[1, 8, 24], &[1, 8, 16, 32]][rng.usize(..4)].into();
    Units {
        leaf_steps: [1, 2, 3, 4, 8, 13][rng.usize(..6)],
        block_leaves,
        growth: 4.0,
    }
}

/// A run may resume with another plan, as long as the units are the same.
fn tiny_plan(rng: &mut Rng, units: Units) -> Plan {
    let most_leaf_digits = units.total_leaf_digits(0..rng.u64(1..160));
    Plan {
        leaf_size: LeafSize::default(),
        costs: Costs::default(),
        is_cramped: false,
        is_direct: false,
        units,
        collapsed_primes: rng.usize(0..12),
        longest_product: rng.usize(30..300),
        longest_complex_product: rng.usize(0..300),
        tree_to_modulus: 0.6,
        most_leaf_digits,
        memory: 0,
    }
}

#[test]
fn every_shape_gives_the_true_products_and_resumes_after_each_tree() {
    let mut rng = Rng::with_seed(9);
    let mut divided = Divisions::default();
    let top = odd_primes((1 << 32) - 700..1 << 32);
    for trial in 0..84 {
        let backend = Backend::available()[trial / 6 % Backend::available().len()];
        let mut recurrence = random_recurrence(
            &mut rng,
            [None, Some(-1), Some(13)][trial % 3],
            [0, 70][trial % 2],
        );
        if trial % 4 < 2 {
            // Blocks have content to divide out only in the recurrence of a curve.
            recurrence = recurrence_of_a_curve(&mut rng, &recurrence);
        }
        if trial % 7 < 3 {
            for row in [1, 3, 5, 7] {
                recurrence.last_column[row] = Linear {
                    constant: Quadratic::default(),
                    slope: Quadratic::default(),
                };
            }
            recurrence.layout = Layout::Chains;
        }
        let (primes, steps): (_, fn(u32) -> u64) = match trial % 5 {
            // The largest primes there are, with few steps.
            0 => (top.clone(), |p| (u64::from(p) + 712 - (1 << 32)) / 4),
            _ => (odd_primes(rng.u64(7..300)..400), |p| u64::from(p / 2)),
        };
        let units = tiny_units(&mut rng);
        let mut plans = rng.fork();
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
        let mut forest = start(&primes, Position::default());
        let mut products = Vec::new();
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
        divided = divided + forest.position().divisions;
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
        divided.by_kind[..4].iter().all(|&count| count > 0),
        "every kind of block must be among the cases: {divided:?}"
    );
}

#[test]
fn less_memory_means_smaller_trees() {
    let unlimited = Plan::new(TYPICAL, LeafSize::default(), u64::MAX);
    let limited = Plan::new(TYPICAL, LeafSize::default(), 200_000_000);
    assert!(limited.memory <= 200_000_000);
    assert!(limited.most_leaf_digits < unlimited.most_leaf_digits);
    assert_eq!(limited.units.leaf_steps, unlimited.units.leaf_steps);
    assert_eq!(limited.units.block_leaves, unlimited.units.block_leaves);
    assert!(Plan::new(TYPICAL, LeafSize::default(), 1_000_000).memory > 1_000_000);
}

#[test]
fn primes_that_crowd_into_few_trees_take_more_memory() {
    let spread = Size {
        rows: 16,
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
    assert!(
        Plan::new(crowded, LeafSize::default(), u64::MAX).memory
            > Plan::new(spread, LeafSize::default(), u64::MAX).memory
    );
}

fn tree_without_primes(recurrence: &Recurrence, plan: &Plan, first: u64, count: u64) -> Subtree {
    let units = &plan.units;
    let backend = Backend::default();
    let (mut leaves, content) = Leaves::new(backend, recurrence, units.leaf_steps, first);
    let mut divisors = Divisors::new(backend, recurrence, units.clone(), content);
    divisors.prepare(count, Divisions::default());
    let context = TreeContext {
        multiplier: &Multiplier::new(backend, None, usize::MAX),
        recurrence,
        plan,
        steps: u64::from,
        head: recurrence.head(),
        divisors: &divisors,
    };
    context.build(leaves.take(count), first, &[], RootProduct::Needed)
}

#[test]
fn the_largest_blocks_of_a_curve_are_divided_and_about_as_long_as_planned() {
    let h = [2, 2, 0, 2, -4, -2, 3, -2, 2].map(Quadratic::rational);
    let recurrence = crate::hasse_witt::recurrence(&h, None);
    let size = Size {
        rows: 8,
        growth: recurrence.growth(TYPICAL.steps),
        ..TYPICAL
    };
    let plan = Plan::new(size, LeafSize::default(), u64::MAX);
    let units = &plan.units;
    let first = size.steps / units.leaf_steps;
    let count = units.block_leaves[2];

    let tree = tree_without_primes(&recurrence, &plan, first, count);

    let expected_divisions = [count, count / units.block_leaves[1], 1];
    assert_eq!(tree.root.divisions.by_kind[..3], expected_divisions);
    let ratio = tree.product.unwrap().digits() as f64 / units.product_digits(first..first + count);
    assert!((0.9..1.1).contains(&ratio), "{ratio}");
}

#[test]
fn divided_steps_are_exact_up_to_their_largest_prime() {
    let mut rng = Rng::with_seed(9);
    let around_the_limit = odd_primes((1 << 25) - 40..(1 << 25) + 40);
    assert!(around_the_limit[0] < SHORT_SUMS_BELOW && SHORT_SUMS_BELOW < around_the_limit[1]);
    for backend in Backend::available() {
        for d in [None, Some(-1), Some(13)] {
            let random = random_recurrence(&mut rng, d, 40);
            let recurrence = recurrence_of_a_curve(&mut rng, &random);
            // Lengths on both sides of a vector and of a round.
            for (p, n) in [
                (11, 5),
                (1009, 504),
                (around_the_limit[0], 1031),
                (around_the_limit[1], 8),
            ] {
                assert_right(&recurrence, &directly(backend, &recurrence, p, n), n);
            }
        }
    }
}

#[test]
fn the_blocks_of_two_chains_are_divided_and_half_as_long() {
    let h = [1, 0, 3, 0, -1, 0, 2, 0, 1].map(Quadratic::rational);
    let dense = crate::hasse_witt::recurrence(&h, None);
    let chains = Recurrence {
        layout: Layout::Chains,
        ..dense.clone()
    };
    let digits = |recurrence: &Recurrence| {
        let units = Units {
            leaf_steps: 32 / recurrence.stride(),
            block_leaves: vec![1, 16],
            growth: 4.0,
        };
        let plan = tiny_plan(&mut Rng::with_seed(1), units);
        let tree = tree_without_primes(recurrence, &plan, 4000, 16);
        assert_eq!(tree.root.divisions.by_kind[..2], [16, 1]);
        tree.product.unwrap().digits() as f64
    };
    assert!(digits(&chains) < 0.6 * digits(&dense));
}
