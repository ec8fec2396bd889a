//! The group law on many curves at once, one prime to a lane. Only typical classes occur here:
//! a lane that meets another is marked as failed, and its results are not used.

use super::balanced::Balanced;
use super::classes::{
    ALL_LANES, Classes, Mask, NO_LANES, PerLane, VECTORS, WIDTH, interleave, lanes_where, per_lane,
};
use super::formulas::{PendingSum, Typical};
use super::residue::{Residue, SMALL_PRIME_BOUND};
use crate::arith::lanes::{Backend, Lanes, Modulo, Octet, kernel};
use std::array::from_fn;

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

/// What is done to a class.
#[derive(Clone, Copy)]
pub enum Operation<'a> {
    Double,
    Add(&'a Classes),
}

/// The lanes that an operation works on.
#[derive(Clone, Copy)]
pub struct Selection {
    /// The other lanes keep their classes, and cannot fail.
    pub active: Mask,
    /// Here δ is added to the result, which costs nothing.
    pub plus_delta: Mask,
}

impl Selection {
    const ALL: Self = Self {
        active: ALL_LANES,
        plus_delta: NO_LANES,
    };
    const ALL_PLUS_DELTA: Self = Self {
        active: ALL_LANES,
        plus_delta: ALL_LANES,
    };
}

/// The Jacobians of [`WIDTH`] curves.
pub struct Jacobians {
    backend: Backend,
    p: PerLane,
    reciprocal: PerLane,
    h: [[Octet; 7]; VECTORS],
    /// The bits of p − 2 as 0 or 1, lowest first. That power of a residue is its inverse.
    inverse_exponent: Vec<PerLane>,
    has_small_primes_only: bool,
    /// The lanes that have met a class that is not typical.
    pub failed: Mask,
}

impl Jacobians {
    pub fn new(backend: Backend, curves: &[Balanced; WIDTH]) -> Self {
        let primes = curves.each_ref().map(|curve| curve.field().p());
        let bits = primes.iter().map(|p| p.ilog2() + 1).max().unwrap_or(0);
        let inverse_exponent = (0..bits)
            .map(|bit| per_lane(|lane| f64::from((primes[lane] - 2) >> bit & 1)))
            .collect();
        Self {
            backend,
            p: per_lane(|lane| f64::from(primes[lane])),
            reciprocal: per_lane(|lane| 1.0 / f64::from(primes[lane])),
            h: interleave(&curves.each_ref().map(|curve| curve.h)),
            inverse_exponent,
            has_small_primes_only: primes.iter().all(|&p| p < SMALL_PRIME_BOUND),
            failed: NO_LANES,
        }
    }

    /// 2δ, for the curves that this was made from.
    pub fn two_delta(&mut self, curves: &[Balanced; WIDTH]) -> Classes {
        let classes = curves.each_ref().map(Balanced::two_delta);
        self.failed |= lanes_where(|lane| classes[lane].is_none());
        Classes::new(&from_fn(|lane| {
            let zeros = [curves[lane].field().of(0); 3];
            classes[lane].unwrap_or(Typical { u: zeros, v: zeros })
        }))
    }

    /// a + b
    pub fn add(&mut self, mut a: Classes, b: &Classes) -> Classes {
        self.apply(&mut a, Operation::Add(b), Selection::ALL);
        a
    }

    /// a + b + δ
    pub fn add_plus_delta(&mut self, mut a: Classes, b: &Classes) -> Classes {
        self.apply(&mut a, Operation::Add(b), Selection::ALL_PLUS_DELTA);
        a
    }

    /// 2a + δ
    pub fn double_plus_delta(&mut self, mut a: Classes) -> Classes {
        self.apply(&mut a, Operation::Double, Selection::ALL_PLUS_DELTA);
        a
    }

    /// The general step, in place.
    pub fn apply(&mut self, a: &mut Classes, operation: Operation, lanes: Selection) {
        // The kernel works on every lane, so the inactive ones are put back afterwards.
        let before = if lanes.active == ALL_LANES {
            None
        } else {
            Some(*a)
        };
        let failed = group_law(self.backend, self, a, operation, lanes.plus_delta);
        self.failed |= failed & lanes.active;
        if let Some(before) = &before {
            a.copy_lanes_from(before, !lanes.active);
        }
    }
}

kernel! {
    /// Applies the operation in every lane, and returns the lanes where the formulas failed.
    fn group_law<V>(
        backend,
        jacobians: &Jacobians,
        a: &mut Classes,
        operation: Operation,
        plus_delta: Mask,
    ) -> Mask {
        if jacobians.has_small_primes_only {
            group_law_in::<V, true>(jacobians, a, operation, plus_delta)
        } else {
            group_law_in::<V, false>(jacobians, a, operation, plus_delta)
        }
    }
}

#[inline(always)]
fn group_law_in<V: Lanes, const SMALL: bool>(
    jacobians: &Jacobians,
    a: &mut Classes,
    operation: Operation,
    plus_delta: Mask,
) -> Mask {
    let mut moduli = [Modulo::splat(1.0); VECTORS];
    let mut epsilons = [V::splat(1.0); VECTORS];
    for k in 0..VECTORS {
        moduli[k] = Modulo::with_reciprocals(&jacobians.p[k], &jacobians.reciprocal[k]);
        let eight_bits = (plus_delta >> (8 * k)) as u8;
        epsilons[k] = V::load(&EPSILONS[usize::from(eight_bits)]);
    }
    let ones: [Residue<V, SMALL>; VECTORS] =
        moduli.each_ref().map(|m| Residue::new(V::splat(1.0), m));

    // The formulas as far as their one inversion.
    let mut pending = [None; VECTORS];
    let mut denominators = ones;
    let mut failed = NO_LANES;
    for (k, m) in moduli.iter().enumerate() {
        let x = Residue::load_class(&a.0[k], m);
        let epsilon = Residue::<V, SMALL>::new(epsilons[k], m);
        let sum = pending[k].insert(match operation {
            Operation::Add(b) => PendingSum::add(&x, &Residue::load_class(&b.0[k], m), epsilon),
            Operation::Double => {
                let h = Residue::load_array(&jacobians.h[k], m);
                PendingSum::double(&h, &x, epsilon)
            }
        });
        denominators[k].value = m.reduce(sum.denominator.value);
        let is_zero = denominators[k].value.equal(V::splat(0.0));
        failed |= Mask::from(is_zero) << (8 * k);
    }

    // Each lane has its own prime, so no inverse can be shared. Fermat's costs no branches.
    let mut squares = denominators;
    let mut inverses = ones;
    for bits in &jacobians.inverse_exponent {
        for k in 0..VECTORS {
            // The square where the bit is set, and 1 where it is not.
            let one = ones[k].value;
            let factor = V::load(&bits[k]).mul_add(squares[k].value - one, one);
            inverses[k] = inverses[k] * Residue::new(factor, &moduli[k]);
            squares[k] = squares[k] * squares[k];
        }
    }

    // The rest of the formulas.
    for (k, m) in moduli.iter().enumerate() {
        let Some(sum) = &pending[k] else { continue };
        let second = match operation {
            Operation::Add(b) => b,
            Operation::Double => &*a,
        };
        let h = Residue::load_array(&jacobians.h[k], m);
        let x = Residue::load_class(&a.0[k], m);
        let second_u = Residue::load_array(&second.0[k].u, m);
        let epsilon = Residue::new(epsilons[k], m);
        let sum = sum.finish(&h, &x, second_u, epsilon, inverses[k]);
        for i in 0..3 {
            a.0[k].u[i] = m.reduce(sum.u[i].value).store();
            a.0[k].v[i] = m.reduce(sum.v[i].value).store();
        }
    }
    failed
}
