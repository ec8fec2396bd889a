//! A subgroup of the ℓ-Sylow subgroup, grown one element at a time. Its order is exact, so it is a
//! proved lower bound for the power of ℓ in the order of the Jacobian. See section 7 of the paper.
//!
//! Elements of ℓ-power order generate a direct sum just when their multiples of order ℓ are
//! independent over F_ℓ. So only linear relations among elements of order ℓ are ever needed.

use super::group::{Divisor, Jacobian};
use std::cmp::Ordering;
use std::collections::HashMap;

/// An element of order ℓ^e, as its multiples by 1, ℓ, …, ℓ^(e−1). The last has order ℓ.
type Chain = Vec<Divisor>;

pub struct Subgroup<'a> {
    jacobian: &'a Jacobian,
    ell: u64,
    /// The last members of the chains are independent over F_ℓ.
    basis: Vec<Chain>,
}

/// One dimension of a box of group elements: the multiples of `step` by 0 to `count` − 1.
struct Axis {
    step: Divisor,
    count: u64,
}

impl<'a> Subgroup<'a> {
    /// The trivial subgroup.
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

    /// About how many group operations the next insertion takes: ℓ^(rank/2).
    pub fn cost(&self) -> f64 {
        (self.ell as f64).powf(self.basis.len() as f64 / 2.0)
    }

    /// None if the order of x does not divide ℓ^`max_exponent`.
    fn chain(&self, mut x: Divisor, max_exponent: u32) -> Option<Chain> {
        let mut chain = Vec::new();
        while x != Divisor::ZERO {
            if chain.len() as u32 == max_exponent {
                return None;
            }
            chain.push(x);
            x = self.jacobian.multiple(&x, self.ell.into());
        }
        Some(chain)
    }

    /// Adds x to the subgroup if its order divides ℓ^`max_exponent`, and says whether it does.
    ///
    /// While the end of its chain depends on the basis, x is replaced by an element of smaller
    /// order that generates the same group with the basis.
    pub fn insert(&mut self, x: Divisor, max_exponent: u32) -> bool {
        let Some(mut chain) = self.chain(x, max_exponent) else {
            return false;
        };
        while let Some(last) = chain.last() {
            let Some(relation) = self.relation(last) else {
                self.basis.push(chain);
                break;
            };
            // Only the shortest chain in a relation can be shortened by the others. If that is in
            // the basis, x takes its place and it becomes x.
            let shortest = (0..relation.len())
                .filter(|&i| relation[i] != 0)
                .min_by_key(|&i| self.basis[i].len());
            if let Some(i) = shortest
                && self.basis[i].len() < chain.len()
            {
                std::mem::swap(&mut self.basis[i], &mut chain);
                continue;
            }
            let smaller = self.lower_order(&chain, &relation);
            chain = self.chain(smaller, max_exponent).unwrap_or_default();
        }
        true
    }

    /// x + Σ c_i·y_i, where x begins the chain and y_i is the member of chain i with the order of x.
    /// The relation among the ends of the chains says that this has a smaller order than x.
    fn lower_order(&self, chain: &Chain, relation: &[u64]) -> Divisor {
        let mut sum = chain[0];
        for (other, &c) in self.basis.iter().zip(relation) {
            if c != 0 {
                let same_order = &other[other.len() - chain.len()];
                let term = self.jacobian.multiple(same_order, c.into());
                sum = self.jacobian.add(&sum, &term);
            }
        }
        sum
    }

    /// How many values of coordinate i the baby steps cover. They take the first half of the
    /// coordinates whole, and share the middle one with the giant steps if the rank is odd.
    fn baby_count(&self, i: usize) -> u64 {
        match (2 * i + 1).cmp(&self.basis.len()) {
            Ordering::Less => self.ell,
            Ordering::Equal => self.ell.isqrt() + 1,
            Ordering::Greater => 1,
        }
    }

    /// The c with target + Σ c_i · (last of chain i) = 0, by baby steps and giant steps.
    fn relation(&self, target: &Divisor) -> Option<Vec<u64>> {
        let ell = self.ell;
        // Each c_i is a baby digit plus `count` times a giant digit.
        let mut baby_axes = Vec::new();
        let mut giant_axes = Vec::new();
        for (i, chain) in self.basis.iter().enumerate() {
            let last = &chain[chain.len() - 1];
            let count = self.baby_count(i);
            baby_axes.push(Axis {
                step: self.jacobian.negate(last),
                count,
            });
            giant_axes.push(Axis {
                step: self.jacobian.multiple(last, (count % ell).into()),
                count: ell.div_ceil(count),
            });
        }

        let babies = self.box_from(Divisor::ZERO, &baby_axes);
        let baby_indices: HashMap<Divisor, u64> = babies.into_iter().zip(0..).collect();
        let giants = self.box_from(*target, &giant_axes);
        let (mut baby_index, mut giant_index) = giants
            .iter()
            .zip(0..)
            .find_map(|(giant, index)| Some((*baby_indices.get(giant)?, index)))?;

        // An index into a box is its digits, in mixed radix.
        let mut relation = Vec::with_capacity(self.basis.len());
        for (baby, giant) in baby_axes.iter().zip(&giant_axes) {
            let baby_digit = baby_index % baby.count;
            let giant_digit = giant_index % giant.count;
            relation.push((baby_digit + baby.count * giant_digit) % ell);
            baby_index /= baby.count;
            giant_index /= giant.count;
        }
        Some(relation)
    }

    /// start + Σ c_i · step_i for all c_i below the counts, with the first varying fastest.
    fn box_from(&self, start: Divisor, axes: &[Axis]) -> Vec<Divisor> {
        let mut sums = vec![start];
        for axis in axes {
            // Each new sum is one step beyond the sum that lies a whole layer before it.
            let layer = sums.len();
            for i in 0..layer * (axis.count as usize - 1) {
                sums.push(self.jacobian.add(&sums[i], &axis.step));
            }
        }
        sums
    }
}
