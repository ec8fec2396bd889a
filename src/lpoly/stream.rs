//! The L-polynomials of one curve over a range of primes, a tree at a time.

use super::count;
use super::effort;
use super::lift::{self, Lift, lift_all};
use super::options::Options;
use super::polynomial::LPolynomial;
use super::scheme::{Scheme, Sizing};
use super::single::at_one_prime;
use super::weil::largest_trace;
use crate::arith::lanes::Backend;
use crate::arith::primes::odd_primes;
use crate::curve::{Curve, Reduction};
use crate::error::{Error, Result};
use crate::forest::{Forest, Position, Product};
use crate::hasse_witt::Congruence;
use crate::threads::stop_if_asked;
use crate::timings::{Stage, Stopwatch, Timings};
use crate::wording::format_bound;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

/// A stream to this bound takes a tenth of a second, and spends it much as a long one does.
const TRIAL_BOUND: u64 = 1 << 15;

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
    /// For the primes that were not lifted.
    pub(crate) traces: Vec<Trace>,
}

/// The first coefficient alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trace {
    pub p: u32,
    pub a1: i64,
}

/// What the forests tell of one prime.
struct Residue {
    curve: Reduction,
    congruence: Congruence,
}

/// An iterator over the [`Batch`]es of a range of primes. It ends after an error.
pub struct LPolynomials {
    curve: Curve,
    pub(super) scheme: Scheme,
    backend: Backend,
    pub(super) forests: Vec<Forest>,
    /// The primes still to come that the forests do not handle.
    exceptional: Vec<u32>,
    range: Range<u64>,
    /// The next batch begins here.
    pub(super) reached: u64,
    /// From here on only a1 is found, and given in [`Batch::traces`].
    pub(crate) lift_below: u64,
    stopwatch: Stopwatch,
}

impl Curve {
    /// The L-polynomials at all odd primes of good reduction in a range, which ends by 2^32.
    pub fn l_polynomials(&self, primes: Range<u64>, options: &Options) -> Result<LPolynomials> {
        LPolynomials::new(self, primes, options, Vec::new())
    }
}

impl LPolynomials {
    /// The forests start from `positions`, or from their beginning if that is empty.
    pub(super) fn new(
        curve: &Curve,
        range: Range<u64>,
        options: &Options,
        positions: Vec<Position>,
    ) -> Result<Self> {
        let stopwatch = Stopwatch::default();
        let stream = stopwatch.time(Stage::Model, || {
            Self::prepare(curve, range, options, positions)
        })?;
        Ok(Self {
            stopwatch,
            ..stream
        })
    }

    fn prepare(
        curve: &Curve,
        range: Range<u64>,
        options: &Options,
        positions: Vec<Position>,
    ) -> Result<Self> {
        let scheme = Scheme::new(curve, options.method);
        let recurrences = scheme.recurrences();
        let Sizing { plan, memory } = Sizing::new(&recurrences, &range, options)?;
        if memory > options.memory {
            return Err(Error::memory(
                format!("the bound {}", format_bound(range.end)),
                memory,
                options.memory,
            ));
        }

        let special = scheme.exceptional();
        let is_exceptional = |&p: &u32| p <= count::ALWAYS || special.is_divisible_u(p);
        let (exceptional, regular): (Vec<u32>, Vec<u32>) = odd_primes(range.clone())
            .into_iter()
            .partition(is_exceptional);
        let regular: Arc<[u32]> = regular.into();

        let backend = options.backend;
        let mut positions = positions.into_iter();
        let mut forests = Vec::new();
        for recurrence in recurrences {
            let position = positions.next().unwrap_or_default();
            forests.push(Forest::new(
                backend,
                recurrence,
                plan.clone(),
                regular.clone(),
                scheme.steps(),
                position,
            ));
        }
        Ok(Self {
            curve: curve.clone(),
            scheme,
            backend,
            forests,
            exceptional,
            reached: range.start,
            range,
            lift_below: u64::MAX,
            stopwatch: Stopwatch::default(),
        })
    }

    /// The primes that it was made for.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// The time that this stream has spent so far.
    pub fn timings(&self) -> Timings {
        self.stopwatch.timings()
    }

    /// About what share of its time it has spent, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let Range { start, end } = self.range;
        effort::share_below(self.reached - start, end.saturating_sub(start))
    }

    /// About how long the whole stream takes on the present threads, from the time for a short one.
    pub(crate) fn estimate_seconds(&self) -> Result<f64> {
        let options = Options {
            backend: self.backend,
            ..Options::default()
        };
        let mut trial = self.curve.l_polynomials(0..TRIAL_BOUND, &options)?;
        trial.lift_below = if self.lift_below < self.range.end {
            0
        } else {
            u64::MAX
        };
        let start = Instant::now();
        trial.try_for_each(|batch| batch.map(drop))?;
        Ok(
            start.elapsed().as_secs_f64() * effort::of_range(self.range())
                / effort::whole(TRIAL_BOUND),
        )
    }

    /// Makes it end now.
    pub(crate) fn abandon(&mut self) {
        self.reached = self.range.end;
    }

    fn next_batch(&mut self) -> Result<Batch> {
        let products = self.next_products();
        let end = match products[0].last() {
            Some(last) if !self.forests[0].is_finished() => u64::from(last.field.p()) + 1,
            _ => self.range.end,
        };
        let residues = self
            .stopwatch
            .time(Stage::HasseWitt, || self.residues(&products))?;
        drop(products);

        let mut batch = Batch {
            end,
            ..Batch::default()
        };
        self.lift(residues, &mut batch)?;
        self.add_exceptional_primes(&mut batch)?;
        batch.polynomials.sort_unstable();
        Ok(batch)
    }

    /// For each forest, the products of the next tree that has any primes.
    fn next_products(&mut self) -> Vec<Vec<Product>> {
        let mut products = vec![Vec::new()];
        while products[0].is_empty() && !self.forests[0].is_finished() {
            products = self
                .forests
                .iter_mut()
                .map(|forest| forest.next_tree(&self.stopwatch))
                .collect();
        }
        products
    }

    fn residues(&self, products: &[Vec<Product>]) -> Result<Vec<Residue>> {
        let residue = |i: usize| {
            stop_if_asked();
            let p = products[0][i].field.p();
            let curve = self.curve.reduce_equations(p).ok_or(Error::Check {
                p,
                cause: "the conic degenerates",
            })?;
            Ok(Residue {
                curve,
                congruence: self.scheme.congruence(products, i)?,
            })
        };
        (0..products[0].len())
            .into_par_iter()
            .map(residue)
            .collect()
    }

    fn lift(&self, residues: Vec<Residue>, batch: &mut Batch) -> Result<()> {
        let mut whole = Vec::new();
        for residue in residues {
            let p = residue.curve.field().p();
            match residue.congruence {
                Congruence::Residues([a1, _, _]) if u64::from(p) >= self.lift_below => {
                    let a1 = lift::trace(&residue.curve, a1);
                    if a1.abs() > largest_trace(p) {
                        return Err(Error::Check {
                            p,
                            cause: "a1 is beyond the Weil bound",
                        });
                    }
                    batch.traces.push(Trace { p, a1 });
                }
                _ => whole.push(residue),
            }
        }
        batch.polynomials = self.stopwatch.time(Stage::Lifting, || {
            let lifts = whole
                .into_par_iter()
                .map(|residue| Lift::new(residue.curve, residue.congruence));
            lift_all(self.backend, lifts.collect())
        })?;
        Ok(())
    }

    /// Each of these is computed on its own, on a model that is good there if the curve is.
    fn add_exceptional_primes(&mut self, batch: &mut Batch) -> Result<()> {
        let count = self
            .exceptional
            .partition_point(|&p| u64::from(p) < batch.end);
        let primes: Vec<u32> = self.exceptional.drain(..count).collect();
        let at = |&p: &u32| {
            self.curve
                .reduction(p)
                .map(|curve| at_one_prime(self.backend, &curve))
        };
        let found: Vec<_> = self
            .stopwatch
            .time(Stage::Lifting, || primes.par_iter().map(at).collect());
        for (p, polynomial) in primes.into_iter().zip(found) {
            match polynomial {
                Some(polynomial) => batch.polynomials.push(polynomial?),
                None => batch.bad_primes.push(p),
            }
        }
        Ok(())
    }
}

impl Iterator for LPolynomials {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Result<Batch>> {
        if self.reached >= self.range.end {
            return None;
        }
        let batch = self.next_batch();
        self.reached = match &batch {
            Ok(batch) => batch.end,
            Err(_) => self.range.end,
        };
        Some(batch)
    }
}
