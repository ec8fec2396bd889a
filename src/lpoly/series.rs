//! The Dirichlet coefficients c_n of L(C, s) = Π 1/L_p(p^−s).

use super::euler::EulerFactor;
use super::{Batch, LPolynomials, Options};
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::units::lacking_memory;
use std::collections::BTreeMap;

/// An iterator over runs of coefficients, from c₁ on. It ends after an error.
pub struct LSeries {
    polynomials: LPolynomials,
    terms: u64,
    given: BTreeMap<u32, [i64; 6]>,
    /// c_p, c_(p²), … for the primes below √terms.
    small: Vec<(u64, Vec<i64>)>,
    /// c_p for the larger primes, at p/2.
    large: Vec<i32>,
    missing: Vec<u32>,
    next: u64,
    known: u64,
}

impl Curve {
    /// c_n for n < `terms`. `factors` are those at 2 and at bad primes; any not given is taken as 1.
    pub fn l_series(&self, terms: u64, factors: &[EulerFactor], options: &Options) -> Result<LSeries> {
        let mut given = BTreeMap::new();
        for &EulerFactor { p, coefficients } in factors {
            if p != 2 && self.reduction(p).is_some() {
                return Err(Error::input(format!(
                    "the curve has good reduction at {p}, so its Euler factor there is computed"
                )));
            } else if given.insert(p, coefficients).is_some() {
                return Err(Error::input(format!("two Euler factors are given for {p}")));
            }
        }
        // The traces are kept, at two bytes for each term.
        let (limit, options) =
            (options.memory, Options { memory: options.memory.saturating_sub(2 * terms), ..*options });
        let needed = 2 * terms + self.memory_for(0..terms, &options)?;
        if needed > limit {
            return Err(lacking_memory(&format!("a series of {terms} terms"), needed, limit));
        }
        // Beyond √terms only a1 matters.
        let polynomials = self.l_polynomials(0..terms, &options)?.lifting_below(terms.isqrt() + 1);
        let large = vec![0; terms as usize / 2 + 1];
        let mut series =
            LSeries { polynomials, terms, given, small: Vec::new(), large, missing: Vec::new(), next: 1, known: 0 };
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

    fn record(&mut self, p: u32, factor: [i64; 6]) {
        let p = u64::from(p);
        if p != 2 && p * p >= self.terms {
            self.large[p as usize / 2] = -factor[0] as i32;
            return;
        }
        let mut inverse = vec![1];
        for _ in 0..(self.terms - 1).ilog(p) {
            inverse.push(-factor.iter().zip(inverse.iter().rev()).map(|(a, c)| a * c).sum::<i64>());
        }
        self.small.push((p, inverse.split_off(1)));
    }

    fn record_bad(&mut self, p: u32) {
        let factor = self.given.get(&p).copied();
        self.missing.extend(factor.is_none().then_some(p));
        self.record(p, factor.unwrap_or_default());
    }

    fn absorb(&mut self, batch: Batch) {
        for polynomial in &batch.polynomials {
            let ([a1, a2, a3], p) = (polynomial.coefficients(), i64::from(polynomial.p()));
            // Only a prime below 2^8 has a fourth power below 2^32.
            let high = if p < 256 { [p * a2, p * p * a1, p * p * p] } else { [0; 3] };
            self.record(polynomial.p(), [a1, a2, a3, high[0], high[1], high[2]]);
        }
        batch.traces.iter().for_each(|&(p, a1)| self.record(p, [a1, 0, 0, 0, 0, 0]));
        batch.bad_primes.iter().for_each(|&p| self.record_bad(p));
        self.known = batch.end;
    }

    /// Sieves out the small primes. What is left of each n is 1 or a large prime.
    fn coefficients(&self, start: u64, end: u64) -> Vec<i64> {
        let (mut c, mut rest) = (vec![1; (end - start) as usize], (start..end).collect::<Vec<_>>());
        for (p, powers) in &self.small {
            for i in (start.next_multiple_of(*p) - start..end - start).step_by(*p as usize).map(|i| i as usize) {
                let mut exponent = 0;
                while rest[i] % p == 0 {
                    (rest[i], exponent) = (rest[i] / p, exponent + 1);
                }
                c[i] *= powers[exponent - 1];
            }
        }
        c.into_iter()
            .zip(rest)
            .map(|(c, q)| if q == 1 { c } else { c * i64::from(self.large[q as usize / 2]) })
            .collect()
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
        let (start, end) = (self.next, self.known.min(self.next + (1 << 17)));
        self.next = end;
        Some(Ok(self.coefficients(start, end)))
    }
}
