//! Deciding among candidates at one prime. A candidate is struck out only by a proof: its order
//! does not kill some class, or a subgroup is too large for it, or it is wrong modulo 2.
//!
//! Random classes never settle a Jacobian that is a cube, where several candidates kill the whole
//! group. A subgroup of an ℓ-Sylow subgroup does.

use super::count;
use super::weil::order;
use crate::arith::primes::SMALL_PRIMES;
use crate::curve::Reduction;
use crate::error::{Error, Result};
use crate::jacobian::{Divisor, Jacobian, Subgroup, TwoTorsion};
use fastrand::Rng;
use num_integer::gcd;
use std::collections::HashMap;

/// Each round halves the odds of needing another, so this many mean that something is broken.
const ROUNDS: i32 = 60;
/// After this many rounds, counting points is allowed; later where it costs more.
const PATIENCE: i32 = 5;

struct Candidates {
    p: u32,
    list: Vec<[i64; 3]>,
}

/// The curve or its twist.
struct Side {
    sign: i64,
    jacobian: Jacobian,
}

fn valuation(mut n: u128, ell: u64) -> u32 {
    let mut count = 0;
    while n.is_multiple_of(ell.into()) {
        (n, count) = (n / u128::from(ell), count + 1);
    }
    count
}

/// The prime factors, except those of a part that trial division leaves in doubt.
fn prime_factors(mut n: u128) -> Vec<u64> {
    let mut factors = Vec::new();
    for ell in SMALL_PRIMES.iter().map(|&ell| u64::from(ell)) {
        if n < u128::from(ell * ell) {
            factors.extend(Some(n as u64).filter(|&rest| rest > 1));
            break;
        } else if n.is_multiple_of(ell.into()) {
            factors.push(ell);
            n /= u128::from(ell).pow(valuation(n, ell));
        }
    }
    factors
}

impl Candidates {
    fn settled(&self) -> bool {
        self.list.len() <= 1
    }

    fn orders(&self, sign: i64) -> impl Iterator<Item = u128> {
        self.list.iter().map(move |&a| order(self.p, a, sign))
    }

    fn keep_by_order(&mut self, sign: i64, mut keep: impl FnMut(u128) -> bool) {
        self.list.retain(|&a| keep(order(self.p, a, sign)));
    }

    fn keep_two_torsion(&mut self, torsion: TwoTorsion) {
        self.list.retain(|a| a.map(|c| c & 1) == torsion.parities);
        for sign in [1, -1] {
            self.keep_by_order(sign, |n| n.trailing_zeros() >= torsion.rank);
        }
    }

    /// Keeps those whose order kills x. The orders come in progressions, so few gaps are distinct.
    fn keep_killers(&mut self, side: &Side, x: &Divisor) {
        let (p, jacobian) = (self.p, &side.jacobian);
        self.list.sort_by_cached_key(|&a| order(p, a, side.sign));
        let (mut steps, mut previous, mut multiple) = (HashMap::new(), 0, Divisor::ZERO);
        self.keep_by_order(side.sign, |n| {
            let step = steps
                .entry(n - previous)
                .or_insert_with_key(|&gap| jacobian.multiple(x, gap));
            (multiple, previous) = (jacobian.add(&multiple, step), n);
            multiple == Divisor::ZERO
        });
    }

    /// The primes ℓ at which a large subgroup would strike out a candidate in favour of a likely one.
    /// If all candidates kill every class, the true order has only primes that divide them all.
    fn separating_primes(&self, sign: i64) -> Vec<u64> {
        let mut primes = prime_factors(self.orders(sign).fold(0, gcd));
        let is_likely = |n: &u128| {
            primes
                .iter()
                .fold(*n, |n, &ell| n / u128::from(ell).pow(valuation(n, ell)))
                == 1
        };
        let likely: Vec<_> = self.orders(sign).filter(is_likely).collect();
        primes.retain(|&ell| {
            likely.iter().map(|&n| valuation(n, ell)).max()
                > self.orders(sign).map(|n| valuation(n, ell)).min()
        });
        primes
    }

    /// Grows a subgroup of the ℓ-Sylow subgroup, and keeps those whose order it divides.
    fn keep_by_sylow(&mut self, side: &Side, ell: u64, round: i32, rng: &mut Rng) {
        let common = self.orders(side.sign).fold(0, gcd);
        let most = valuation(common, ell);
        let (cofactor, mut subgroup) = (
            common / u128::from(ell).pow(most),
            Subgroup::new(&side.jacobian, ell),
        );
        for _ in 0..4 + round {
            let valuations = || self.orders(side.sign).map(|n| valuation(n, ell));
            if valuations().min() == valuations().max()
                || subgroup.cost() > 1000.0 * 4f64.powi(round.min(6))
            {
                return;
            }
            let x = side.jacobian.random(rng);
            if !subgroup.insert(side.jacobian.multiple(&x, cofactor), most) {
                return self.keep_killers(side, &x);
            }
            self.keep_by_order(side.sign, |n| valuation(n, ell) >= subgroup.valuation());
        }
    }
}

/// The true polynomial, which must be in `list`. `searched` says that all in it kill some class.
pub fn settle(
    curve: &Reduction,
    list: Vec<[i64; 3]>,
    searched: bool,
    rng: &mut Rng,
) -> Result<[i64; 3]> {
    let p = curve.field().p();
    let mut candidates = Candidates { p, list };
    if !(searched && candidates.settled()) {
        candidates.keep_two_torsion(TwoTorsion::of(curve));
    }
    let mut sides = Vec::new();
    if !(searched && candidates.settled()) {
        sides.extend([1, -1].into_iter().filter_map(|sign| {
            Some(Side {
                sign,
                jacobian: Jacobian::of(curve, sign)?,
            })
        }));
    }
    if let Some(side) = sides.first().filter(|_| !searched) {
        candidates.keep_killers(side, &side.jacobian.random(rng));
    }
    for round in 0..ROUNDS {
        match candidates.list[..] {
            [] => {
                return Err(Error::Check {
                    p,
                    cause: "no polynomial fits both the residues and the Jacobian",
                });
            }
            [only] => return Ok(only),
            _ if round == PATIENCE + p as i32 / 16 && p < count::AFFORDABLE => {
                let counted = count::coefficients(curve);
                candidates.list.retain(|a| *a == counted);
            }
            [first, ref rest @ ..]
                if round == PATIENCE && rest.iter().any(|a| a[0] != first[0]) =>
            {
                let counted = count::trace(curve);
                candidates.list.retain(|a| a[0] == counted);
            }
            _ => {
                let tests = sides.iter().flat_map(|side| {
                    candidates
                        .separating_primes(side.sign)
                        .into_iter()
                        .map(move |ell| (ell, side))
                });
                let mut tests: Vec<_> = tests.collect();
                tests.sort_by_key(|&(ell, _)| ell);
                for (ell, side) in tests {
                    if !candidates.settled() {
                        candidates.keep_by_sylow(side, ell, round, rng);
                    }
                }
                for side in &sides {
                    if !candidates.settled() {
                        candidates.keep_killers(side, &side.jacobian.random(rng));
                    }
                }
            }
        }
    }
    Err(Error::Check {
        p,
        cause: "the Jacobian does not decide among the candidates",
    })
}
