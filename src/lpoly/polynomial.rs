//! The L-polynomial of a curve of genus 3 at one prime.

use super::weil;
use crate::error::{Error, Result};
use rug::Integer;
use rug::integer::IsPrime;

/// L_p(T) = 1 + a1 T + a2 T² + a3 T³ + p a2 T⁴ + p² a1 T⁵ + p³ T⁶.
///
/// One that comes from a [`Curve`](crate::Curve) is proved to be that curve's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LPolynomial {
    p: u32,
    a: [i64; 3],
}

/// The test is exact below 2^64.
pub fn is_prime(n: u32) -> bool {
    Integer::from(n).is_probably_prime(1) != IsPrime::No
}

impl LPolynomial {
    /// From outside data: an odd prime, and a1, a2, a3. Every inverse root must have the absolute value √p.
    pub fn new(p: u32, coefficients: [i64; 3]) -> Result<Self> {
        if p == 2 || !is_prime(p) {
            return Err(Error::input(format!("{p} is not an odd prime")));
        }
        let polynomial = Self::unchecked(p, coefficients);
        if !polynomial.is_weil() {
            let [a1, a2, a3] = coefficients;
            return Err(Error::input(format!(
                "a1 = {a1}, a2 = {a2}, a3 = {a3} break the Weil bounds at p = {p}"
            )));
        }
        Ok(polynomial)
    }

    pub(crate) fn unchecked(p: u32, a: [i64; 3]) -> Self {
        Self { p, a }
    }

    /// From s_k = #C(F_(p^k)) − p^k − 1 for k = 1, 2, 3, by Newton's identities.
    pub(crate) fn from_point_counts(p: u32, [s1, s2, s3]: [i64; 3]) -> Self {
        let a1 = s1;
        let a2 = (s2 + a1 * s1) / 2;
        let a3 = (s3 + a1 * s2 + a2 * s1) / 3;
        Self::unchecked(p, [a1, a2, a3])
    }

    /// The prime.
    pub fn p(&self) -> u32 {
        self.p
    }

    /// a1, a2 and a3.
    pub fn coefficients(&self) -> [i64; 3] {
        self.a
    }

    /// All seven, from the constant term on.
    pub fn all_coefficients(&self) -> [i128; 7] {
        let [a1, a2, a3] = self.a.map(i128::from);
        let p = i128::from(self.p);
        [1, a1, a2, a3, p * a2, p * p * a1, p * p * p]
    }

    /// Whether all its inverse roots have the absolute value √p.
    pub(crate) fn is_weil(&self) -> bool {
        weil::is_within_bounds(self.p, self.a) && weil::is_weil(self.p, self.a)
    }

    /// The order L_p(1) of the Jacobian over F_p.
    pub fn jacobian_order(&self) -> u128 {
        weil::order(self.p, self.a, 1)
    }
}
