//! How likely one Frobenius class is under one component.

use super::component::{Component, Part, TURN, coefficients, symplectic_weight};
use crate::lpoly::{LPolynomial, discriminant, real_cubic};
use std::f64::consts::TAU;

/// Angles are also held in 2^−32 turns, so that sums wrap. Two within this many are equal.
/// Rounding moves an angle by under 40, even at 0 and π where the arccosine is at its worst.
const TOLERANCE: u32 = 400;
const UNITS: f64 = (1u64 << 32) as f64;

/// A conjugacy class in USp(6): that of Frobenius at a prime, or a random one.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    t: [f64; 3],
    angles: [u32; 3],
    /// The spacing of the angles that the prime allows, about 1/√p.
    resolution: f64,
}

impl Sample {
    pub(super) fn from_traces(t: [f64; 3], resolution: f64) -> Self {
        let t = t.map(|t| t.clamp(-2.0, 2.0));
        Self {
            t,
            angles: t.map(|t| (libm::acos(t / 2.0) / TAU * UNITS) as u32),
            resolution,
        }
    }

    /// The class of Frobenius.
    pub fn of(polynomial: &LPolynomial) -> Self {
        // From the exact discriminant, so that multiple roots lose no precision.
        let cubic @ [a, b, c] = real_cubic(polynomial.p(), polynomial.coefficients());
        let radius = 2.0 * ((a * a - 3 * b) as f64).sqrt();
        let phase = libm::atan2(
            (27.0 * discriminant(cubic) as f64).sqrt(),
            (9 * a * b - 2 * a * a * a - 27 * c) as f64,
        );
        let resolution = 1.0 / f64::from(polynomial.p()).sqrt();
        let root =
            |k: f64| (radius * libm::cos((phase + k * TAU) / 3.0) - a as f64) / 3.0 * resolution;
        Self::from_traces([0.0, 1.0, -1.0].map(root), resolution)
    }

    /// The normalised a1, a2 and a3.
    pub fn coefficients(&self) -> [f64; 3] {
        coefficients(self.t, 1.0)
    }
}

fn in_units(angle: u32) -> u32 {
    ((u64::from(angle) << 32) / u64::from(TURN)) as u32
}

/// Whether `angle` is ± the folded angle `theta`.
fn meets(angle: u32, theta: u32) -> bool {
    (angle as i32).unsigned_abs().abs_diff(theta) <= TOLERANCE
}

impl Part {
    /// The density at the sample's angles `own`, summed over their signs, relative to uniform angles.
    fn density(&self, sample: &Sample, own: &[usize]) -> f64 {
        // Weyl densities vanish where angles meet, but at a small prime they meet by chance.
        let floored = |density: f64| (density + sample.resolution) / (1.0 + sample.resolution);
        let (t, first) = (sample.t, sample.angles[own[0]]);
        match self {
            Self::Fixed(angle) => meets(in_units(*angle), first).into(),
            Self::Circle(offsets) | Self::Sphere { offsets, .. } => {
                let starts = [first, first.wrapping_neg()]
                    .into_iter()
                    .map(|theta| theta.wrapping_sub(in_units(offsets[0])));
                let fits = |psi: &u32| {
                    (1..own.len()).all(|i| {
                        meets(
                            psi.wrapping_add(in_units(offsets[i])),
                            sample.angles[own[i]],
                        )
                    })
                };
                let density = |psi: u32| match self {
                    Self::Sphere { speed: 1, .. } if offsets[0] == 0 => {
                        floored(2.0 - t[own[0]] * t[own[0]] / 2.0)
                    }
                    Self::Sphere { speed, .. } => floored(
                        1.0 - libm::cos(f64::from(psi.wrapping_mul(2 * speed)) * (TAU / UNITS)),
                    ),
                    _ => 1.0,
                };
                starts.filter(fits).map(density).sum()
            }
            Self::Symplectic(2) => {
                4.0 * floored(symplectic_weight(&[t[own[0]], t[own[1]]], 1.0) / 8.0)
            }
            Self::Symplectic(_) => 8.0 * floored(symplectic_weight(&t, 1.0) / 48.0),
            Self::Unitary => {
                let sines = t.map(|t| (4.0 - t * t).sqrt());
                let chord = |i: usize, j: usize, sign: f64| {
                    2.0 - (t[i] * t[j] + sign * sines[i] * sines[j]) / 2.0
                };
                let weight =
                    |(x, y): (f64, f64)| chord(0, 1, x) * chord(0, 2, y) * chord(1, 2, x * y) / 6.0;
                2.0 * [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
                    .map(weight)
                    .map(floored)
                    .iter()
                    .sum::<f64>()
            }
        }
    }
}

/// n₁! n₂! …, for the runs of equal items.
fn repeats<T: PartialEq>(items: &[T]) -> usize {
    items
        .chunk_by(T::eq)
        .map(|run| [1, 1, 2, 6][run.len()])
        .product()
}

impl Component {
    /// The probability of a cell around the sample that is as wide as its resolution.
    ///
    /// A thin component has thin support, but gains a factor of 1/resolution for each dimension it
    /// lacks. That is just the chance that a prime from a thicker one lands there by accident.
    pub fn likelihood(&self, sample: &Sample) -> f64 {
        const ORDERS: [[usize; 3]; 6] = [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ];
        let density = |order: &[usize; 3]| {
            let (mut product, mut rest) = (1.0, &order[..]);
            for part in &self.0 {
                let own;
                (own, rest) = rest.split_at(part.angles());
                product *= part.density(sample, own);
                if product == 0.0 {
                    break;
                }
            }
            product
        };
        let sum: f64 = match self.0[..] {
            [Part::Symplectic(_) | Part::Unitary] => 6.0 * density(&ORDERS[0]),
            _ => ORDERS.iter().map(density).sum(),
        };
        if sum == 0.0 {
            return 0.0;
        }
        // Orders that only exchange equal angles name the same point of the torus.
        let fixed = &self.0[..self.0.partition_point(|part| part.dimension() == 0)];
        let moving = self.0.iter().map(|part| match part {
            Part::Circle(offsets) | Part::Sphere { offsets, .. } => repeats(offsets),
            _ => 1,
        });
        let cell = (0..self.dimension()).fold(1.0, |cell, _| cell * sample.resolution / TAU);
        sum * cell / (repeats(fixed) * moving.product::<usize>()) as f64
    }
}
