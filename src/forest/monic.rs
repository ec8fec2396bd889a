//! A quicker way to a product of the M_k modulo one prime, where the subdiagonal is kσ for a unit σ.
//!
//! Divided by kσ, a step only moves the columns one place to the left, and makes a new last one. So
//! each step is divided, and what that takes out is multiplied in at the end.

use super::balanced::{Balanced, IDENTITY, SHORT_SUMS_BELOW, store_columns};
use crate::arith::field::{FieldElement, Fp, Fp2, in_lanes};
use crate::arith::lanes::{Backend, Lanes, Modulo, Octet, kernel};
use crate::threads::stop_if_asked;
use std::array::from_fn;
use std::ops::Range;

/// The steps that share one inversion: a multiple of 8, chosen for speed.
const STEPS_PER_ROUND: usize = 512;

/// a + b√d
pub type Pair<T> = [T; 2];

/// A recurrence modulo p. Its last column is `constants` + k·`slopes`.
pub struct Steps {
    /// None over Z.
    pub d: Option<Fp>,
    pub sigma: Pair<Fp>,
    pub constants: [Pair<Fp>; 8],
    pub slopes: [Pair<Fp>; 8],
}

impl Steps {
    /// The parts of the product. None unless p is small enough, and every kσ is a unit.
    pub fn product(&self, backend: Backend, steps: Range<u64>) -> Option<Pair<Balanced>> {
        let [a, b] = self.sigma;
        let p = a.field().p();
        if p >= SHORT_SUMS_BELOW || steps.end > u64::from(p) {
            return None;
        }
        let count = steps.end - steps.start;
        let [inverse, power] = match self.d {
            None => [a.inverse(), a.pow(count)].map(|x| [x, b]),
            Some(d) => {
                let sigma = Fp2::new(a, b, d);
                [sigma.inverse(), sigma.pow(count)].map(|x| [x.rational(), x.irrational()])
            }
        };
        let is_unit = inverse.iter().any(|part| part.is_unit());
        is_unit.then(|| monic_product(backend, self, inverse, power, steps))
    }
}

kernel! {
    /// `power` is σ to the number of steps.
    fn monic_product<V>(
        backend,
        recurrence: &Steps,
        over_sigma: Pair<Fp>,
        power: Pair<Fp>,
        steps: Range<u64>,
    ) -> Pair<Balanced> {
        match recurrence.d {
            None => monic_product_in::<V, 1>(recurrence, over_sigma, power, steps),
            Some(_) => monic_product_in::<V, 2>(recurrence, over_sigma, power, steps),
        }
    }
}

/// Z[√d] modulo p, with so many parts. Over Z the second is never looked at.
#[derive(Clone, Copy)]
struct Residues<V, const PARTS: usize> {
    modulo: Modulo<V>,
    d: V,
}

impl<V: Lanes, const PARTS: usize> Residues<V, PARTS> {
    /// Of least residues.
    #[inline(always)]
    fn times(self, [a, b]: Pair<V>, [x, y]: Pair<Fp>) -> Pair<V> {
        let x = V::splat(x.balanced() as f64);
        let y = V::splat(y.balanced() as f64);
        if PARTS == 1 {
            return [self.modulo.reduce(a * x), b];
        }
        let yd = self.modulo.reduce(y * self.d);
        [
            self.modulo.reduce(a * x + b * yd),
            self.modulo.reduce(a * y + b * x),
        ]
    }
}

/// The last column x + y√d of a step that is divided by kσ. Keeping yd too saves a product by d.
#[derive(Clone, Copy, Default)]
struct Weights {
    x: Octet,
    y: Octet,
    yd: Octet,
}

#[inline(always)]
fn monic_product_in<V: Lanes, const PARTS: usize>(
    recurrence: &Steps,
    over_sigma: Pair<Fp>,
    power: Pair<Fp>,
    steps: Range<u64>,
) -> Pair<Balanced> {
    let field = power[0].field();
    let modulo = Modulo::<V>::splat(field.p().into());
    let d = V::splat(recurrence.d.map_or(0, Fp::balanced) as f64);
    let ring = Residues::<V, PARTS> { modulo, d };
    // Over kσ, the last column is constants/k + slopes.
    let constants = ring.times(column(&recurrence.constants), over_sigma);
    let slopes = ring.times(column(&recurrence.slopes), over_sigma);

    // The columns stay in their places, and each step overwrites the oldest.
    let mut columns = [[V::splat(0.0); 2]; 8];
    for j in 0..8 {
        columns[j][0] = V::from_integers(&IDENTITY[j]);
    }
    let mut factorial = field.of(1);
    let mut inverses = [Octet::ZERO; STEPS_PER_ROUND / 8];
    let mut weights = [Weights::default(); 8];
    for start in steps.clone().step_by(STEPS_PER_ROUND) {
        stop_if_asked();
        let count = STEPS_PER_ROUND.min((steps.end - start) as usize);
        let inverses = &mut inverses[..count.div_ceil(8)];
        factorial = factorial * invert_steps(modulo, field.reduce(start), count, inverses);
        for (i, inverses) in inverses.iter().enumerate() {
            for (weights, &inverse) in weights.iter_mut().zip(&inverses.0) {
                weights.x = modulo
                    .reduce(V::splat(inverse).mul_add(constants[0], slopes[0]))
                    .store();
                if PARTS == 2 {
                    let y = modulo.reduce(V::splat(inverse).mul_add(constants[1], slopes[1]));
                    weights.y = y.store();
                    weights.yd = modulo.reduce(y * d).store();
                }
            }
            // Without this the compiler would take each weight out of a register, at a higher cost.
            let weights = std::hint::black_box(&weights);
            // These are written out, so that the columns can stay in registers.
            let steps_left = count - 8 * i;
            step::<V, PARTS, 0>(ring, &mut columns, weights, steps_left);
            step::<V, PARTS, 1>(ring, &mut columns, weights, steps_left);
            step::<V, PARTS, 2>(ring, &mut columns, weights, steps_left);
            step::<V, PARTS, 3>(ring, &mut columns, weights, steps_left);
            step::<V, PARTS, 4>(ring, &mut columns, weights, steps_left);
            step::<V, PARTS, 5>(ring, &mut columns, weights, steps_left);
            step::<V, PARTS, 6>(ring, &mut columns, weights, steps_left);
            step::<V, PARTS, 7>(ring, &mut columns, weights, steps_left);
        }
    }

    let scale = power.map(|part| part * factorial);
    let mut product = [Balanced::default(); 2];
    let mut parts = [[V::splat(0.0); 8]; 2];
    for j in 0..8 {
        [parts[0][j], parts[1][j]] = ring.times(columns[j], scale);
    }
    let oldest = (steps.end - steps.start) as usize % 8;
    for part in 0..PARTS {
        store_columns(modulo, parts[part], oldest, &mut product[part]);
    }
    product
}

#[inline(always)]
fn column<V: Lanes>(entries: &[Pair<Fp>; 8]) -> Pair<V> {
    let a = in_lanes(|row| entries[row][0]);
    let b = in_lanes(|row| entries[row][1]);
    [V::load(&a), V::load(&b)]
}

/// One of eight steps, if so many are left. The newest column is added last, as the step waits for it.
#[inline(always)]
fn step<V: Lanes, const PARTS: usize, const OLDEST: usize>(
    ring: Residues<V, PARTS>,
    columns: &mut [Pair<V>; 8],
    weights: &[Weights; 8],
    steps_left: usize,
) {
    if OLDEST >= steps_left {
        return;
    }
    let weights = &weights[OLDEST];
    let [mut ax, mut ay, mut bx, mut byd] = [V::splat(0.0); 4];
    for j in 0..8 {
        let [a, b] = columns[(OLDEST + j) % 8];
        ax = a.mul_add(V::splat(weights.x.0[j]), ax);
        if PARTS == 2 {
            ay = a.mul_add(V::splat(weights.y.0[j]), ay);
            bx = b.mul_add(V::splat(weights.x.0[j]), bx);
            byd = b.mul_add(V::splat(weights.yd.0[j]), byd);
        }
    }
    if PARTS == 1 {
        columns[OLDEST][0] = ring.modulo.reduce(ax);
    } else {
        columns[OLDEST] = [ring.modulo.reduce(ax + byd), ring.modulo.reduce(ay + bx)];
    }
}

/// Writes 1/k for `count` steps from `first` on, eight to a vector, and returns the product of those k.
///
/// By Montgomery's trick, down each lane and then across the lanes, one inversion serves them all.
#[inline(always)]
fn invert_steps<V: Lanes>(
    modulo: Modulo<V>,
    first: Fp,
    count: usize,
    inverses: &mut [Octet],
) -> Fp {
    let step = |index: usize| {
        if index < count {
            (first.value() as usize + index) as f64
        } else {
            1.0
        }
    };
    let last = inverses.len() - 1;
    let first_steps = V::load(&Octet(from_fn(step)));
    let last_steps = V::load(&Octet(from_fn(|lane| step(8 * last + lane))));

    // Each vector holds the products of the steps before it, until its inverses are known.
    let mut product = V::splat(1.0);
    for (i, earlier) in inverses.iter_mut().enumerate() {
        let steps = if i < last {
            first_steps + V::splat((8 * i) as f64)
        } else {
            last_steps
        };
        *earlier = product.store();
        product = modulo.reduce(product * steps);
    }
    let mut totals = product
        .to_integers()
        .map(|total| first.constant(total.into()));
    let whole = invert_all(&mut totals);
    let mut inverse = V::load(&in_lanes(|lane| totals[lane]));
    for (i, earlier) in inverses.iter_mut().enumerate().rev() {
        let steps = if i < last {
            first_steps + V::splat((8 * i) as f64)
        } else {
            last_steps
        };
        *earlier = modulo.reduce(V::load(earlier) * inverse).store();
        inverse = modulo.reduce(inverse * steps);
    }
    whole
}

/// Replaces each by its inverse, and returns the product that they had.
fn invert_all(units: &mut [Fp; 8]) -> Fp {
    let mut earlier = *units;
    let mut whole = units[0].constant(1);
    for (earlier, &unit) in earlier.iter_mut().zip(&*units) {
        *earlier = whole;
        whole = whole * unit;
    }
    let mut inverse = whole.inverse();
    for (unit, earlier) in units.iter_mut().zip(earlier).rev() {
        let later_inverse = inverse;
        inverse = inverse * *unit;
        *unit = earlier * later_inverse;
    }
    whole
}
