//! The trace of a curve of genus 1 over F_p or F_p², by Mestre's baby steps and giant steps.
//!
//! Points of the curve and of its twist rule out traces until one is left, which is then proved. For
//! q > 49 that always happens (Cremona and Sutherland, *On a theorem of Mestre and Schoof*).

use super::component::{Countable, character_sum};
use crate::error::{Error, Result};
use std::collections::HashMap;

/// Smaller fields are counted. That includes F₉, where the short Weierstrass form fails.
const LEAST_SEARCHED: u64 = 500;
/// Each point that is tried is likely to settle it.
const ATTEMPTS: usize = 200;

/// None for the origin.
type Point<F> = Option<[F; 2]>;

/// y² = x³ + ax + b. The group law does not need b.
struct Weierstrass<F> {
    a: F,
}

impl<F: Countable> Weierstrass<F> {
    fn add(&self, first: Point<F>, second: Point<F>) -> Point<F> {
        let (Some([x1, y1]), Some([x2, y2])) = (first, second) else {
            return first.or(second);
        };
        let slope = if x1 != x2 {
            (y2 - y1) * (x2 - x1).inverse()
        } else if (y1 + y2).is_zero() {
            return None;
        } else {
            (x1 * x1 * x1.constant(3) + self.a) * (y1 + y1).inverse()
        };
        let x3 = slope * slope - x1 - x2;
        Some([x3, slope * (x1 - x3) - y1])
    }

    fn multiple(&self, point: Point<F>, n: u128) -> Point<F> {
        let mut sum = None;
        for bit in (0..u128::BITS - n.leading_zeros()).rev() {
            sum = self.add(sum, sum);
            if n >> bit & 1 == 1 {
                sum = self.add(sum, point);
            }
        }
        sum
    }

    /// All i ≤ `width` for which `first` + i kills the point. None if its order is so small that they are many.
    fn killers(&self, point: Point<F>, first: u128, width: u64) -> Option<Vec<u64>> {
        let key = |point: Point<F>| point.map(|coordinates| coordinates.map(F::index));
        let stride = width.isqrt() + 1;
        let mut baby_steps = HashMap::new();
        let mut step = None;
        for j in 0..stride {
            let negative = step.map(|[x, y]: [F; 2]| [x, -y]);
            if baby_steps.insert(key(negative), j).is_some() {
                return None;
            }
            step = self.add(step, point);
        }

        let mut killers = Vec::new();
        let mut giant = self.multiple(point, first);
        for start in (0..=width).step_by(stride as usize) {
            killers.extend(baby_steps.get(&key(giant)).map(|j| start + j));
            giant = self.add(giant, step);
        }
        killers.retain(|&i| i <= width);
        Some(killers)
    }
}

/// The a and b of the Jacobian of y² = quartic, from the invariants I and J.
fn jacobian<F: Countable>(quartic: &[F]) -> [F; 2] {
    let [e, d, c, b, a] = std::array::from_fn(|i| quartic[i]);
    let n = |n| a.constant(n);
    let i = n(12) * a * e - n(3) * b * d + c * c;
    let j =
        n(72) * a * c * e + n(9) * b * c * d - n(27) * (a * d * d + e * b * b) - n(2) * c * c * c;
    [n(-27) * i, n(-27) * j]
}

/// The number of points of y² = quartic, less q + 1.
pub fn a1<F: Countable>(quartic: &[F]) -> Result<i64> {
    let q = quartic[0].size();
    if q < LEAST_SEARCHED {
        return Ok(character_sum(quartic));
    }
    let [a, b] = jacobian(quartic);
    let largest = (4 * u128::from(q)).isqrt() as u64;
    let order = |a1: i64| (i128::from(q) + 1 + i128::from(a1)) as u128;
    let mut rng = fastrand::Rng::with_seed(q);
    let mut candidates: Option<Vec<i64>> = None;
    for _ in 0..ATTEMPTS {
        // With no square root: (dx, d²) lies on the twist by d = x³ + ax + b.
        let x = a.with_index(rng.u64(..q));
        let d = (x * x + a) * x + b;
        let sign = d.quadratic_character();
        if sign == 0 {
            continue;
        }
        let twist = Weierstrass { a: a * d * d };
        let point = Some([d * x, d * d]);
        if let Some(candidates) = &mut candidates {
            candidates.retain(|a1| twist.multiple(point, order(sign * a1)).is_none());
        } else if let Some(killers) = twist.killers(point, order(-(largest as i64)), 2 * largest) {
            candidates = Some(
                killers
                    .iter()
                    .map(|&i| sign * (i as i64 - largest as i64))
                    .collect(),
            );
        }
        if let Some(&[a1]) = candidates.as_deref() {
            return Ok(a1);
        }
    }
    Err(Error::Failure(format!(
        "no single trace fits an elliptic curve over the field of {q} elements. This is a bug; please report it"
    )))
}
