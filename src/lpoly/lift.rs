//! From residues to proved L-polynomials, many primes at a time. See section 7 of the paper, and
//! "Lifting, with proof" in docs/algorithm.md.
//!
//! The true order kills every class. So if a search through all candidates finds that only one
//! kills its class, that one is proved. Where several do, or the search fails, [`settle`] takes over.

use super::count;
use super::polynomial::LPolynomial;
use super::region::Region;
use super::settle::{Evidence, settle};
use super::weil::largest_trace;
use crate::arith::field::{FieldElement, Fp};
use crate::arith::lanes::Backend;
use crate::curve::Reduction;
use crate::error::Result;
use crate::hasse_witt::{Congruence, square_roots};
use crate::jacobian::{Choice, Jacobians, WIDTH, search};
use crate::threads::stop_if_asked;
use fastrand::Rng;
use rayon::prelude::*;
use smallvec::SmallVec;
use std::cmp::Reverse;

/// The first prime above 144. From here on the Weil bound 6√p is below p/2, and the residue of a1
/// determines it.
const TRACE_DETERMINED: u32 = 149;

/// A search fails where it meets a class that is not typical, as about three sums in p are. So a small
/// prime makes 1 + (this/p)² attempts in each round. This and the next are tuned, and affect only the time.
const UNLUCKY_BELOW: u32 = 140;

/// A region is left to [`settle`] after so many rounds, or when every x₀ has been tried.
const ROUNDS_PER_REGION: u32 = 8;

/// Attempts are sorted in runs of so many, whose primes stay in the cache. A multiple of [`WIDTH`].
const SORTED_TOGETHER: usize = 1024;

/// Values of a1, a2 and a3. A search nearly always leaves one.
type Triples = SmallVec<[[i64; 3]; 1]>;

/// One prime on its way from residues to a proof.
pub struct Lift {
    curve: Reduction,
    /// There is a region for each L_p modulo p that is possible. No search has been through these.
    unsearched: SmallVec<[Region; 1]>,
    /// What the searches have left of the other regions.
    survivors: Triples,
    /// The next x₀ to go to infinity, which decides whether a search runs on the curve or on its twist.
    next_x0: Fp,
    attempts_left: u32,
    rng: Rng,
}

/// The exact a1, given its residue.
pub fn trace(curve: &Reduction, residue: Fp) -> i64 {
    if curve.field().p() < TRACE_DETERMINED {
        count::trace(curve)
    } else {
        residue.balanced()
    }
}

/// A hash of the curve, so that the random choices do not depend on threads or on other primes.
fn seed(curve: &Reduction) -> u64 {
    /// Arbitrary, but prime to 64, so that no two coefficients land in the same place.
    const ROTATION: u32 = 7;
    let mut seed = u64::from(curve.field().p());
    for coefficient in curve.0 {
        seed = seed.rotate_left(ROTATION) ^ u64::from(coefficient.value());
    }
    seed
}

impl Lift {
    pub fn new(curve: Reduction, congruence: Congruence) -> Self {
        let p = curve.field().p();
        // Each is an exact a1, with the residues of a2 and a3.
        let possibilities = match congruence {
            Congruence::Residues(residues) | Congruence::WithFactor { residues, .. } => {
                let [a1, a2, a3] = residues;
                vec![(trace(&curve, a1), [a2, a3])]
            }
            Congruence::Norm(b) if p < TRACE_DETERMINED => {
                square_roots(b, [count::trace(&curve)].into_iter())
            }
            Congruence::Norm(b) => square_roots(b, -largest_trace(p)..=largest_trace(p)),
        };
        let unsearched: SmallVec<[Region; 1]> = possibilities
            .into_iter()
            .map(|(a1, residues)| Region::new(a1, residues))
            .map(|region| match congruence {
                // As p > 16, the bound 2√p on the trace is below p/2.
                Congruence::WithFactor { trace, .. } => region.with_root(trace.balanced()),
                _ => region,
            })
            .filter(|region| region.count() > 0)
            .collect();
        let mut rng = Rng::with_seed(seed(&curve));
        let for_each_region = p.min(ROUNDS_PER_REGION * attempts_per_round(p));
        Self {
            curve,
            attempts_left: for_each_region * unsearched.len() as u32,
            unsearched,
            survivors: Triples::new(),
            next_x0: curve.field().random(&mut rng),
            rng,
        }
    }

    /// One more search through the last unsearched region, unless there is none or it has had enough.
    fn attempt(&mut self, index: usize) -> Option<Attempt> {
        let region = self.unsearched.len().checked_sub(1)?;
        self.attempts_left = self.attempts_left.checked_sub(1)?;
        let x0 = self.next_x0;
        self.next_x0 = x0 + x0.constant(1);
        Some(Attempt {
            lift: index,
            region,
            x0,
            candidate_count: self.unsearched[region].count(),
        })
    }

    /// Replaces the region by what an attempt has left of it, unless another came first.
    fn record(&mut self, attempt: &Attempt, survivors: Triples) {
        if attempt.region < self.unsearched.len() {
            self.unsearched.pop();
            self.survivors.extend(survivors);
        }
    }

    /// Decides among all the candidates that are left, searched or not.
    fn settle(mut self, backend: Backend) -> Result<LPolynomial> {
        let evidence = if self.unsearched.is_empty() {
            Evidence::Searched
        } else {
            Evidence::ResiduesOnly
        };
        // Nearly every prime ends here, which spares it the lists below.
        if let (Evidence::Searched, &[only]) = (evidence, &self.survivors[..]) {
            return Ok(LPolynomial::unchecked(self.curve.field().p(), only));
        }
        let mut candidates = self.survivors.into_vec();
        candidates.extend(self.unsearched.iter().flat_map(Region::all));
        candidates.sort_unstable();
        candidates.dedup();
        let coefficients = settle(backend, &self.curve, candidates, evidence, &mut self.rng)?;
        Ok(LPolynomial::unchecked(self.curve.field().p(), coefficients))
    }
}

fn attempts_per_round(p: u32) -> u32 {
    1 + UNLUCKY_BELOW * UNLUCKY_BELOW / p / p
}

/// A search through one region of one lift, each by its index.
struct Attempt {
    lift: usize,
    region: usize,
    x0: Fp,
    candidate_count: i64,
}

/// Those of one round, in groups of [`WIDTH`].
fn next_attempts(lifts: &mut [Lift]) -> Vec<Attempt> {
    let mut attempts = Vec::new();
    for (index, lift) in lifts.iter_mut().enumerate() {
        let count = attempts_per_round(lift.curve.field().p());
        attempts.extend((0..count).map_while(|_| lift.attempt(index)));
    }
    // Searches side by side take as long as the largest, so like goes with like.
    for neighbours in attempts.chunks_mut(SORTED_TOGETHER) {
        neighbours.sort_unstable_by_key(|attempt| Reverse(attempt.candidate_count));
    }
    // Spare lanes cost nothing, and go to further attempts of those beside them.
    let mut next = attempts.len() / WIDTH * WIDTH;
    while next < attempts.len() && !attempts.len().is_multiple_of(WIDTH) {
        let index = attempts[next].lift;
        attempts.extend(lifts[index].attempt(index));
        next += 1;
    }
    attempts
}

/// What an attempt leaves of its region. None if the search fails.
type Survivors = Option<Triples>;

/// For up to [`WIDTH`] attempts.
fn run_side_by_side(backend: Backend, lifts: &[Lift], attempts: &[Attempt]) -> Vec<Survivors> {
    stop_if_asked();
    let choice = |attempt: &Attempt| Choice {
        curve: &lifts[attempt.lift].curve,
        x0: attempt.x0,
    };
    let choices: Vec<Choice> = attempts.iter().map(choice).collect();
    let mut jacobians = Jacobians::new(backend, &choices);

    let region = |lane: usize| &lifts[attempts[lane].lift].unsearched[attempts[lane].region];
    let lanes = 0..attempts.len();
    let orders: Vec<_> = lanes
        .map(|lane| region(lane).orders(jacobians.sign(lane)))
        .collect();
    let results = search(&mut jacobians, &orders).into_iter().enumerate();
    let survivors = results.map(|(lane, solutions)| {
        let with_order = |m| region(lane).with_order(jacobians.sign(lane), m);
        Some(solutions?.into_iter().flat_map(with_order).collect())
    });
    survivors.collect()
}

/// Rounds of attempts, until none is left. `run` gives the results for all attempts of one round.
fn search_all(lifts: &mut [Lift], run: impl Fn(&[Lift], &[Attempt]) -> Vec<Vec<Survivors>>) {
    loop {
        let attempts = next_attempts(lifts);
        if attempts.is_empty() {
            return;
        }
        let results = run(lifts, &attempts).into_iter().flatten();
        for (attempt, survivors) in attempts.iter().zip(results) {
            if let Some(survivors) = survivors {
                lifts[attempt.lift].record(attempt, survivors);
            }
        }
    }
}

pub fn lift_all(backend: Backend, mut lifts: Vec<Lift>) -> Result<Vec<LPolynomial>> {
    search_all(&mut lifts, |lifts, attempts| {
        let groups = attempts.par_chunks(WIDTH);
        groups
            .map(|group| run_side_by_side(backend, lifts, group))
            .collect()
    });
    let unsettled = lifts.into_par_iter().inspect(|_| stop_if_asked());
    unsettled.map(|lift| lift.settle(backend)).collect()
}

/// On the calling thread, which may belong to no pool.
pub fn lift_one(backend: Backend, mut lift: Lift) -> Result<LPolynomial> {
    search_all(std::slice::from_mut(&mut lift), |lifts, attempts| {
        let groups = attempts.chunks(WIDTH);
        groups
            .map(|group| run_side_by_side(backend, lifts, group))
            .collect()
    });
    lift.settle(backend)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::field::PrimeField;
    use crate::curve::Curve;

    fn lift_from_residues(curve: &Curve, p: u32, a: [i64; 3]) -> Lift {
        let residues = a.map(|c| PrimeField::new(p).of(c));
        Lift::new(curve.reduction(p).unwrap(), Congruence::Residues(residues))
    }

    fn assert_lifts(curve: &Curve, cases: &[(u32, [i64; 3])]) {
        let lift = |&(p, a): &(u32, [i64; 3])| lift_from_residues(curve, p, a);
        let expected: Vec<_> = cases
            .iter()
            .map(|&(p, a)| LPolynomial::unchecked(p, a))
            .collect();
        for backend in Backend::available() {
            assert_eq!(
                lift_all(backend, cases.iter().map(lift).collect()).unwrap(),
                expected
            );
        }
    }

    /// The values are from PARI's `ellap` on the three elliptic curves of conductor 57.
    #[test]
    fn primes_just_under_the_limit_lift() {
        let f = "(3*X + Z)*(3*X^3 + 11*X^2*Z + 17*X*Z^2 + Z^3)";
        let cases = [
            (
                4_294_967_197,
                [-143_002, 18_094_788_467, -1_247_067_320_951_740],
            ),
            (4_294_967_231, [34_706, 9_313_242_538, 158_971_454_048_120]),
            (4_294_967_279, [105_948, 9_401_882_289, 750_418_782_773_544]),
            (4_294_967_291, [-4410, 7_870_973_190, -1_734_030_199_692]),
        ];
        assert_lifts(
            &Curve::from_conic(f, "Y^2 + 4*X^2 - 2*X*Z + Z^2").unwrap(),
            &cases,
        );
    }

    /// For p ≡ 1 mod 4 the Jacobian is the cube of y² = x⁴ + 14x² + 1, whose traces are from PARI.
    #[test]
    fn a_cube_just_under_the_limit_lifts() {
        let cube = |(p, t): (i64, i64)| {
            (
                p as u32,
                [-3 * t, 3 * t * t + 3 * p, -t * t * t - 6 * p * t],
            )
        };
        let cases = [
            (4_294_967_161, -80_518),
            (4_294_967_189, -13_074),
            (4_294_967_197, -88_210),
        ]
        .map(cube);
        assert_lifts(
            &Curve::from_equation("y^2 = x^8 + 14x^4 + 1").unwrap(),
            &cases,
        );
    }

    #[test]
    fn wrong_residues_give_an_error_and_no_polynomial() {
        // The true values at this prime are −792, 2350113 and −1653151972, by hypellfrob.
        let p = 1_048_573;
        let curve = Curve::from_equation("y^2 = x^7 - x + 1").unwrap();
        let lift = |a3: i64| lift_from_residues(&curve, p, [-792, 2_350_113, a3]);
        assert_eq!(
            lift(-1_653_151_972)
                .settle(Backend::default())
                .unwrap()
                .coefficients()[2],
            -1_653_151_972
        );
        assert!(lift(-1_653_151_971).settle(Backend::default()).is_err());
        assert!(lift_all(Backend::default(), vec![lift(-1_653_151_971)]).is_err());
    }
}
