//! The theta function of an L-series, for any factor and exponent at 2.
//!
//! Put Q = √N/(2π)³, so that Λ(s) = Q^s Γ(s)³ L(s) up to a constant. It is the Mellin transform of
//! θ(t) = Σ c_n K(nt/Q). With g(v) = e^v θ(e^v), the functional equation says g(−v) = w g(v), and the
//! r-th derivative of Λ at 1 is ∫ g(v) v^r dv.
//!
//! Each odd c_n is spread over the nearest points of the grid in log n, with the weights of Lagrange
//! interpolation. The sum is then a convolution with the table of K. A power of 2, in n or in N, is a
//! shift along the grid. So a candidate at 2 costs a few dot products, however long the series is.

use super::kernel::{self, POINTS_PER_DOUBLING, STEP, kernel, z};
use std::array::from_fn;

/// Points of the grid that one coefficient is spread over. The error of interpolation is about 10^−16.
const ORDER: usize = 12;
/// Those below it, beside the nearest.
const BELOW: i32 = ORDER as i32 / 2 - 1;
/// The functional equation is tested at this many points on each side of v = 0. More would need more terms.
const TEST_POINTS: i32 = 2;
/// The size of g is its largest value up to this point. That is beyond any accidental zero.
const SCALE_POINTS: i32 = 24;

/// Q, for a conductor.
pub fn scale_of(conductor: f64) -> f64 {
    conductor.sqrt() / std::f64::consts::TAU.powi(3)
}

/// The terms for which the error of the test is about `error` times Q.
pub fn terms_for(conductor: f64, error: f64) -> f64 {
    scale_of(conductor) * z(TEST_POINTS) * kernel::z_for_tail(error)
}

/// The odd terms of a series, on the grid.
pub struct OddTerms {
    conductor: f64,
    /// The weight i is at the point `first` + i, for the odd part of the conductor.
    first: i32,
    weights: Vec<f64>,
    /// Of each Lagrange polynomial.
    denominators: [f64; ORDER],
    /// Where n = 1 lies, counted from the weight [`BELOW`].
    origin: f64,
    /// The next n.
    pub terms: u64,
    /// Σ c_n²/n
    energy: f64,
}

impl OddTerms {
    /// For this odd part of the conductor.
    pub fn new(conductor: f64) -> Self {
        let position = -libm::log(scale_of(conductor)) / STEP;
        let differences = |i: usize| {
            (0..ORDER)
                .filter(move |&j| j != i)
                .map(move |j| i as f64 - j as f64)
        };
        Self {
            conductor,
            first: position.floor() as i32 - BELOW,
            weights: vec![0.0; 33 * POINTS_PER_DOUBLING as usize + ORDER],
            denominators: from_fn(|i| differences(i).product()),
            origin: position - position.floor(),
            terms: 1,
            energy: 0.0,
        }
    }

    /// Takes the next coefficients. The sums do not depend on how they are cut into runs.
    pub fn extend(&mut self, coefficients: &[i64]) {
        for (n, &c) in (self.terms..).zip(coefficients) {
            if n % 2 == 1 && c != 0 {
                self.spread(n as f64, c as f64);
            }
        }
        self.terms += coefficients.len() as u64;
    }

    fn spread(&mut self, n: f64, c: f64) {
        self.energy += c * c / n;
        let position = self.origin + libm::log(n) / STEP;
        let start = position.floor();
        let x = position - start + f64::from(BELOW);
        // The i-th Lagrange polynomial is the product of the x − j over j < i, and that over j > i.
        let mut before = [c; ORDER];
        for i in 1..ORDER {
            before[i] = before[i - 1] * (x - (i - 1) as f64);
        }
        let mut after = 1.0;
        for i in (0..ORDER).rev() {
            self.weights[start as usize + i] += before[i] * after / self.denominators[i];
            after *= x - i as f64;
        }
    }

    /// The typical size of c_n/√n.
    pub fn amplitude(&self) -> f64 {
        (self.energy / self.terms as f64).sqrt()
    }

    /// For this exponent of 2 in the conductor.
    pub fn theta(&self, exponent: u32) -> OddTheta {
        let first = self.first - exponent as i32 * POINTS_PER_DOUBLING / 2;
        let at = |j: i32| {
            (first + j..)
                .zip(&self.weights)
                .map(|(point, weight)| weight * kernel(point))
                .sum()
        };
        let q = scale_of(self.conductor * f64::from(exponent).exp2());
        let last = (kernel::LAST - first).max(SCALE_POINTS);
        OddTheta {
            values: (-TEST_POINTS..=last).map(at).collect(),
            q,
            error: self.amplitude() * q * kernel::tail(self.terms as f64 / z(TEST_POINTS) / q),
        }
    }
}

/// The part of θ from the odd n.
pub struct OddTheta {
    /// From the point −[`TEST_POINTS`] until they vanish.
    values: Vec<f64>,
    pub q: f64,
    /// About how far off the first of them is, for lack of terms.
    pub error: f64,
}

/// The function g of a whole series.
pub struct Theta<'a> {
    odd: &'a OddTheta,
    /// c_1, c_2, c_4, …
    at_powers_of_two: Vec<f64>,
}

/// A derivative of Λ at 1.
pub struct CentralValue {
    pub value: f64,
    /// What it would be with no cancellation. Its error is in proportion to this.
    pub size: f64,
}

impl OddTheta {
    /// `factor` has the coefficients of T to T⁶ in the Euler factor at 2.
    pub fn with_factor(&self, factor: &[i64]) -> Theta<'_> {
        let mut inverse = vec![1.0];
        while inverse.len() * (POINTS_PER_DOUBLING as usize) < self.values.len() {
            let terms = factor.iter().zip(inverse.iter().rev());
            inverse.push(-terms.map(|(&a, c)| a as f64 * c).sum::<f64>());
        }
        Theta {
            odd: self,
            at_powers_of_two: inverse,
        }
    }
}

impl Theta<'_> {
    /// g at the point j.
    fn at(&self, j: i32) -> f64 {
        let values = &self.odd.values[(j + TEST_POINTS) as usize..];
        let at_doubles = values.iter().step_by(POINTS_PER_DOUBLING as usize);
        z(j) * at_doubles
            .zip(&self.at_powers_of_two)
            .map(|(value, c)| value * c)
            .sum::<f64>()
    }

    /// The size of g near v = 0.
    pub fn size(&self) -> f64 {
        (-TEST_POINTS..=SCALE_POINTS)
            .map(|j| self.at(j).abs())
            .fold(0.0, f64::max)
    }

    /// The largest |g(−v) − w g(v)|.
    pub fn defect(&self, root_number: i8) -> f64 {
        let at = |j: i32| (self.at(-j) - f64::from(root_number) * self.at(j)).abs();
        (0..=TEST_POINTS).map(at).fold(0.0, f64::max)
    }

    /// For an order r with (−1)^r = w, so that the integrand is even. The trapezoidal rule is then as
    /// good as it is for K.
    pub fn derivative(&self, order: u32) -> CentralValue {
        let mut sum = CentralValue {
            value: 0.0,
            size: 0.0,
        };
        for j in 0..self.odd.values.len() as i32 - TEST_POINTS {
            let copies = if j == 0 { 1.0 } else { 2.0 };
            let term = copies * STEP * self.at(j) * libm::pow(STEP * f64::from(j), order.into());
            sum.value += term;
            sum.size += term.abs();
        }
        sum
    }
}
