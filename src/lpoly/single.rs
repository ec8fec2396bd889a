//! The L-polynomial at a single prime, with no tree.

use super::count;
use super::lift::{Lift, lift_one};
use super::options::Options;
use super::polynomial::{LPolynomial, is_prime};
use crate::arith::lanes::Backend;
use crate::curve::{Curve, Reduction};
use crate::error::{Error, Result};
use crate::hasse_witt;
use crate::threads::stop_if_asked;

impl Curve {
    /// The L-polynomial at one odd prime, in time proportional to p. None if the reduction is bad.
    pub fn l_polynomial(&self, p: u32, options: &Options) -> Result<Option<LPolynomial>> {
        if p == 2 || !is_prime(p) {
            return Err(Error::input(format!("{p} is not an odd prime")));
        }
        let Some(reduction) = self.reduction(p) else {
            return Ok(None);
        };
        at_one_prime(options.backend, &reduction).map(Some)
    }
}

pub fn at_one_prime(backend: Backend, curve: &Reduction) -> Result<LPolynomial> {
    stop_if_asked();
    let p = curve.field().p();
    if p <= count::ALWAYS {
        return Ok(LPolynomial::unchecked(
            p,
            count::coefficients(backend, curve),
        ));
    }
    let congruence = hasse_witt::at_one_prime(backend, curve)?;
    lift_one(backend, Lift::new(*curve, congruence))
}
