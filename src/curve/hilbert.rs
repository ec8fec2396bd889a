//! Whether a conic has a rational point, by Hilbert symbols.

use super::conic::Conic;
use crate::arith::integers::{prime_divisors, split_off};
use rug::Integer;

/// Whether a conic has rational points.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ConicPoints {
    /// It has, so the curve has an equation y² = h(x) over Q.
    Exist,
    /// It is pointless.
    Obstructed {
        /// The places with no local point: primes in increasing order, then `inf` for the real place.
        places: Vec<String>,
        /// False if the determinant was not fully factored, so that places may be missing.
        complete: bool,
    },
    /// Deciding needs factors of the determinant that would take too long to find.
    Unknown,
}

/// Whether the Hilbert symbol (a, b) is −1 at the prime p.
fn obstructs(a: &Integer, b: &Integer, p: &Integer) -> bool {
    let ((u, alpha), (v, beta)) = (split_off(a, p), split_off(b, p));
    let (alpha, beta) = (alpha % 2 == 1, beta % 2 == 1);
    if *p == 2 {
        let non_residue = |x: &Integer| matches!(x.mod_u(8), 3 | 5);
        (u.mod_u(4) == 3 && v.mod_u(4) == 3)
            ^ (alpha && non_residue(&v))
            ^ (beta && non_residue(&u))
    } else {
        (alpha && beta && p.mod_u(4) == 3) ^ (beta && u.jacobi(p) < 0) ^ (alpha && v.jacobi(p) < 0)
    }
}

pub fn points(conic: &Conic) -> ConicPoints {
    let [first, second, third] = conic.minors();
    if first == 0 || second == 0 {
        return ConicPoints::Exist;
    }
    // The form is ⟨m₁, m₁m₂, m₂m₃⟩ in its minors, so the conic is z² = ax² + by².
    let divisors = prime_divisors(&Integer::from(&third * 2));
    let (a, b) = (-second.clone(), -first * second * third);
    let mut places: Vec<_> = divisors
        .primes
        .iter()
        .filter(|p| obstructs(&a, &b, p))
        .map(Integer::to_string)
        .collect();
    if a < 0 && b < 0 {
        places.push("inf".into());
    }
    if !places.is_empty() {
        ConicPoints::Obstructed {
            places,
            complete: divisors.complete,
        }
    } else if divisors.complete || super::model::small_point(&mut conic.clone()).is_some() {
        ConicPoints::Exist
    } else {
        ConicPoints::Unknown
    }
}
