//! Rational angles, and their roots of unity as residues modulo a large prime.
//!
//! If q ≡ 1 modulo [`TURN`], then F_q has a root of unity ζ of that order. Sending exp(2πi/TURN)
//! to ζ is a ring homomorphism, so cyclotomic numbers can be computed with and nothing is rounded.

use crate::arith::field::{FieldElement, Fp, PrimeField};
use rug::Integer;
use rug::integer::IsPrime;
use std::sync::LazyLock;

/// Every eigenvalue of a matrix from groups.txt has an order that divides this: 2⁴ · 3² · 7.
pub const EIGENVALUE_ORDER: u32 = 1008;
/// Rational angles are counted in this many steps to the turn. The factor 6 lets the angle of an
/// eigenvalue be halved or divided by three.
pub const TURN: u32 = 6 * EIGENVALUE_ORDER;
/// The primes that divide [`TURN`].
const PRIMES_OF_TURN: [u32; 3] = [2, 3, 7];
/// The moduli are the first two above this. They fit a `u32`, and their product exceeds 2^62.
const LEAST_MODULUS: u32 = 1 << 31;

/// The roots of unity modulo each of two primes. Only the exact moments need the second.
pub static ROOTS: LazyLock<[RootsOfUnity; 2]> = LazyLock::new(|| {
    let first = next_modulus(LEAST_MODULUS);
    let second = next_modulus(first);
    [first, second].map(RootsOfUnity::modulo)
});

/// The roots of unity in which the matrices of the groups are written.
pub fn matrix_roots() -> &'static RootsOfUnity {
    &ROOTS[0]
}

/// The first prime kN + 1, for N = [`TURN`], with kN above `bound`.
fn next_modulus(bound: u32) -> u32 {
    (bound / TURN + 1..)
        .map(|k| k * TURN + 1)
        .find(|&q| Integer::from(q).is_probably_prime(1) != IsPrime::No)
        .expect("primes never run out")
}

/// The powers of one root of unity of order [`TURN`] in a prime field.
pub struct RootsOfUnity {
    pub field: PrimeField,
    powers: Vec<Fp>,
}

impl RootsOfUnity {
    fn modulo(q: u32) -> Self {
        let field = PrimeField::new(q);
        let one = field.of(1);
        let cofactor = (q - 1) / TURN;
        let root = field
            .elements()
            .skip(2)
            .map(|x| x.pow(cofactor.into()))
            .find(|&root| is_primitive(root))
            .expect("the units are cyclic");
        let powers = std::iter::successors(Some(one), |&power| Some(power * root))
            .take(TURN as usize)
            .collect();
        Self { field, powers }
    }

    /// exp(iθ), for θ in steps of 1/[`TURN`] of a turn.
    #[inline]
    pub fn exp(&self, angle: i64) -> Fp {
        self.powers[angle.rem_euclid(TURN.into()) as usize]
    }

    /// 2cos θ, for θ in the same steps.
    #[inline]
    pub fn twice_cosine(&self, angle: i64) -> Fp {
        self.exp(angle) + self.exp(-angle)
    }
}

/// Whether a root of unity whose order divides [`TURN`] has just that order.
fn is_primitive(root: Fp) -> bool {
    let one = root.constant(1);
    PRIMES_OF_TURN
        .iter()
        .all(|ell| root.pow((TURN / ell).into()) != one)
}
