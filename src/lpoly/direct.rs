//! L_p modulo p for small primes, each by its own recurrence over F_p.
//!
//! That needs no model and no tree, and on a pointless conic no extension field.

use super::options::{Method, Options};
use super::passes::{Residue, Residues, SortedPrimes, reduced};
use crate::arith::lanes::Backend;
use crate::curve::Curve;
use crate::error::Result;
use crate::forest::SMALL_BELOW;
use crate::hasse_witt;
use crate::notation::Equations;
use crate::threads::stop_if_asked;
use rayon::prelude::*;
use rug::Integer;
use std::ops::Range;

/// Measured. Over a conic a forest costs twice as much, and this way is quicker as far as its kernel goes.
const QUICKER_OVER_Z: u64 = 6000;

pub(super) fn is_quicker(curve: &Curve, primes: &Range<u64>, options: &Options) -> bool {
    let highest_bound = match curve.equations() {
        Equations::Hyperelliptic { .. } => QUICKER_OVER_Z,
        Equations::Cover { .. } => SMALL_BELOW.into(),
    };
    options.method == Method::Half && primes.end <= highest_bound
}

pub(super) fn residues(curve: &Curve, primes: Range<u64>, backend: Backend) -> Result<Residues> {
    let end = primes.end;
    // Testing each reduction is cheaper than the discriminant of long equations, and little dearer for short ones.
    let SortedPrimes {
        mut exceptional,
        regular,
    } = SortedPrimes::of(primes, Integer::ONE);
    let at = |&p: &u32| {
        stop_if_asked();
        let Some(curve) = reduced(curve, p)
            .ok()
            .filter(|reduction| reduction.is_smooth())
        else {
            return Ok(None);
        };
        Ok(Some(Residue {
            curve,
            congruence: hasse_witt::at_one_prime(backend, &curve)?,
        }))
    };
    let found: Vec<Option<Residue>> = regular.par_iter().map(at).collect::<Result<_>>()?;
    let singular = regular
        .iter()
        .zip(&found)
        .filter(|(_, residue)| residue.is_none());
    exceptional.extend(singular.map(|(&p, _)| p));
    Ok(Residues {
        regular: found.into_iter().flatten().collect(),
        exceptional,
        end,
    })
}
