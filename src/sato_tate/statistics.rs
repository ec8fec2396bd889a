//! The statistics of a stream of L-polynomials. Sums are taken in the order of the primes, with
//! portable arithmetic, so the same primes always give the same bits.

use super::identify::{Identification, Identifier};
use super::likelihood::Sample;
use super::monomials::{Event, Monomial};
use super::number_field::NumberField;
use crate::lpoly::LPolynomial;
use serde::{Deserialize, Serialize};

/// The normalised a1, a2 and a3 lie in these intervals.
pub const RANGES: [[f64; 2]; 3] = [[-6.0, 6.0], [-1.0, 15.0], [-20.0, 20.0]];
/// Bins in a histogram.
pub const BINS: usize = 120;
/// Snapshots are taken at powers of two from here on.
const FIRST_SNAPSHOT: u64 = 64;

pub(super) fn bin(coefficient: usize, value: f64, bins: usize) -> usize {
    let [low, high] = RANGES[coefficient];
    (((value - low) / (high - low) * bins as f64) as usize).min(bins - 1)
}

/// A sample mean.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub value: f64,
    /// Its standard error, with each rational prime as one sample. None for a single prime.
    pub standard_error: Option<f64>,
}

/// Three moments over the primes below a bound.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub bound: u64,
    pub values: [f64; 3],
}

impl Snapshot {
    pub const MONOMIALS: [Monomial; 3] = [
        Monomial([2, 0, 0]),
        Monomial([0, 2, 0]),
        Monomial([0, 0, 2]),
    ];
}

/// What is kept of a curve's L-polynomials. With no primes, the lists are empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The rational primes that contribute.
    pub primes: u64,
    /// The primes of degree 1 above them. Over Q this equals `primes`.
    pub ideals: u64,
    /// In the order of [`Monomial::all`].
    pub moments: Vec<Estimate>,
    /// In the order of [`Event::all`].
    pub densities: Vec<f64>,
    /// The groups that fit. None where nothing was computed.
    pub identification: Option<Identification>,
    /// The counts in the bins of a1, then of a2, then of a3, without the point masses.
    pub(crate) histograms: Vec<u64>,
    pub(crate) snapshots: Vec<Snapshot>,
}

impl Summary {
    /// One moment, if it is among [`Monomial::all`] and there were primes.
    pub fn moment(&self, monomial: Monomial) -> Option<Estimate> {
        self.moments.get(monomial.index()?).copied()
    }
}

/// Collects L-polynomials in increasing order of p.
pub struct Statistics {
    field: Option<NumberField>,
    primes: u64,
    /// Σ w and Σ w², where w counts the primes of degree 1 above p.
    weights: [u64; 2],
    /// Σ wx, Σ w²x and Σ w²x² for each monomial x.
    sums: Vec<[f64; 3]>,
    events: Vec<u64>,
    histograms: Vec<u64>,
    snapshots: Vec<Snapshot>,
    next_snapshot: u64,
    identifier: Identifier,
}

impl Statistics {
    /// Statistics over Q, or over a number field from its primes of degree 1.
    pub fn new(field: Option<NumberField>) -> Self {
        Self {
            field,
            primes: 0,
            weights: [0; 2],
            sums: vec![[0.0; 3]; Monomial::all().len()],
            events: vec![0; Event::all().len()],
            histograms: vec![0; 3 * BINS],
            snapshots: Vec::new(),
            next_snapshot: FIRST_SNAPSHOT,
            identifier: Identifier::default(),
        }
    }

    /// Takes the next L-polynomial.
    pub fn push(&mut self, polynomial: &LPolynomial) {
        let (p, [a1, a2, a3]) = (polynomial.p(), polynomial.coefficients());
        while self.next_snapshot < u64::from(p) {
            self.snapshots.extend(self.snapshot(self.next_snapshot));
            self.next_snapshot *= 2;
        }
        let (count, degree) = self.field.as_ref().map_or((1, 1), |field| {
            (field.primes_of_degree_one(p), field.degree())
        });
        if count == 0 {
            return;
        }
        let (w, count, q) = (f64::from(count), u64::from(count), f64::from(p));
        self.primes += 1;
        self.weights = [self.weights[0] + count, self.weights[1] + count * count];

        let normalised = [
            a1 as f64 / q.sqrt(),
            a2 as f64 / q,
            a3 as f64 / (q * q.sqrt()),
        ];
        for (sums, x) in self
            .sums
            .iter_mut()
            .zip(Monomial::values(normalised, 1.0, w))
        {
            *sums = [sums[0] + x, sums[1] + w * x, sums[2] + x * x];
        }
        let middle = Event::A2_VALUES
            .into_iter()
            .find(|t| a2 == t * i64::from(p));
        let exact = [(a1 == 0).then_some(0), middle, (a3 == 0).then_some(0)];
        if exact != [None; 3] {
            self.events
                .iter_mut()
                .zip(Event::all())
                .filter(|(_, event)| event.holds(exact))
                .for_each(|(sum, _)| *sum += count);
        }
        for i in (0..3).filter(|&i| exact[i].is_none()) {
            self.histograms[i * BINS + bin(i, normalised[i], BINS)] += count;
        }
        self.identifier
            .push(&Sample::of(polynomial), w / degree as f64);
    }

    fn estimate(&self, [sum, twice_weighted, squares]: [f64; 3]) -> Estimate {
        let ([total, total_of_squares], n) = (self.weights.map(|w| w as f64), self.primes as f64);
        let value = sum / total;
        let spread =
            (squares - 2.0 * value * twice_weighted + value * value * total_of_squares).max(0.0);
        Estimate {
            value,
            standard_error: (self.primes > 1).then(|| (spread * n / (n - 1.0)).sqrt() / total),
        }
    }

    fn snapshot(&self, bound: u64) -> Option<Snapshot> {
        let value = |monomial: Monomial| {
            monomial
                .index()
                .map_or(0.0, |index| self.estimate(self.sums[index]).value)
        };
        (self.primes > 0).then(|| Snapshot {
            bound,
            values: Snapshot::MONOMIALS.map(value),
        })
    }

    /// The ranking of the groups so far.
    pub fn identification(&self) -> Identification {
        self.identifier.identification()
    }

    /// The summary, once all good primes below `bound` have been given.
    pub fn summary(&self, bound: u64) -> Summary {
        let identification = Some(self.identification());
        if self.primes == 0 {
            return Summary {
                identification,
                ..Summary::default()
            };
        }
        Summary {
            primes: self.primes,
            ideals: self.weights[0],
            moments: self.sums.iter().map(|&sums| self.estimate(sums)).collect(),
            densities: self
                .events
                .iter()
                .map(|&count| count as f64 / self.weights[0] as f64)
                .collect(),
            identification,
            histograms: self.histograms.clone(),
            snapshots: self
                .snapshots
                .iter()
                .copied()
                .chain(self.snapshot(bound))
                .collect(),
        }
    }
}
