//! What the forests of one curve compute under each [`Method`], and how much memory they take.

use super::options::{Method, Options};
use crate::arith::primes::{BOUND_LIMIT, estimated_count};
use crate::curve::{Curve, Model};
use crate::error::{Error, Result};
use crate::forest::{Plan, Product, Recurrence, Size};
use crate::hasse_witt::{self, Congruence, Translates};
use rug::Integer;
use std::ops::Range;

/// What the program takes before any tree. Measured, with room for the allocator's waste.
const BASE_MEMORY: u64 = 16 << 20;
/// Each prime of the range is in two lists of 32-bit numbers, which grow by doubling.
const BYTES_PER_LISTED_PRIME: f64 = 10.0;

/// A model of a curve, and the way from it to Hasse–Witt matrices.
pub(super) struct Scheme {
    pub model: Model,
    /// The three translates of the paper's method. None for the half-length method.
    translates: Option<Translates>,
}

/// The shape that all forests of a stream share.
pub(super) struct Sizing {
    pub plan: Plan,
    /// For the whole computation. It is over the limit if no shape fits.
    pub memory: u64,
}

impl Scheme {
    pub fn new(curve: &Curve, method: Method) -> Self {
        let model = Model::of(curve);
        let translates = match method {
            Method::Half => None,
            Method::Paper => Some(Translates::of(&model)),
        };
        Self { model, translates }
    }

    /// One for each forest.
    pub fn recurrences(&self) -> Vec<Recurrence> {
        match &self.translates {
            Some(translates) => translates.recurrences(&self.model).into(),
            None => vec![hasse_witt::recurrence(&self.model.h, self.model.d())],
        }
    }

    /// The number of steps of the recurrence that a prime needs.
    pub fn steps(&self) -> fn(u32) -> u64 {
        match self.translates {
            Some(_) => hasse_witt::full_length,
            None => hasse_witt::half_length,
        }
    }

    /// The forests do not handle the primes that divide this.
    pub fn exceptional(&self) -> Integer {
        match &self.translates {
            Some(translates) => translates.exceptional(&self.model) * &self.model.exceptional,
            None => self.model.exceptional.clone(),
        }
    }

    /// What is known of L_p modulo p, for the `i`-th prime of a tree. `products` has a list for each forest.
    pub fn congruence(&self, products: &[Vec<Product>], i: usize) -> Result<Congruence> {
        match &self.translates {
            Some(translates) => {
                translates.congruence(&self.model, [0, 1, 2].map(|forest| &products[forest][i]))
            }
            None => hasse_witt::by_half_product(&self.model, &products[0][i]),
        }
    }
}

impl Sizing {
    pub fn new(recurrences: &[Recurrence], primes: &Range<u64>, options: &Options) -> Result<Self> {
        if primes.end > BOUND_LIMIT {
            return Err(Error::input(format!(
                "the bound {} exceeds the limit of 2^32",
                primes.end
            )));
        }
        let steps_for = |p: u64| match options.method {
            Method::Half => p / 2,
            Method::Paper => p,
        };
        let steps = steps_for(primes.end);
        let width = primes.end.saturating_sub(primes.start) as f64;
        let size = Size {
            parts: recurrences[0].parts(),
            growth: recurrences
                .iter()
                .map(|recurrence| recurrence.growth(steps))
                .fold(0.0, f64::max),
            first_step: steps_for(primes.start),
            steps,
            primes: estimated_count(primes.end) * width / primes.end.max(1) as f64,
            // By the prime number theorem, the product of the primes is about e^width.
            modulus_bits: width * std::f64::consts::LOG2_E,
            threads: rayon::current_num_threads(),
        };
        let fixed = BASE_MEMORY + (BYTES_PER_LISTED_PRIME * size.primes) as u64;
        let forests = recurrences.len() as u64;
        let plan = Plan::new(size, options.memory.saturating_sub(fixed) / forests);
        Ok(Self {
            memory: fixed + forests * plan.memory,
            plan,
        })
    }
}

impl Curve {
    /// The bytes that [`Self::l_polynomials`] would take. They are over the limit if nothing fits.
    pub fn memory_for(&self, primes: Range<u64>, options: &Options) -> Result<u64> {
        let recurrences = Scheme::new(self, options.method).recurrences();
        Ok(Sizing::new(&recurrences, &primes, options)?.memory)
    }
}
