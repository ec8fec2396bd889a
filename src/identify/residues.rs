//! Telling L-polynomials from their residues modulo p, which may well satisfy the Weil bounds.
//!
//! A true a3 has the size p√p. So it is seldom below p without being zero, and a residue always is.

use crate::lpoly::LPolynomial;

/// Below this prime a true a3 is often that small.
const LEAST_TELLING_PRIME: u32 = 50;
/// Rows are residues once small ones outnumber the others by this many in some stretch. Even if a
/// quarter of the true rows were small, that would have a probability of 3^−12 at each start.
const LARGEST_EXCESS: usize = 12;
/// A short table is of residues if it has this many small rows and no others.
const FEWEST_IN_SHORT_TABLE: usize = 6;

/// The position of the first row of a stretch that holds residues.
pub fn first_residue(polynomials: &[LPolynomial]) -> Option<usize> {
    let mut start = 0;
    let mut excess = 0;
    let mut has_large_row = false;
    for (position, polynomial) in polynomials.iter().enumerate() {
        let p = polynomial.p();
        let [_, a2, a3] = polynomial.coefficients();
        if p < LEAST_TELLING_PRIME || a3 == 0 {
            continue;
        }
        if a2.abs().max(a3.abs()) >= i64::from(p) {
            has_large_row = true;
            excess -= usize::from(excess > 0);
            continue;
        }
        if excess == 0 {
            start = position;
        }
        excess += 1;
        if excess == LARGEST_EXCESS {
            return Some(start);
        }
    }
    (!has_large_row && excess >= FEWEST_IN_SHORT_TABLE).then_some(start)
}
