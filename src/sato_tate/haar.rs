//! Random classes from the Haar measure of a group: a random component, and then a point of its
//! torus by rejection sampling.

use super::catalogue::Group;
use super::component::{Component, Part, WeightedClass};
use super::mixtures::MIXTURES;
use super::roots_of_unity::TURN;
use super::sample::Sample;
use fastrand::Rng;
use std::f64::consts::TAU;

/// Random classes are treated like a prime near the largest bound: this is 1/√p at p = 2^32.
const RESOLUTION: f64 = 1.0 / 65_536.0;

/// An endless, seeded stream of classes from a group's Haar measure.
pub struct HaarSampler {
    /// One for each component of the group, so a distribution may be here many times.
    components: Vec<&'static Component>,
    rng: Rng,
}

impl Group {
    /// Random classes from the Haar measure. The same seed gives the same stream.
    pub fn haar_samples(&self, seed: u64) -> HaarSampler {
        let mut components = Vec::new();
        for term in self.mixture() {
            let component = &MIXTURES.components[term.index];
            components.extend(std::iter::repeat_n(component, term.count as usize));
        }
        HaarSampler {
            components,
            rng: Rng::with_seed(seed),
        }
    }
}

impl Iterator for HaarSampler {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        let component = self.components[self.rng.usize(..self.components.len())];
        let largest_weight: f64 = component.parts().iter().map(largest_weight).product();
        loop {
            let psi = std::array::from_fn(|_| self.rng.f64());
            let class = class_at(component, psi);
            if self.rng.f64() * largest_weight < class.weight {
                return Some(Sample::new(class.t, RESOLUTION));
            }
        }
    }
}

/// The class at a point of the torus, given in turns.
pub fn class_at(component: &Component, psi: [f64; 3]) -> WeightedClass<f64> {
    component.at(1.0, |angle| {
        let moving: f64 = (0..3).map(|i| f64::from(angle.multiples[i]) * psi[i]).sum();
        let turns = moving + f64::from(angle.offset) / f64::from(TURN);
        2.0 * (TAU * turns).cos()
    })
}

/// The largest value of a part's Weyl density, which it takes where the angles are evenly spaced.
/// That is (2n + 2)ⁿ for USp(2n), of which SU(2) is the first, and nⁿ for U(n).
fn largest_weight(part: &Part) -> f64 {
    match part {
        Part::Fixed(_) | Part::U1 { .. } => 1.0,
        Part::Su2 { .. } => 4.0,
        Part::USp { rank } => (2.0 * *rank as f64 + 2.0).powi(*rank as i32),
        Part::U3 => 27.0,
    }
}
