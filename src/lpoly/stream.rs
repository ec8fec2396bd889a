//! The L-polynomials of one curve over a range of primes, a tree at a time.

use super::lift::{self, Lift, lift_all};
use super::weil::largest_trace;
use super::{LPolynomial, at_one_prime, count};
use crate::arith::lanes::Backend;
use crate::arith::primes::{BOUND_LIMIT, estimated_count, odd_primes};
use crate::curve::{Curve, Model, Reduction};
use crate::error::{Error, Result};
use crate::forest::{Forest, Plan, Position, Product, Recurrence, Size};
use crate::hasse_witt::{self, Congruence, Translates};
use crate::stopwatch::Stage;
use crate::units::{format_bound, lacking_memory};
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::Arc;

/// How the Hasse–Witt matrices are found. Both give the same L-polynomials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// One forest of half the length, with descent at inert primes
    #[default]
    Half,
    /// Three forests of full length, as Harvey, Massierer and Sutherland describe
    Paper,
}

/// Choices that affect time and memory, but never a result. Threads are those of the `rayon` pool.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// The memory limit in bytes. Less memory means smaller trees and more time.
    pub memory: u64,
    /// The vector instructions.
    pub backend: Backend,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Half, memory: crate::memory::default_limit(), backend: Backend::default() }
    }
}

/// The results for a run of consecutive odd primes. Each is in one of the two lists.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// At the primes of good reduction, in order.
    pub polynomials: Vec<LPolynomial>,
    /// The primes of bad reduction, in order.
    pub bad_primes: Vec<u32>,
    /// All primes of the range below this are done.
    pub end: u64,
    /// p and a1, for the primes that were not lifted.
    pub(crate) traces: Vec<(u32, i64)>,
}

/// An iterator over the [`Batch`]es of a range of primes. It ends after an error.
pub struct LPolynomials {
    curve: Curve,
    model: Model,
    translates: Option<Translates>,
    backend: Backend,
    forests: Vec<Forest>,
    /// The primes still to come that the forests do not handle.
    exceptional: Vec<u32>,
    rest: Range<u64>,
    lift_below: u64,
}

/// Change this when a saved position of the forest comes to mean something else.
const POSITION_VERSION: &str = "0.1.0";

/// What the program takes before any tree, and each prime of the range while it is listed.
const BASE_MEMORY: u64 = 16 << 20;
const BYTES_PER_PRIME: f64 = 10.0;

/// The shape of the forests, and the memory that the whole computation takes, even if over the limit.
fn plan(recurrences: &[Recurrence], primes: &Range<u64>, options: &Options) -> Result<(Plan, u64)> {
    if primes.end > BOUND_LIMIT {
        return Err(Error::input(format!("the bound {} exceeds the limit of 2^32", primes.end)));
    }
    let width = primes.end.saturating_sub(primes.start) as f64;
    let [first_step, steps] =
        [primes.start, primes.end].map(|p| if options.method == Method::Half { p / 2 } else { p });
    let size = Size {
        parts: recurrences[0].parts(),
        growth: recurrences.iter().map(|recurrence| recurrence.growth(steps)).fold(0.0, f64::max),
        first_step,
        steps,
        primes: estimated_count(primes.end) * width / primes.end.max(1) as f64,
        modulus_bits: width * std::f64::consts::LOG2_E,
        threads: rayon::current_num_threads(),
    };
    let (fixed, forests) = (BASE_MEMORY + (BYTES_PER_PRIME * size.primes) as u64, recurrences.len() as u64);
    let plan = Plan::new(size, options.memory.saturating_sub(fixed) / forests);
    let memory = fixed + forests * plan.memory;
    Ok((plan, memory))
}

fn recurrences(model: &Model, method: Method) -> (Option<Translates>, Vec<Recurrence>) {
    let translates = (method == Method::Paper).then(|| Translates::of(model));
    let half = || vec![hasse_witt::recurrence(&model.h, model.d())];
    let recurrences = translates.as_ref().map_or_else(half, |translates| translates.recurrences(model).into());
    (translates, recurrences)
}

impl Curve {
    /// The L-polynomials at all odd primes of good reduction in a range, which ends by 2^32.
    pub fn l_polynomials(&self, primes: Range<u64>, options: &Options) -> Result<LPolynomials> {
        LPolynomials::new(self, primes, options, Vec::new())
    }

    /// The memory that [`Self::l_polynomials`] would take. It is over the limit if nothing fits.
    pub(crate) fn memory_for(&self, primes: Range<u64>, options: &Options) -> Result<u64> {
        Ok(plan(&recurrences(&Model::of(self), options.method).1, &primes, options)?.1)
    }
}

impl LPolynomials {
    fn new(curve: &Curve, primes: Range<u64>, options: &Options, positions: Vec<Position>) -> Result<Self> {
        Stage::Model.time(|| {
            let model = Model::of(curve);
            let (translates, recurrences) = recurrences(&model, options.method);
            let (plan, memory) = plan(&recurrences, &primes, options)?;
            if memory > options.memory {
                return Err(lacking_memory(&format!("the bound {}", format_bound(primes.end)), memory, options.memory));
            }
            let special =
                translates.as_ref().map_or(1.into(), |translates| translates.exceptional(&model)) * &model.exceptional;
            let (exceptional, regular): (Vec<u32>, Vec<u32>) =
                odd_primes(primes.clone()).into_iter().partition(|&p| p <= count::ALWAYS || special.is_divisible_u(p));
            let regular: Arc<[u32]> = regular.into();
            let steps = if translates.is_some() { hasse_witt::full_length } else { hasse_witt::half_length };
            let mut positions = positions.into_iter();
            let forest = |recurrence| {
                Forest::new(
                    options.backend,
                    recurrence,
                    plan.clone(),
                    regular.clone(),
                    steps,
                    positions.next().unwrap_or_default(),
                )
            };
            let forests = recurrences.into_iter().map(forest).collect();
            let (curve, backend) = (curve.clone(), options.backend);
            Ok(Self { curve, model, translates, backend, forests, exceptional, rest: primes, lift_below: u64::MAX })
        })
    }

    /// From `bound` on only a1 is found, and given in [`Batch::traces`].
    pub(crate) fn lifting_below(self, bound: u64) -> Self {
        Self { lift_below: bound, ..self }
    }

    /// The next batch begins here.
    pub(crate) fn start(&self) -> u64 {
        self.rest.start
    }

    /// What a saved position depends on.
    fn fingerprint(&self) -> [u8; 32] {
        // Each list is written as [a, b, …]. The text is stored, so it must not change without need.
        let listed = |items: Vec<String>| format!("[{}]", items.join(", "));
        let h = self.model.h.iter().map(|c| format!("Quadratic([{}, {}])", c.0[0], c.0[1]));
        let d = self.model.d().map_or("None".into(), |d| format!("Some({d})"));
        let units = self.forests.iter().map(|forest| listed(forest.units().iter().map(u64::to_string).collect()));
        Sha256::digest(format!("{POSITION_VERSION} {} {d} {}", listed(h.collect()), listed(units.collect()))).into()
    }

    /// Writes what [`Self::resume`] needs to carry on after the last batch.
    pub(crate) fn save(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.fingerprint())?;
        out.write_all(&self.rest.start.to_le_bytes())?;
        out.write_all(&[self.forests.len() as u8])?;
        self.forests.iter().try_for_each(|forest| forest.position().write(out))
    }

    /// Carries on a saved stream of the same curve and bound. None if it does not apply here.
    pub(crate) fn resume(curve: &Curve, bound: u64, options: &Options, saved: &mut impl Read) -> Option<Self> {
        let (mut fingerprint, mut start, mut forests) = ([0; 32], [0; 8], [0]);
        [&mut fingerprint[..], &mut start, &mut forests]
            .into_iter()
            .try_for_each(|bytes| saved.read_exact(bytes))
            .ok()?;
        let positions = (0..forests[0]).map(|_| Position::read(saved).ok()).collect::<Option<_>>()?;
        Self::new(curve, u64::from_le_bytes(start)..bound, options, positions)
            .ok()
            .filter(|stream| stream.fingerprint() == fingerprint)
    }

    fn congruence(&self, products: &[Vec<Product>], i: usize) -> Result<(Reduction, Congruence)> {
        let p = products[0][i].field.p();
        let curve = self.curve.reduce_equations(p).ok_or(Error::Check { p, cause: "the conic degenerates" })?;
        let congruence = match &self.translates {
            Some(translates) => translates.congruence(&self.model, [0, 1, 2].map(|forest| &products[forest][i])),
            None => hasse_witt::by_half_product(&self.model, &products[0][i]),
        };
        Ok((curve, congruence?))
    }

    fn next_batch(&mut self) -> Result<Batch> {
        let mut products = Vec::new();
        while products.first().is_none_or(Vec::is_empty) && !self.forests[0].is_finished() {
            products = self.forests.iter_mut().map(Forest::next_tree).collect();
        }
        let regular = products.first().map_or(&[][..], Vec::as_slice);
        let last = regular.last().filter(|_| !self.forests[0].is_finished());
        let mut batch =
            Batch { end: last.map_or(self.rest.end, |product| u64::from(product.field.p()) + 1), ..Batch::default() };

        let congruence = |i| self.congruence(&products, i);
        let residues: Result<Vec<_>> =
            Stage::HasseWitt.time(|| (0..regular.len()).into_par_iter().map(congruence).collect());
        drop(products);
        let mut lifted = Vec::new();
        for (curve, congruence) in residues? {
            match congruence {
                Congruence::Residues([a1, _, _]) if u64::from(a1.field().p()) >= self.lift_below => {
                    let (p, a1) = (a1.field().p(), lift::trace(&curve, a1));
                    if a1.abs() > largest_trace(p) {
                        return Err(Error::Check { p, cause: "a1 is beyond the Weil bound" });
                    }
                    batch.traces.push((p, a1));
                }
                _ => lifted.push((curve, congruence)),
            }
        }
        let lifts = lifted.into_par_iter().map(|(curve, congruence)| Lift::new(curve, congruence));
        batch.polynomials = Stage::Lifting.time(|| lift_all(self.backend, lifts.collect()))?;

        let due = self.exceptional.partition_point(|&p| u64::from(p) < batch.end);
        let one = |p: u32| (p, self.curve.reduction(p).map(|curve| at_one_prime(self.backend, &curve)));
        let due: Vec<_> = self.exceptional.drain(..due).collect();
        for (p, found) in Stage::Lifting.time(|| due.into_par_iter().map(one).collect::<Vec<_>>()) {
            match found {
                Some(polynomial) => batch.polynomials.push(polynomial?),
                None => batch.bad_primes.push(p),
            }
        }
        batch.polynomials.sort_unstable();
        Ok(batch)
    }
}

impl Iterator for LPolynomials {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Result<Batch>> {
        let batch = (!self.rest.is_empty()).then(|| self.next_batch())?;
        self.rest.start = batch.as_ref().map_or(self.rest.end, |batch| batch.end);
        Some(batch)
    }
}
