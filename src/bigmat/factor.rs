//! One integer, prepared to multiply many rows.

use super::ntt::{Place, Shape, Transform};
use super::packing::{self, coefficients_in};
use super::row::{Digit, Row};
use super::transform_primes::Basis;
use super::{schoolbook, threshold};
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use rug::Integer;

pub struct Factor {
    backend: Backend,
    form: Form,
}

enum Form {
    Digits(Vec<f64>),
    /// The values modulo each prime, reduced, and divided by the size of the transform.
    Values(Shape, [Vec<f64>; 3]),
}

kernel! {
    fn push_first_lane<V>(backend, p: f64, values: &[Octet], lane: &mut Vec<f64>) {
        let m = Modulo::<V>::splat(p);
        for x in values {
            lane.push(m.reduce(V::load(x)).store().0[0]);
        }
    }
}

kernel! {
    fn scale_values<V>(backend, p: f64, values: &mut [Octet], factors: &[f64]) {
        let m = Modulo::<V>::splat(p);
        for (x, &factor) in values.iter_mut().zip(factors) {
            *x = m.mul(V::load(x), V::splat(factor)).store();
        }
    }
}

impl Factor {
    /// Prepares `n` for rows of at most `row_digits` digits.
    pub fn new(backend: Backend, n: &Integer, row_digits: usize) -> Self {
        Self::with_period(backend, n, row_digits, usize::MAX)
    }

    /// The shortest period of at least this many digits that a transform can wrap around.
    pub fn period(digits: usize) -> usize {
        3 * coefficients_in(digits).next_power_of_two().max(4)
    }

    /// As [`Self::new`], for products that matter only modulo 2^(20 period) + 1.
    /// Neither operand may be longer than the [period](Self::period).
    pub fn with_period(backend: Backend, n: &Integer, row_digits: usize, period: usize) -> Self {
        let n = Row::repeating(n);
        if n.len().min(row_digits) < threshold::FACTOR_TRANSFORM {
            return Self { backend, form: Form::Digits(n.digits().iter().map(|digit| digit[0].into()).collect()) };
        }
        let (filled, other) = (coefficients_in(n.len()), coefficients_in(row_digits));
        assert!(filled.min(other) <= packing::TERM_LIMIT, "operands beyond the limit of the transform");
        let length = filled + other - 1;
        let shape = if length <= period / 3 { Shape::new(length) } else { Shape::wrapping(period / 3) };
        let mut room = [shape.room()];
        let values = [0, 1, 2].map(|k| {
            let (transform, mut values) =
                (Transform::new(backend, Basis::for_integers(), k, shape), Vec::with_capacity(shape.points));
            transform.start(&[n.digits()], true, &mut room, &[Place::NONE]);
            for (number, block) in shape.blocks(&mut room[0]).enumerate() {
                transform.forward(number, block, Place::NONE);
                push_first_lane(backend, transform.p(), block, &mut values);
            }
            values
        });
        Self { backend, form: Form::Values(shape, values) }
    }

    pub fn times(&self, row: &[Digit]) -> Row {
        self.high_part(row, 0)
    }

    /// The product over 2^(20 shift), with an error below 1.
    pub fn high_part(&self, row: &[Digit], shift: usize) -> Row {
        let backend = self.backend;
        let (shape, values) = match &self.form {
            _ if row.is_empty() => return Row::default(),
            Form::Digits(digits) => return schoolbook::times_scalar(backend, row, digits).without_low(shift),
            Form::Values(shape, values) => (*shape, values),
        };
        let (basis, mut residues) = (Basis::for_integers(), [0, 1, 2].map(|_| shape.room()));
        let places = residues.each_ref().map(|room| Place::of(room));
        for k in 0..3 {
            let (transform, room) = (Transform::new(backend, basis, k, shape), &mut residues[k..=k]);
            transform.start(&[row], false, room, &[Place::NONE]);
            let mut blocks = shape.blocks(&mut room[0]).zip(values[k].chunks(shape.block)).enumerate().peekable();
            while let Some((number, (block, values))) = blocks.next() {
                let next = blocks.peek().map_or(Place::NONE, |(_, (next, _))| Place::of(next));
                transform.forward(number, block, next);
                scale_values(backend, transform.p(), block, values);
                transform.inverse(number, block, Place::NONE);
            }
            drop(blocks);
            transform.finish(room, &[places[(k + 1) % 3]]);
        }
        // A coefficient has at most 146 bits, so those three places below do not reach.
        let skipped = (shift / 3).saturating_sub(3).min(shape.points);
        packing::unpack(backend, basis, shape, residues.each_ref().map(|room| &room[..]), skipped..shape.points)
            .without_low(shift - 3 * skipped)
    }
}
