//! A conjugacy class in USp(6), by its three angles.

use super::coincidences::{Coincidences, TICKS_PER_TURN};
use super::component::coefficients;
use crate::lpoly::{LPolynomial, discriminant, real_cubic};
use std::f64::consts::TAU;

/// A conjugacy class in USp(6): that of Frobenius at a prime, or a random one.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The values 2cos θ, where the eigenvalues are exp(±iθ).
    pub(super) t: [f64; 3],
    /// Each θ in ticks, between 0 and a half turn.
    pub(super) angles: [u32; 3],
    pub(super) coincidences: Coincidences,
    /// The spacing of the angles that the prime allows, about 1/√p.
    pub(super) resolution: f64,
}

impl Sample {
    pub(super) fn new(t: [f64; 3], resolution: f64) -> Self {
        let t = t.map(|t| t.clamp(-2.0, 2.0));
        let turns = t.map(|t| libm::acos(t / 2.0) / TAU);
        let angles = turns.map(|turns| (turns * TICKS_PER_TURN as f64) as u32);
        Self {
            t,
            angles,
            coincidences: Coincidences::among(angles),
            resolution,
        }
    }

    /// The class of Frobenius.
    pub fn of(polynomial: &LPolynomial) -> Self {
        // L_p(T) = Π (1 − x_i T + pT²), and the x_i = √p · t_i are the roots of this cubic.
        let cubic = real_cubic(polynomial.p(), polynomial.coefficients());
        let inverse_sqrt_p = 1.0 / f64::from(polynomial.p()).sqrt();
        let t = real_roots(cubic).map(|x| x * inverse_sqrt_p);
        Self::new(t, inverse_sqrt_p)
    }

    /// The normalised a1, a2 and a3.
    pub fn coefficients(&self) -> [f64; 3] {
        coefficients(self.t, 1.0)
    }
}

/// The three real roots of x³ + ax² + bx + c, by Viète's trigonometric formula.
///
/// The phase is usually written as an arccosine, which loses precision near a multiple root.
/// Here its sine comes from the exact discriminant instead.
fn real_roots(cubic: [i128; 3]) -> [f64; 3] {
    let [a, b, c] = cubic;
    let radius = 2.0 * ((a * a - 3 * b) as f64).sqrt();
    let scaled_sine = (27.0 * discriminant(cubic) as f64).sqrt();
    let scaled_cosine = (9 * a * b - 2 * a * a * a - 27 * c) as f64;
    let phase = libm::atan2(scaled_sine, scaled_cosine);
    [0.0, 1.0, -1.0].map(|k: f64| {
        let angle = (phase + k * TAU) / 3.0;
        (radius * libm::cos(angle) - a as f64) / 3.0
    })
}
