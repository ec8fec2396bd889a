//! Typical classes on many curves side by side, one prime to a vector lane.
//!
//! Lane number `8 * k + i` is place i of vector k.

use super::formulas::Typical;
use crate::arith::field::Fp;
use crate::arith::lanes::{Lanes, Octet, kernel};
use std::array::from_fn;

/// Vectors in flight together. An inversion is one long chain of products, and the processor
/// overlaps several chains. A tuned value, at most 4 so that the lanes fit in a [`Mask`].
pub const VECTORS: usize = 4;

/// The number of lanes.
pub const WIDTH: usize = 8 * VECTORS;

/// The weights of u₀ and u₁ in a key, just below 2^20 and 2^10. Any would be correct, since equal
/// keys are only a hint. With these, and coefficients below 2^31, a key is exact in a double.
const KEY_WEIGHTS: [f64; 2] = [1_048_573.0, 1021.0];

/// A set of lanes, with one bit for each.
pub type Mask = u32;

pub const NO_LANES: Mask = 0;
pub const ALL_LANES: Mask = Mask::MAX;

pub fn lanes_where(condition: impl Fn(usize) -> bool) -> Mask {
    let mut mask = NO_LANES;
    for lane in 0..WIDTH {
        mask |= Mask::from(condition(lane)) << lane;
    }
    mask
}

pub fn has_lane(mask: Mask, lane: usize) -> bool {
    mask >> lane & 1 == 1
}

/// A number in each lane.
pub type PerLane = [Octet; VECTORS];

pub fn per_lane(value: impl Fn(usize) -> f64) -> PerLane {
    from_fn(|k| Octet(from_fn(|i| value(8 * k + i))))
}

/// From N coefficients for each lane to N vectors for each eight lanes.
pub fn interleave<const N: usize>(coefficients: &[[Fp; N]; WIDTH]) -> [[Octet; N]; VECTORS] {
    let vector =
        |k: usize, j: usize| Octet(from_fn(|i| coefficients[8 * k + i][j].balanced() as f64));
    from_fn(|k| from_fn(|j| vector(k, j)))
}

/// A class on each curve, with coefficients between −p/2 and p/2.
#[derive(Clone, Copy, Default)]
pub struct Classes(pub [Typical<Octet>; VECTORS]);

impl Classes {
    pub fn new(classes: &[Typical<Fp>; WIDTH]) -> Self {
        let u = interleave(&classes.map(|class| class.u));
        let v = interleave(&classes.map(|class| class.v));
        Self(from_fn(|k| Typical { u: u[k], v: v[k] }))
    }

    /// The image under y → −y, which is −x − δ for a class x.
    pub fn conjugate(&self) -> Self {
        Self(self.0.map(|class| Typical {
            u: class.u,
            v: class.v.map(|c| Octet::ZERO - c),
        }))
    }

    pub fn copy_lanes_from(&mut self, other: &Self, mut lanes: Mask) {
        while lanes != NO_LANES {
            let lowest = lanes.trailing_zeros() as usize;
            let to = &mut self.0[lowest / 8];
            let from = &other.0[lowest / 8];
            let i = lowest % 8;
            for j in 0..3 {
                to.u[j].0[i] = from.u[j].0[i];
                to.v[j].0[i] = from.v[j].0[i];
            }
            lanes &= lanes - 1;
        }
    }

    /// A hash for each lane that depends on u alone, so a class and its conjugate share it.
    pub fn keys(&self) -> PerLane {
        let [weight_0, weight_1] = KEY_WEIGHTS.map(Octet::splat);
        self.0
            .each_ref()
            .map(|Typical { u, .. }| u[0] * weight_0 + u[1] * weight_1 + u[2])
    }

    pub fn lane(&self, lane: usize) -> Typical<f64> {
        let class = &self.0[lane / 8];
        Typical {
            u: class.u.each_ref().map(|c| c.0[lane % 8]),
            v: class.v.each_ref().map(|c| c.0[lane % 8]),
        }
    }
}

/// A row of a table of keys, and the lanes in which it has the key that was sought.
pub struct KeyMatch {
    pub index: usize,
    pub lanes: Mask,
}

kernel! {
    /// Replaces `matches` by the rows of `table` that agree with `keys` in some lane.
    pub fn find_keys<V>(backend, table: &[PerLane], keys: &PerLane, matches: &mut Vec<KeyMatch>) {
        matches.clear();
        for (index, row) in table.iter().enumerate() {
            let mut lanes = NO_LANES;
            for k in 0..VECTORS {
                let equal = V::load(&row[k]).equal(V::load(&keys[k]));
                lanes |= Mask::from(equal) << (8 * k);
            }
            if lanes != NO_LANES {
                matches.push(KeyMatch { index, lanes });
            }
        }
    }
}
