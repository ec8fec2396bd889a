//! Rows times integers, which are transformed once for all the rows.

use super::crt::{COEFFICIENTS_OF_OVERLAP, CrtBasis, TERM_LIMIT, reconstruct};
use super::packing::{DIGITS_PER_COEFFICIENT, coefficients_in};
use super::prefetch::Address;
use super::shape::Shape;
use super::transform::{Scaling, Transform};
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use crate::bigmat::row::{Digit, Row};
use crate::bigmat::scratch::Scratch;

/// A list of numbers for each scalar.
type PerScalar = Vec<Vec<f64>>;

pub struct Scalars {
    shape: Shape,
    /// The values modulo each prime, reduced, and divided by the size of the transform.
    values: [PerScalar; 3],
}

impl Scalars {
    /// The first `count` lanes of a row, for products modulo 2^(20 period) + 1.
    pub fn new(
        backend: Backend,
        row: &Row,
        count: usize,
        longest_operand: usize,
        period: usize,
    ) -> Self {
        let scalar_length = coefficients_in(row.len());
        let operand_length = coefficients_in(longest_operand);
        assert!(
            count * scalar_length.min(operand_length) <= TERM_LIMIT,
            "operands beyond the limit of the transform"
        );
        let product_length = scalar_length + operand_length - 1;
        let period_length = period / DIGITS_PER_COEFFICIENT;
        let shape = if product_length <= period_length {
            Shape::new(product_length)
        } else {
            assert!(
                period_length.is_power_of_two(),
                "no transform has this period"
            );
            Shape::negacyclic(period_length)
        };
        let values = transform_lanes(backend, shape, row, count);
        Self { shape, values }
    }

    /// The sum of each piece times its scalar, over 2^(20 dropped_digits), with an error below 1.
    pub fn high_dot(&self, backend: Backend, pieces: &[&[Digit]], dropped_digits: usize) -> Row {
        let Self { shape, ref values } = *self;
        let basis = CrtBasis::for_integers();
        // Prime k leaves its residues in buffer k. For a sum it also works in the buffer after.
        let spare = usize::from(pieces.len() > 1);
        let mut buffers: Vec<_> = (0..values.len() + spare).map(|_| shape.buffer()).collect();
        for (k, scalars) in values.iter().enumerate() {
            let last = k + spare;
            let next = Address::of(&buffers[(last + 1) % buffers.len()]);
            let transform = Transform::new(backend, basis, k, shape);
            dot_modulo_prime(transform, scalars, pieces, &mut buffers[k..=last], next);
        }
        // Coefficients that are too low to reach the digits kept are not reconstructed.
        let dropped_coefficients = dropped_digits / DIGITS_PER_COEFFICIENT;
        let skipped = dropped_coefficients
            .saturating_sub(COEFFICIENTS_OF_OVERLAP)
            .min(shape.points);
        let residues = [0, 1, 2].map(|k| &buffers[k][..]);
        let row = reconstruct(backend, basis, shape, residues, skipped..shape.points);
        row.without_low(dropped_digits - DIGITS_PER_COEFFICIENT * skipped)
    }
}

/// The values of the first `count` lanes of a row, modulo each prime.
fn transform_lanes(backend: Backend, shape: Shape, row: &Row, count: usize) -> [PerScalar; 3] {
    let mut images = [shape.buffer()];
    let mut values = [Vec::new(), Vec::new(), Vec::new()];
    for (prime_index, lanes) in values.iter_mut().enumerate() {
        let transform = Transform::new(backend, CrtBasis::for_integers(), prime_index, shape);
        lanes.resize_with(count, || Vec::with_capacity(shape.points));
        transform.start(
            &[row.digits()],
            Scaling::Normalised,
            &mut images,
            &[Address::NONE],
        );
        for (index, block) in shape.blocks(&mut images[0]).enumerate() {
            transform.forward_block(index, block, Address::NONE);
            push_lanes(backend, transform.p(), block, lanes);
        }
    }
    values
}

kernel! {
    /// Reduces the values, and appends lane i of each to list i, for as many lists as there are.
    fn push_lanes<V>(backend, p: f64, values: &[Octet], lists: &mut [Vec<f64>]) {
        let m = Modulo::<V>::splat(p);
        for x in values {
            let reduced = m.reduce(V::load(x)).store();
            for (list, value) in lists.iter_mut().zip(reduced.0) {
                list.push(value);
            }
        }
    }
}

/// Leaves in the first buffer the coefficients of Σ piece · scalar modulo one prime.
/// For more than one piece there must be two buffers.
fn dot_modulo_prime(
    transform: Transform,
    scalars: &[Vec<f64>],
    pieces: &[&[Digit]],
    buffers: &mut [Scratch],
    next: Address,
) {
    let Transform { backend, shape, .. } = transform;
    for (i, (piece, scalar)) in pieces.iter().zip(scalars).enumerate() {
        // The buffers take turns: one gets this piece, and takes up the sum so far from the other.
        buffers.rotate_left(1);
        let (current, previous) = buffers.split_at_mut(1);
        transform.start(&[piece], Scaling::Plain, current, &[Address::NONE]);

        let sum_so_far: &[Octet] = if i == 0 { &[] } else { &previous[0] };
        let mut sum_blocks = shape.runs(sum_so_far, 0..shape.points);
        let mut blocks = shape.blocks(&mut current[0]).peekable();
        for (index, factors) in scalar.chunks(shape.block_length).enumerate() {
            let block = blocks.next().expect("a block for each chunk of values");
            let next_block = blocks
                .peek()
                .map_or(Address::NONE, |next| Address::of(next));
            transform.forward_block(index, block, next_block);
            multiply_add(backend, transform.p(), block, factors, sum_blocks.next());
            if i + 1 == pieces.len() {
                transform.inverse_block(index, block, Address::NONE);
            }
        }
    }
    transform.finish(&mut buffers[..1], &[next]);
}

kernel! {
    /// values ← values · factors + addend, of size at most 5/8 + 1/2 in units of p.
    fn multiply_add<V>(
        backend,
        p: f64,
        values: &mut [Octet],
        factors: &[f64],
        addend: Option<&[Octet]>,
    ) {
        let m = Modulo::<V>::splat(p);
        for (i, (x, &factor)) in values.iter_mut().zip(factors).enumerate() {
            let mut result = m.mul(V::load(x), V::splat(factor));
            if let Some(addend) = addend {
                result = result + m.reduce(V::load(&addend[i]));
            }
            *x = result.store();
        }
    }
}
