//! How fast the products of the recurrence's matrices grow on a model y² = h(x).
//!
//! For large k the matrix M_k of section 3 of the paper is nearly a multiple of k times the
//! companion matrix of
//!
//! ```text
//! χ(x) = x⁸ + c₁x⁷ + … + c₈,    c_i = h_i·h₀^(i−1).
//! ```
//!
//! So, beside the factor k that all models share, each step multiplies the entries by about the
//! largest root of χ. A power of a prime that divides all the roots is content, which the forest
//! divides out. See "The forest" in docs/algorithm.md.
//!
//! The estimate decides which model is chosen, and saved checkpoints hold products on that model.
//! So neither the constants nor the order of the floating-point operations may change.

use crate::arith::integers::{gcd_of, log2, split_off};
use crate::arith::quadratic::Quadratic;
use num_complex::Complex64;
use rug::Integer;
use std::array::from_fn;
use std::cmp::Ordering;

/// The primes at which content is looked for. A tuned choice: larger ones seldom divide every c_i.
const CONTENT_PRIMES: [u32; 4] = [2, 3, 5, 7];

/// Steps of the power method. Its error in bits falls like the reciprocal of this tuned value.
const POWER_STEPS: u32 = 48;

/// The bits that a product gains per step, for h over Z[√d]. Over Z, d is zero.
pub fn growth(h: &[Quadratic; 9], d: &Integer) -> f64 {
    let chi = CharacteristicPolynomial::new(h, d);
    let content_bits: f64 = CONTENT_PRIMES.iter().map(|&p| chi.content_bits(p)).sum();
    chi.largest_root_bits() - content_bits
}

struct CharacteristicPolynomial<'a> {
    /// c₁ to c₈.
    coefficients: [Quadratic; 8],
    d: &'a Integer,
}

impl<'a> CharacteristicPolynomial<'a> {
    fn new(h: &[Quadratic; 9], d: &'a Integer) -> Self {
        let mut coefficients: [Quadratic; 8] = Default::default();
        let mut power_of_h0 = Quadratic::rational(1);
        for (c_i, h_i) in coefficients.iter_mut().zip(&h[1..]) {
            c_i.add_product(h_i, &power_of_h0, d);
            let mut next_power = Quadratic::default();
            next_power.add_product(&h[0], &power_of_h0, d);
            power_of_h0 = next_power;
        }
        Self { coefficients, d }
    }

    /// The pairs (i, c_i) with c_i ≠ 0.
    fn nonzero_terms(&self) -> impl Iterator<Item = (u32, &Quadratic)> {
        (1..).zip(&self.coefficients).filter(|(_, c)| !c.is_zero())
    }

    /// log₂ of the power of p that divides every root. Its exponent is the least slope of the
    /// Newton polygon, min v_p(c_i)/i.
    fn content_bits(&self, p: u32) -> f64 {
        let mut least_slope = f64::MAX;
        for (i, c) in self.nonzero_terms() {
            let (_, valuation) = split_off(&gcd_of(&c.0), &p.into());
            least_slope = least_slope.min(f64::from(valuation) / f64::from(i));
        }
        least_slope * f64::from(p).log2()
    }

    /// log₂ of the size of the largest root, over both embeddings of Z[√d] in C.
    fn largest_root_bits(&self) -> f64 {
        // The largest root is within a small factor of max |c_i|^(1/i). With the roots divided by
        // that, the coefficients fit in doubles however large h is.
        let mut scale_bits = f64::MIN;
        for (i, c) in self.nonzero_terms() {
            scale_bits = scale_bits.max(c.log2(self.d) / f64::from(i));
        }
        let bits_in_embedding = |phase| power_method(&self.embedded(phase, scale_bits));
        let remaining_bits = if *self.d > 0 {
            bits_in_embedding(Complex64::ONE).max(bits_in_embedding(-Complex64::ONE))
        } else {
            // The other embedding is the complex conjugate, with roots of the same sizes.
            bits_in_embedding(Complex64::I)
        };
        scale_bits + remaining_bits
    }

    /// The coefficients under √d → phase·√|d|, with the roots divided by 2^`scale_bits`.
    fn embedded(&self, phase: Complex64, scale_bits: f64) -> [Complex64; 8] {
        from_fn(|index| {
            let Quadratic([a, b]) = &self.coefficients[index];
            let shift = -scale_bits * (index + 1) as f64;
            let rational_part = times_power_of_two(a, shift);
            let irrational_part = times_power_of_two(b, shift + log2(self.d) / 2.0);
            rational_part + phase * irrational_part
        })
    }
}

/// n·2^`exponent`, where n alone may be too large for a double.
fn times_power_of_two(n: &Integer, exponent: f64) -> f64 {
    let sign = match n.cmp0() {
        Ordering::Less => -1.0,
        Ordering::Equal => 0.0,
        Ordering::Greater => 1.0,
    };
    (log2(n) + exponent).exp2() * sign
}

/// About log₂ of the size of the largest root of x⁸ + c₁x⁷ + … + c₈, from the growth of the
/// sequence with u_k = −Σ c_i u_(k−i).
fn power_method(coefficients: &[Complex64; 8]) -> f64 {
    // The last eight terms, newest first.
    let mut window = [Complex64::ZERO; 8];
    window[0] = Complex64::ONE;
    for _ in 0..POWER_STEPS {
        let sum: Complex64 = coefficients.iter().zip(&window).map(|(c, u)| c * u).sum();
        window.rotate_right(1);
        window[0] = -sum;
    }
    let size: f64 = window.iter().map(|u| libm::hypot(u.re, u.im)).sum();
    size.log2() / f64::from(POWER_STEPS)
}
