//! An 8×8 matrix modulo one prime, in memory and in vectors.

use crate::arith::lanes::{Lanes, Modulo, Octet};
use crate::arith::linear::transpose;

/// Modulo smaller primes, a sum of 16 products of least residues is below 2^52.
pub const SHORT_SUMS_BELOW: u32 = 1 << 25;

/// A matrix modulo p by rows, with entries between −p/2 and p/2.
pub type Balanced = [[i32; 8]; 8];

pub const IDENTITY: Balanced = {
    let mut identity = [[0; 8]; 8];
    let mut i = 0;
    while i < 8 {
        identity[i][i] = 1;
        i += 1;
    }
    identity
};

#[inline(always)]
pub fn load<V: Lanes>(rows: &Balanced) -> [V; 8] {
    let mut loaded = [V::splat(0.0); 8];
    for (to, from) in loaded.iter_mut().zip(rows) {
        *to = V::from_integers(from);
    }
    loaded
}

/// The columns are taken in a circle, from `first` on.
#[inline(always)]
pub fn store_columns<V: Lanes>(
    modulo: Modulo<V>,
    columns: [V; 8],
    first: usize,
    rows: &mut Balanced,
) {
    let mut reduced = Balanced::default();
    for j in 0..8 {
        reduced[(j + 8 - first) % 8] = modulo.reduce(columns[j]).to_integers();
    }
    *rows = transpose(&reduced);
}

/// Σ a\[k\] b\[k\] for least residues, reduced.
#[inline(always)]
pub fn dot<V: Lanes>(p: u32, modulo: Modulo<V>, a: &Octet, b: &[V; 8]) -> V {
    if p >= SHORT_SUMS_BELOW {
        return modulo.dot(&a.0, b);
    }
    let mut sum = V::splat(a.0[0]) * b[0];
    for (&a, &b) in a.0[1..].iter().zip(&b[1..]) {
        sum = V::splat(a).mul_add(b, sum);
    }
    modulo.reduce(sum)
}
