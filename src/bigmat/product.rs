//! The product of two matrices: the choice of method, and cutting long products into pieces.

use super::factor::Factor;
use super::matrix::{Matrix, Rows, longest_row};
use super::packing::{self, coefficients_in};
use super::row::Row;
use super::transform_primes::Basis;
use super::{schoolbook, scratch, threshold, transformed};
use crate::arith::lanes::{Backend, Octet};
use rug::Integer;

pub struct Multiplier {
    backend: Backend,
    d: Integer,
    /// Transform primes that split in Z[√D]. With them a product there is two products over Z.
    splitting: Option<Basis>,
    /// Longer products are done in pieces, to bound the memory of the transforms.
    longest: usize,
}

impl Multiplier {
    /// Bytes of transform memory for each digit of a product over Z.
    pub const BYTES_PER_DIGIT: usize = 32 * size_of::<Octet>() / 3;

    /// A multiplier for Z[√d], or for Z, that keeps products to about `longest` digits at a time.
    pub fn new(backend: Backend, d: Option<&Integer>, longest: usize) -> Self {
        let splitting = d
            .filter(|d| d.significant_bits() < 20)
            .and_then(Basis::splitting);
        // Memory goes by powers of two of coefficients.
        // With eight terms to an entry, the shorter factor of such a product is within the limit.
        let longest = 3 << (longest / 3).clamp(4, packing::TERM_LIMIT / 8).ilog2();
        Self {
            backend,
            d: d.cloned().unwrap_or_default(),
            splitting,
            longest: longest - 2,
        }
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
            return Matrix {
                rows: self.at_once(a, b),
            };
        }
        let (long, short) = (left.max(right), left.min(right));
        let size =
            long.div_ceil(long.div_ceil(self.longest.saturating_sub(short).max(self.longest / 2)));
        let size = size.min(long.div_ceil(2));
        let mut sum = Matrix {
            rows: vec![Row::default(); a.len()],
        };
        for start in (0..long).step_by(size).rev() {
            let cut = if left > right { a } else { b };
            let piece: Vec<_> = cut
                .iter()
                .map(|row| &row[start.min(row.len())..row.len().min(start + size)])
                .collect();
            let part = if left > right {
                self.in_pieces(&piece, b)
            } else {
                self.in_pieces(a, &piece)
            };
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
                transformed::product(self.backend, Basis::for_integers(), a, b)
            };
        }
        // An entry of the rational part counts as 8(1 + |D|) products.
        let terms = (self.d.clone().abs() + 1u32) * (8 * coefficients_in(shorter));
        match &self.splitting {
            Some(basis)
                if 2 * shorter >= threshold::MATRIX_TRANSFORM && terms <= packing::TERM_LIMIT =>
            {
                transformed::product(self.backend, basis, a, b)
            }
            _ => self.by_karatsuba(a, b),
        }
    }

    /// A product over Z[√D] from three over Z.
    fn by_karatsuba(&self, a: &Rows, b: &Rows) -> Vec<Row> {
        let backend = self.backend;
        let sum_of_parts = |x: &Rows| Matrix {
            rows: (0..8)
                .map(|i| Row::from_digits(x[i].to_vec()).plus(backend, 1, x[8 + i], 0))
                .collect(),
        };
        let mixed = self.at_once(&sum_of_parts(a).slices(), &sum_of_parts(b).slices());
        let (rational, irrational) = (
            self.at_once(&a[..8], &b[..8]),
            self.at_once(&a[8..], &b[8..]),
        );
        let d = Factor::new(backend, &self.d, longest_row(a) + longest_row(b) + 2);
        let parts = rational.iter().zip(&irrational);
        let first = parts
            .clone()
            .map(|(x, y)| d.times(y.digits()).plus(backend, 1, x.digits(), 0));
        let second = mixed.into_iter().zip(parts);
        let second = second.map(|(z, (x, y))| {
            z.plus(backend, -1, x.digits(), 0)
                .plus(backend, -1, y.digits(), 0)
        });
        first.chain(second).collect()
    }
}

impl Drop for Multiplier {
    fn drop(&mut self) {
        scratch::release();
    }
}
