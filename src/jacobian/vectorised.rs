//! The group law on many curves at once, one prime to a lane. Only typical classes occur here:
//! a lane that meets another is marked as failed, and its results are not used.

use super::balanced::Balanced;
use super::classes::{Classes, Mask, NO_LANES, PerLane, VECTORS, WIDTH, has_lane};
use super::formulas::PendingSum;
use super::numbers::{Abreast, Number, Place};
use super::residue::Residue;
use crate::arith::field::{FieldElement, Fp, FpLanes, PrimeLanes, in_lanes};
use crate::arith::lanes::{Backend, Lanes, Octet, Register, kernel};
use crate::curve::Reduction;
use std::array::from_fn;

/// The formulas are compiled for primes of up to these many bits, and for all. Fewer bits need fewer reductions.
const TINY_BITS: u32 = 11;
const SMALL_BITS: u32 = 23;

/// The ε of the formulas for eight lanes: +1 where the index has a bit set, and −1 elsewhere.
static EPSILONS: [Octet; 256] = {
    let mut epsilons = [Octet([-1.0; 8]); 256];
    let mut bits = 0;
    while bits < 256 {
        let mut lane = 0;
        while lane < 8 {
            if bits >> lane & 1 == 1 {
                epsilons[bits].0[lane] = 1.0;
            }
            lane += 1;
        }
        bits += 1;
    }
    epsilons
};

/// A curve, and the x₀ whose points go to infinity.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub curve: &'a Reduction,
    pub x0: Fp,
}

/// The Jacobians of [`WIDTH`] curves.
pub struct Jacobians {
    pub(super) backend: Backend,
    pub(super) primes: [u32; WIDTH],
    fields: [PrimeLanes; VECTORS],
    h: [PerLane; 7],
    /// Working space.
    pending: PendingSum<PerLane>,
    pub(super) two_delta: Classes,
    /// The lanes whose model is that of the twist.
    twisted: Mask,
    /// The lanes that have met a class that is not typical.
    pub(super) failed: Mask,
}

impl Jacobians {
    /// Spare lanes repeat the last choice.
    pub fn new(backend: Backend, choices: &[Choice]) -> Self {
        let choices: [Choice; WIDTH] = from_fn(|lane| choices[lane.min(choices.len() - 1)]);
        let primes = choices.map(|choice| choice.x0.field().p());
        let mut jacobians = Self {
            backend,
            primes,
            fields: from_fn(|k| PrimeLanes::new(primes.as_chunks().0[k])),
            h: Default::default(),
            pending: Default::default(),
            two_delta: Classes::default(),
            twisted: NO_LANES,
            failed: NO_LANES,
        };
        set_models(backend, &mut jacobians, &choices);
        jacobians
    }

    /// 1 if the lane has the given curve, and −1 if its twist. The order of the group is L_p at this.
    pub fn sign(&self, lane: usize) -> i64 {
        if has_lane(self.twisted, lane) { -1 } else { 1 }
    }

    /// Replaces a by a + b. In the lanes `plus_delta` δ is added too, which costs nothing.
    pub(super) fn add(&mut self, a: &mut Classes, b: &Classes, plus_delta: Mask) {
        group_law(self.backend, self, a, Some(b), plus_delta);
    }

    /// Likewise by 2a.
    pub(super) fn double(&mut self, a: &mut Classes, plus_delta: Mask) {
        group_law(self.backend, self, a, None, plus_delta);
    }
}

kernel! {
    fn set_models<V>(backend, jacobians: &mut Jacobians, choices: &[Choice; WIDTH]) {
        for (k, choices) in choices.as_chunks::<8>().0.iter().enumerate() {
            let fields = &jacobians.fields[k];
            let h = fields.load::<V, 9>(&from_fn(|i| in_lanes(|lane| choices[lane].curve.0[i])));
            let [x0] = fields.load(&[in_lanes(|lane| choices[lane].x0)]);
            let model = Balanced::at(h, x0);
            let two_delta = model.two_delta();

            let twisted = (model.twist.to_the_half() + x0.constant(1)).zero_lanes();
            let failed = model.twist.zero_lanes() | two_delta.denominator.zero_lanes();
            jacobians.twisted |= Mask::from(twisted) << (8 * k);
            jacobians.failed |= Mask::from(failed) << (8 * k);
            let place = Place { fields: &jacobians.fields, k };
            place.store(model.h, &mut jacobians.h);
            place.store_class(two_delta.class, &mut jacobians.two_delta.0);
        }
    }
}

kernel! {
    /// Adds b in every lane, or doubles if there is none.
    fn group_law<V>(
        backend,
        jacobians: &mut Jacobians,
        a: &mut Classes,
        b: Option<&Classes>,
        plus_delta: Mask,
    ) {
        let largest = jacobians.fields.iter().map(|fields| fields.largest).fold(0, u32::max);
        if largest < 1 << TINY_BITS {
            fill_registers::<V, Residue<V, TINY_BITS>>(jacobians, a, b, plus_delta)
        } else if largest < 1 << SMALL_BITS {
            fill_registers::<V, Residue<V, SMALL_BITS>>(jacobians, a, b, plus_delta)
        } else {
            group_law_in::<V, FpLanes<V>>(jacobians, a, b, plus_delta)
        }
    }
}

/// A vector that takes two registers makes two chains already.
#[inline(always)]
fn fill_registers<'a, V: Lanes, N: Number<'a>>(
    jacobians: &'a mut Jacobians,
    a: &mut Classes,
    b: Option<&Classes>,
    plus_delta: Mask,
) {
    if const { V::Register::PER_OCTET == 1 } {
        group_law_in::<V, Abreast<N>>(jacobians, a, b, plus_delta)
    } else {
        group_law_in::<V, N>(jacobians, a, b, plus_delta)
    }
}

#[inline(always)]
fn group_law_in<'a, V: Lanes, N: Number<'a>>(
    jacobians: &'a mut Jacobians,
    Classes(a): &mut Classes,
    b: Option<&Classes>,
    plus_delta: Mask,
) {
    let Jacobians {
        fields,
        h,
        pending,
        failed,
        ..
    } = jacobians;
    let mut epsilons = PerLane::default();
    for (k, bits) in plus_delta.to_le_bytes().into_iter().enumerate() {
        epsilons[k] = EPSILONS[usize::from(bits)];
    }

    // The formulas as far as their one inversion.
    for k in (0..VECTORS).step_by(N::VECTORS) {
        let place = Place { fields, k };
        let x = place.load_class::<N>(a);
        let epsilon = N::load_sign(&epsilons, place);
        match b {
            Some(Classes(b)) => {
                place.store_sum(PendingSum::add(&x, &place.load_class(b), epsilon), pending)
            }
            None => place.store_sum(PendingSum::double(&place.load(h), &x, epsilon), pending),
        }
    }

    // Each lane has its own prime, so no inverse can be shared. Fermat's costs no branches.
    let mut denominators = [V::splat(0.0); VECTORS];
    for (k, denominator) in denominators.iter_mut().enumerate() {
        *denominator = V::load(&pending.denominator[k]);
        *failed |= Mask::from(denominator.equal(V::splat(0.0))) << (8 * k);
    }
    let mut least_powers = PerLane::default();
    for (k, power) in PrimeLanes::powers(fields, &denominators)
        .into_iter()
        .enumerate()
    {
        least_powers[k] = fields[k].element(power).least().store();
    }

    // The rest of the formulas.
    for k in (0..VECTORS).step_by(N::VECTORS) {
        let place = Place { fields, k };
        let sum = place.load_sum::<N>(pending);
        let power = N::load(&least_powers, place);
        let inverse = power * power * sum.denominator;
        let second_u = place.load(&b.map_or(&*a, |b| &b.0).u);
        let epsilon = N::load_sign(&epsilons, place);
        let class = sum.finish(
            &place.load(h),
            &place.load_class(a),
            second_u,
            epsilon,
            inverse,
        );
        place.store_class(class, a);
    }
}
