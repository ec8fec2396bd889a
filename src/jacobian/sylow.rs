//! A subgroup of the ℓ-Sylow subgroup, grown one element at a time. Its order is exact, so it is a
//! proved lower bound for the power of ℓ in the order of the Jacobian.

use super::group::{Divisor, Jacobian};
use std::collections::HashMap;

/// An element of order ℓ^e, as its multiples by 1, ℓ, …, ℓ^(e−1).
type Chain = Vec<Divisor>;

pub struct Subgroup<'a> {
    jacobian: &'a Jacobian,
    ell: u64,
    /// The last members of the chains are independent over F_ℓ, so the sum of the chains is direct.
    basis: Vec<Chain>,
}

impl<'a> Subgroup<'a> {
    pub fn new(jacobian: &'a Jacobian, ell: u64) -> Self {
        Self {
            jacobian,
            ell,
            basis: Vec::new(),
        }
    }

    /// The order is ℓ to this power.
    pub fn valuation(&self) -> u32 {
        self.basis.iter().map(|chain| chain.len() as u32).sum()
    }

    /// About how many group operations the next insertion takes.
    pub fn cost(&self) -> f64 {
        (self.ell as f64).powf(self.basis.len() as f64 / 2.0)
    }

    /// None if the order of x does not divide ℓ^most.
    fn chain(&self, mut x: Divisor, most: u32) -> Option<Chain> {
        let mut chain = Vec::new();
        while x != Divisor::ZERO {
            if chain.len() as u32 == most {
                return None;
            }
            chain.push(x);
            x = self.jacobian.multiple(&x, self.ell.into());
        }
        Some(chain)
    }

    /// Adds x to the subgroup if its order divides ℓ^most, and says whether it does.
    pub fn insert(&mut self, x: Divisor, most: u32) -> bool {
        let Some(mut chain) = self.chain(x, most) else {
            return false;
        };
        while let Some(socle) = chain.last() {
            let Some(relation) = self.relation(socle) else {
                self.basis.push(chain);
                break;
            };
            // The shortest chain in the relation can be shortened by the others, and x takes its place.
            let involved = (0..relation.len()).filter(|&i| relation[i] != 0);
            let shortest = involved
                .min_by_key(|&i| self.basis[i].len())
                .filter(|&i| self.basis[i].len() < chain.len());
            if let Some(i) = shortest {
                std::mem::swap(&mut self.basis[i], &mut chain);
                continue;
            }
            let terms = self.basis.iter().zip(relation).filter(|&(_, c)| c != 0);
            let multiples = terms.map(|(other, c)| {
                self.jacobian
                    .multiple(&other[other.len() - chain.len()], c.into())
            });
            let shorter = multiples.fold(chain[0], |sum, term| self.jacobian.add(&sum, &term));
            chain = self.chain(shorter, most).unwrap_or_default();
        }
        true
    }

    /// The c with target + Σ c_i · (last of chain i) = 0, by baby steps and giant steps.
    fn relation(&self, target: &Divisor) -> Option<Vec<u64>> {
        let (ell, rank) = (self.ell, self.basis.len());
        // Each coordinate is low + split·high. The lows are the babies, and the highs the giants.
        let split = |i: usize| match (2 * i + 1).cmp(&rank) {
            std::cmp::Ordering::Less => ell,
            std::cmp::Ordering::Equal => ell.isqrt() + 1,
            std::cmp::Ordering::Greater => 1,
        };
        let socles = || {
            self.basis
                .iter()
                .filter_map(|chain| chain.last())
                .enumerate()
        };
        let lows: Vec<_> = socles()
            .map(|(i, socle)| (self.jacobian.negate(socle), split(i)))
            .collect();
        let highs: Vec<_> = socles()
            .map(|(i, socle)| {
                (
                    self.jacobian.multiple(socle, (split(i) % ell).into()),
                    ell.div_ceil(split(i)),
                )
            })
            .collect();
        let babies: HashMap<Divisor, u64> = self
            .sums(Divisor::ZERO, &lows)
            .into_iter()
            .zip(0..)
            .collect();
        let (mut low, mut high) = self
            .sums(*target, &highs)
            .iter()
            .zip(0..)
            .find_map(|(giant, high)| Some((*babies.get(giant)?, high)))?;
        let coordinate = |i: usize| {
            let value = low % lows[i].1 + split(i) * (high % highs[i].1);
            (low, high) = (low / lows[i].1, high / highs[i].1);
            value % ell
        };
        Some((0..rank).map(coordinate).collect())
    }

    /// start + Σ c_i · step_i for all c_i below the counts, with the first varying fastest.
    fn sums(&self, start: Divisor, steps: &[(Divisor, u64)]) -> Vec<Divisor> {
        let mut sums = vec![start];
        for (step, count) in steps {
            for i in 0..sums.len() * (*count as usize - 1) {
                sums.push(self.jacobian.add(&sums[i], step));
            }
        }
        sums
    }
}
