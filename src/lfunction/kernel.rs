//! The inverse Mellin transform K(z) of Γ(s)³, at z = 2^(j/8).
//!
//! That of Γ(s) is e^−z, so K is a triple convolution in log z. The trapezoidal rule gives it to full
//! precision: every term is positive, and the error of the rule is about exp(−π²/[`STEP`]).

use std::f64::consts::LN_2;
use std::sync::LazyLock;

/// Doubling z is a shift by this many points of the grid.
pub const POINTS_PER_DOUBLING: i32 = 8;
/// The spacing in log z.
pub const STEP: f64 = LN_2 / POINTS_PER_DOUBLING as f64;

/// z = 2^−30. No series of 2^32 terms needs less.
const FIRST: i32 = -240;
/// z = 2^13, where K is below 10^−26.
pub const LAST: i32 = 104;
/// A term of the convolution is negligible if one factor is beyond this point, where z = 2^7.
const LAST_OF_FACTOR: i32 = 56;

static VALUES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let lowest = FIRST - 2 * LAST_OF_FACTOR;
    let single: Vec<f64> = (lowest..=LAST_OF_FACTOR)
        .map(|j| libm::exp(-z(j)))
        .collect();
    let triple = convolution(&convolution(&single, &single), &single);
    triple[(FIRST - 3 * lowest) as usize..=(LAST - 3 * lowest) as usize].to_vec()
});

fn convolution(f: &[f64], g: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; f.len() + g.len() - 1];
    for (i, a) in f.iter().enumerate() {
        for (sum, b) in sums[i..].iter_mut().zip(g) {
            *sum += STEP * a * b;
        }
    }
    sums
}

/// The point j of the grid.
pub fn z(j: i32) -> f64 {
    libm::exp(STEP * f64::from(j))
}

/// K(z) at the point j.
pub fn kernel(j: i32) -> f64 {
    if j > LAST {
        0.0
    } else {
        VALUES[(j - FIRST) as usize]
    }
}

/// About the size of Σ c_n K(n/Q) over n ≥ zQ, in units of Q, if the c_n/√n are random of size 1.
///
/// K(z) is close to (2π/√3) e^(−3y)/y for y³ = z, and the sum of squares is an integral.
pub fn tail(z: f64) -> f64 {
    let y = libm::cbrt(z);
    let k = std::f64::consts::TAU / 3f64.sqrt() * libm::exp(-3.0 * y) / y;
    z * k / (2.0 * y).sqrt()
}

/// The least z on the grid from which the [`tail`] is below this.
pub fn z_for_tail(size: f64) -> f64 {
    let mut beyond_the_peak = (POINTS_PER_DOUBLING..).map(z);
    beyond_the_peak
        .find(|&z| tail(z) <= size)
        .expect("the tail tends to zero")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From PARI's `gammamellininv`.
    #[test]
    fn values_agree_with_pari() {
        for (j, expected) in [
            (-160, 7.60514669405693e1),
            (-40, 3.49966857989879e0),
            (0, 1.64041606748376e-1),
            (48, 5.42546089458543e-6),
            (80, 2.62563049464139e-14),
        ] {
            assert!((kernel(j) / expected - 1.0).abs() < 1e-13, "{j}");
        }
    }
}
