//! The product of two matrices by transforms: each entry is transformed once for each prime, and
//! the matrices of values are multiplied point by point. See section 4.1 of the paper.
//!
//! Over Z[√D] the primes are chosen to split, so a product takes 6·8² transforms for each prime,
//! where the paper's takes 7·8².

use super::crt::{CrtBasis, reconstruct};
use super::packing::coefficients_in;
use super::prefetch::Address;
use super::shape::Shape;
use super::transform::{Scaling, Transform};
use crate::arith::lanes::{Backend, Lanes, LongSum, Modulo, Octet, kernel};
use crate::bigmat::layout::Layout;
use crate::bigmat::matrix::{Rows, longest_row};
use crate::bigmat::parallel::map_items;
use crate::bigmat::row::{Digit, Row};
use crate::bigmat::scratch::Scratch;

/// How many points ahead a pointwise product fetches. Chosen for speed; any value is correct.
const PREFETCH_DISTANCE: usize = 8;

/// The values of one row modulo one prime: one image over Z, and two over Z[√D].
type Images = Vec<Scratch>;

kernel! {
    /// Multiplies the rows of `left` by those of `right`, point by point.
    pub fn pointwise<V>(
        backend,
        layout: Layout,
        p: f64,
        left: &mut [&mut [Octet]],
        right: &[&mut [Octet]],
    ) {
        // Each layout is compiled on its own.
        match layout {
            Layout::Dense => pointwise_in::<V>(Layout::Dense, p, left, right),
            Layout::Chains => pointwise_in::<V>(Layout::Chains, p, left, right),
        }
    }
}

#[inline(always)]
fn pointwise_in<V: Lanes>(
    layout: Layout,
    p: f64,
    left: &mut [&mut [Octet]],
    right: &[&mut [Octet]],
) {
    // Left is below 2p and right is reduced, so eight terms stay below 8p² < 2^101.
    let m = Modulo::<V>::splat(p);
    let terms = layout.terms();
    for point in 0..left[0].len() {
        let mut matrix = [V::splat(0.0); 8];
        for k in 0..layout.rows() {
            matrix[k] = m.reduce(V::load(&right[k][point]));
            V::prefetch_at(right[k], point + PREFETCH_DISTANCE);
        }
        for row in &mut left[..terms] {
            V::prefetch_at(row, point + PREFETCH_DISTANCE);
            let mut sum = LongSum::new();
            for (k, &entry) in matrix[..terms].iter().enumerate() {
                sum.add(layout.weight(&row[point], k), entry);
            }
            row[point] = m.total(sum).store();
        }
        for k in terms..layout.rows() {
            left[k][point] = m.mul(V::load(&left[k][point]), matrix[k]).store();
        }
    }
}

/// For each row, where the first and last images of the next one are.
fn next_addresses(images: &[Images]) -> Vec<[Address; 2]> {
    let mut addresses = Vec::with_capacity(images.len());
    for row in &images[1..] {
        addresses.push([Address::of(&row[0]), Address::of(&row[row.len() - 1])]);
    }
    addresses.push([Address::NONE; 2]);
    addresses
}

/// For each row, its parts.
fn by_rows<'a>(matrix: &Rows<'a>) -> impl Iterator<Item = Vec<&'a [Digit]>> {
    let rows = Layout::of(matrix.len()).rows();
    (0..rows).map(move |i| matrix[i..].iter().step_by(rows).copied().collect())
}

/// The two factors of a product, and how they are to be transformed.
struct Operands<'a> {
    backend: Backend,
    layout: Layout,
    /// The parts of each row: of the right factor, and then of the left one, which the product overwrites.
    rows: Vec<Vec<&'a [Digit]>>,
    product_digits: usize,
    shape: Shape,
}

impl Operands<'_> {
    fn first_left_row(&self) -> usize {
        self.layout.rows()
    }

    /// Whether a row is zero in every part, as the first row often is in the forest.
    /// Such a row is never transformed.
    fn is_zero(&self, row: usize) -> bool {
        self.rows[row].iter().all(|part| part.is_empty())
    }

    /// Leaves in the images of the left factor the coefficients of the product modulo one prime.
    fn multiply_modulo_prime(&self, transform: &Transform, images: &mut [Images]) {
        let digits = self.product_digits;
        let next = next_addresses(images);

        let rows = images.iter_mut().enumerate().collect();
        map_items(rows, digits, |(i, images)| {
            self.start_row(transform, i, images, &next[i])
        });

        let block_count = self.shape.block_count();
        let blocks = self.group_by_block(images).into_iter().enumerate();
        map_items(blocks.collect(), digits, |(i, rows)| {
            self.multiply_block(transform, i % block_count, rows)
        });

        let left_rows = images.iter_mut().enumerate().skip(self.first_left_row());
        let nonzero_rows = left_rows.filter(|&(i, _)| !self.is_zero(i)).collect();
        map_items(nonzero_rows, digits, |(i, images)| {
            transform.finish(images, &next[i])
        });
    }

    fn start_row(&self, transform: &Transform, i: usize, images: &mut Images, next: &[Address]) {
        if self.is_zero(i) {
            for block in images.iter_mut().flat_map(|image| self.shape.blocks(image)) {
                block.fill(Octet::ZERO);
            }
            return;
        }
        let scaling = if i < self.first_left_row() {
            Scaling::Normalised
        } else {
            Scaling::Plain
        };
        transform.start(&self.rows[i], scaling, images, next);
    }

    /// For each block of the first image, and then of the second, that block of every row.
    fn group_by_block<'b>(&self, images: &'b mut [Images]) -> Vec<Vec<&'b mut [Octet]>> {
        let shape = self.shape;
        let group_count = images[0].len() * shape.block_count();
        let mut groups: Vec<_> = (0..group_count)
            .map(|_| Vec::with_capacity(self.rows.len()))
            .collect();
        for row in images {
            let blocks = row.iter_mut().flat_map(|image| shape.blocks(image));
            for (group, block) in groups.iter_mut().zip(blocks) {
                group.push(block);
            }
        }
        groups
    }

    /// Multiplies one block of every row, and leaves the product in the rows of the left factor.
    fn multiply_block(&self, transform: &Transform, block: usize, mut rows: Vec<&mut [Octet]>) {
        let later_rows = rows[1..].iter().map(|row| Address::of(row));
        let next: Vec<Address> = later_rows.chain([Address::NONE]).collect();
        for i in (0..self.rows.len()).filter(|&i| !self.is_zero(i)) {
            transform.forward_block(block, rows[i], next[i]);
        }
        let (right, left) = rows.split_at_mut(self.first_left_row());
        pointwise(self.backend, self.layout, transform.p(), left, right);
        for i in (self.first_left_row()..self.rows.len()).filter(|&i| !self.is_zero(i)) {
            transform.inverse_block(block, rows[i], next[i]);
        }
    }
}

/// left · right, over Z[√D] for the D of `basis` if the matrices have two parts.
pub fn product(backend: Backend, basis: &CrtBasis, left: &Rows, right: &Rows) -> Vec<Row> {
    let layout = Layout::of(left.len());
    let parts = left.len() / layout.rows();
    let left_digits = longest_row(left);
    let right_digits = longest_row(right);
    let length = coefficients_in(left_digits) + coefficients_in(right_digits) - 1;
    let shape = Shape::new(length);
    let rows = by_rows(right).chain(by_rows(left)).collect();
    let operands = Operands {
        backend,
        layout,
        rows,
        product_digits: left_digits + right_digits,
        shape,
    };

    // The buffers of the right factor serve every prime. Those of the left one keep the residues.
    let mut images: Vec<Images> = Vec::new();
    let residues = [0, 1, 2].map(|prime_index| {
        images.resize_with(operands.rows.len(), || {
            (0..parts).map(|_| shape.buffer()).collect()
        });
        let transform = Transform::new(backend, basis, prime_index, shape);
        operands.multiply_modulo_prime(&transform, &mut images);
        images.split_off(operands.first_left_row())
    });

    map_items((0..left.len()).collect(), operands.product_digits, |i| {
        let part = i / layout.rows();
        let row = i % layout.rows();
        let is_zero = operands.is_zero(operands.first_left_row() + row);
        let coefficients = if is_zero { 0..0 } else { 0..length };
        let residues = residues.each_ref().map(|rows| &rows[row][part][..]);
        reconstruct(backend, basis, shape, residues, coefficients)
    })
}
