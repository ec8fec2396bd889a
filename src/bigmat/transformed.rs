//! The product of two matrices by transforms: each entry is transformed once for each prime.

use super::matrix::{Rows, each_of, longest_row};
use super::ntt::{Place, Shape, Transform};
use super::packing::{self, coefficients_in};
use super::row::{Digit, Row};
use super::scratch::Scratch;
use super::transform_primes::Basis;
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use std::array::from_fn;

/// The values of one row modulo one prime: one image over Z, and two over Z[√D].
type Images = Vec<Scratch>;

kernel! {
    /// Multiplies the eight rows of `left` by those of `right`, point by point.
    pub fn pointwise<V>(backend, p: f64, left: &mut [&mut [Octet]], right: &[&mut [Octet]]) {
        // Left is below 2p and right is reduced, so eight terms stay below 8p² < 2^101.
        let m = Modulo::<V>::splat(p);
        for point in 0..left[0].len() {
            let mut matrix = [V::splat(0.0); 8];
            for k in 0..8 {
                matrix[k] = m.reduce(V::load(&right[k][point]));
                V::prefetch_at(right[k], point + 8);
            }
            for row in &mut left[..8] {
                V::prefetch_at(row, point + 8);
                row[point] = m.dot(&row[point].0, &matrix).store();
            }
        }
    }
}

/// For each row, where the images of the next one are.
fn following<'a>(rows: impl Iterator<Item = &'a Images>) -> Vec<[Place; 2]> {
    let first = |images: &Images| [0, images.len() - 1].map(|part| Place::of(&images[part]));
    rows.skip(1).map(first).chain([[Place::NONE; 2]]).collect()
}

struct Job<'a> {
    backend: Backend,
    /// The rows of the right factor and then of the left one, by parts.
    rows: [Vec<&'a [Digit]>; 16],
    /// The digits of the product.
    digits: usize,
    shape: Shape,
}

impl Job<'_> {
    /// Whether a row is zero in every part, as the first one of a carry is.
    fn is_zero(&self, row: usize) -> bool {
        self.rows[row].iter().all(|part| part.is_empty())
    }

    /// Multiplies one block of the sixteen rows, and leaves the product in those of the left factor.
    fn multiply(&self, transform: &Transform, number: usize, mut rows: Vec<&mut [Octet]>) {
        let next: [Place; 16] =
            from_fn(|i| rows.get(i + 1).map_or(Place::NONE, |row| Place::of(row)));
        for i in (0..16).filter(|&i| !self.is_zero(i)) {
            transform.forward(number, rows[i], next[i]);
        }
        let (right, left) = rows.split_at_mut(8);
        pointwise(self.backend, transform.p(), left, right);
        for i in (8..16).filter(|&i| !self.is_zero(i)) {
            transform.inverse(number, rows[i], next[i]);
        }
    }

    /// Leaves in the last eight `images` the coefficients of the product modulo one prime.
    fn modulo_one_prime(&self, transform: &Transform, images: &mut [Images]) {
        let shape = self.shape;
        let next = following(images.iter());
        each_of(
            images.iter_mut().enumerate().collect(),
            self.digits,
            |(i, images)| {
                if self.is_zero(i) {
                    images
                        .iter_mut()
                        .flat_map(|image| shape.blocks(image))
                        .for_each(|block| block.fill(Octet::ZERO));
                } else {
                    transform.start(&self.rows[i], i < 8, images, &next[i]);
                }
            },
        );

        let count = shape.points / shape.block;
        let mut blocks: Vec<_> = (0..images[0].len() * count)
            .map(|_| Vec::with_capacity(16))
            .collect();
        for row in images.iter_mut() {
            let own = row.iter_mut().flat_map(|image| shape.blocks(image));
            blocks
                .iter_mut()
                .zip(own)
                .for_each(|(rows, block)| rows.push(block));
        }
        each_of(
            blocks.into_iter().enumerate().collect(),
            self.digits,
            |(i, rows)| self.multiply(transform, i % count, rows),
        );

        let left = images
            .iter_mut()
            .enumerate()
            .skip(8)
            .filter(|&(i, _)| !self.is_zero(i));
        each_of(left.collect(), self.digits, |(i, images)| {
            transform.finish(images, &next[i])
        });
    }
}

/// a·b, over Z[√D] for the D of `basis` if the matrices have two parts.
pub fn product(backend: Backend, basis: &Basis, a: &Rows, b: &Rows) -> Vec<Row> {
    let length = coefficients_in(longest_row(a)) + coefficients_in(longest_row(b)) - 1;
    let rows = from_fn(|i| [b, a][i / 8][i % 8..].iter().step_by(8).copied().collect());
    let job = Job {
        backend,
        rows,
        digits: longest_row(a) + longest_row(b),
        shape: Shape::new(length),
    };
    // The right factor's images are only room, so they serve every prime.
    let mut images: Vec<Images> = Vec::new();
    let residues = [0, 1, 2].map(|k| {
        images.resize_with(16, || (0..a.len() / 8).map(|_| job.shape.room()).collect());
        job.modulo_one_prime(&Transform::new(backend, basis, k, job.shape), &mut images);
        images.split_off(8)
    });
    each_of((0..a.len()).collect(), job.digits, |i| {
        let length = if job.is_zero(8 + i % 8) { 0 } else { length };
        packing::unpack(
            backend,
            basis,
            job.shape,
            residues.each_ref().map(|rows| &rows[i % 8][i / 8][..]),
            0..length,
        )
    })
}
