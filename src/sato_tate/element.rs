//! Elements of a group, written as in groups.txt: a unitary 3×3 matrix on the three planes, after
//! complex conjugation on some of them.
//!
//! The entries are cyclotomic numbers, held as residues modulo a large prime. Reduction is injective
//! on a finite group, and keeps roots of unity apart.

use super::identity::IdentityFactor;
use super::roots_of_unity::matrix_roots;
use crate::arith::field::{FieldElement, Fp};
use crate::arith::linear::{Square, product};
use std::array::from_fn;

/// z ↦ matrix · z′, where z′ is z conjugated on some planes.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    pub matrix: Square<Fp, 3>,
    /// The complex conjugate of the matrix. Residues do not determine it, so it is carried along.
    pub conjugate_matrix: Square<Fp, 3>,
    /// Whether z is conjugated on each plane.
    pub conjugates: [bool; 3],
}

/// A coset of the identity component, in a form that can be compared.
#[derive(PartialEq, Eq, Hash)]
pub struct Coset {
    rows: [[u32; 3]; 3],
    conjugates: [bool; 3],
}

impl Element {
    pub fn identity() -> Self {
        let field = matrix_roots().field;
        let matrix = from_fn(|i| from_fn(|j| field.of((i == j).into())));
        Self {
            matrix,
            conjugate_matrix: matrix,
            conjugates: [false; 3],
        }
    }

    /// The first plane that a plane is mapped into.
    pub fn image(&self, plane: usize) -> usize {
        (0..3)
            .find(|&i| !self.matrix[i][plane].is_zero())
            .unwrap_or(plane)
    }

    /// `other`, and then `self`.
    pub fn times(&self, other: &Self) -> Self {
        // Moving the conjugations of `self` past the matrix of `other` conjugates those rows of it.
        let mut right = other.matrix;
        let mut conjugate_right = other.conjugate_matrix;
        for plane in 0..3 {
            if self.conjugates[plane] {
                std::mem::swap(&mut right[plane], &mut conjugate_right[plane]);
            }
        }
        Self {
            matrix: product(&self.matrix, &right),
            conjugate_matrix: product(&self.conjugate_matrix, &conjugate_right),
            conjugates: from_fn(|k| other.conjugates[k] ^ self.conjugates[other.image(k)]),
        }
    }

    /// Scalars on the planes of a factor do not matter, so its rows are scaled to start with 1.
    pub fn coset(&self, factors: &[IdentityFactor]) -> Coset {
        let one = matrix_roots().field.of(1);
        let mut rows = [[0; 3]; 3];
        for IdentityFactor { planes, .. } in factors {
            let first_row = self.matrix[planes.start];
            let leading = first_row.into_iter().find(|x| !x.is_zero());
            let scale = leading.unwrap_or(one).inverse();
            for i in planes.clone() {
                rows[i] = self.matrix[i].map(|x| (x * scale).value());
            }
        }
        Coset {
            rows,
            conjugates: self.conjugates,
        }
    }
}
