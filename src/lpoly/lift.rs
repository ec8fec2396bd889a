//! From residues to proved L-polynomials, many primes at a time.
//!
//! The true order kills every class. So if a search through all candidates finds that only one
//! kills δ, that one is proved. Where several do, or the search fails, [`settle`] takes over.

use super::settle::settle;
use super::weil::{Region, largest_trace};
use super::{LPolynomial, count};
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
const SEARCH_FROM: u32 = 200;
/// Choices of infinity to try, for as long as they fill a fair share of the lanes.
const ATTEMPTS: usize = 6;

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
pub fn trace(curve: &Reduction, residue: crate::arith::field::Fp) -> i64 {
    if curve.field().p() < TRACE_DETERMINED { count::trace(curve) } else { residue.balanced() }
}

impl Lift {
    pub fn new(curve: Reduction, congruence: Congruence) -> Self {
        let p = curve.field().p();
        let classes = match congruence {
            Congruence::Residues([a1, a2, a3]) => vec![(trace(&curve, a1), [a2, a3])],
            Congruence::Norm(b) if p < TRACE_DETERMINED => square_roots(b, [count::trace(&curve)].into_iter()),
            Congruence::Norm(b) => square_roots(b, -largest_trace(p)..=largest_trace(p)),
        };
        let open = classes.into_iter().map(|(a1, rest)| Region::new(a1, rest)).collect();
        let seed = curve.0.iter().fold(u64::from(p), |seed, c| seed.rotate_left(7) ^ u64::from(c.value()));
        Self { curve, open, survivors: Vec::new(), rng: Rng::with_seed(seed) }
    }

    /// The search for the last open region, and whether it runs on the curve or on its twist.
    fn query(&mut self) -> Option<(Query, i64)> {
        let field = Some(self.curve.field()).filter(|field| field.p() >= SEARCH_FROM)?;
        let region = self.open.last()?;
        let (curve, sign) =
            std::iter::repeat_with(|| field.random(&mut self.rng)).find_map(|x| Balanced::new(&self.curve, x))?;
        let (base, ranges, leap) = region.orders(sign);
        Some((Query { curve, base, ranges, leap }, sign))
    }

    pub fn settle(mut self) -> Result<LPolynomial> {
        let searched = self.open.is_empty();
        self.survivors.extend(self.open.iter().flat_map(Region::all));
        self.survivors.sort_unstable();
        self.survivors.dedup();
        let a = settle(&self.curve, self.survivors, searched, &mut self.rng)?;
        Ok(LPolynomial::new(self.curve.field().p(), a))
    }
}

/// One search for each prime that has an open region. False if too few have.
fn search_once(backend: Backend, lifts: &mut [Lift]) -> bool {
    let mut jobs: Vec<_> = lifts.par_iter_mut().filter_map(|lift| Some((lift.query()?, lift))).collect();
    // A batch takes as long as its largest search.
    jobs.sort_by_cached_key(|((query, _), _)| query.size());
    let worthwhile = jobs.iter().map(|((query, _), _)| query.size()).sum::<i64>() > 300;
    jobs.par_chunks_mut(WIDTH).filter(|_| worthwhile).for_each(|jobs| {
        let found = search(backend, &jobs.iter().map(|((query, _), _)| query).collect::<Vec<_>>());
        for (((_, sign), lift), found) in jobs.iter_mut().zip(found) {
            if let Some((found, region)) = found.and_then(|found| Some((found, lift.open.pop()?))) {
                lift.survivors.extend(found.into_iter().flat_map(|m| region.with_order(*sign, m)));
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
