//! One integer or a few, prepared to multiply many rows.

use super::matrix::longest_row;
use super::ntt::{Place, Shape, Transform};
use super::packing::{self, coefficients_in};
use super::row::{Digit, Row};
use super::scratch::Scratch;
use super::transform_primes::Basis;
use super::{schoolbook, threshold};
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use rug::Integer;

pub struct Factor {
    backend: Backend,
    /// The most pieces in a sum, and the most digits in each.
    limits: (usize, usize),
    form: Form,
}

/// Both hold one term for each piece of a row.
enum Form {
    Digits(Vec<Vec<f64>>),
    /// The values modulo each prime, reduced, and divided by the size of the transform.
    Values(Shape, [Vec<Vec<f64>>; 3]),
}

kernel! {
    /// Deals the lanes out to as many terms as there are.
    fn push_lanes<V>(backend, p: f64, values: &[Octet], terms: &mut [Vec<f64>]) {
        let m = Modulo::<V>::splat(p);
        for x in values {
            for (term, value) in terms.iter_mut().zip(m.reduce(V::load(x)).store().0) {
                term.push(value);
            }
        }
    }
}

kernel! {
    /// values ← values · factors + sum, of size at most 5/8 + 1/2 in units of p.
    fn scale_values<V>(backend, p: f64, values: &mut [Octet], factors: &[f64], sum: Option<&[Octet]>) {
        let m = Modulo::<V>::splat(p);
        for (i, (x, &factor)) in values.iter_mut().zip(factors).enumerate() {
            let product = m.mul(V::load(x), V::splat(factor));
            *x = if let Some(sum) = sum { product + m.reduce(V::load(&sum[i])) } else { product }.store();
        }
    }
}

/// The values of the first `count` lanes of a row.
fn values_of(backend: Backend, shape: Shape, terms: &Row, count: usize) -> [Vec<Vec<f64>>; 3] {
    let mut room = [shape.room()];
    [0, 1, 2].map(|k| {
        let transform = Transform::new(backend, Basis::for_integers(), k, shape);
        let mut values: Vec<_> = (0..count)
            .map(|_| Vec::with_capacity(shape.points))
            .collect();
        transform.start(&[terms.digits()], true, &mut room, &[Place::NONE]);
        for (number, block) in shape.blocks(&mut room[0]).enumerate() {
            transform.forward(number, block, Place::NONE);
            push_lanes(backend, transform.p(), block, &mut values);
        }
        values
    })
}

/// The coefficients of Σ piece · term modulo one prime, in the first room. There is one inverse transform.
fn modulo_one_prime(
    transform: Transform,
    terms: &[Vec<f64>],
    pieces: &[&[Digit]],
    rooms: &mut [Scratch],
    next: Place,
) {
    let Transform { backend, shape, .. } = transform;
    for (i, (piece, term)) in pieces.iter().zip(terms).enumerate() {
        // The newest piece takes up the sum of the others.
        rooms.rotate_left(1);
        let (newest, earlier) = rooms.split_at_mut(1);
        transform.start(&[piece], false, newest, &[Place::NONE]);
        let mut sums = earlier
            .iter()
            .take(i)
            .flat_map(|sum| shape.runs(sum, 0..shape.points));
        let mut blocks = shape
            .blocks(&mut newest[0])
            .zip(term.chunks(shape.block))
            .enumerate()
            .peekable();
        while let Some((number, (block, values))) = blocks.next() {
            transform.forward(
                number,
                block,
                blocks
                    .peek()
                    .map_or(Place::NONE, |(_, (next, _))| Place::of(next)),
            );
            scale_values(backend, transform.p(), block, values, sums.next());
            if i + 1 == pieces.len() {
                transform.inverse(number, block, Place::NONE);
            }
        }
    }
    transform.finish(&mut rooms[..1], &[next]);
}

impl Factor {
    /// Prepares `n` for rows of at most `row_digits` digits.
    pub fn new(backend: Backend, n: &Integer, row_digits: usize) -> Self {
        Self::for_pieces(backend, std::slice::from_ref(n), row_digits)
    }

    /// Prepares one integer for each of up to eight pieces of a row, for [`Self::sum`].
    pub fn for_pieces(backend: Backend, terms: &[Integer], piece_digits: usize) -> Self {
        Self::prepare(backend, terms, piece_digits, usize::MAX)
    }

    /// The shortest period of at least this many digits that a transform can wrap around.
    pub fn period(digits: usize) -> usize {
        3 * coefficients_in(digits).next_power_of_two().max(4)
    }

    /// As [`Self::new`], for products that matter only modulo 2^(20 period) + 1.
    /// Neither operand may be longer than the [period](Self::period).
    pub fn with_period(backend: Backend, n: &Integer, row_digits: usize, period: usize) -> Self {
        Self::prepare(backend, std::slice::from_ref(n), row_digits, period)
    }

    fn prepare(backend: Backend, terms: &[Integer], piece_digits: usize, period: usize) -> Self {
        let limits = (terms.len(), piece_digits);
        // With one term to a lane, a single transform serves them all.
        let (count, row) = (terms.len(), Row::from_integers(terms));
        if row.len().min(piece_digits) < threshold::FACTOR_TRANSFORM {
            let lane = |i: usize| row.digits().iter().map(|digit| digit[i].into()).collect();
            return Self {
                backend,
                limits,
                form: Form::Digits((0..count).map(lane).collect()),
            };
        }
        let (own, other) = (coefficients_in(row.len()), coefficients_in(piece_digits));
        assert!(
            count * own.min(other) <= packing::TERM_LIMIT,
            "operands beyond the limit of the transform"
        );
        let length = own + other - 1;
        let shape = if length <= period / 3 {
            Shape::new(length)
        } else {
            Shape::wrapping(period / 3)
        };
        Self {
            backend,
            limits,
            form: Form::Values(shape, values_of(backend, shape, &row, count)),
        }
    }

    pub fn times(&self, row: &[Digit]) -> Row {
        self.sum(&[row], 0)
    }

    /// The sum of each piece times its integer, over 2^(20 shift), with an error below 1.
    pub fn sum(&self, pieces: &[&[Digit]], shift: usize) -> Row {
        let Self {
            backend,
            limits: (count, digits),
            ..
        } = *self;
        assert!(
            pieces.len() <= count && longest_row(pieces) <= digits,
            "a row that was not prepared for"
        );
        let (shape, terms) = match &self.form {
            _ if pieces.iter().all(|piece| piece.is_empty()) => return Row::default(),
            Form::Digits(terms) => {
                let products = pieces
                    .iter()
                    .zip(terms)
                    .map(|(piece, n)| schoolbook::times_scalar(backend, piece, n));
                let sum = products.reduce(|sum, product| sum.plus(backend, 1, product.digits(), 0));
                return sum.unwrap_or_default().without_low(shift);
            }
            Form::Values(shape, terms) => (*shape, terms),
        };
        // One room for each prime, and a spare one where there are sums.
        let spare = usize::from(pieces.len() > 1);
        let mut rooms: Vec<_> = (0..3 + spare).map(|_| shape.room()).collect();
        for (k, terms) in terms.iter().enumerate() {
            let next = Place::of(&rooms[(k + spare + 1) % rooms.len()]);
            let transform = Transform::new(backend, Basis::for_integers(), k, shape);
            modulo_one_prime(transform, terms, pieces, &mut rooms[k..=k + spare], next);
        }
        // A coefficient has at most 146 bits, so those three places below do not reach.
        let skipped = (shift / 3).saturating_sub(3).min(shape.points);
        let residues = [0, 1, 2].map(|k| &rooms[k][..]);
        packing::unpack(
            backend,
            Basis::for_integers(),
            shape,
            residues,
            skipped..shape.points,
        )
        .without_low(shift - 3 * skipped)
    }
}
