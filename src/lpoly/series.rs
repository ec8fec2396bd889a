//! The Dirichlet coefficients c_n of L(C, s) = Π 1/L_p(p^−s).
//!
//! They are multiplicative, so a sieve builds them from the c at prime powers. Above the square
//! root of the number of terms only c_p = −a1 is needed, and nothing has to be lifted.

use super::euler::EulerFactor;
use super::options::Options;
use super::stream::{Batch, LPolynomials};
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::timings::Timings;
use std::collections::BTreeMap;
use std::ops::Range;

/// Coefficients in one item of the iterator, at most.
const RUN_LENGTH: u64 = 1 << 17;
/// A 32-bit c_p is kept for each odd number.
const BYTES_PER_TERM: u64 = 2;
/// No larger prime has a fourth power below 2^32, so for those the terms from T⁴ on do not matter.
const LARGEST_FOURTH_ROOT: i64 = 255;

/// The coefficients of T to T⁶ in an Euler factor.
type Coefficients = [i64; 6];

struct SmallPrime {
    p: u64,
    /// c_p, c_(p²), … as far as the series goes.
    at_powers: Vec<i64>,
}

/// An iterator over runs of coefficients, from c₁ on. It ends after an error.
pub struct LSeries {
    polynomials: LPolynomials,
    terms: u64,
    given: BTreeMap<u32, Coefficients>,
    /// The primes below √terms.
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
    /// c_n for n < `terms`. `factors` are those at 2 and at bad primes; any not given is taken as 1.
    pub fn l_series(
        &self,
        terms: u64,
        factors: &[EulerFactor],
        options: &Options,
    ) -> Result<LSeries> {
        let mut given = BTreeMap::new();
        for &EulerFactor { p, coefficients } in factors {
            if p != 2 && self.reduction(p).is_some() {
                let cause = format!(
                    "the curve has good reduction at {p}, so its Euler factor there is computed"
                );
                return Err(Error::Input(cause));
            }
            if given.insert(p, coefficients).is_some() {
                return Err(Error::input(format!("two Euler factors are given for {p}")));
            }
        }

        let for_traces = BYTES_PER_TERM * terms;
        let for_forest = Options {
            memory: options.memory.saturating_sub(for_traces),
            ..*options
        };
        let needed = for_traces + self.memory_for(0..terms, &for_forest)?;
        if needed > options.memory {
            return Err(Error::memory(
                format!("a series of {terms} terms"),
                needed,
                options.memory,
            ));
        }

        let mut polynomials = self.l_polynomials(0..terms, &for_forest)?;
        polynomials.lift_below = terms.isqrt() + 1;
        let large = vec![0; terms as usize / 2 + 1];
        let mut series = LSeries {
            polynomials,
            terms,
            given,
            small: Vec::new(),
            large,
            missing: Vec::new(),
            next: 1,
            known: 0,
        };
        if terms > 2 {
            series.record_bad(2);
        }
        Ok(series)
    }
}

impl LSeries {
    /// The primes so far whose Euler factor was taken as 1.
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
        if p != 2 && p * p >= self.terms {
            self.large[p as usize / 2] = -factor[0] as i32;
            return;
        }
        // The power series 1/L_p(T), term by term.
        let mut inverse = vec![1];
        for _ in 0..(self.terms - 1).ilog(p) {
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

    fn record_bad(&mut self, p: u32) {
        let factor = self.given.get(&p).copied();
        if factor.is_none() {
            self.missing.push(p);
        }
        self.record(p, factor.unwrap_or_default());
    }

    fn absorb(&mut self, batch: Batch) {
        for polynomial in &batch.polynomials {
            let p = i64::from(polynomial.p());
            let [a1, a2, a3] = polynomial.coefficients();
            let factor = if p <= LARGEST_FOURTH_ROOT {
                [a1, a2, a3, p * a2, p * p * a1, p * p * p]
            } else {
                [a1, a2, a3, 0, 0, 0]
            };
            self.record(polynomial.p(), factor);
        }
        for trace in &batch.traces {
            self.record(trace.p, [trace.a1, 0, 0, 0, 0, 0]);
        }
        for &p in &batch.bad_primes {
            self.record_bad(p);
        }
        self.known = batch.end;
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
            match self.polynomials.next()? {
                Ok(batch) => self.absorb(batch),
                Err(error) => return Some(Err(error)),
            }
        }
        let range = self.next..self.known.min(self.next + RUN_LENGTH);
        self.next = range.end;
        Some(Ok(self.coefficients(range)))
    }
}
