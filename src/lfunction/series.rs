//! The Dirichlet coefficients c_n of L(C, s) = Π 1/L_p(p^−s).
//!
//! They are multiplicative, so a sieve builds them from the c at prime powers. Above the square
//! root of the number of terms only c_p = −a1 is needed, and nothing has to be lifted.

use super::euler::{Coefficients, EulerFactor, truncated};
use super::local::{OddReduction, factor_at_two};
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lpoly::{Batch, LPolynomial, LPolynomials, Options};
use crate::timings::Timings;
use std::collections::BTreeMap;
use std::ops::Range;

/// Coefficients in one item of the iterator, at most.
const RUN_LENGTH: u64 = 1 << 17;
/// A 32-bit c_p is kept for each odd number.
const BYTES_PER_TERM: u64 = 2;

struct SmallPrime {
    p: u64,
    /// c_p, c_(p²), … as far as the series goes.
    at_powers: Vec<i64>,
}

/// An iterator over runs of coefficients, from c₁ on. It ends after an error.
pub struct LSeries {
    curve: Curve,
    options: Options,
    polynomials: LPolynomials,
    /// It can be extended up to here.
    horizon: u64,
    given: BTreeMap<u32, Coefficients>,
    /// The primes below √horizon.
    small: Vec<SmallPrime>,
    /// c_p for the larger primes, at p/2.
    large: Vec<i32>,
    missing: Vec<u32>,
    /// The next n to give.
    next: u64,
    /// The factors at all primes below this are known.
    known: u64,
}

impl Curve {
    /// c_n for n < `terms`. The factors at the odd primes are proved, and so is that at 2 if the curve is
    /// good there. Else it is taken as 1. `factors`, at 2 and at bad primes, replace those.
    pub fn l_series(
        &self,
        terms: u64,
        factors: &[EulerFactor],
        options: &Options,
    ) -> Result<LSeries> {
        self.check_factors(factors)?;
        let mut series = LSeries::empty(self, terms, factors, options)?;
        series.extend_to(terms)?;
        Ok(series)
    }

    pub(super) fn check_factors(&self, factors: &[EulerFactor]) -> Result<()> {
        for (i, &EulerFactor { p, .. }) in factors.iter().enumerate() {
            if p != 2 && self.reduction(p).is_some() {
                return Err(Error::input(format!(
                    "the curve has good reduction at {p}, so its Euler factor there is computed"
                )));
            }
            if factors[..i].iter().any(|earlier| earlier.p == p) {
                return Err(Error::input(format!("two Euler factors are given for {p}")));
            }
        }
        Ok(())
    }
}

/// A coefficient that wraps round belongs to a power of p that no series reaches.
fn coefficients_of(polynomial: &LPolynomial) -> Coefficients {
    let all = polynomial.all_coefficients();
    std::array::from_fn(|i| all[i + 1] as i64)
}

impl LSeries {
    /// With no terms yet.
    pub(super) fn empty(
        curve: &Curve,
        horizon: u64,
        factors: &[EulerFactor],
        options: &Options,
    ) -> Result<Self> {
        let given = factors
            .iter()
            .map(|factor| (factor.p, truncated(&factor.polynomial)));
        let mut series = Self {
            curve: curve.clone(),
            options: *options,
            polynomials: curve.l_polynomials(0..0, options)?,
            horizon,
            given: given.collect(),
            small: Vec::new(),
            large: Vec::new(),
            missing: Vec::new(),
            next: 1,
            known: 0,
        };
        if horizon > 2 {
            let given = series.given.get(&2).copied();
            let factor = given.or_else(|| factor_at_two(curve).as_ref().map(coefficients_of));
            series.missing.extend(factor.is_none().then_some(2));
            series.record(2, factor.unwrap_or_default());
        }
        Ok(series)
    }

    /// Lets an iterator that has ended go on, to no more than its horizon.
    pub(super) fn extend_to(&mut self, terms: u64) -> Result<()> {
        let for_traces = BYTES_PER_TERM * terms;
        let limit = self.options.memory;
        let for_forest = Options {
            memory: limit.saturating_sub(for_traces),
            ..self.options
        };
        let primes = self.known..terms;
        let needed = for_traces + self.curve.memory_for(primes.clone(), &for_forest)?;
        if needed > limit {
            return Err(Error::memory(
                format!("a series of {terms} terms"),
                needed,
                limit,
            ));
        }
        self.polynomials = self.curve.l_polynomials(primes, &for_forest)?;
        self.polynomials.lift_below = self.horizon.isqrt() + 1;
        self.large
            .reserve_exact(terms as usize / 2 + 1 - self.large.len());
        self.large.resize(terms as usize / 2 + 1, 0);
        Ok(())
    }

    pub(crate) fn horizon(&self) -> u64 {
        self.horizon
    }

    /// For the terms that were last asked for.
    pub(super) fn estimate_seconds(&self) -> Result<f64> {
        self.polynomials.estimate_seconds()
    }

    /// The primes whose Euler factor is taken as 1. Only 2 can be one.
    pub fn missing_factors(&self) -> &[u32] {
        &self.missing
    }

    /// The time that has been spent on L-polynomials so far.
    pub fn timings(&self) -> Timings {
        self.polynomials.timings()
    }

    /// About what share of that time has been spent, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.polynomials.progress()
    }

    fn record(&mut self, p: u32, factor: Coefficients) {
        let p = u64::from(p);
        if p != 2 && p * p >= self.horizon {
            self.large[p as usize / 2] = -factor[0] as i32;
            return;
        }
        // The power series 1/L_p(T), term by term.
        let mut inverse = vec![1];
        for _ in 0..(self.horizon - 1).ilog(p) {
            let convolution: i64 = factor
                .iter()
                .zip(inverse.iter().rev())
                .map(|(a, c)| a * c)
                .sum();
            inverse.push(-convolution);
        }
        self.small.push(SmallPrime {
            p,
            at_powers: inverse.split_off(1),
        });
    }

    fn factor_at_bad_prime(&self, p: u32) -> Result<Coefficients> {
        if let Some(&given) = self.given.get(&p) {
            return Ok(given);
        }
        let factor = OddReduction::of(&self.curve, &p.into()).euler_factor(self.options.backend)?;
        Ok(truncated(&factor.expect("the prime is below 2^32")))
    }

    fn absorb(&mut self, batch: Batch) -> Result<()> {
        for polynomial in &batch.polynomials {
            self.record(polynomial.p(), coefficients_of(polynomial));
        }
        for trace in &batch.traces {
            self.record(trace.p, [trace.a1, 0, 0, 0, 0, 0]);
        }
        for &p in &batch.bad_primes {
            self.record(p, self.factor_at_bad_prime(p)?);
        }
        self.known = batch.end;
        Ok(())
    }

    /// Sieves out the small primes. What is left of each n is 1 or a large prime.
    fn coefficients(&self, range: Range<u64>) -> Vec<i64> {
        let mut cofactors: Vec<u64> = range.clone().collect();
        let mut coefficients = vec![1; cofactors.len()];
        for SmallPrime { p, at_powers } in &self.small {
            for n in (range.start.next_multiple_of(*p)..range.end).step_by(*p as usize) {
                let i = (n - range.start) as usize;
                let mut exponent = 0;
                while cofactors[i].is_multiple_of(*p) {
                    cofactors[i] /= p;
                    exponent += 1;
                }
                coefficients[i] *= at_powers[exponent - 1];
            }
        }
        for (coefficient, large_prime) in coefficients.iter_mut().zip(cofactors) {
            if large_prime > 1 {
                *coefficient *= i64::from(self.large[large_prime as usize / 2]);
            }
        }
        coefficients
    }
}

impl Iterator for LSeries {
    type Item = Result<Vec<i64>>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.known <= self.next {
            let batch = self.polynomials.next()?;
            if let Err(error) = batch.and_then(|batch| self.absorb(batch)) {
                self.polynomials.abandon();
                return Some(Err(error));
            }
        }
        let range = self.next..self.known.min(self.next + RUN_LENGTH);
        self.next = range.end;
        Some(Ok(self.coefficients(range)))
    }
}
