//! The product of two matrices by transforms: each entry is transformed once for each prime.

use super::matrix::{Rows, each_of, longest_row};
use super::ntt::{self, Ahead};
use super::packing::{self, coefficients_in};
use super::row::Row;
use super::scratch::Scratch;
use super::transform_primes::Basis;
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use std::array::from_fn;

/// Points that one thread multiplies at a time.
const CHUNK: usize = 2048;

/// The values of one row modulo one prime: one image over Z, and two over Z[√D].
type Images = Vec<Scratch>;

kernel! {
    /// Multiplies `left` by `right`, point by point.
    pub fn pointwise<V>(backend, p: f64, left: [&mut [Octet]; 8], right: [&[Octet]; 8]) {
        // Left is below 2p and right is reduced, so eight terms stay below 8p² < 2^101.
        let (m, mut left) = (Modulo::<V>::splat(p), left);
        for point in 0..left[0].len() {
            let mut matrix = [V::splat(0.0); 8];
            for k in 0..8 {
                matrix[k] = m.reduce(V::load(&right[k][point]));
                Ahead::of(&right[k][point..]).fetch::<V>(8);
            }
            for row in &mut left {
                Ahead::of(&row[point..]).fetch::<V>(8);
                row[point] = m.dot(&row[point].0, &matrix).store();
            }
        }
    }
}

/// For each row, where the images of the next one are.
fn following<'a>(rows: impl Iterator<Item = &'a Images>) -> Vec<[Ahead; 2]> {
    let mut places: Vec<_> = rows.map(|images| [0, images.len() - 1].map(|part| Ahead::of(&images[part]))).collect();
    places.rotate_left(1);
    places
}

/// Whether a row is zero in every part, as the first one is for a curve of degree 7.
fn is_zero(x: &Rows, row: usize) -> bool {
    x[row..].iter().step_by(8).all(|digits| digits.is_empty())
}

struct Job<'a> {
    backend: Backend,
    basis: &'a Basis,
    /// The digits and the coefficients of the product, and the points that it is evaluated at.
    digits: usize,
    length: usize,
    points: usize,
}

impl Job<'_> {
    /// Transforms a row of `x`, times `scale` if given, modulo prime k.
    fn forward(&self, k: usize, x: &Rows, row: usize, scale: Option<u64>, images: &mut Images, ahead: [Ahead; 2]) {
        let (backend, prime) = (self.backend, self.basis.primes[k]);
        let (t, filled) = (prime.twiddles(self.points), coefficients_in(longest_row(x)));
        if is_zero(x, row) {
            return images.iter_mut().for_each(|image| image[..self.points].fill(Octet::ZERO));
        }
        let balanced_scale = scale.map(|scale| prime.balanced(scale));
        if let [plus, minus] = &mut images[..] {
            let root = prime.balanced(prime.mul(self.basis.roots[k], scale.unwrap_or(1)));
            let out = [&mut plus[..filled], &mut minus[..filled]];
            packing::pack_conjugates(backend, t.p, [x[row], x[8 + row]], balanced_scale, root, out);
        } else {
            packing::pack(backend, t.p, x[row], balanced_scale, &mut images[0][..filled]);
        }
        for (image, ahead) in images.iter_mut().zip(ahead) {
            ntt::forward(backend, t, image, filled, self.points, ahead);
        }
    }

    fn inverse(&self, k: usize, images: &mut Images, ahead: [Ahead; 2]) {
        let t = self.basis.primes[k].twiddles(self.points);
        for (image, ahead) in images.iter_mut().zip(ahead) {
            ntt::inverse(self.backend, t, image, self.points, ahead);
        }
        if let [plus, minus] = &mut images[..] {
            packing::separate(self.backend, t.p, self.basis.inverse_roots[k], &mut plus[..self.length], minus);
        }
    }

    /// Leaves in `left` the coefficients of a·b modulo prime k. `right` is only room.
    fn modulo_one_prime(&self, k: usize, a: &Rows, b: &Rows, left: &mut [Images; 8], right: &mut [Images; 8]) {
        let (prime, parts) = (self.basis.primes[k], a.len() / 8);
        // The right factor takes the division that undoes the transform and the conjugates.
        let scale = prime.inverse_of_size(parts * self.points.next_power_of_two());
        let ahead = following(right.iter().chain(&*left));
        let rows = right.iter_mut().chain(&mut *left).zip(ahead).enumerate().collect();
        each_of(rows, self.digits, |(i, (images, ahead))| match i {
            ..8 => self.forward(k, b, i, Some(scale), images, ahead),
            _ => self.forward(k, a, i - 8, None, images, ahead),
        });

        for part in 0..parts {
            let mut rows = left.each_mut().map(|images| images[part][..self.points].chunks_mut(CHUNK));
            let starts = (0..self.points).step_by(CHUNK);
            let chunks = starts.map(|start| (start, rows.each_mut().map(|row| row.next().unwrap_or_default())));
            each_of(chunks.collect(), self.digits, |(start, chunk)| {
                pointwise(self.backend, prime.p as f64, chunk, right.each_ref().map(|images| &images[part][start..]));
            });
        }

        let ahead = following(left.iter());
        let rows = left.iter_mut().zip(ahead).enumerate().filter(|&(row, _)| !is_zero(a, row));
        each_of(rows.collect(), self.digits, |(_, (images, ahead))| self.inverse(k, images, ahead));
    }
}

/// a·b, over Z[√D] for the D of `basis` if the matrices have two parts.
pub fn product(backend: Backend, basis: &Basis, a: &Rows, b: &Rows) -> Vec<Row> {
    let length = coefficients_in(longest_row(a)) + coefficients_in(longest_row(b)) - 1;
    let job = Job { backend, basis, digits: longest_row(a) + longest_row(b), length, points: ntt::points_for(length) };
    let room = || -> [Images; 8] { from_fn(|_| (0..a.len() / 8).map(|_| Scratch::new(job.points)).collect()) };
    let mut right = room();
    let residues = [0, 1, 2].map(|k| {
        let mut left = room();
        job.modulo_one_prime(k, a, b, &mut left, &mut right);
        left
    });
    each_of((0..a.len()).collect(), job.digits, |i| {
        let length = if is_zero(a, i % 8) { 0 } else { length };
        packing::unpack(backend, basis, residues.each_ref().map(|rows| &rows[i % 8][i / 8][..length]))
    })
}
