//! L_p modulo p for a range of primes: by forests, in as many passes as the memory needs.

use super::count;
use super::options::Options;
use super::schedule::{PassPlan, Planner, Schedule};
use super::scheme::Scheme;
use crate::arith::lanes::Backend;
use crate::arith::primes::odd_primes;
use crate::bigmat::Layout;
use crate::curve::{Curve, Reduction};
use crate::error::{Error, Result};
use crate::forest::{Forest, LeafSize, Position, Product};
use crate::hasse_witt::Congruence;
use crate::threads::stop_if_asked;
use crate::timings::{Stage, Stopwatch};
use rayon::prelude::*;
use rug::Integer;
use std::ops::Range;
use std::sync::Arc;

/// The primes whose Hasse–Witt matrices one thread takes at a time. Chosen for speed.
pub(super) const PRIMES_PER_TASK: usize = 128;

/// What is known of one prime before it is lifted.
#[derive(Clone, Copy)]
pub(super) struct Residue {
    pub curve: Reduction,
    pub congruence: Congruence,
}

/// The next primes, up to `end`. There are none while a pass goes through the steps before its range.
pub(super) struct Residues {
    pub regular: Vec<Residue>,
    /// The primes that have to be taken on their own.
    pub exceptional: Vec<u32>,
    pub end: u64,
}

/// The odd primes of a range.
pub(super) struct SortedPrimes {
    pub exceptional: Vec<u32>,
    pub regular: Vec<u32>,
}

impl SortedPrimes {
    /// The exceptional ones are the smallest, and those that divide `special`.
    pub fn of(range: Range<u64>, special: &Integer) -> Self {
        let is_exceptional = |&p: &u32| p <= count::ALWAYS || special.is_divisible_u(p);
        let (exceptional, regular) = odd_primes(range).into_iter().partition(is_exceptional);
        Self {
            exceptional,
            regular,
        }
    }
}

/// One run of the forests.
pub(super) struct Pass {
    /// Those that are still to come.
    pub primes: Range<u64>,
    pub leaf_size: LeafSize,
    pub forests: Vec<Forest>,
    exceptional: Vec<u32>,
}

pub(super) struct Passes {
    pub scheme: Scheme,
    pub schedule: Schedule,
    planner: Planner,
    backend: Backend,
    /// Where the last pass ends.
    bound: u64,
    pub pass: Pass,
}

impl Pass {
    /// The forests start from `positions`, or from their beginning if that is empty.
    fn new(
        scheme: &Scheme,
        backend: Backend,
        primes: Range<u64>,
        plan: &PassPlan,
        positions: Vec<Position>,
    ) -> Self {
        let SortedPrimes {
            exceptional,
            regular,
        } = SortedPrimes::of(primes.clone(), &scheme.exceptional());
        let regular: Arc<[u32]> = regular.into();
        let mut positions = positions.into_iter();
        let mut forests = Vec::new();
        for recurrence in scheme.recurrences() {
            let position = positions.next().unwrap_or_default();
            forests.push(Forest::new(
                backend,
                recurrence,
                plan.plan.clone(),
                regular.clone(),
                scheme.steps(),
                position,
            ));
        }
        Self {
            primes,
            leaf_size: plan.plan.leaf_size,
            forests,
            exceptional,
        }
    }
}

/// A pass that was saved between two trees.
pub(super) struct SavedPass {
    pub end: u64,
    pub leaf_size: LeafSize,
    pub positions: Vec<Position>,
}

impl Passes {
    pub fn new(
        curve: &Curve,
        primes: Range<u64>,
        options: &Options,
        saved: Option<SavedPass>,
    ) -> Result<Self> {
        // A saved pass carries on as it began.
        let scheme = match saved
            .as_ref()
            .and_then(|saved| saved.positions.first()?.layout())
        {
            Some(Layout::Dense) => Scheme::dense(curve, options.method),
            _ => Scheme::new(curve, options.method),
        };
        let planner = Planner::new(&scheme.recurrences(), primes.end, options);
        let schedule = planner.schedule(&primes);
        schedule.check(primes.end, options.memory)?;

        let (end, leaf_size, positions) = match saved {
            Some(saved) => (saved.end, Some(saved.leaf_size), saved.positions),
            None => (schedule.end_of_pass(&primes), None, Vec::new()),
        };
        let first = primes.start..end;
        let plan = planner.pass(&first, leaf_size);
        if leaf_size.is_some() && plan.memory > options.memory {
            return Err(Error::memory("the saved pass", plan.memory, options.memory));
        }
        let backend = options.backend;
        let pass = Pass::new(&scheme, backend, first, &plan, positions);
        Ok(Self {
            scheme,
            schedule,
            planner,
            backend,
            bound: primes.end,
            pass,
        })
    }

    /// Those of the next tree.
    pub fn next(&mut self, curve: &Curve, stopwatch: &Stopwatch) -> Result<Residues> {
        let pass = &mut self.pass;
        let products: Vec<Vec<Product>> = pass
            .forests
            .iter_mut()
            .map(|forest| forest.next_tree(stopwatch))
            .collect();
        let end = match products[0].last() {
            _ if pass.forests[0].is_finished() => pass.primes.end,
            Some(last) => u64::from(last.field.p()) + 1,
            None => pass.primes.start,
        };
        pass.primes.start = end;
        let count = pass.exceptional.partition_point(|&p| u64::from(p) < end);
        let exceptional = pass.exceptional.drain(..count).collect();
        let regular = stopwatch.time(Stage::HasseWitt, || self.residues(curve, &products))?;
        drop(products);

        if self.pass.primes.is_empty() && end < self.bound {
            // The old forests go before the new ones are made.
            self.pass.forests.clear();
            let primes = end..self.schedule.end_of_pass(&(end..self.bound));
            let plan = self.planner.pass(&primes, None);
            self.pass = Pass::new(&self.scheme, self.backend, primes, &plan, Vec::new());
        }
        Ok(Residues {
            regular,
            exceptional,
            end,
        })
    }

    fn residues(&self, curve: &Curve, products: &[Vec<Product>]) -> Result<Vec<Residue>> {
        let count = products[0].len();
        let task = |start: usize| {
            stop_if_asked();
            let run = start..count.min(start + PRIMES_PER_TASK);
            let congruences = self
                .scheme
                .congruences(self.backend, products, run.clone())?;
            let residue = |(product, congruence): (&Product, Congruence)| {
                let curve = reduced(curve, product.field.p())?;
                Ok(Residue { curve, congruence })
            };
            products[0][run]
                .iter()
                .zip(congruences)
                .map(residue)
                .collect()
        };
        let starts = (0..count).into_par_iter().step_by(PRIMES_PER_TASK);
        let tasks: Vec<Vec<Residue>> = starts.map(task).collect::<Result<_>>()?;
        Ok(tasks.concat())
    }

    /// About what share of the time for the primes from `start` on is spent, where there are several passes.
    pub fn progress(&self, start: u64) -> f64 {
        let width = self.schedule.width as f64;
        // A pass takes time in proportion to how far its forest has come.
        let passes_up_to =
            |end: u64| (end - start) as f64 / width * ((start + end) as f64 + width) / 2.0;
        let steps_per_prime = (self.scheme.steps())(u32::MAX) as f64 / f64::from(u32::MAX);
        let end = self.pass.primes.end;
        let left_of_pass = end as f64 - self.pass.forests[0].steps_taken() as f64 / steps_per_prime;
        ((passes_up_to(end) - left_of_pass) / passes_up_to(self.bound)).clamp(0.0, 1.0)
    }
}

/// At a prime that is not exceptional.
fn reduced(curve: &Curve, p: u32) -> Result<Reduction> {
    curve.reduce_equations(p).ok_or(Error::Check {
        p,
        cause: "the conic degenerates",
    })
}
