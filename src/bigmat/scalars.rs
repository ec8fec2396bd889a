//! One big integer or a few, prepared to multiply many rows.
//!
//! Long ones are transformed once, and each row then costs one forward and one inverse transform.
//! A sum of several pieces, each times a scalar of its own, shares the inverse transform.

use super::matrix::longest_row;
use super::ntt::{
    self, Address, COEFFICIENTS_OF_OVERLAP, CrtBasis, DIGITS_PER_COEFFICIENT, SMALLEST_SIZE,
    Scaling, Scratch, Shape, TERM_LIMIT, Transform, coefficients_in,
};
use super::row::{Digit, Row};
use super::schoolbook;
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use rug::Integer;

/// If a scalar or a row has fewer digits, they are multiplied digit by digit. Chosen for speed.
/// It must be at most 2^12, the most products of digits that the schoolbook method can sum.
const TRANSFORM_THRESHOLD: usize = 150;

pub struct PreparedScalars {
    backend: Backend,
    count: usize,
    /// The most digits in what a scalar may multiply.
    longest_operand: usize,
    form: Form,
}

/// A list of numbers for each scalar.
type PerScalar = Vec<Vec<f64>>;

enum Form {
    Digits(PerScalar),
    Transformed {
        shape: Shape,
        /// The values modulo each prime, reduced, and divided by the size of the transform.
        values: [PerScalar; 3],
    },
}

impl PreparedScalars {
    /// Prepares `n` for rows of at most `row_digits` digits.
    pub fn new(backend: Backend, n: &Integer, row_digits: usize) -> Self {
        Self::for_pieces(backend, std::slice::from_ref(n), row_digits)
    }

    /// Prepares one scalar for each of up to eight pieces of a row, for [`Self::dot`].
    pub fn for_pieces(backend: Backend, scalars: &[Integer], piece_digits: usize) -> Self {
        let endless_period = usize::MAX;
        Self::prepare(backend, scalars, piece_digits, endless_period)
    }

    /// The shortest period of at least this many digits that a transform can wrap around.
    pub fn period(digits: usize) -> usize {
        let size = coefficients_in(digits)
            .next_power_of_two()
            .max(SMALLEST_SIZE);
        DIGITS_PER_COEFFICIENT * size
    }

    /// As [`Self::new`], for products that matter only modulo 2^(20 period) + 1.
    /// Neither operand may be longer than the [period](Self::period).
    pub fn with_period(backend: Backend, n: &Integer, row_digits: usize, period: usize) -> Self {
        Self::prepare(backend, std::slice::from_ref(n), row_digits, period)
    }

    fn prepare(
        backend: Backend,
        scalars: &[Integer],
        longest_operand: usize,
        period: usize,
    ) -> Self {
        let count = scalars.len();
        // With one scalar to a lane, a single transform serves them all.
        let row = Row::from_integers(scalars);
        let form = if row.len().min(longest_operand) < TRANSFORM_THRESHOLD {
            Form::Digits((0..count).map(|lane| digits_in_lane(&row, lane)).collect())
        } else {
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
                Shape::negacyclic(period_length)
            };
            let values = transform_lanes(backend, shape, &row, count);
            Form::Transformed { shape, values }
        };
        Self {
            backend,
            count,
            longest_operand,
            form,
        }
    }

    /// A row times the first scalar.
    pub fn times(&self, row: &[Digit]) -> Row {
        self.dot(&[row])
    }

    /// As [`Self::times`], over 2^(20 dropped_digits), with an error below 1.
    pub fn high_product(&self, row: &[Digit], dropped_digits: usize) -> Row {
        self.high_dot(&[row], dropped_digits)
    }

    /// The sum of each piece times its scalar.
    pub fn dot(&self, pieces: &[&[Digit]]) -> Row {
        self.high_dot(pieces, 0)
    }

    fn high_dot(&self, pieces: &[&[Digit]], dropped_digits: usize) -> Row {
        assert!(
            pieces.len() <= self.count && longest_row(pieces) <= self.longest_operand,
            "a row that was not prepared for"
        );
        if pieces.iter().all(|piece| piece.is_empty()) {
            return Row::default();
        }
        match &self.form {
            Form::Digits(scalars) => {
                dot_by_digits(self.backend, scalars, pieces).without_low(dropped_digits)
            }
            Form::Transformed { shape, values } => {
                dot_by_transforms(self.backend, *shape, values, pieces, dropped_digits)
            }
        }
    }
}

fn digits_in_lane(row: &Row, lane: usize) -> Vec<f64> {
    row.digits()
        .iter()
        .map(|digit| digit[lane].into())
        .collect()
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

fn dot_by_digits(backend: Backend, scalars: &[Vec<f64>], pieces: &[&[Digit]]) -> Row {
    let pairs = pieces.iter().zip(scalars);
    let products = pairs.map(|(piece, scalar)| schoolbook::times_scalar(backend, piece, scalar));
    let sum = products.reduce(|sum, product| sum.add(backend, product.digits()));
    sum.unwrap_or_default()
}

fn dot_by_transforms(
    backend: Backend,
    shape: Shape,
    values: &[PerScalar; 3],
    pieces: &[&[Digit]],
    dropped_digits: usize,
) -> Row {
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
    let row = ntt::reconstruct(backend, basis, shape, residues, skipped..shape.points);
    row.without_low(dropped_digits - DIGITS_PER_COEFFICIENT * skipped)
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
