//! The statistics of a stream of L-polynomials. Sums are taken in the order of the primes, with
//! portable arithmetic, so the same primes always give the same bits.
//!
//! Each rational prime has a weight w: the number of primes of degree 1 above it, which is 1 over Q.
//! See "Base change" in docs/identification.md.

use super::background::{Anonymous, Background};
use super::catalogue::Group;
use super::evidence::{Conclusion, Evidence};
use super::histogram::{BINS, bin};
use super::monomials::{Event, ExactValues, Monomial};
use super::number_field::NumberField;
use super::summary::{Estimate, Snapshot, Summary};
use super::verdict::Identification;
use crate::lpoly::LPolynomial;
use std::sync::Arc;

/// Snapshots are taken at powers of two from here on. It is a choice: below it are only 17 odd primes.
const FIRST_SNAPSHOT: u64 = 64;

/// What the mean of one monomial x and its standard error need.
#[derive(Clone, Copy, Default)]
struct MomentSums {
    /// Σ wx
    w_x: f64,
    /// Σ w²x
    w2_x: f64,
    /// Σ w²x²
    w2_x2: f64,
}

/// Collects L-polynomials in increasing order of p.
pub struct Statistics {
    field: Option<NumberField>,
    /// The rational primes whose weight is not 0.
    primes: u64,
    /// Σ w
    total_weight: u64,
    /// Σ w²
    total_squared_weight: u64,
    /// In the order of [`Monomial::all`].
    moment_sums: Vec<MomentSums>,
    /// Σ w over the primes in each event, in the order of [`Event::all`].
    event_weights: Vec<u64>,
    /// Σ w over the primes in each bin of a1, then of a2, then of a3.
    histograms: Vec<u64>,
    snapshots: Vec<Snapshot>,
    next_snapshot: u64,
    evidence: Evidence,
}

impl Statistics {
    /// Statistics over Q, or over a number field from its primes of degree 1.
    pub fn new(field: Option<NumberField>) -> Self {
        Self::with_background(Arc::new(Anonymous), field)
    }

    pub(crate) fn with_background(
        background: Arc<dyn Background>,
        field: Option<NumberField>,
    ) -> Self {
        Self {
            evidence: Evidence::new(background, field.as_ref()),
            field,
            primes: 0,
            total_weight: 0,
            total_squared_weight: 0,
            moment_sums: vec![MomentSums::default(); Monomial::all().len()],
            event_weights: vec![0; Event::all().len()],
            histograms: vec![0; 3 * BINS],
            snapshots: Vec::new(),
            next_snapshot: FIRST_SNAPSHOT,
        }
    }

    /// Takes the next L-polynomial.
    pub fn push(&mut self, polynomial: &LPolynomial) {
        let p = polynomial.p();
        self.take_snapshots_below(p);
        let weight = match &self.field {
            Some(field) => u64::from(field.primes_of_degree_one(p)),
            None => 1,
        };
        let degree = self.field.as_ref().map_or(1, NumberField::degree);
        self.evidence
            .push(polynomial, weight as f64 / degree as f64);
        if weight == 0 {
            return;
        }
        self.primes += 1;
        self.total_weight += weight;
        self.total_squared_weight += weight * weight;

        let normalised = normalised_coefficients(polynomial);
        let exact = exact_values(polynomial);
        self.add_to_moments(normalised, weight as f64);
        self.add_to_events(exact, weight);
        for i in 0..3 {
            // The histograms leave out the point masses.
            if exact[i].is_none() {
                self.histograms[i * BINS + bin(i, normalised[i], BINS)] += weight;
            }
        }
    }

    fn add_to_moments(&mut self, normalised: [f64; 3], w: f64) {
        let weighted_values = Monomial::values(normalised, 1.0, w);
        for (sums, w_x) in self.moment_sums.iter_mut().zip(weighted_values) {
            sums.w_x += w_x;
            sums.w2_x += w * w_x;
            sums.w2_x2 += w_x * w_x;
        }
    }

    fn add_to_events(&mut self, exact: ExactValues, weight: u64) {
        // Most primes of most curves are in no event.
        if exact == [None; 3] {
            return;
        }
        for (sum, event) in self.event_weights.iter_mut().zip(Event::all()) {
            if event.holds(exact) {
                *sum += weight;
            }
        }
    }

    fn take_snapshots_below(&mut self, p: u32) {
        while self.next_snapshot < u64::from(p) {
            if self.primes > 0 {
                self.snapshots.push(self.snapshot(self.next_snapshot));
            }
            self.next_snapshot *= 2;
        }
    }

    /// There must have been a prime.
    fn snapshot(&self, bound: u64) -> Snapshot {
        let values = Snapshot::MONOMIALS.map(|monomial| {
            let index = monomial.index().expect("the simplex has these monomials");
            self.estimate(&self.moment_sums[index]).value
        });
        Snapshot { bound, values }
    }

    /// The weighted mean m = Σ wx / Σ w. Its variance is that of a ratio estimator from n samples:
    /// n/(n − 1) · Σ w²(x − m)² / (Σ w)².
    fn estimate(&self, sums: &MomentSums) -> Estimate {
        let total_weight = self.total_weight as f64;
        let mean = sums.w_x / total_weight;
        if self.primes <= 1 {
            return Estimate {
                value: mean,
                standard_error: None,
            };
        }
        let n = self.primes as f64;
        let squared_residuals =
            sums.w2_x2 - 2.0 * mean * sums.w2_x + mean * mean * self.total_squared_weight as f64;
        // Rounding can take the sum below zero where x is constant.
        let variance_of_sum = squared_residuals.max(0.0) * n / (n - 1.0);
        Estimate {
            value: mean,
            standard_error: Some(variance_of_sum.sqrt() / total_weight),
        }
    }

    /// The verdict and the ranking so far.
    pub fn identification(&self) -> Identification {
        self.conclusion().identification
    }

    /// Whether a further prime rules out the group that these statistics fit.
    pub(crate) fn is_contradicted_by(&self, group: &Group, polynomial: &LPolynomial) -> bool {
        self.evidence.is_contradicted_by(group, polynomial)
    }

    pub(crate) fn conclusion(&self) -> Conclusion {
        self.evidence.conclusion()
    }

    /// The summary, once all good primes below `bound` have been given.
    pub fn summary(&self, bound: u64) -> Summary {
        self.summary_with(self.identification(), bound)
    }

    /// The same, where the identification is at hand.
    pub(crate) fn summary_with(&self, identification: Identification, bound: u64) -> Summary {
        let identification = Some(identification);
        if self.primes == 0 {
            return Summary {
                identification,
                ..Summary::default()
            };
        }
        let moments = self.moment_sums.iter().map(|sums| self.estimate(sums));
        let total_weight = self.total_weight as f64;
        let densities = self.event_weights.iter().map(|&w| w as f64 / total_weight);
        let mut snapshots = self.snapshots.clone();
        snapshots.push(self.snapshot(bound));
        Summary {
            primes: self.primes,
            ideals: self.total_weight,
            moments: moments.collect(),
            densities: densities.collect(),
            identification,
            histograms: self.histograms.clone(),
            snapshots,
        }
    }
}

/// a_i / p^(i/2)
fn normalised_coefficients(polynomial: &LPolynomial) -> [f64; 3] {
    let [a1, a2, a3] = polynomial.coefficients().map(|a| a as f64);
    let p = f64::from(polynomial.p());
    [a1 / p.sqrt(), a2 / p, a3 / (p * p.sqrt())]
}

/// Point masses are found from the integers, so rounding plays no part.
fn exact_values(polynomial: &LPolynomial) -> ExactValues {
    let [a1, a2, a3] = polynomial.coefficients();
    let p = i64::from(polynomial.p());
    [
        (a1 == 0).then_some(0),
        Event::A2_VALUES.into_iter().find(|value| a2 == value * p),
        (a3 == 0).then_some(0),
    ]
}
