//! Which products come out exact. This is Percival's kind of bound, worked out for our radices.
//!
//! Errors are relative, in units of u = 2^−53, and to first order. ‖x‖ is the Euclidean norm.
//!
//! 1. A level of radix r is √r times a unitary map. If it errs by e, in norm, then the forward transform
//!    X of x errs by at most F‖X‖, where F = Σ e and ‖X‖ = √N ‖x‖.
//! 2. By Cauchy–Schwarz Σ |X_j Y_j| ≤ N ‖x‖ ‖y‖. So the errors of all values of the product add up to at
//!    most (2F + P) N ‖x‖ ‖y‖, where P is that of a pointwise product.
//! 3. Each result of the inverse transform is a sum of all values times roots of unity, over N. A level
//!    errs by at most e times the sum of the sizes of its inputs, which adds F ‖x‖ ‖y‖.
//!
//! So a sum of products Σ xy is off by at most (3F + P) u Σ ‖x‖ ‖y‖, in every coefficient.
//!
//! Over Z[√D] the values of a + b√D and of a − b√D are multiplied. The squares of their norms add up to
//! 2(‖a‖² + |D| ‖b‖²), so one such product counts as 1 + |D| terms.

use super::pieces::{DIGITS_PER_GROUP, PIECE_BITS, PIECES_PER_GROUP, groups_in};
use super::size::Size;

/// The most that a stored root of unity is off by.
pub const ROOT_ERROR: f64 = 3.0;
/// In (a + bi)w the two parts of aw are rounded, and then, by fused multiply-adds, those of the result.
const TWIDDLE_ERROR: f64 = 2.0 + ROOT_ERROR;
/// P. A sum of 8 complex products is rounded at most 9 times in each part, which makes 9√2 < 13. Passing to
/// a ± b√D costs 3 for each factor and 4 for the way back, and dividing by the size 1. What is left over
/// covers the terms of higher order, which are below 2^−30.
const POINTWISE_ERROR: f64 = 24.0;

/// The most products of two pieces in one coefficient. That keeps it within 2^45, as the carries need.
const MOST_PRODUCTS: usize = 1 << 17;

/// e, without the twiddles.
fn butterfly_error(radix: usize) -> f64 {
    match radix {
        // Two rounds of additions.
        4 => 2.0,
        // Three, and one more addition and a rounded constant for the eighth roots.
        8 => 5.0,
        // The terms of an input meet a stored root, and are rounded (r + 1)/2 times as cosine and as sine
        // parts, and once together. In norm that counts √r times.
        _ => {
            let r = radix as f64;
            r.sqrt() * (2f64.sqrt() * (ROOT_ERROR + (r + 1.0) / 2.0) + 1.0)
        }
    }
}

/// A sum of products of integers, as far as its error goes.
#[derive(Clone, Copy, Debug)]
pub struct Sum {
    pub terms: usize,
    /// The most digits in the first factor of a term, and in the second.
    pub digits: [usize; 2],
}

impl Sum {
    /// The most that a coefficient can be off by, before it is rounded.
    pub fn error_bound(self, size: Size) -> f64 {
        let level_error = |radix| TWIDDLE_ERROR + butterfly_error(radix);
        let transform_error: f64 = size.radices().map(level_error).sum();
        let largest_piece = f64::from(1 << (PIECE_BITS - 1));
        let norm = |digits| largest_piece * ((PIECES_PER_GROUP * groups_in(digits)) as f64).sqrt();
        let norms = self.terms as f64 * norm(self.digits[0]) * norm(self.digits[1]);
        (3.0 * transform_error + POINTWISE_ERROR) * norms * f64::EPSILON / 2.0
    }

    /// The first size with a period of at least so many digits, if the sum is exact there.
    pub fn exact_within(self, period: usize) -> Option<Size> {
        let [first, second] = self.digits;
        let products = self
            .terms
            .saturating_mul(PIECES_PER_GROUP * groups_in(first.min(second)));
        let size = Size::holding(period)?;
        (products <= MOST_PRODUCTS && self.error_bound(size) < 0.5).then_some(size)
    }

    /// The digits of a period in which the sum does not wrap around.
    pub fn length(self) -> usize {
        DIGITS_PER_GROUP * (groups_in(self.digits[0]) + groups_in(self.digits[1]))
    }
}
