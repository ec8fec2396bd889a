//! What a Hasse–Witt matrix tells of the L-polynomial (Section 6 of the paper).

use crate::arith::field::{Fp, PrimeField};
use crate::curve::Model;
use crate::error::Error;
use rug::Integer;

/// What is known of L_p modulo p.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Congruence {
    /// a1, a2 and a3 modulo p.
    Residues([Fp; 3]),
    /// The coefficients of T², T⁴ and T⁶ in L_p(T) L_p(−T), modulo p.
    Norm([Fp; 3]),
}

impl Congruence {
    /// For y² = twist · h(x), from the residues for y² = h(x).
    pub(super) fn of_model(model: &Model, [a1, a2, a3]: [Fp; 3]) -> Self {
        let twist = a1.field().of_big(&model.twist);
        if twist.character() < 0 {
            // A quadratic twist replaces T by −T.
            Self::Residues([-a1, a2, -a3])
        } else {
            Self::Residues([a1, a2, a3])
        }
    }
}

/// How p factors in K = Q(√D), which decides the residue field.
#[derive(Clone, Copy)]
pub(super) enum Splitting {
    /// It is F_p, and √D goes to `root`. A model over Z counts as split, with D = 0.
    Split { root: Fp },
    /// It is F_p(√d), where d is D modulo p.
    Inert { d: Fp },
}

impl Splitting {
    pub fn of(model: &Model, field: PrimeField) -> Self {
        let d = field.of_big(model.d().unwrap_or(&Integer::ZERO));
        match d.sqrt() {
            Some(root) => Self::Split { root },
            None => Self::Inert { d },
        }
    }
}

pub(super) fn failed_check(field: PrimeField, cause: &'static str) -> Error {
    Error::Check {
        p: field.p(),
        cause,
    }
}
