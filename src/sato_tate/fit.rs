//! The test of fit. Likelihoods only compare the groups with each other, and some group is always
//! best. See "The test of fit" in docs/identification.md.

use super::catalogue::Group;
use super::mixtures::MIXTURES;
use super::monomials::{Event, Monomial};
use super::sample::Sample;

/// a1, a2, a3 and a1². Their means are compared with the group's.
const CHECKED_MONOMIALS: [Monomial; 4] = [
    Monomial([1, 0, 0]),
    Monomial([0, 1, 0]),
    Monomial([0, 0, 1]),
    Monomial([2, 0, 0]),
];
/// The events on one coefficient, which come first in [`Event::all`]. Their densities are compared.
const CHECKED_EVENTS: usize = 7;
/// The standard deviations by which anything may differ. It is a choice, wide enough that the test
/// takes next to nothing from the 99%.
const LARGEST_DEVIATION: f64 = 7.0;
/// A coefficient this near an integer is taken to equal it. Rounding errors are far smaller.
const POINT_MASS_TOLERANCE: f64 = 1e-9;
/// A prime may fall in an event by accident with probability up to this over √p. For a1 = 0 on a
/// generic curve it is 0.4. Rational torsion raises it a few times.
const ACCIDENT_RATE: f64 = 4.0;
/// The largest rank that is allowed for. It is above that of the cube of any known elliptic curve.
const LARGEST_RANK: f64 = 100.0;
/// A shift of a1 by z standard deviations is allowed to move a mean of even weight by this many times z².
/// The mean of a1² needs √2 at most.
const SECOND_ORDER_BIAS: f64 = 2.0;

/// Sums over the trusted samples, with their weights w and their resolutions r = 1/√p.
#[derive(Clone)]
pub struct Observations {
    pub count: u64,
    /// Σ w and Σ w²
    weight: f64,
    squared_weight: f64,
    /// Σ wr and Σ wr²
    resolution: f64,
    squared_resolution: f64,
    /// Σ wr·a1
    a1_times_resolution: f64,
    /// Σ wx, for each x of [`CHECKED_MONOMIALS`].
    monomials: [f64; CHECKED_MONOMIALS.len()],
    /// Σ w over the samples in each event.
    in_event: [f64; CHECKED_EVENTS],
    /// Σ w over the samples on the support of each component, for as long as some contender has had it.
    pub on_support: Vec<f64>,
}

impl Default for Observations {
    fn default() -> Self {
        Self {
            count: 0,
            weight: 0.0,
            squared_weight: 0.0,
            resolution: 0.0,
            squared_resolution: 0.0,
            a1_times_resolution: 0.0,
            monomials: Default::default(),
            in_event: Default::default(),
            on_support: vec![0.0; MIXTURES.components.len()],
        }
    }
}

/// A statistic that is too far from the group's.
#[derive(Clone, Debug)]
pub struct Misfit {
    /// Such as "the density of a1=0".
    pub statistic: String,
    pub observed: f64,
    pub expected: f64,
}

impl Observations {
    pub fn push(&mut self, sample: &Sample, weight: f64) {
        let [a1, a2, a3] = sample.coefficients();
        let r = sample.resolution;
        self.count += 1;
        self.weight += weight;
        self.squared_weight += weight * weight;
        self.resolution += weight * r;
        self.squared_resolution += weight * r * r;
        self.a1_times_resolution += weight * r * a1;
        for (sum, x) in self.monomials.iter_mut().zip([a1, a2, a3, a1 * a1]) {
            *sum += weight * x;
        }
        let integer =
            |a: f64| ((a - a.round()).abs() < POINT_MASS_TOLERANCE).then(|| a.round() as i64);
        let exact = [a1, a2, a3].map(integer);
        for (sum, event) in self.in_event.iter_mut().zip(Event::all()) {
            if event.holds(exact) {
                *sum += weight;
            }
        }
    }

    /// The first statistic that contradicts the group, if any does.
    pub fn misfit(&self, group: &Group) -> Option<Misfit> {
        if self.count == 0 {
            return None;
        }
        self.misfit_of_densities(group)
            .or_else(|| self.misfit_of_components(group))
            .or_else(|| self.misfit_of_means(group))
    }

    /// Rank r moves the mean of a1 at p by about r/√p, as in Nagao's conjecture. This is the r of least squares.
    fn apparent_rank(&self) -> f64 {
        (self.a1_times_resolution / self.squared_resolution).clamp(0.0, LARGEST_RANK)
    }

    fn misfit_of_means(&self, group: &Group) -> Option<Misfit> {
        let moment = |monomial| group.moment(monomial).unwrap_or(0) as f64;
        // The shift of a1 at p is z = this times the resolution, in its own standard deviations.
        let shift = self.apparent_rank() / moment(Monomial([2, 0, 0])).sqrt();
        for (x, sum) in CHECKED_MONOMIALS.into_iter().zip(self.monomials) {
            let bias = if x.weight() % 2 == 1 {
                shift * self.resolution
            } else {
                SECOND_ORDER_BIAS * shift * shift * self.squared_resolution
            };
            let mean = moment(x);
            let deviation = (moment(x.squared()) - mean * mean).sqrt();
            let allowed = deviation * (LARGEST_DEVIATION * self.squared_weight.sqrt() + bias);
            if (sum - mean * self.weight).abs() > allowed {
                return Some(Misfit {
                    statistic: format!("the mean of {x}"),
                    observed: sum / self.weight,
                    expected: mean,
                });
            }
        }
        None
    }

    fn misfit_of_densities(&self, group: &Group) -> Option<Misfit> {
        let accidents = ACCIDENT_RATE * self.resolution / self.weight;
        for (&event, sum) in Event::all().iter().zip(self.in_event) {
            let [numerator, denominator] = group.density(event);
            let expected = f64::from(numerator) / f64::from(denominator);
            let observed = sum / self.weight;
            let nearest_allowed = observed.clamp(expected, expected + accidents);
            if self.is_implausible(observed, nearest_allowed) {
                return Some(Misfit {
                    statistic: format!("the density of {event}"),
                    observed,
                    expected,
                });
            }
        }
        None
    }

    /// Each component must get its share of the samples. It may get more, where supports overlap.
    fn misfit_of_components(&self, group: &Group) -> Option<Misfit> {
        for term in group.mixture() {
            let expected = f64::from(term.count) / f64::from(group.order());
            let observed = self.on_support[term.index] / self.weight;
            if observed < expected && self.is_implausible(observed, expected) {
                return Some(Misfit {
                    statistic: "the share of one kind of component".into(),
                    observed,
                    expected,
                });
            }
        }
        None
    }

    /// By Chernoff's bound, so far a share has probability at most exp(−n·D), where D is the relative
    /// entropy. The threshold is that of [`LARGEST_DEVIATION`] standard deviations.
    fn is_implausible(&self, share: f64, probability: f64) -> bool {
        let term = |x: f64, y: f64| if x > 0.0 { x * libm::log(x / y) } else { 0.0 };
        let entropy = term(share, probability) + term(1.0 - share, 1.0 - probability);
        let effective_count = self.weight * self.weight / self.squared_weight;
        effective_count * entropy > LARGEST_DEVIATION * LARGEST_DEVIATION / 2.0
    }
}
