//! From a row of digits to its values modulo one prime, and back.
//!
//! A long transform is a table with one block to a line. It starts down the columns, a strip at a
//! time, and ends along the blocks. A product is taken block by block between the two, so it passes
//! through memory three times, whatever its length. A short transform is done whole at the start.

use super::ahead::{Ahead, Place};
use super::shape::Shape;
use super::table::Table;
use super::truncated;
use crate::arith::lanes::{Backend, Octet};
use crate::bigmat::packing::{self, coefficients_in};
use crate::bigmat::row::Digit;
use crate::bigmat::scratch::Scratch;
use crate::bigmat::transform_primes::{Basis, Twiddles};

#[derive(Clone, Copy)]
pub struct Transform<'a> {
    pub backend: Backend,
    basis: &'a Basis,
    k: usize,
    t: &'a Twiddles,
    pub shape: Shape,
}

impl<'a> Transform<'a> {
    /// Modulo prime k of the basis.
    pub fn new(backend: Backend, basis: &'a Basis, k: usize, shape: Shape) -> Self {
        Self {
            backend,
            basis,
            k,
            t: basis.primes[k].twiddles(shape.size << shape.root),
            shape,
        }
    }

    pub fn p(&self) -> f64 {
        self.t.p
    }

    /// Starts to transform a row, which has one part and image over Z, and two over Z[√D].
    /// One factor of a product must be `scaled`, to undo the transform and the conjugates.
    /// The memory that is needed `next` is fetched meanwhile.
    pub fn start(&self, parts: &[&[Digit]], scaled: bool, images: &mut [Scratch], next: &[Place]) {
        let Self {
            backend, t, shape, ..
        } = *self;
        let prime = self.basis.primes[self.k];
        let scale = scaled.then(|| prime.inverse_of_size(parts.len() * shape.size));
        let root = prime.balanced(prime.mul(self.basis.roots[self.k], scale.unwrap_or(1)));
        let scale = scale.map(|scale| prime.balanced(scale));
        let length = coefficients_in(parts.iter().map(|part| part.len()).fold(1, usize::max));
        // Round lengths keep the recursion out of the smallest sizes.
        let filled = length
            .next_multiple_of((shape.size / 64).max(4))
            .div_ceil(shape.line());
        // Packing fetches the digits of the next line, or those a little further on in a list.
        let lead = shape.line().max(32);
        for strip in shape.strips() {
            for (line, run) in strip.runs(0..filled).enumerate() {
                let digits = |i: usize| {
                    parts[i]
                        .get(3 * (line * shape.block + strip.column)..)
                        .unwrap_or(&[])
                };
                if let [plus, minus] = images {
                    let out = [&mut plus[run.clone()], &mut minus[run]];
                    packing::pack_conjugates(
                        backend,
                        t.p,
                        [digits(0), digits(1)],
                        scale,
                        root,
                        out,
                        lead,
                    );
                } else {
                    packing::pack(backend, t.p, digits(0), scale, &mut images[0][run], lead);
                }
            }
            for (image, &next) in images.iter_mut().zip(next) {
                let (wanted, ahead) = (
                    shape.points / shape.line(),
                    &mut self.after(strip, image, next),
                );
                truncated::forward(backend, t, strip, image, filled, wanted, ahead);
            }
        }
    }

    /// The strip after this one, which after the last is the first of the `next` image.
    fn after(&self, strip: Table, image: &[Octet], next: Place) -> Ahead {
        let column = strip.column + strip.width;
        Ahead::new(
            if column < self.shape.line() {
                Place::of(&image[column..])
            } else {
                next
            },
            strip,
        )
    }

    /// Turns block `number` of a started transform into values.
    pub fn forward(&self, number: usize, block: &mut [Octet], next: Place) {
        if !self.shape.is_whole() {
            let list = self.shape.list(number);
            truncated::forward(
                self.backend,
                self.t,
                list,
                block,
                list.lines,
                list.lines,
                &mut Ahead::new(next, list),
            );
        }
    }

    /// Undoes [`Self::forward`].
    pub fn inverse(&self, number: usize, block: &mut [Octet], next: Place) {
        if !self.shape.is_whole() {
            let list = self.shape.list(number);
            truncated::inverse_whole(
                self.backend,
                self.t,
                list,
                block,
                &mut Ahead::new(next, list),
            );
        }
    }

    /// Undoes [`Self::start`], as far as the coefficients of each part.
    pub fn finish(&self, images: &mut [Scratch], next: &[Place]) {
        let Self {
            backend, t, shape, ..
        } = *self;
        let known = shape.points / shape.line();
        for strip in shape.strips() {
            for (image, &next) in images.iter_mut().zip(next) {
                let ahead = &mut self.after(strip, image, next);
                truncated::inverse(backend, t, strip, image, known, ahead);
            }
            if let [plus, minus] = images {
                for run in strip.runs(0..known) {
                    let (plus, minus) = (&mut plus[run.clone()], &mut minus[run]);
                    packing::separate(backend, t.p, self.basis.inverse_roots[self.k], plus, minus);
                }
            }
        }
    }
}
