//! Proved L-polynomials: lifting from residues, and the stream of them for one curve.

mod count;
pub mod effort;
mod euler;
mod galois;
mod lift;
mod series;
mod settle;
mod stream;
mod weil;

pub use euler::EulerFactor;
pub use galois::prove_generic;
pub use series::LSeries;
pub use stream::{Batch, LPolynomials, Method, Options};
pub use weil::{discriminant, real_cubic};

use crate::arith::lanes::Backend;
use crate::curve::Reduction;
use crate::error::Result;
use crate::hasse_witt;

/// L_p(T) = 1 + a1 T + a2 T² + a3 T³ + p a2 T⁴ + p² a1 T⁵ + p³ T⁶, proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LPolynomial {
    p: u32,
    a: [i64; 3],
}

impl LPolynomial {
    pub(crate) fn new(p: u32, a: [i64; 3]) -> Self {
        Self { p, a }
    }

    /// The prime.
    pub fn p(&self) -> u32 {
        self.p
    }

    /// a1, a2 and a3.
    pub fn coefficients(&self) -> [i64; 3] {
        self.a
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

/// The L-polynomial at a single prime, with no tree.
pub(crate) fn at_one_prime(backend: Backend, curve: &Reduction) -> Result<LPolynomial> {
    let p = curve.field().p();
    if p <= count::ALWAYS {
        return Ok(LPolynomial::new(p, count::coefficients(curve)));
    }
    lift::Lift::new(*curve, hasse_witt::at_one_prime(backend, curve)?).settle()
}
