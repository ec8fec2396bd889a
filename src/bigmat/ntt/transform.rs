//! From a row of digits to its values modulo one prime, and back.
//!
//! A product calls [`Transform::start`], which runs down the columns; then, block by block,
//! [`Transform::forward_block`], a pointwise product and [`Transform::inverse_block`]; and then
//! [`Transform::finish`]. So it passes through memory three times, whatever its length. For a
//! single block, `start` and `finish` do the whole transform.
//!
//! A row over Z has one part and one *image* modulo p. A row a + b√D has two parts and two images,
//! one for each square root of D modulo p.
//!
//! Each step is told the address of the memory that is needed `next`, and fetches it meanwhile.

use super::crt::CrtBasis;
use super::forward::forward;
use super::grid::Grid;
use super::inverse::{inverse, inverse_full};
use super::packing::{self, DIGITS_PER_COEFFICIENT, Packing, coefficients_in};
use super::prefetch::{Address, Prefetcher};
use super::primes::Twiddles;
use super::shape::{SMALLEST_SIZE, Shape};
use crate::arith::lanes::{Backend, Octet};
use crate::bigmat::row::Digit;
use crate::bigmat::scratch::Scratch;

/// Input is padded with zeros to a multiple of the size over this, a power of two. Round lengths
/// keep truncation out of the smallest levels of the recursion. Chosen for speed.
const INPUT_GRANULES: usize = 64;

/// Packing fetches at least this many coefficients ahead. Chosen for speed; any value is correct.
const LEAST_PREFETCH_DISTANCE: usize = 32;

/// The inverse transform multiplies by its size, and separating two images multiplies by 2.
/// So one factor of each product must be divided by that beforehand.
#[derive(Clone, Copy)]
pub enum Scaling {
    Plain,
    Normalised,
}

#[derive(Clone, Copy)]
pub struct Transform<'a> {
    pub backend: Backend,
    basis: &'a CrtBasis,
    prime_index: usize,
    twiddles: &'a Twiddles,
    pub shape: Shape,
}

impl<'a> Transform<'a> {
    /// A transform modulo one prime of the basis.
    pub fn new(backend: Backend, basis: &'a CrtBasis, prime_index: usize, shape: Shape) -> Self {
        let twiddles = basis.primes[prime_index].twiddles(shape.root_order());
        Self {
            backend,
            basis,
            prime_index,
            twiddles,
            shape,
        }
    }

    pub fn p(&self) -> f64 {
        self.twiddles.p
    }

    /// Packs the parts of a row into its images, and transforms their columns.
    pub fn start(
        &self,
        parts: &[&[Digit]],
        scaling: Scaling,
        images: &mut [Scratch],
        next: &[Address],
    ) {
        let Self {
            backend,
            twiddles,
            shape,
            ..
        } = *self;
        let packing = self.packing(parts.len(), scaling);
        let digits = parts.iter().map(|part| part.len()).fold(1, usize::max);
        let granule = (shape.size / INPUT_GRANULES).max(SMALLEST_SIZE);
        let padded_length = coefficients_in(digits).next_multiple_of(granule);
        let filled = padded_length.div_ceil(shape.columns());
        let wanted = shape.points / shape.columns();
        for strip in shape.strips() {
            for (line, run) in strip.runs(0..filled).enumerate() {
                let first_coefficient = line * shape.block_length + strip.first_column;
                let a = digits_from(parts[0], first_coefficient);
                if let [plus, minus] = images {
                    let b = digits_from(parts[1], first_coefficient);
                    let plus = &mut plus[run.clone()];
                    let minus = &mut minus[run];
                    packing::pack_conjugates(backend, packing, a, b, plus, minus);
                } else {
                    packing::pack(backend, packing, a, &mut images[0][run]);
                }
            }
            for (image, &next) in images.iter_mut().zip(next) {
                let prefetcher = &mut self.prefetch_after(strip, image, next);
                forward(backend, twiddles, strip, image, filled, wanted, prefetcher);
            }
        }
    }

    /// Turns one block of a started transform into values.
    pub fn forward_block(&self, index: usize, block: &mut [Octet], next: Address) {
        if self.shape.is_single_block() {
            return;
        }
        let grid = self.shape.block_grid(index);
        let lines = grid.lines;
        let prefetcher = &mut Prefetcher::new(next, grid);
        forward(
            self.backend,
            self.twiddles,
            grid,
            block,
            lines,
            lines,
            prefetcher,
        );
    }

    /// Undoes [`Self::forward_block`].
    pub fn inverse_block(&self, index: usize, block: &mut [Octet], next: Address) {
        if self.shape.is_single_block() {
            return;
        }
        let grid = self.shape.block_grid(index);
        let prefetcher = &mut Prefetcher::new(next, grid);
        inverse_full(self.backend, self.twiddles, grid, block, prefetcher);
    }

    /// Undoes [`Self::start`], as far as the coefficients of each part modulo p.
    pub fn finish(&self, images: &mut [Scratch], next: &[Address]) {
        let Self {
            backend,
            twiddles,
            shape,
            ..
        } = *self;
        let known = shape.points / shape.columns();
        let inverse_sqrt_d = self.basis.inverse_sqrt_d[self.prime_index];
        for strip in shape.strips() {
            for (image, &next) in images.iter_mut().zip(next) {
                let prefetcher = &mut self.prefetch_after(strip, image, next);
                inverse(backend, twiddles, strip, image, known, prefetcher);
            }
            if let [plus, minus] = images {
                for run in strip.runs(0..known) {
                    let plus = &mut plus[run.clone()];
                    let minus = &mut minus[run];
                    packing::separate_conjugates(backend, self.p(), inverse_sqrt_d, plus, minus);
                }
            }
        }
    }

    /// How to pack a row with this many parts.
    fn packing(&self, parts: usize, scaling: Scaling) -> Packing {
        let prime = self.basis.primes[self.prime_index];
        let scale = match scaling {
            Scaling::Plain => None,
            Scaling::Normalised => Some(prime.inverse_of_size(parts * self.shape.size)),
        };
        let sqrt_d = self.basis.sqrt_d[self.prime_index];
        Packing {
            p: self.p(),
            scale: scale.map(|scale| prime.balanced(scale)),
            scaled_sqrt_d: prime.balanced(prime.mul(sqrt_d, scale.unwrap_or(1))),
            // The digits of the next line, or those a little further on in a single block.
            prefetch_distance: self.shape.columns().max(LEAST_PREFETCH_DISTANCE),
        }
    }

    /// Fetches the strip after this one, which after the last is the first of the `next` image.
    fn prefetch_after(&self, strip: Grid, image: &[Octet], next: Address) -> Prefetcher {
        let column = strip.first_column + strip.width;
        let start = if column < self.shape.columns() {
            Address::of(&image[column..])
        } else {
            next
        };
        Prefetcher::new(start, strip)
    }
}

/// The digits from those of one coefficient on. There are none if it lies beyond the end.
fn digits_from(digits: &[Digit], coefficient: usize) -> &[Digit] {
    digits
        .get(DIGITS_PER_COEFFICIENT * coefficient..)
        .unwrap_or(&[])
}
