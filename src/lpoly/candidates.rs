//! The polynomials that may still be L_p, and the tests that strike them out. Each test is a
//! proof, so the true polynomial always stays.

use super::weil::order;
use crate::arith::primes::SMALL_PRIMES;
use crate::jacobian::{Divisor, Jacobian, Subgroup, TwoTorsion};
use fastrand::Rng;
use num_integer::gcd;
use std::collections::HashMap;

/// In round 0 a subgroup is grown from this many random classes, and in each later round from one
/// more. This and the next three are tuned values, which affect only the time.
const SYLOW_GENERATORS: u32 = 4;

/// In round 0 a subgroup stops growing once a step would take more group operations than this.
const SYLOW_BUDGET: f64 = 1000.0;

/// The budget is multiplied by this in each round, up to round [`LAST_BUDGET_INCREASE`].
const BUDGET_GROWTH: f64 = 4.0;
const LAST_BUDGET_INCREASE: u32 = 6;

pub struct Candidates {
    pub p: u32,
    /// Each as a1, a2 and a3.
    pub list: Vec<[i64; 3]>,
}

impl Candidates {
    pub fn is_settled(&self) -> bool {
        self.list.len() <= 1
    }

    pub fn differ_in_a1(&self) -> bool {
        self.list.windows(2).any(|pair| pair[0][0] != pair[1][0])
    }

    /// The values L_p(sign).
    fn orders(&self, sign: i64) -> impl Iterator<Item = u128> {
        self.list.iter().map(move |&a| order(self.p, a, sign))
    }

    /// The exponents of ℓ in the orders.
    fn valuations(&self, sign: i64, ell: u64) -> impl Iterator<Item = u32> {
        self.orders(sign).map(move |n| valuation(n, ell))
    }

    fn keep_by_order(&mut self, sign: i64, mut keep: impl FnMut(u128) -> bool) {
        self.list.retain(|&a| keep(order(self.p, a, sign)));
    }

    /// Keeps those that are right modulo 2, and whose orders have room for the 2-torsion.
    pub fn keep_by_two_torsion(&mut self, torsion: TwoTorsion) {
        self.list.retain(|a| a.map(|c| c & 1) == torsion.parities);
        for sign in [1, -1] {
            self.keep_by_order(sign, |n| n.trailing_zeros() >= torsion.rank);
        }
    }

    /// Keeps those whose order kills x.
    ///
    /// The multiples of x are visited in increasing order. The orders come in arithmetic
    /// progressions, so few gaps are distinct, and most candidates cost one addition.
    pub fn keep_annihilators(&mut self, jacobian: &Jacobian, x: &Divisor) {
        let p = self.p;
        let sign = jacobian.sign();
        self.list.sort_by_cached_key(|&a| order(p, a, sign));

        let mut steps_by_gap = HashMap::new();
        let mut previous_order = 0;
        let mut multiple = Divisor::ZERO;
        self.keep_by_order(sign, |n| {
            let step = steps_by_gap
                .entry(n - previous_order)
                .or_insert_with_key(|&gap| jacobian.multiple(x, gap));
            multiple = jacobian.add(&multiple, step);
            previous_order = n;
            multiple == Divisor::ZERO
        });
    }

    /// The primes ℓ at which a large subgroup would strike out a candidate in favour of a likely
    /// one. If all candidates kill every class, the true order has only primes that divide them
    /// all. So the likely orders are those made of such primes.
    pub fn separating_primes(&self, sign: i64) -> Vec<u64> {
        let mut primes = prime_factors(self.orders(sign).fold(0, gcd));
        let likely_orders: Vec<u128> = self
            .orders(sign)
            .filter(|&n| is_product_of(n, &primes))
            .collect();
        primes.retain(|&ell| {
            let largest_likely = likely_orders.iter().map(|&n| valuation(n, ell)).max();
            let smallest = self.valuations(sign, ell).min();
            largest_likely > smallest
        });
        primes
    }

    /// Grows a subgroup of the ℓ-Sylow subgroup, and keeps those whose order it divides.
    /// It tries harder in later rounds.
    pub fn keep_by_sylow(&mut self, jacobian: &Jacobian, ell: u64, round: u32, rng: &mut Rng) {
        let sign = jacobian.sign();
        let common_divisor = self.orders(sign).fold(0, gcd);
        let max_exponent = valuation(common_divisor, ell);
        let cofactor = common_divisor / u128::from(ell).pow(max_exponent);
        let budget = SYLOW_BUDGET * BUDGET_GROWTH.powi(round.min(LAST_BUDGET_INCREASE) as i32);

        let mut subgroup = Subgroup::new(jacobian, ell);
        for _ in 0..SYLOW_GENERATORS + round {
            let all_agree = self.valuations(sign, ell).min() == self.valuations(sign, ell).max();
            if all_agree || subgroup.cost() > budget {
                return;
            }
            let x = jacobian.random(rng);
            let ell_part = jacobian.multiple(&x, cofactor);
            if !subgroup.insert(ell_part, max_exponent) {
                // The common divisor does not kill x, so some candidate does not either.
                self.keep_annihilators(jacobian, &x);
                return;
            }
            self.keep_by_order(sign, |n| valuation(n, ell) >= subgroup.valuation());
        }
    }
}

/// The exponent of ℓ in n, which is not zero.
fn valuation(mut n: u128, ell: u64) -> u32 {
    let mut exponent = 0;
    while n.is_multiple_of(ell.into()) {
        n /= u128::from(ell);
        exponent += 1;
    }
    exponent
}

fn without_powers_of(n: u128, ell: u64) -> u128 {
    n / u128::from(ell).pow(valuation(n, ell))
}

/// Whether n has no prime factors but these.
fn is_product_of(mut n: u128, primes: &[u64]) -> bool {
    for &ell in primes {
        n = without_powers_of(n, ell);
    }
    n == 1
}

/// The prime factors, except those of a part that trial division leaves in doubt.
fn prime_factors(mut n: u128) -> Vec<u64> {
    let mut factors = Vec::new();
    for ell in SMALL_PRIMES.iter().map(|&ell| u64::from(ell)) {
        if n < u128::from(ell * ell) {
            if n > 1 {
                factors.push(n as u64);
            }
            break;
        }
        if n.is_multiple_of(ell.into()) {
            factors.push(ell);
            n = without_powers_of(n, ell);
        }
    }
    factors
}
