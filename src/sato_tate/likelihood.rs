//! How likely one Frobenius class is under one component. See "Likelihood" in docs/identification.md.
//!
//! A class knows its three angles only up to order and sign. So its likelihood is a sum over the
//! ways to deal the angles out to the parts of the component, and over their signs, of the product
//! of the parts' densities. Densities are relative to uniform angles: each has mean 1.

use super::coincidences::{TICKS_PER_TURN, TOLERANCE};
use super::component::{Component, PERMUTATIONS, Part, symplectic_weight};
use super::roots_of_unity::TURN;
use super::sample::Sample;
use std::f64::consts::TAU;

/// The mean of a Weyl density over the torus is the order of the Weyl group: 2ⁿ n! for USp(2n),
/// and n! for U(n).
const WEYL_ORDER_USP4: f64 = 8.0;
const WEYL_ORDER_USP6: f64 = 48.0;
const WEYL_ORDER_U3: f64 = 6.0;

const FACTORIALS: [usize; 4] = [1, 1, 2, 6];

impl Component {
    /// The probability of a cell around the sample that is as wide as its resolution.
    ///
    /// A thin component has thin support, but gains a factor of 1/resolution for each dimension it
    /// lacks. That is just the chance that a prime from a thicker one lands there by accident.
    pub fn likelihood(&self, sample: &Sample) -> f64 {
        if sample.coincidences.include(self.coincidences) {
            self.unfiltered_likelihood(sample)
        } else {
            0.0
        }
    }

    pub(super) fn unfiltered_likelihood(&self, sample: &Sample) -> f64 {
        let orders = self.orders.iter();
        let sum: f64 = orders.map(|order| self.density(sample, order)).sum();
        let density = sum * (PERMUTATIONS.len() / self.orders.len()) as f64;
        if density == 0.0 {
            return 0.0;
        }
        let mut cell_volume = 1.0;
        for _ in 0..self.dimension() {
            cell_volume = cell_volume * sample.resolution / TAU;
        }
        density * cell_volume / self.stabiliser_order() as f64
    }

    /// The product of the densities of the parts, when they take the sample's angles in this order.
    fn density(&self, sample: &Sample, permutation: &[usize; 3]) -> f64 {
        let mut product = 1.0;
        let mut remaining = &permutation[..];
        for part in self.parts() {
            let (own, others) = remaining.split_at(part.angle_count());
            remaining = others;
            product *= part.density(sample, own);
            if product == 0.0 {
                break;
            }
        }
        product
    }

    /// How many permutations only exchange angles that are always equal, and so name the same point
    /// of the torus.
    fn stabiliser_order(&self) -> usize {
        let fixed_count = self.parts().partition_point(|part| part.dimension() == 0);
        let (fixed, moving) = self.parts().split_at(fixed_count);
        let mut order = permutations_of_equals(fixed);
        for part in moving {
            if let Part::U1 { offsets } | Part::Su2 { offsets, .. } = part {
                order *= permutations_of_equals(offsets);
            }
        }
        order
    }
}

/// n₁! n₂! …, for the runs of equal items.
fn permutations_of_equals<T: PartialEq>(sorted: &[T]) -> usize {
    sorted
        .chunk_by(T::eq)
        .map(|run| FACTORIALS[run.len()])
        .product()
}

impl Part {
    /// The density at those angles of the sample whose indices are `own`, summed over their signs.
    fn density(&self, sample: &Sample, own: &[usize]) -> f64 {
        match self {
            Self::Fixed(angle) => {
                let is_there = equal_up_to_sign(ticks(*angle), sample.angles[own[0]]);
                if is_there { 1.0 } else { 0.0 }
            }
            Self::U1 { offsets } => solutions(offsets, sample, own).count() as f64,
            Self::Su2 { offsets, multiple } => su2_density(offsets, *multiple, sample, own),
            // The density of USp(2n) is the same at all 2ⁿ choices of signs.
            Self::USp { rank: 2 } => {
                let t = [sample.t[own[0]], sample.t[own[1]]];
                let density = symplectic_weight(&t, 1.0) / WEYL_ORDER_USP4;
                4.0 * smoothed(density, sample)
            }
            Self::USp { .. } => {
                let density = symplectic_weight(&sample.t, 1.0) / WEYL_ORDER_USP6;
                8.0 * smoothed(density, sample)
            }
            Self::U3 => u3_density(sample),
        }
    }
}

/// Weyl densities vanish where angles meet, but at a small prime they meet by chance.
/// So a little of the uniform density is mixed in, which keeps the mean at 1.
fn smoothed(density: f64, sample: &Sample) -> f64 {
    (density + sample.resolution) / (1.0 + sample.resolution)
}

/// The ψ, in ticks, at which each angle ψ + offset is ± the matching angle of the sample.
/// The first angle leaves two candidates, and the others test them.
fn solutions(offsets: &[u32], sample: &Sample, own: &[usize]) -> impl Iterator<Item = u32> {
    let first = sample.angles[own[0]];
    let candidates = [first, first.wrapping_neg()].map(|x| x.wrapping_sub(ticks(offsets[0])));
    candidates.into_iter().filter(move |psi| {
        (1..own.len()).all(|i| {
            let angle = psi.wrapping_add(ticks(offsets[i]));
            equal_up_to_sign(angle, sample.angles[own[i]])
        })
    })
}

/// The Sato–Tate density 2sin²(nψ) = 1 − cos 2nψ, for n = `multiple`, summed over the solutions ψ.
fn su2_density(offsets: &[u32], multiple: u32, sample: &Sample, own: &[usize]) -> f64 {
    let mut sum = 0.0;
    for psi in solutions(offsets, sample, own) {
        let density = if multiple == 1 && offsets[0] == 0 {
            // ψ is ± the first angle, whose cosine is known.
            let t = sample.t[own[0]];
            2.0 - t * t / 2.0
        } else {
            let angle = psi.wrapping_mul(2 * multiple);
            let radians = f64::from(angle) * (TAU / TICKS_PER_TURN as f64);
            1.0 - libm::cos(radians)
        };
        sum += smoothed(density, sample);
    }
    sum
}

/// The Weyl density Π |exp(iθ_j) − exp(iθ_k)|² / 3!, summed over the eight choices of signs.
fn u3_density(sample: &Sample) -> f64 {
    let t = sample.t;
    let twice_sines = t.map(|t| (4.0 - t * t).sqrt());
    // 2 − 2cos(θ_j − sign · θ_k)
    let squared_distance = |j: usize, k: usize, sign: f64| {
        2.0 - (t[j] * t[k] + sign * twice_sines[j] * twice_sines[k]) / 2.0
    };
    // Changing all three signs changes nothing, so θ₀ keeps its sign and the sum is doubled.
    let mut sum = 0.0;
    for sign_1 in [1.0, -1.0] {
        for sign_2 in [1.0, -1.0] {
            let weight = squared_distance(0, 1, sign_1)
                * squared_distance(0, 2, sign_2)
                * squared_distance(1, 2, sign_1 * sign_2);
            sum += smoothed(weight / WEYL_ORDER_U3, sample);
        }
    }
    2.0 * sum
}

/// From steps of 1/[`TURN`] of a turn to ticks.
fn ticks(angle: u32) -> u32 {
    (u64::from(angle) * TICKS_PER_TURN / u64::from(TURN)) as u32
}

/// Whether `angle` is ±`theta`, for a `theta` between 0 and a half turn. Both are in ticks.
fn equal_up_to_sign(angle: u32, theta: u32) -> bool {
    let folded = (angle as i32).unsigned_abs();
    folded.abs_diff(theta) <= TOLERANCE
}
