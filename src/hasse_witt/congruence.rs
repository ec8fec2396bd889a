//! What a Hasse–Witt matrix tells of the L-polynomial (Section 6 of the paper).

use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::linear::{Square, reversed_characteristic_polynomial};
use crate::curve::Model;
use crate::error::Error;
use rug::Integer;

/// What is known of L_p modulo p.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Congruence {
    /// a1, a2 and a3 modulo p.
    Residues([Fp; 3]),
    /// The same, where L_p has the factor 1 − tT + pT² of an elliptic curve.
    WithFactor {
        residues: [Fp; 3],
        /// t modulo p.
        trace: Fp,
    },
    /// The coefficients of T², T⁴ and T⁶ in L_p(T) L_p(−T), modulo p.
    Norm([Fp; 3]),
}

/// What the Cartier matrix of y² = h(x) says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cartier {
    /// a1, a2 and a3.
    pub residues: [Fp; 3],
    /// If h is even, the eigenvalue on x dx/y, which comes from the elliptic curve with x² as its coordinate.
    /// Otherwise it means nothing.
    pub middle: Fp,
}

impl Congruence {
    /// For y² = twist · h(x), from y² = h(x). A quadratic twist replaces T by −T.
    pub(super) fn of_model(model: &Model, cartier: Cartier) -> Self {
        let [a1, a2, a3] = cartier.residues;
        let sign = a1.field().of_big(&model.twist).to_the_half();
        let residues = [sign * a1, a2, sign * a3];
        if model.is_even() {
            let trace = sign * cartier.middle;
            Self::WithFactor { residues, trace }
        } else {
            Self::Residues(residues)
        }
    }
}

impl Cartier {
    /// Where W lies over F_p.
    pub fn of(w: &Square<Fp, 3>) -> Self {
        Self {
            residues: reversed_characteristic_polynomial(w),
            middle: w[1][1],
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
