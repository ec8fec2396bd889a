//! The product of the M_k modulo one small prime, where most reductions can be left out.

use super::words::{Balanced, store_columns};
use crate::arith::lanes::{Modulo, Octet, kernel};
use std::array::from_fn;

/// A least residue is then below 2^12 in size, and a product of four is exact in a double.
pub const SMALL_BELOW: u32 = 1 << 13;

/// The entries of M_k over F_p as least residues, at k = 0, and what they gain at each step.
pub struct SmallSteps {
    pub p: u32,
    pub subdiagonal: [f64; 2],
    pub last_column: [Octet; 2],
}

kernel! {
    /// M_1 ⋯ M_count, by columns as in [`super::words`].
    ///
    /// A column starts reduced in the last place, and gains a factor with each move to the left. It is
    /// reduced when it has four. So no column has more than three, and the dot product is below 2^51.
    pub fn small_product<V>(backend, steps: &SmallSteps, count: u64) -> Balanced {
        let modulo = Modulo::<V>::splat(steps.p.into());
        let s_slope = V::splat(steps.subdiagonal[1]);
        let x_slope = V::load(&steps.last_column[1]);
        let mut s = V::splat(steps.subdiagonal[0]);
        let mut x = V::load(&steps.last_column[0]);
        let identity: [Octet; 8] = from_fn(|i| Octet(from_fn(|j| f64::from(i == j))));
        let mut a = [s; 8];
        for j in 0..8 {
            a[j] = V::load(&identity[j]);
        }
        for _ in 0..count {
            s = modulo.reduce(s + s_slope);
            x = modulo.reduce(x + x_slope);
            let weights = x.store().0;
            // The newest column comes last, as it is the one that the step waits for.
            let mut last = V::splat(weights[0]) * a[0];
            for j in 1..8 {
                last = V::splat(weights[j]).mul_add(a[j], last);
            }
            for j in 0..7 {
                let scaled = a[j + 1] * s;
                a[j] = if j % 3 == 1 { modulo.reduce(scaled) } else { scaled };
            }
            a[7] = modulo.reduce(last);
        }
        let mut product = Balanced::default();
        store_columns(modulo, a, &mut product);
        product
    }
}
