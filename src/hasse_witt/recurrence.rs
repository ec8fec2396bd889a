//! The recurrence of the coefficients of h^((p−1)/2) modulo p (Section 3 of the paper).

use crate::arith::quadratic::Quadratic;
use crate::bigmat::Layout;
use crate::forest::{Linear, Recurrence};
use rug::Integer;
use std::array::from_fn;

/// The paper's M_k: 2k h₀ below the diagonal, and (i − 2k) h_i down the last column, for i = 8, …, 1.
pub fn recurrence(h: &[Quadratic; 9], d: Option<&Integer>) -> Recurrence {
    let subdiagonal = Linear {
        constant: Quadratic::default(),
        slope: h[0].scaled(&2.into()),
    };
    let last_column = from_fn(|row| {
        let i = 8 - row;
        Linear {
            constant: h[i].scaled(&i.into()),
            slope: h[i].scaled(&(-2).into()),
        }
    });
    Recurrence {
        d: d.cloned(),
        subdiagonal,
        last_column,
        layout: Layout::Dense,
    }
}

/// The steps that the half-length method needs at an odd p: n = (p − 1)/2.
pub fn half_length(p: u32) -> u64 {
    (p / 2).into()
}

/// The steps that the paper's method needs at p.
pub fn full_length(p: u32) -> u64 {
    (p - 1).into()
}
