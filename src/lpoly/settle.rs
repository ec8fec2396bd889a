//! Deciding among candidates at one prime. A candidate is struck out only by a proof: its order
//! does not kill some class, or a subgroup is too large for it, or it is wrong modulo 2, or a
//! count of points contradicts it. See "Lifting, with proof" in docs/algorithm.md.
//!
//! Random classes never settle a Jacobian that is a cube, where several candidates kill the whole
//! group. A subgroup of an ℓ-Sylow subgroup does, as in section 7 of the paper.

use super::candidates::Candidates;
use super::count;
use crate::arith::lanes::Backend;
use crate::curve::Reduction;
use crate::error::{Error, Result};
use crate::jacobian::{Jacobian, TwoTorsion};
use fastrand::Rng;

/// Each round halves the odds of needing another, so this many mean that something is broken.
/// It must exceed the round at which points are counted, which is at most 35.
const MAX_ROUNDS: u32 = 60;

/// After this many rounds, points are counted over F_p. A tuned value.
const ROUNDS_BEFORE_COUNTING: u32 = 5;

/// Counting over F_p³ costs more as p grows, so it waits for p divided by this many further rounds.
/// A tuned value.
const COUNTING_DELAY_DIVISOR: u32 = 16;

/// What is known of a list of candidates.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    /// A search has found that the order of each kills some class.
    Searched,
    /// Some have only the right residues. Even a single one is then tested in the Jacobian, as a
    /// check on the residues.
    ResiduesOnly,
}

/// The true polynomial, which must be in `list`.
pub fn settle(
    backend: Backend,
    curve: &Reduction,
    list: Vec<[i64; 3]>,
    evidence: Evidence,
    rng: &mut Rng,
) -> Result<[i64; 3]> {
    let p = curve.field().p();
    let mut candidates = Candidates { p, list };
    let needs_test =
        |candidates: &Candidates| evidence == Evidence::ResiduesOnly || !candidates.is_settled();

    if needs_test(&candidates) {
        candidates.keep_by_two_torsion(TwoTorsion::of(curve));
    }
    // Those of the curve and of its twist. They are seldom needed after a search.
    let mut jacobians = Vec::new();
    if needs_test(&candidates) {
        jacobians.extend(Jacobian::of(curve, 1));
        jacobians.extend(Jacobian::of(curve, -1));
    }
    if evidence == Evidence::ResiduesOnly
        && let Some(jacobian) = jacobians.first()
    {
        candidates.keep_annihilators(jacobian, &jacobian.random(rng));
    }

    for round in 0..MAX_ROUNDS {
        match candidates.list[..] {
            [] => {
                return Err(Error::Check {
                    p,
                    cause: "no polynomial fits both the residues and the Jacobian",
                });
            }
            [only] => return Ok(only),
            _ => run_round(backend, &mut candidates, curve, &jacobians, round, rng),
        }
    }
    Err(Error::Check {
        p,
        cause: "the Jacobian does not decide among the candidates",
    })
}

/// Counts points if the time for that has come, and else works in the Jacobians.
fn run_round(
    backend: Backend,
    candidates: &mut Candidates,
    curve: &Reduction,
    jacobians: &[Jacobian],
    round: u32,
    rng: &mut Rng,
) {
    let p = candidates.p;
    if p < count::AFFORDABLE && round == ROUNDS_BEFORE_COUNTING + p / COUNTING_DELAY_DIVISOR {
        let counted = count::coefficients(backend, curve);
        candidates.list.retain(|&a| a == counted);
    } else if round == ROUNDS_BEFORE_COUNTING && candidates.differ_in_a1() {
        let counted = count::trace(curve);
        candidates.list.retain(|&[a1, _, _]| a1 == counted);
    } else {
        test_in_jacobians(candidates, jacobians, round, rng);
    }
}

/// Sylow subgroups, the smallest ℓ first, and then a random class in each Jacobian.
fn test_in_jacobians(
    candidates: &mut Candidates,
    jacobians: &[Jacobian],
    round: u32,
    rng: &mut Rng,
) {
    let mut sylow_tests = Vec::new();
    for jacobian in jacobians {
        for ell in candidates.separating_primes(jacobian.sign()) {
            sylow_tests.push((ell, jacobian));
        }
    }
    sylow_tests.sort_by_key(|&(ell, _)| ell);

    for (ell, jacobian) in sylow_tests {
        if !candidates.is_settled() {
            candidates.keep_by_sylow(jacobian, ell, round, rng);
        }
    }
    for jacobian in jacobians {
        if !candidates.is_settled() {
            candidates.keep_annihilators(jacobian, &jacobian.random(rng));
        }
    }
}
