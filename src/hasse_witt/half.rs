//! The whole Hasse–Witt matrix from the product of the first (p − 1)/2 steps.
//!
//! See "One tree of half the length" in `docs/algorithm.md`. Indices here count from 0.

use super::failed;
use crate::arith::field::{FieldElement, Fp};
use crate::arith::linear::{Square, apply, solve_for_three, transpose};
use crate::error::Result;
use crate::forest::Product;
use std::array::from_fn;

/// The pairing J_k of the recurrence with its adjoint, given 2k + 1 modulo p.
fn pairing<F: FieldElement>(h: &[F; 9], odd: i64) -> Square<F, 8> {
    let zero = h[0].constant(0);
    from_fn(|r| {
        from_fn(|c| {
            if r + c < 7 {
                zero
            } else {
                h[15 - r - c] * zero.constant(odd + r as i64 - c as i64)
            }
        })
    })
}

/// The matrix of y² = h(x), where h₀ is a unit and p ≥ 11.
pub fn hasse_witt<F: FieldElement>(
    h: &[F; 9],
    product: &Product,
    embed: impl Fn([Fp; 2]) -> F,
) -> Result<Square<F, 3>> {
    let (zero, n) = (h[0].constant(0), u64::from(product.field.p() / 2));
    let forward: Square<F, 8> = from_fn(|i| from_fn(|j| embed(product.entry(i, j))));
    let (backward, middle, start) = (transpose(&forward), pairing(h, 0), pairing(h, 1));

    // J_0 is triangular. Its row r starts in column 7 − r with (2r − 6) h₈, or if h₈ is zero, one
    // column later with (2r − 7) h₇. All these factors divide 840, so one inverse serves.
    let late = usize::from(h[8].is_zero());
    let (factors, lead): ([i64; 8], _) = (from_fn(|r| 2 * r as i64 - 6 - late as i64), h[8 - late]);
    let inverse = (h[0].frobenius() * lead * zero.constant(840)).inverse();
    let pivots = factors.map(|factor| {
        inverse * h[0].frobenius() * zero.constant(840i64.checked_div(factor).unwrap_or(0))
    });
    let scale = h[0] * inverse * lead * zero.constant(if n % 2 == 0 { -840 } else { 840 });

    // The windows at p − 1, 2p − 1, 3p − 1 and 4p − 1, with each free coefficient set to zero.
    let mut windows = [[zero; 8]; 4];
    let mut z = [zero; 8];
    z[7] = h[0].pow(n);
    for y in &mut windows {
        let image = apply(&backward, &apply(&middle, &apply(&forward, &z)));
        for r in late..8 {
            let rest = image[r] * scale - F::dot(&start[r][7 - r..], &y[7 - r..]);
            if factors[r] == 0 && !rest.is_zero() {
                return Err(failed(
                    product,
                    "the half-length product does not carry a window on",
                ));
            }
            y[7 + late - r] = rest * pivots[r];
        }
        z = from_fn(|i| y.get(i + 1).copied().unwrap_or(zero));
    }

    // h^n ends before 4p − 1. That gives seven equations for three unknowns.
    let [y1, y2, y3, y4] = windows;
    let mut equations: [_; 8] = from_fn(|i| [y3[i], y2[i], y1[i], y4[i]]);
    let [d1, d2, _] = solve_for_three(&mut equations)
        .ok_or_else(|| failed(product, "the last window does not vanish"))?;
    let column = |i: usize| [y1[i], y2[i] + d1 * y1[i], y3[i] + d1 * y2[i] + d2 * y1[i]];
    Ok(transpose(&[7, 6, 5].map(column)))
}
