//! The baby steps of a [search](super::search), and the long multiples of δ that are made from them.
//!
//! Each class is a multiple of δ, and is named by its multiplier. Baby step i is b_i = (s − 1)/2 + i·s,
//! where s is an odd multiple of p. The conjugate of a class x is −x − 1, so that of b_i is b_(−i−1).

use super::classes::{ALL_LANES, Classes, Mask, NO_LANES, PerLane, WIDTH, lanes_where};
use super::vectorised::Jacobians;
use std::array::from_fn;

/// The s of each lane: the least odd multiple of p, and at least its `least_scales`, for which b_0 begins
/// with the bits 10 and is as long as in the others. Then all lanes reach b_0 from 2δ together.
pub fn unit_steps(primes: &[u32; WIDTH], least_scales: &[u64; WIDTH]) -> [u64; WIDTH] {
    let least: [u64; WIDTH] = from_fn(|lane| least_scales[lane] * u64::from(primes[lane]));
    let mut power = 1 << least.into_iter().fold(1, u64::max).ilog2();
    loop {
        let steps: [u64; WIDTH] = from_fn(|lane| {
            let p = u64::from(primes[lane]);
            (u64::div_ceil(power, p).max(least_scales[lane]) | 1) * p
        });
        if steps.iter().all(|&s| s < power + power / 2) {
            return steps;
        }
        power *= 2;
    }
}

/// With Σ 2^t at most 7/4 of its first term, what [`BabySteps::multiple`] misses is between 0 and that term,
/// if the term is over this many times each rest.
const TOP_PLACE_TO_REST: u128 = 8;

/// For each bit below `length`, the lanes in which it is set.
fn lanes_by_bit(numbers: &[u128; WIDTH], length: u32) -> Vec<Mask> {
    let mut masks = vec![NO_LANES; length as usize];
    for first_bit in (0..length).step_by(u32::BITS as usize) {
        let words = numbers.map(|number| (number >> first_bit) as u32);
        for (bit, mask) in (0..u32::BITS).zip(&mut masks[first_bit as usize..]) {
            *mask = lanes_where(|lane| words[lane] >> bit & 1 == 1);
        }
    }
    masks
}

/// The multiplier b_0 + steps·s + rest, with |rest| ≤ s/2.
#[derive(Clone, Copy)]
pub struct Target {
    pub steps: u128,
    pub rest: i64,
}

/// The classes b_0 to b_(n−1), and their keys. There are at least two.
pub struct BabySteps {
    pub classes: Vec<Classes>,
    pub keys: Vec<PerLane>,
}

impl BabySteps {
    pub fn new(jacobians: &mut Jacobians, unit_steps: &[u64; WIDTH], count: usize) -> Self {
        // By the binary method. Each bit adds δ for free, so there are only doublings.
        let multipliers = unit_steps.map(|s| u128::from(s / 2));
        let mut class = jacobians.two_delta;
        for &plus_delta in lanes_by_bit(&multipliers, multipliers[0].ilog2() - 1)
            .iter()
            .rev()
        {
            jacobians.double(&mut class, plus_delta);
        }
        // 2b_0 + 1 = s
        let mut step = class;
        jacobians.double(&mut step, ALL_LANES);

        let mut classes = Vec::with_capacity(count);
        classes.push(class);
        for _ in 1..count {
            jacobians.add(&mut class, &step, NO_LANES);
            classes.push(class);
        }
        let keys = classes.iter().map(Classes::keys).collect();
        Self { classes, keys }
    }

    /// Makes `to` the class b_i, with an i for each lane, from −n to n − 1.
    fn select(&self, indices: [i64; WIDTH], to: &mut Classes) {
        for (lane, i) in indices.into_iter().enumerate() {
            let is_conjugate = i < 0;
            let stored = if is_conjugate { -i - 1 } else { i };
            to.copy_lane(lane, &self.classes[stored as usize], is_conjugate);
        }
    }

    /// By Horner's rule in a radix up to 2n, with baby steps as its digits.
    ///
    /// Cut m = `steps` into windows of bits, at the places t. Let i be the top window, and for each
    /// other one of w bits, that window less 2^(w−1). Then Σ 2^t (2i + 1) = 2m + 1, and so
    ///
    /// ```text
    /// Σ 2^t b_i = b_0 + m·s − (Σ 2^t − 1)/2.
    /// ```
    ///
    /// What is missing is added bit by bit, as the δ that comes free with each doubling.
    pub fn multiple(&self, jacobians: &mut Jacobians, targets: &[Target; WIDTH]) -> Classes {
        let count = self.classes.len();
        let widest = count.ilog2() + 1;
        // The top window must be a baby step, and its place well above each rest.
        let steps = targets.iter().map(|target| target.steps).fold(0, u128::max);
        let rest = targets
            .iter()
            .map(|target| target.rest.unsigned_abs())
            .fold(0, u64::max);
        let bits = |n: u128| u128::BITS - n.leading_zeros();
        let top = bits(steps / count as u128).max(bits(TOP_PLACE_TO_REST * u128::from(rest)));

        // The places below the top, from the lowest. Only the highest window may be narrow.
        let places = (0..top).step_by(widest as usize);
        let offset = (places.clone().map(|t| 1 << t).sum::<u128>() + (1 << top)) / 2;
        let missing = targets.map(|target| offset.wrapping_add_signed(target.rest.into()));
        let plus_delta = lanes_by_bit(&missing, top);

        let mut class = Classes::default();
        let mut digit = Classes::default();
        self.select(
            targets.map(|target| (target.steps >> top) as i64),
            &mut class,
        );
        for place in places.rev() {
            let width = widest.min(top - place);
            for bit in (place..place + width).rev() {
                jacobians.double(&mut class, plus_delta[bit as usize]);
            }
            let window = |target: Target| (target.steps >> place) as i64 & ((1 << width) - 1);
            self.select(
                targets.map(|target| window(target) - (1 << (width - 1))),
                &mut digit,
            );
            jacobians.add(&mut class, &digit, NO_LANES);
        }
        class
    }
}
