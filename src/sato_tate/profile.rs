//! The densities of a1, a2 and a3 that plots show, by quasi-Monte Carlo integration.

use super::catalogue::Group;
use super::component::coefficients;
use super::haar::class_at;
use super::histogram::{BINS, bin};
use super::mixtures::MIXTURES;
use std::sync::{LazyLock, OnceLock};

/// Bins in the plotted density of a coefficient: two for each bin of a histogram.
const FINE_BINS: usize = 2 * BINS;
/// Points on a torus of dimension 0, 1, 2 and 3. They are not derived: more make a plot smoother
/// and slower, and change no statistic.
const POINTS_BY_DIMENSION: [u32; 4] = [1, 20_000, 200_000, 1_500_000];
/// The n-th point is n times this, modulo 1, which fills the torus more evenly than random points.
/// These are 1/φ, 1/φ² and 1/φ³, for the positive root of φ⁴ = φ + 1.
const KRONECKER_STEP: [f64; 3] = [
    0.819_172_513_396_164_5,
    0.671_043_606_703_789_3,
    0.549_700_477_901_970_3,
];

/// For a1, a2 and a3: the probability of each bin, leaving out point masses.
type Profile = [Vec<f64>; 3];

/// One for each of `MIXTURES.components`, computed on first use.
static PROFILES: LazyLock<Vec<OnceLock<Profile>>> = LazyLock::new(|| {
    let count = MIXTURES.components.len();
    vec![OnceLock::new(); count]
});

impl Group {
    /// For a1, a2 and a3: the probability of each of many equal bins, without the point masses.
    pub(crate) fn profile(&self) -> Profile {
        let mut profile = empty_profile();
        for term in self.mixture() {
            let own = PROFILES[term.index].get_or_init(|| component_profile(term.index));
            for (sum, mass) in profile.iter_mut().flatten().zip(own.iter().flatten()) {
                *sum += mass * f64::from(term.count);
            }
        }
        let order = f64::from(self.order());
        for mass in profile.iter_mut().flatten() {
            *mass /= order;
        }
        profile
    }
}

fn empty_profile() -> Profile {
    std::array::from_fn(|_| vec![0.0; FINE_BINS])
}

fn component_profile(index: usize) -> Profile {
    let component = &MIXTURES.components[index];
    let mut profile = empty_profile();
    let mut total_weight = 0.0;
    for n in 0..POINTS_BY_DIMENSION[component.dimension()] {
        let psi = KRONECKER_STEP.map(|step| (step * f64::from(n)).fract());
        let class = class_at(component, psi);
        for (i, a) in coefficients(class.t, 1.0).into_iter().enumerate() {
            profile[i][bin(i, a, FINE_BINS)] += class.weight;
        }
        total_weight += class.weight;
    }

    let constants = MIXTURES.integrals(index).constants;
    for (masses, constant) in profile.iter_mut().zip(constants) {
        if constant.is_some() {
            masses.fill(0.0);
            continue;
        }
        for mass in masses {
            *mass /= total_weight;
        }
    }

    // In three dimensions the density is continuous, and the points are too few to draw it smoothly.
    if component.dimension() == 3 {
        profile.map(|masses| blurred(&masses))
    } else {
        profile
    }
}

/// The moving average with weights 1, 2, 1.
fn blurred(masses: &[f64]) -> Vec<f64> {
    let last = masses.len() - 1;
    let mut averages = Vec::with_capacity(masses.len());
    for (i, mass) in masses.iter().enumerate() {
        let left = masses[i.saturating_sub(1)];
        let right = masses[(i + 1).min(last)];
        averages.push((left + 2.0 * mass + right) / 4.0);
    }
    averages
}
