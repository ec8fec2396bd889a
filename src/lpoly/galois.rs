//! Proving a curve generic from a few small primes.
//!
//! If L_p has Galois group of order 48 the reduction is absolutely simple, and the geometric
//! endomorphism algebra embeds in its sextic field. Two such fields with different cubic subfields
//! share only Q or an imaginary quadratic field, and the full group leaves no room for the latter.
//! With no endomorphisms, the Sato–Tate group of a threefold is USp(6).

use super::options::Options;
use super::polynomial::LPolynomial;
use super::single::at_one_prime;
use super::weil::{discriminant, margins, real_cubic};
use crate::arith::primes::SMALL_PRIMES;
use crate::curve::Curve;
use crate::error::Result;

/// Witnesses are sought below this.
const SCREENING_BOUND: u32 = 100;

fn is_square(n: i128) -> bool {
    n >= 0 && n.isqrt().pow(2) == n
}

fn value([a, b, c]: [i128; 3], t: i128) -> i64 {
    (((t + a) * t + b) * t + c) as i64
}

/// The real cubic, if the Galois group of L_p has order 48.
fn full_cubic(polynomial: &LPolynomial) -> Option<[i128; 3]> {
    let (p, cubic) = (
        polynomial.p(),
        real_cubic(polynomial.p(), polynomial.coefficients()),
    );
    let edge = (4 * i128::from(p)).isqrt();
    if (-edge..=edge).any(|t| value(cubic, t) == 0) || is_square(discriminant(cubic)) {
        return None;
    }
    // The group is smaller only if (4p − t₁²)(4p − t₂²) is a square in the cubic field. These
    // products are the roots of x³ − e₂x² + e₁e₃x − e₃². If their square roots are those of
    // x³ − ux² + vx − e₃, then u² − 2v = e₂ and v² − 2u·e₃ = e₁e₃.
    let [e1, e2, e3] = margins(p, cubic).map(|e| e as i64);
    let has_roots = |u: i64| (u * u - e2).pow(2) == 4 * e3 * (e1 + 2 * u);
    let largest = (3 * e2).isqrt();
    (!(-largest..=largest).any(has_roots)).then_some(cubic)
}

/// Whether the two cubic fields are proved to differ: by their discriminants, or by how a prime splits.
fn fields_differ(a: [i128; 3], b: [i128; 3]) -> bool {
    let both = discriminant(a) * discriminant(b);
    let roots = |cubic, q: i64| (0..q).filter(|&t| value(cubic, t.into()) % q == 0).count();
    let mut unramified = SMALL_PRIMES[..50]
        .iter()
        .map(|&q| i64::from(q))
        .filter(|&q| both % i128::from(q) != 0);
    !is_square(both) || unramified.any(|q| roots(a, q) != roots(b, q))
}

impl Curve {
    /// Screens the curve: the first pair of primes below 100 that proves the Sato–Tate group to be USp(6), if there is one.
    pub fn prove_generic(&self, options: &Options) -> Result<Option<[LPolynomial; 2]>> {
        let mut earlier: Vec<(LPolynomial, _)> = Vec::new();
        let primes = SMALL_PRIMES[1..]
            .iter()
            .take_while(|&&p| p < SCREENING_BOUND);
        for reduction in primes.filter_map(|&p| self.reduction(p)) {
            let polynomial = at_one_prime(options.backend, &reduction)?;
            let Some(cubic) = full_cubic(&polynomial) else {
                continue;
            };
            if let Some((first, _)) = earlier
                .iter()
                .find(|(_, other)| fields_differ(cubic, *other))
            {
                return Ok(Some([*first, polynomial]));
            }
            earlier.push((polynomial, cubic));
        }
        Ok(None)
    }
}
