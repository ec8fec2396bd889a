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
use crate::arith::field::Fp;
use crate::arith::lanes::Backend;
use crate::curve::Reduction;
use crate::error::Result;
use crate::hasse_witt::{Congruence, square_roots};
use crate::jacobian::{Balanced, Query, WIDTH, search};
use crate::threads::stop_if_asked;
use fastrand::Rng;
use rayon::prelude::*;
use std::iter::repeat_with;

/// The first prime above 144. From here on the Weil bound 6√p is below p/2, and the residue of a1
/// determines it.
const TRACE_DETERMINED: u32 = 149;

/// Below this nearly every search meets a class that is not typical, as about one sum in p is.
/// This and the next two are tuned values, which affect only the time.
const SEARCH_FROM: u32 = 120;

/// How many more rounds of searches there may be than regions, for searches that failed.
const RETRIES: usize = 7;

/// A search costs the same however few lanes are in use. With at most this many candidates in all,
/// [`settle`] is left to do without one.
const FEW_CANDIDATES: i64 = 300;

/// One prime on its way from residues to a proof.
pub struct Lift {
    curve: Reduction,
    /// There is a region for each L_p modulo p that is possible. No search has been through these.
    unsearched: Vec<Region>,
    /// What the searches have left of the other regions.
    survivors: Vec<[i64; 3]>,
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
            Congruence::Residues([a1, a2, a3]) => vec![(trace(&curve, a1), [a2, a3])],
            Congruence::Norm(b) if p < TRACE_DETERMINED => {
                square_roots(b, [count::trace(&curve)].into_iter())
            }
            Congruence::Norm(b) => square_roots(b, -largest_trace(p)..=largest_trace(p)),
        };
        let unsearched = possibilities
            .into_iter()
            .map(|(a1, residues)| Region::new(a1, residues))
            .collect();
        Self {
            curve,
            unsearched,
            survivors: Vec::new(),
            rng: Rng::with_seed(seed(&curve)),
        }
    }

    /// The search for the last unsearched region. A random point goes to infinity, which decides
    /// whether it runs on the curve or on its twist.
    fn next_search(&mut self) -> Option<Search<'_>> {
        let field = self.curve.field();
        if field.p() < SEARCH_FROM {
            return None;
        }
        let region = self.unsearched.last()?;
        let curve = repeat_with(|| field.random(&mut self.rng))
            .find_map(|x0| Balanced::new(&self.curve, x0))?;
        let orders = region.orders(curve.sign);
        Some(Search {
            query: Query { curve, orders },
            lift: self,
        })
    }

    /// Decides among all the candidates that are left, searched or not.
    pub fn settle(mut self) -> Result<LPolynomial> {
        let evidence = if self.unsearched.is_empty() {
            Evidence::Searched
        } else {
            Evidence::ResiduesOnly
        };
        let mut candidates = self.survivors;
        candidates.extend(self.unsearched.iter().flat_map(Region::all));
        candidates.sort_unstable();
        candidates.dedup();
        let coefficients = settle(&self.curve, candidates, evidence, &mut self.rng)?;
        Ok(LPolynomial::unchecked(self.curve.field().p(), coefficients))
    }
}

/// A search through the last unsearched region of a lift.
struct Search<'a> {
    query: Query,
    lift: &'a mut Lift,
}

impl Search<'_> {
    fn candidate_count(&self) -> i64 {
        self.query.orders.count()
    }

    /// Replaces the region by its candidates at these values of m.
    fn record(&mut self, solutions: Vec<i64>) {
        let Some(region) = self.lift.unsearched.pop() else {
            return;
        };
        for m in solutions {
            let candidates = region.with_order(self.query.curve.sign, m);
            self.lift.survivors.extend(candidates);
        }
    }
}

/// Runs up to [`WIDTH`] searches at once. One that fails leaves its region unsearched.
fn run_side_by_side(backend: Backend, searches: &mut [Search]) {
    let queries: Vec<&Query> = searches.iter().map(|search| &search.query).collect();
    let results = search(backend, &queries);
    for (search, result) in searches.iter_mut().zip(results) {
        if let Some(solutions) = result {
            search.record(solutions);
        }
    }
}

pub fn lift_all(backend: Backend, mut lifts: Vec<Lift>) -> Result<Vec<LPolynomial>> {
    let region_counts = lifts.iter().map(|lift| lift.unsearched.len());
    let rounds = region_counts.max().unwrap_or(0) + RETRIES;
    for _ in 0..rounds {
        let mut searches: Vec<Search> =
            lifts.par_iter_mut().filter_map(Lift::next_search).collect();
        let candidate_count: i64 = searches.iter().map(Search::candidate_count).sum();
        if candidate_count <= FEW_CANDIDATES {
            break;
        }
        // Searches side by side take as long as the largest, so like goes with like.
        searches.sort_by_cached_key(Search::candidate_count);
        searches.par_chunks_mut(WIDTH).for_each(|searches| {
            stop_if_asked();
            run_side_by_side(backend, searches)
        });
    }
    let unsettled = lifts.into_par_iter().inspect(|_| stop_if_asked());
    unsettled.map(Lift::settle).collect()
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
            lift(-1_653_151_972).settle().unwrap().coefficients()[2],
            -1_653_151_972
        );
        assert!(lift(-1_653_151_971).settle().is_err());
        assert!(lift_all(Backend::default(), vec![lift(-1_653_151_971)]).is_err());
    }
}
