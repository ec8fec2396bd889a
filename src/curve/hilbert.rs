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
///
/// With a = p^α·u and b = p^β·v it is a product of three signs.
fn obstructs(a: &Integer, b: &Integer, p: &Integer) -> bool {
    let (u, alpha) = split_off(a, p);
    let (v, beta) = split_off(b, p);
    let alpha_is_odd = alpha % 2 == 1;
    let beta_is_odd = beta % 2 == 1;

    let is_non_residue = |unit: &Integer| {
        if *p == 2 {
            matches!(unit.mod_u(8), 3 | 5)
        } else {
            unit.jacobi(p) < 0
        }
    };
    let joint_sign = if *p == 2 {
        u.mod_u(4) == 3 && v.mod_u(4) == 3
    } else {
        alpha_is_odd && beta_is_odd && p.mod_u(4) == 3
    };
    joint_sign ^ (beta_is_odd && is_non_residue(&u)) ^ (alpha_is_odd && is_non_residue(&v))
}

/// The a and b for which the conic is z² = ax² + by². None if a rational point turns up.
fn legendre_form(conic: &Conic) -> Option<[Integer; 2]> {
    // The form is equivalent to the diagonal ⟨m₁, m₁m₂, m₂m₃⟩.
    let [m1, m2, m3] = conic.leading_minors();
    (m1 != 0 && m2 != 0).then(|| [-m2.clone(), -m1 * m2 * m3])
}

/// Whether it has a point over Q_p.
pub fn has_local_point(conic: &Conic, p: &Integer) -> bool {
    legendre_form(conic).is_none_or(|[a, b]| !obstructs(&a, &b, p))
}

/// By Hasse and Minkowski, a conic has a rational point if it has one at every place. Only the
/// real place, 2 and the primes of the determinant can fail.
pub fn points(conic: &Conic) -> ConicPoints {
    let Some([a, b]) = legendre_form(conic) else {
        return ConicPoints::Exist;
    };
    let divisors = prime_divisors(&(conic.determinant() * 2));
    let mut places = Vec::new();
    for p in &divisors.primes {
        if obstructs(&a, &b, p) {
            places.push(p.to_string());
        }
    }
    if a < 0 && b < 0 {
        places.push("inf".into());
    }

    if !places.is_empty() {
        ConicPoints::Obstructed {
            places,
            complete: divisors.complete,
        }
    } else if divisors.complete || conic.clone().reduce_and_find_point().is_some() {
        ConicPoints::Exist
    } else {
        ConicPoints::Unknown
    }
}
