//! Haar measure in floating point: random classes, and the densities that plots show.

use super::catalogue::{Group, MIXTURES};
use super::component::{Component, Part, TURN, coefficients};
use super::likelihood::Sample;
use super::statistics::bin;
use fastrand::Rng;
use std::f64::consts::TAU;
use std::sync::{LazyLock, OnceLock};

/// Random classes are treated like a prime near the largest bound.
const RESOLUTION: f64 = 1.0 / 65_536.0;
/// Bins in the plotted density of a coefficient.
const FINE_BINS: usize = 240;

/// The values 2cos θ and the weight at a point of the torus, given in turns.
fn at(component: &Component, psi: [f64; 3]) -> ([f64; 3], f64) {
    component.at(1.0, |m, offset| {
        2.0 * (TAU
            * ((0..3).map(|i| f64::from(m[i]) * psi[i]).sum::<f64>()
                + f64::from(offset) / f64::from(TURN)))
        .cos()
    })
}

/// The largest value of the weight. For USp(2n) it is (2n + 2)ⁿ, where the angles are evenly spaced.
fn ceiling(component: &Component) -> f64 {
    let largest = |part: &Part| match part {
        Part::Fixed(_) | Part::Circle(_) => 1.0,
        Part::Sphere { .. } => 4.0,
        Part::Symplectic(rank) => (2.0 * *rank as f64 + 2.0).powi(*rank as i32),
        Part::Unitary => 27.0,
    };
    component.0.iter().map(largest).product()
}

/// An endless, seeded stream of classes from a group's Haar measure.
pub struct HaarSampler {
    components: Vec<&'static Component>,
    rng: Rng,
}

impl Iterator for HaarSampler {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        let component = self.components[self.rng.usize(..self.components.len())];
        loop {
            let (t, weight) = at(component, [0; 3].map(|_| self.rng.f64()));
            if self.rng.f64() * ceiling(component) < weight {
                return Some(Sample::from_traces(t, RESOLUTION));
            }
        }
    }
}

/// The probability of each bin on one component, leaving out point masses.
fn profile(index: usize) -> [Vec<f64>; 3] {
    // An additive recurrence fills the torus more evenly than random points.
    const STEPS: [f64; 3] = [
        0.819_172_513_396_164_5,
        0.671_043_606_703_789_3,
        0.549_700_477_901_970_3,
    ];
    let component = &MIXTURES.components[index];
    let (mut bins, mut total) = ([(); 3].map(|()| vec![0.0; FINE_BINS]), 0.0);
    for n in 0..[1, 20_000, 200_000, 1_500_000][component.dimension()] {
        let (t, weight) = at(component, STEPS.map(|step| (step * f64::from(n)).fract()));
        coefficients(t, 1.0)
            .iter()
            .enumerate()
            .for_each(|(i, &a)| bins[i][bin(i, a, FINE_BINS)] += weight);
        total += weight;
    }
    for (bins, constant) in bins.iter_mut().zip(MIXTURES.integrals(index).constants) {
        bins.iter_mut().for_each(|mass| {
            *mass = if constant.is_some() {
                0.0
            } else {
                *mass / total
            }
        });
    }
    // In three dimensions the density is continuous, and the points are too few to draw it smoothly.
    let blurred = |bins: &Vec<f64>| {
        (0..FINE_BINS)
            .map(|i| {
                (bins[i.saturating_sub(1)] + 2.0 * bins[i] + bins[(i + 1).min(FINE_BINS - 1)]) / 4.0
            })
            .collect()
    };
    if component.dimension() == 3 {
        bins.each_ref().map(blurred)
    } else {
        bins
    }
}

impl Group {
    /// Random classes from the Haar measure. The same seed gives the same stream.
    pub fn haar_samples(&self, seed: u64) -> HaarSampler {
        let copies = |&(index, count): &(usize, u32)| {
            std::iter::repeat_n(&MIXTURES.components[index], count as usize)
        };
        HaarSampler {
            components: self.counts().iter().flat_map(copies).collect(),
            rng: Rng::with_seed(seed),
        }
    }

    /// For a1, a2 and a3: the probability of each of many equal bins, without the point masses.
    pub(crate) fn profile(&self) -> [Vec<f64>; 3] {
        static PROFILES: LazyLock<Vec<OnceLock<[Vec<f64>; 3]>>> = LazyLock::new(|| {
            MIXTURES
                .components
                .iter()
                .map(|_| OnceLock::new())
                .collect()
        });
        let mass = |i: usize, bin: usize| {
            let term = |&(index, count): &(usize, u32)| {
                PROFILES[index].get_or_init(|| profile(index))[i][bin] * f64::from(count)
            };
            self.counts().iter().map(term).sum::<f64>() / f64::from(self.order())
        };
        [0, 1, 2].map(|i| (0..FINE_BINS).map(|bin| mass(i, bin)).collect())
    }
}
