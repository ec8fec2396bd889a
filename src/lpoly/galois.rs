//! Proving a curve generic from a few small primes. See "Proving a curve generic" in
//! docs/algorithm.md.
//!
//! If L_p has Galois group of order 48 the reduction is absolutely simple, and the geometric
//! endomorphism algebra embeds in its sextic field. Two such fields with different cubic subfields
//! share only Q or an imaginary quadratic field, and the full group leaves no room for the latter.
//! With no endomorphisms, the Sato–Tate group of a threefold is USp(6).

use super::options::Options;
use super::polynomial::LPolynomial;
use super::single::at_one_prime;
use super::weil::{Cubic, discriminant, margins, real_cubic};
use crate::arith::primes::SMALL_PRIMES;
use crate::curve::Curve;
use crate::error::Result;

/// Witnesses are sought below this. A generic curve nearly always has two among its first few
/// primes, and every other curve pays for the whole range.
const SCREENING_BOUND: u32 = 100;

/// How many primes are tried, to find one that splits differently in two cubic fields. The choice
/// is arbitrary: with too few, a pair of witnesses is missed, but nothing false is proved.
const SPLITTING_PRIMES: usize = 50;

/// An L-polynomial whose Galois group has order 48, and its real cubic.
struct Witness {
    polynomial: LPolynomial,
    cubic: Cubic,
}

fn is_square(n: i128) -> bool {
    n >= 0 && n.isqrt().pow(2) == n
}

/// The primes here are small enough for the value to fit.
fn evaluate([a, b, c]: Cubic, t: i128) -> i64 {
    (((t + a) * t + b) * t + c) as i64
}

/// Whether the L-polynomial with this real cubic has Galois group of order 48.
fn has_full_galois_group(p: u32, cubic: Cubic) -> bool {
    // The cubic must have the group S₃. A rational root would be an integer of size at most 2√p.
    let root_bound = (4 * i128::from(p)).isqrt();
    let is_reducible = (-root_bound..=root_bound).any(|t| evaluate(cubic, t) == 0);
    if is_reducible || is_square(discriminant(cubic)) {
        return false;
    }

    // The group is smaller only if (4p − t₁²)(4p − t₂²) is a square in the cubic field. These
    // products are the roots of x³ − e₂x² + e₁e₃x − e₃². If their square roots are those of
    // x³ − ux² + vx − e₃, then u² − 2v = e₂ and v² − 2u·e₃ = e₁e₃. Eliminate v, and try every u.
    let [e1, e2, e3] = margins(p, cubic).map(|e| e as i64);
    let is_solution = |u: i64| (u * u - e2).pow(2) == 4 * e3 * (e1 + 2 * u);
    // By Cauchy and Schwarz, as u is a sum of three numbers whose squares sum to e₂.
    let u_bound = (3 * e2).isqrt();
    !(-u_bound..=u_bound).any(is_solution)
}

fn count_roots_modulo(cubic: Cubic, q: u32) -> usize {
    (0..q)
        .filter(|&t| evaluate(cubic, t.into()) % i64::from(q) == 0)
        .count()
}

/// Whether the two cubic fields are proved to differ: by their discriminants, or by how a prime
/// that divides neither splits.
fn fields_differ(a: Cubic, b: Cubic) -> bool {
    let discriminants = discriminant(a) * discriminant(b);
    if !is_square(discriminants) {
        return true;
    }
    SMALL_PRIMES[..SPLITTING_PRIMES]
        .iter()
        .filter(|&&q| discriminants % i128::from(q) != 0)
        .any(|&q| count_roots_modulo(a, q) != count_roots_modulo(b, q))
}

impl Curve {
    /// Screens the curve: the first pair of primes below 100 that proves the Sato–Tate group to be
    /// USp(6), if there is one.
    pub fn prove_generic(&self, options: &Options) -> Result<Option<[LPolynomial; 2]>> {
        let mut witnesses: Vec<Witness> = Vec::new();
        let odd_primes = &SMALL_PRIMES[1..];
        for &p in odd_primes.iter().take_while(|&&p| p < SCREENING_BOUND) {
            let Some(reduction) = self.reduction(p) else {
                continue;
            };
            let polynomial = at_one_prime(options.backend, &reduction)?;
            let cubic = real_cubic(p, polynomial.coefficients());
            if !has_full_galois_group(p, cubic) {
                continue;
            }
            for earlier in &witnesses {
                if fields_differ(cubic, earlier.cubic) {
                    return Ok(Some([earlier.polynomial, polynomial]));
                }
            }
            witnesses.push(Witness { polynomial, cubic });
        }
        Ok(None)
    }
}
