//! Typical classes on many curves side by side, one prime to a vector lane.
//!
//! Lane number `8 * k + i` is place i of vector k.

use super::formulas::Typical;
use crate::arith::lanes::{Lanes, Octet, kernel};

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

#[inline(always)]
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

pub fn lanes_in(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != NO_LANES).then_some(mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lowest)
    })
}

/// A number in each lane.
pub type PerLane = [Octet; VECTORS];

/// A class on each curve, with coefficients between −p/2 and p/2.
#[derive(Clone, Copy, Default)]
pub struct Classes(pub Typical<PerLane>);

impl Classes {
    /// Takes these lanes to their images under y → −y, which is −x − δ for a class x.
    pub fn conjugate_lanes(&mut self, lanes: Mask) {
        for lane in lanes_in(lanes) {
            for coefficient in &mut self.0.v {
                coefficient[lane / 8].0[lane % 8] *= -1.0;
            }
        }
    }

    #[inline]
    pub fn copy_lane(&mut self, lane: usize, other: &Self, as_conjugate: bool) {
        let sign = if as_conjugate { -1.0 } else { 1.0 };
        let k = lane / 8;
        let i = lane % 8;
        for j in 0..3 {
            self.0.u[j][k].0[i] = other.0.u[j][k].0[i];
            self.0.v[j][k].0[i] = other.0.v[j][k].0[i] * sign;
        }
    }

    /// A hash for each lane that depends on u alone, so a class and its conjugate share it.
    #[inline(always)]
    pub fn keys(&self) -> PerLane {
        let [weight_0, weight_1] = KEY_WEIGHTS.map(Octet::splat);
        let [u0, u1, mut keys] = self.0.u;
        for k in 0..VECTORS {
            keys[k] = u0[k] * weight_0 + u1[k] * weight_1 + keys[k];
        }
        keys
    }

    pub fn lane(&self, lane: usize) -> Typical<f64> {
        let in_lane = |coefficient: &PerLane| coefficient[lane / 8].0[lane % 8];
        Typical {
            u: self.0.u.each_ref().map(in_lane),
            v: self.0.v.each_ref().map(in_lane),
        }
    }
}

/// A row of a table of keys, and the lanes in which it has the key that was sought.
pub struct KeyMatch {
    pub index: usize,
    pub lanes: Mask,
}

kernel! {
    /// Replaces `matches` by the rows of `table` that agree with the keys of `classes` in some lane.
    pub fn find_keys<V>(backend, table: &[PerLane], classes: &Classes, matches: &mut Vec<KeyMatch>) {
        let keys = classes.keys();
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
