//! L_p modulo p for small primes, each by its own recurrence over F_p.
//!
//! That needs no model and no tree, and on a pointless conic no extension field.

use super::options::{Method, Options};
use super::passes::{PRIMES_PER_TASK, Residue, Residues, SortedPrimes};
use crate::arith::lanes::Backend;
use crate::curve::{Curve, Reduction};
use crate::error::Result;
use crate::hasse_witt::{self, Congruence};
use crate::notation::Equations;
use crate::threads::stop_if_asked;
use rayon::prelude::*;
use rug::Integer;
use std::ops::Range;

/// The bounds up to which this way is taken. Over a conic a forest costs twice as much.
const QUICKER_OVER_Z: u64 = 1 << 13;
const QUICKER_OVER_A_CONIC: u64 = 1 << 14;

pub(super) fn is_quicker(curve: &Curve, primes: &Range<u64>, options: &Options) -> bool {
    let highest_bound = match curve.equations() {
        Equations::Hyperelliptic { .. } => QUICKER_OVER_Z,
        Equations::Cover { .. } => QUICKER_OVER_A_CONIC,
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
    let mut curves = Vec::with_capacity(regular.len());
    for p in regular {
        match curve.reduce_equations(p).filter(Reduction::is_smooth) {
            Some(reduction) => curves.push(reduction),
            None => exceptional.push(p),
        }
    }
    let task = |curves: &[Reduction]| {
        stop_if_asked();
        hasse_witt::at_primes(backend, curves)
    };
    let tasks: Vec<Vec<Congruence>> = curves
        .par_chunks(PRIMES_PER_TASK)
        .map(task)
        .collect::<Result<_>>()?;
    let pairs = curves.into_iter().zip(tasks.into_iter().flatten());
    Ok(Residues {
        regular: pairs
            .map(|(curve, congruence)| Residue { curve, congruence })
            .collect(),
        exceptional,
        end,
    })
}
