//! From residues to proved L-polynomials, many primes at a time.
//!
//! The true order kills every class. So if a search through all candidates finds that only one
//! kills δ, that one is proved. Where several do, or the search fails, [`settle`] takes over.

use super::settle::settle;
use super::weil::{Region, largest_trace};
use super::{LPolynomial, count};
use crate::arith::field::Fp;
use crate::arith::lanes::Backend;
use crate::curve::Reduction;
use crate::error::Result;
use crate::hasse_witt::{Congruence, square_roots};
use crate::jacobian::{Balanced, Query, WIDTH, search};
use fastrand::Rng;
use rayon::prelude::*;

/// From here on the Weil bound 6√p is below p/2, and the residue of a1 determines it.
const TRACE_DETERMINED: u32 = 149;
/// Below this nearly every search meets a class that is not typical.
const SEARCH_FROM: u32 = 120;
/// Choices of infinity to try, for as long as they fill a fair share of the lanes.
const ATTEMPTS: usize = 8;

/// One prime on its way from residues to a proof.
pub struct Lift {
    curve: Reduction,
    /// Regions that no search has been through.
    open: Vec<Region>,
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

impl Lift {
    pub fn new(curve: Reduction, congruence: Congruence) -> Self {
        let p = curve.field().p();
        let classes = match congruence {
            Congruence::Residues([a1, a2, a3]) => vec![(trace(&curve, a1), [a2, a3])],
            Congruence::Norm(b) if p < TRACE_DETERMINED => {
                square_roots(b, [count::trace(&curve)].into_iter())
            }
            Congruence::Norm(b) => square_roots(b, -largest_trace(p)..=largest_trace(p)),
        };
        let open = classes
            .into_iter()
            .map(|(a1, rest)| Region::new(a1, rest))
            .collect();
        let seed = curve.0.iter().fold(u64::from(p), |seed, c| {
            seed.rotate_left(7) ^ u64::from(c.value())
        });
        Self {
            curve,
            open,
            survivors: Vec::new(),
            rng: Rng::with_seed(seed),
        }
    }

    /// The search for the last open region, and whether it runs on the curve or on its twist.
    fn query(&mut self) -> Option<(Query, i64)> {
        let field = Some(self.curve.field()).filter(|field| field.p() >= SEARCH_FROM)?;
        let region = self.open.last()?;
        let (curve, sign) = std::iter::repeat_with(|| field.random(&mut self.rng))
            .find_map(|x| Balanced::new(&self.curve, x))?;
        let (base, ranges, leap) = region.orders(sign);
        Some((
            Query {
                curve,
                base,
                ranges,
                leap,
            },
            sign,
        ))
    }

    pub fn settle(mut self) -> Result<LPolynomial> {
        let searched = self.open.is_empty();
        self.survivors
            .extend(self.open.iter().flat_map(Region::all));
        self.survivors.sort_unstable();
        self.survivors.dedup();
        let a = settle(&self.curve, self.survivors, searched, &mut self.rng)?;
        Ok(LPolynomial::unchecked(self.curve.field().p(), a))
    }
}

/// One search for each prime that has an open region. False if too few have.
fn search_once(backend: Backend, lifts: &mut [Lift]) -> bool {
    let mut jobs: Vec<_> = lifts
        .par_iter_mut()
        .filter_map(|lift| Some((lift.query()?, lift)))
        .collect();
    // A batch takes as long as its largest search.
    jobs.sort_by_cached_key(|((query, _), _)| query.size());
    let worthwhile = jobs.iter().map(|((query, _), _)| query.size()).sum::<i64>() > 300;
    jobs.par_chunks_mut(WIDTH)
        .filter(|_| worthwhile)
        .for_each(|jobs| {
            let found = search(
                backend,
                &jobs.iter().map(|((query, _), _)| query).collect::<Vec<_>>(),
            );
            for (((_, sign), lift), found) in jobs.iter_mut().zip(found) {
                if let Some((found, region)) =
                    found.and_then(|found| Some((found, lift.open.pop()?)))
                {
                    lift.survivors
                        .extend(found.into_iter().flat_map(|m| region.with_order(*sign, m)));
                }
            }
        });
    worthwhile
}

pub fn lift_all(backend: Backend, mut lifts: Vec<Lift>) -> Result<Vec<LPolynomial>> {
    let most_regions = lifts.iter().map(|lift| lift.open.len()).max().unwrap_or(0);
    for _ in 1..most_regions + ATTEMPTS {
        if !search_once(backend, &mut lifts) {
            break;
        }
    }
    lifts.into_par_iter().map(Lift::settle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::field::PrimeField;
    use crate::curve::Curve;

    fn assert_lifts(curve: &Curve, cases: &[(u32, [i64; 3])]) {
        let lift = |&(p, a): &(u32, [i64; 3])| {
            Lift::new(
                curve.reduction(p).unwrap(),
                Congruence::Residues(a.map(|c| PrimeField::new(p).of(c))),
            )
        };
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
        let (curve, field) = (
            Curve::from_equation("y^2 = x^7 - x + 1").unwrap(),
            PrimeField::new(1_048_573),
        );
        let lift = |a3: i64| {
            Lift::new(
                curve.reduction(field.p()).unwrap(),
                Congruence::Residues([-792, 2_350_113, a3].map(|c| field.of(c))),
            )
        };
        assert_eq!(
            lift(-1_653_151_972).settle().unwrap().coefficients()[2],
            -1_653_151_972
        );
        assert!(lift(-1_653_151_971).settle().is_err());
        assert!(lift_all(Backend::default(), vec![lift(-1_653_151_971)]).is_err());
    }
}
