//! The product of two matrices. Long entries are transformed once each.

use super::factor::Factor;
use super::matrix::{Matrix, each};
use super::ntt::{self, Scratch};
use super::packing::{self, coefficients_in};
use super::row::{Digit, Row};
use super::transform_primes::Basis;
use super::{schoolbook, threshold};
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use rug::Integer;

/// The rows of a matrix, or some of their digits.
type Rows<'a> = [&'a [Digit]];

/// Rows of the left factor that share one pass over the transformed right factor.
const GROUP: usize = 2;

pub struct Multiplier {
    backend: Backend,
    d: Integer,
    /// Transform primes that split in Z[√D]. With them a product there is two products over Z.
    splitting: Option<Basis>,
    /// Longer products are done in pieces, to bound the memory of the transforms.
    longest: usize,
}

fn longest_row(rows: &Rows) -> usize {
    rows.iter().map(|row| row.len()).max().unwrap_or(0)
}

kernel! {
    fn reduced<V>(backend, p: f64, values: &[Octet]) -> Vec<Octet> {
        let (m, mut out) = (Modulo::<V>::splat(p), Vec::with_capacity(values.len()));
        for x in values {
            out.push(m.reduce(V::load(x)).store());
        }
        out
    }
}

kernel! {
    /// Multiplies each row of `left` by the matrix `right`, point by point.
    fn pointwise<V>(backend, p: f64, left: [&mut [Octet]; GROUP], right: [&[Octet]; 8]) {
        // Left is below 2p and right at most p/2, so eight terms stay below 8p² < 2^101.
        let (m, mut left) = (Modulo::<V>::splat(p), left);
        for point in 0..right[0].len() {
            let mut matrix = [V::splat(0.0); 8];
            for k in 0..8 {
                matrix[k] = V::load(&right[k][point]);
            }
            for row in &mut left {
                row[point] = m.dot(&row[point].0, &matrix).store();
            }
        }
    }
}

impl Multiplier {
    /// Bytes of transform memory for each digit of a product over Z.
    pub const BYTES_PER_DIGIT: usize = 8 * size_of::<Octet>();

    /// A multiplier for Z[√d], or for Z, that keeps products to about `longest` digits at a time.
    pub fn new(backend: Backend, d: Option<&Integer>, longest: usize) -> Self {
        let splitting = d.filter(|d| d.significant_bits() < 20).and_then(Basis::splitting);
        // With eight terms to an entry, the shorter factor of such a product is within the limit.
        let longest = longest.clamp(8, 3 * packing::TERM_LIMIT / 8);
        Self { backend, d: d.cloned().unwrap_or_default(), splitting, longest }
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    pub fn product(&self, a: &Matrix, b: &Matrix) -> Matrix {
        self.in_pieces(&a.slices(), &b.slices())
    }

    fn in_pieces(&self, a: &Rows, b: &Rows) -> Matrix {
        let (left, right) = (longest_row(a), longest_row(b));
        if left + right <= self.longest {
            return Matrix { rows: self.at_once(a, b) };
        }
        let (long, short) = (left.max(right), left.min(right));
        let size = long.div_ceil(long.div_ceil(self.longest.saturating_sub(short).max(self.longest / 2)));
        let size = size.min(long.div_ceil(2));
        let mut sum = Matrix { rows: vec![Row::default(); a.len()] };
        for start in (0..long).step_by(size).rev() {
            let cut = if left > right { a } else { b };
            let piece: Vec<_> = cut.iter().map(|row| &row[start.min(row.len())..row.len().min(start + size)]).collect();
            let part = if left > right { self.in_pieces(&piece, b) } else { self.in_pieces(a, &piece) };
            for (row, part) in sum.rows.iter_mut().zip(part.rows) {
                *row = std::mem::take(row).plus(self.backend, 1, part.digits(), start);
            }
        }
        sum
    }

    fn at_once(&self, a: &Rows, b: &Rows) -> Vec<Row> {
        let shorter = longest_row(a).min(longest_row(b));
        if a.len() == 8 {
            return if shorter < threshold::MATRIX_TRANSFORM {
                schoolbook::product(self.backend, a, b)
            } else {
                self.by_transforms(Basis::for_integers(), a, b)
            };
        }
        // An entry of the rational part counts as 8(1 + |D|) products.
        let terms = (self.d.clone().abs() + 1u32) * (8 * coefficients_in(shorter));
        match &self.splitting {
            Some(basis) if 2 * shorter >= threshold::MATRIX_TRANSFORM && terms <= packing::TERM_LIMIT => {
                self.by_transforms(basis, a, b)
            }
            _ => self.by_karatsuba(a, b),
        }
    }

    /// A product over Z[√D] from three over Z.
    fn by_karatsuba(&self, a: &Rows, b: &Rows) -> Vec<Row> {
        let backend = self.backend;
        let sum_of_parts = |x: &Rows| Matrix {
            rows: (0..8).map(|i| Row::from_digits(x[i].to_vec()).plus(backend, 1, x[8 + i], 0)).collect(),
        };
        let mixed = self.at_once(&sum_of_parts(a).slices(), &sum_of_parts(b).slices());
        let (rational, irrational) = (self.at_once(&a[..8], &b[..8]), self.at_once(&a[8..], &b[8..]));
        let d = Factor::new(backend, &self.d, longest_row(a) + longest_row(b) + 2);
        let parts = rational.iter().zip(&irrational);
        let first = parts.clone().map(|(x, y)| d.times(y.digits()).plus(backend, 1, x.digits(), 0));
        let second = mixed.into_iter().zip(parts);
        let second = second.map(|(z, (x, y))| z.plus(backend, -1, x.digits(), 0).plus(backend, -1, y.digits(), 0));
        first.chain(second).collect()
    }

    fn by_transforms(&self, basis: &Basis, a: &Rows, b: &Rows) -> Vec<Row> {
        let (backend, parts, digits) = (self.backend, a.len() / 8, longest_row(a) + longest_row(b));
        let length = coefficients_in(longest_row(a)) + coefficients_in(longest_row(b)) - 1;
        let points = ntt::points_for(length);
        let p = |k: usize| basis.primes[k].p as f64;

        // The right factor takes the division that undoes the transform and the conjugates.
        let right: Vec<Vec<Vec<Octet>>> = each(24, digits, |job| {
            let (k, row) = (job / 8, job % 8);
            let scale = basis.primes[k].inverse_of_size(parts * points.next_power_of_two());
            let images = self.transformed(basis, k, b, row, Some(scale), points);
            images.iter().map(|image| reduced(backend, p(k), &image[..points])).collect()
        });

        let groups: Vec<Vec<Vec<Row>>> = each(8 / GROUP, digits, |group| {
            let residues = [0, 1, 2].map(|k| {
                let mut rows: [_; GROUP] =
                    std::array::from_fn(|i| self.transformed(basis, k, a, GROUP * group + i, None, points));
                for part in 0..parts {
                    let matrix = std::array::from_fn(|row| &right[8 * k + row][part][..]);
                    pointwise(backend, p(k), rows.each_mut().map(|images| &mut images[part][..]), matrix);
                    for images in &mut rows {
                        ntt::inverse(backend, basis.primes[k].twiddles(points), &mut images[part], points);
                    }
                }
                rows
            });
            let row = |i: usize| {
                let image = |part: usize| residues.each_ref().map(|rows| &rows[i][part][..length]);
                match parts {
                    1 => vec![packing::unpack(backend, basis, image(0))],
                    _ => packing::unpack_conjugates(backend, basis, image(0), image(1)).into(),
                }
            };
            (0..GROUP).map(row).collect()
        });

        let mut rows = vec![Row::default(); a.len()];
        for (i, row_parts) in groups.into_iter().flatten().enumerate() {
            for (part, row) in row_parts.into_iter().enumerate() {
                rows[8 * part + i] = row;
            }
        }
        rows
    }

    /// The values of one row modulo prime k: one image over Z, and two over Z[√D].
    fn transformed(
        &self,
        basis: &Basis,
        k: usize,
        x: &Rows,
        row: usize,
        scale: Option<u64>,
        points: usize,
    ) -> Vec<Scratch> {
        let (backend, prime) = (self.backend, basis.primes[k]);
        let (t, filled) = (prime.twiddles(points), coefficients_in(longest_row(x)));
        let mut images: Vec<_> = (0..x.len() / 8).map(|_| Scratch::new(points)).collect();
        let balanced_scale = scale.map(|scale| prime.balanced(scale));
        if let [plus, minus] = &mut images[..] {
            let root = prime.balanced(prime.mul(basis.roots[k], scale.unwrap_or(1)));
            let out = [&mut plus[..filled], &mut minus[..filled]];
            packing::pack_conjugates(backend, t.p, [x[row], x[8 + row]], balanced_scale, root, out);
        } else {
            packing::pack(backend, t.p, x[row], balanced_scale, &mut images[0][..filled]);
        }
        images.iter_mut().for_each(|image| image.forward(backend, t, filled, points));
        images
    }
}
