//! What the rows of a matrix stand for, which decides how two matrices are multiplied.

use crate::arith::lanes::{Lanes, Octet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// An 8×8 matrix.
    Dense,
    /// Two 4×4 matrices, one in the even lanes and one in the odd. A fifth row has a scalar for each.
    Chains,
}

impl Layout {
    /// Of a matrix with this many rows in all its parts.
    pub fn of(rows: usize) -> Self {
        if rows.is_multiple_of(Self::Dense.rows()) {
            Self::Dense
        } else {
            Self::Chains
        }
    }

    /// In one part.
    #[inline(always)]
    pub const fn rows(self) -> usize {
        match self {
            Self::Dense => 8,
            Self::Chains => 5,
        }
    }

    /// The terms in an entry of a product. Rows from here on hold scalars, which multiply lane by lane.
    #[inline(always)]
    pub const fn terms(self) -> usize {
        match self {
            Self::Dense => 8,
            Self::Chains => 4,
        }
    }

    /// What a row of the left factor multiplies row k of the right one by.
    #[inline(always)]
    pub fn weight<V: Lanes>(self, row: &Octet, k: usize) -> V {
        match self {
            Self::Dense => V::splat(row.0[k]),
            Self::Chains => {
                let even = row.0[2 * k];
                let odd = row.0[2 * k + 1];
                V::load(&Octet([even, odd, even, odd, even, odd, even, odd]))
            }
        }
    }
}
