//! The product of two matrices: the choice of method, and cutting long products into pieces.

use super::layout::Layout;
use super::matrix::{Matrix, Rows, longest_row};
use super::ntt::{
    self, CrtBasis, DIGITS_PER_COEFFICIENT, SMALLEST_SIZE, TERM_LIMIT, coefficients_in,
};
use super::row::{Digit, Row};
use super::scalars::PreparedScalars;
use super::scratch::{LARGEST_LOCAL_BUFFER, release_shared_buffers};
use super::{fft, schoolbook};
use crate::arith::lanes::{Backend, Octet};
use rug::Integer;

/// Matrices over Z whose entries have fewer digits are multiplied digit by digit. Chosen for
/// speed. It must be at most 2^9, as the schoolbook method can sum 2^12 products of digits.
const TRANSFORM_THRESHOLD: usize = 8;

/// Split primes are sought only if D has fewer bits. Otherwise [`TERM_LIMIT`] would allow them only
/// for entries of under 96 digits.
const SPLITTING_BITS_LIMIT: u32 = 20;

/// A product has a buffer for each row of the right factor, and one for each row of the left one and each
/// of the three primes.
const BUFFERS_PER_ROW: usize = 1 + 3;

/// A complex transform takes four times as many octets as one modulo a prime. Up to that share of the
/// longest product, it fits in the same buffers.
const COMPLEX_TO_MODULAR_BUFFER: usize = 4;

/// Multiplies matrices over Z, or over one ring Z[√D].
pub struct Multiplier {
    backend: Backend,
    d: Integer,
    /// Transform primes that split in Z[√D]. With them a product there is two products over Z.
    splitting: Option<CrtBasis>,
    /// Products with more digits are done in pieces, to bound the memory of the transforms.
    longest: usize,
    /// Complex transforms take more memory for each digit, and so have a bound of their own.
    longest_in_floating_point: usize,
}

impl Multiplier {
    /// Bytes of transform memory for each row and digit of a product.
    pub const BYTES_PER_ROW_DIGIT: usize =
        BUFFERS_PER_ROW * size_of::<Octet>() / DIGITS_PER_COEFFICIENT;
    /// The same for complex transforms, which have a buffer for each row of both factors.
    pub const COMPLEX_BYTES_PER_ROW_DIGIT: usize =
        2 * COMPLEX_TO_MODULAR_BUFFER * size_of::<Octet>() / DIGITS_PER_COEFFICIENT;
    /// Each thread keeps buffers of its own for products of up to so many digits. Longer ones share theirs.
    pub const LONGEST_LOCAL_PRODUCT: usize = LARGEST_LOCAL_BUFFER * DIGITS_PER_COEFFICIENT;
    /// Beyond so many digits the two kinds of transform are equally quick.
    pub const LONGEST_COMPLEX_PRODUCT: usize = 12_288;

    /// A multiplier for Z[√d], or for Z, that keeps products to about `longest` digits at a time.
    pub fn new(backend: Backend, d: Option<&Integer>, longest: usize) -> Self {
        let splitting = match d {
            Some(d) if d.significant_bits() < SPLITTING_BITS_LIMIT => CrtBasis::splitting(d),
            _ => None,
        };
        // With eight terms to an entry, the shorter factor of such a product is within the limit.
        let coefficients = (longest / DIGITS_PER_COEFFICIENT).clamp(SMALLEST_SIZE, TERM_LIMIT / 8);
        // Memory goes by powers of two of coefficients.
        let transform_size = 1 << coefficients.ilog2();
        // Rounding a factor up to whole coefficients may add this many digits.
        let rounding = DIGITS_PER_COEFFICIENT - 1;
        Self {
            backend,
            d: d.cloned().unwrap_or_default(),
            splitting,
            longest: DIGITS_PER_COEFFICIENT * transform_size - rounding,
            longest_in_floating_point: Self::LONGEST_COMPLEX_PRODUCT
                .min(longest / COMPLEX_TO_MODULAR_BUFFER),
        }
    }

    /// The same, where complex transforms of up to so many digits may take further memory.
    pub fn with_room_for_complex(mut self, digits: usize) -> Self {
        self.longest_in_floating_point = self.longest_in_floating_point.max(digits);
        self
    }

    #[cfg(test)]
    pub(super) fn without_complex(mut self) -> Self {
        self.longest_in_floating_point = 0;
        self
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    pub fn product(&self, a: &Matrix, b: &Matrix) -> Matrix {
        self.in_pieces(&a.slices(), &b.slices())
    }

    /// As [`Self::product`], in the memory of `a`: each piece of its digits gives way to its product.
    pub fn product_in_place(&self, mut a: Matrix, b: &Matrix) -> Matrix {
        let digits = a.digits();
        if digits <= b.digits() || digits + b.digits() <= self.longest {
            return self.product(&a, b);
        }
        let piece_digits = self.piece_digits(digits, b.digits());
        // A product reaches only upwards, so the pieces below it are still there.
        for start in (0..digits).step_by(piece_digits).rev() {
            let end = digits.min(start + piece_digits);
            let term = self.in_pieces(&digits_between(&a.slices(), start, end), &b.slices());
            for (row, term) in a.rows.iter_mut().zip(term.rows) {
                let rest = std::mem::take(row).with_zeros(start..end);
                *row = rest.add_shifted(self.backend, term.digits(), start);
            }
        }
        a
    }

    /// The length of the equal pieces that the longer factor is cut into.
    fn piece_digits(&self, longer: usize, shorter: usize) -> usize {
        // A piece fits beside the shorter factor, unless that will have to be cut as well.
        let longest_piece = self.longest.saturating_sub(shorter).max(self.longest / 2);
        let piece_count = longer.div_ceil(longest_piece).max(2);
        longer.div_ceil(piece_count)
    }

    /// a·b. If that is too long, the longer factor is cut into pieces of its digits.
    fn in_pieces(&self, a: &Rows, b: &Rows) -> Matrix {
        let a_digits = longest_row(a);
        let b_digits = longest_row(b);
        if a_digits + b_digits <= self.longest {
            return Matrix {
                rows: self.at_once(a, b),
            };
        }
        let longer = a_digits.max(b_digits);
        let piece_digits = self.piece_digits(longer, a_digits.min(b_digits));

        let mut sum = Matrix {
            rows: vec![Row::default(); a.len()],
        };
        // The highest piece comes first, so that the sum has its full length at once.
        for start in (0..longer).step_by(piece_digits).rev() {
            let end = start + piece_digits;
            let term = if a_digits > b_digits {
                self.in_pieces(&digits_between(a, start, end), b)
            } else {
                self.in_pieces(a, &digits_between(b, start, end))
            };
            for (row, term) in sum.rows.iter_mut().zip(term.rows) {
                *row = std::mem::take(row).add_shifted(self.backend, term.digits(), start);
            }
        }
        sum
    }

    fn at_once(&self, a: &Rows, b: &Rows) -> Vec<Row> {
        let is_over_z = a.len() == Layout::of(a.len()).rows();
        if is_over_z {
            self.over_integers(a, b)
        } else {
            self.over_quadratic_ring(a, b)
        }
    }

    /// None unless complex transforms are exact here, and fit in the memory.
    fn in_floating_point(&self, a: &Rows, b: &Rows, d: i32) -> Option<Vec<Row>> {
        let size = fft::size_for_matrices(a, b, d)?;
        let fits = size.period() <= self.longest_in_floating_point;
        fits.then(|| fft::product(self.backend, size, a, b, d))
    }

    fn over_integers(&self, a: &Rows, b: &Rows) -> Vec<Row> {
        let shorter = longest_row(a).min(longest_row(b));
        if shorter < TRANSFORM_THRESHOLD && Layout::of(a.len()) == Layout::Dense {
            return schoolbook::product(self.backend, a, b);
        }
        self.in_floating_point(a, b, 0)
            .unwrap_or_else(|| ntt::product(self.backend, CrtBasis::for_integers(), a, b))
    }

    fn over_quadratic_ring(&self, a: &Rows, b: &Rows) -> Vec<Row> {
        let shorter = longest_row(a).min(longest_row(b));
        // Here transforms do two products where Karatsuba's method does three, so they pay sooner.
        let is_long = 2 * shorter >= TRANSFORM_THRESHOLD;
        if is_long
            && let Some(rows) = self
                .d
                .to_i32()
                .and_then(|d| self.in_floating_point(a, b, d))
        {
            return rows;
        }
        // An entry of the rational part counts as 8(1 + |D|) products.
        let terms = (self.d.clone().abs() + 1u32) * (8 * coefficients_in(shorter));
        match &self.splitting {
            Some(basis) if is_long && terms <= TERM_LIMIT => {
                ntt::product(self.backend, basis, a, b)
            }
            _ => self.by_karatsuba(a, b),
        }
    }

    /// A product over Z[√D] from three over Z:
    /// (a₀ + a₁√D)(b₀ + b₁√D) = a₀b₀ + Da₁b₁ + ((a₀ + a₁)(b₀ + b₁) − a₀b₀ − a₁b₁)√D.
    fn by_karatsuba(&self, a: &Rows, b: &Rows) -> Vec<Row> {
        let backend = self.backend;
        let (a0, a1) = a.split_at(a.len() / 2);
        let (b0, b1) = b.split_at(b.len() / 2);
        let mixed = self.over_integers(&self.sum(a0, a1).slices(), &self.sum(b0, b1).slices());
        let a0_b0 = self.over_integers(a0, b0);
        let a1_b1 = self.over_integers(a1, b1);
        // Two digits are to spare for the sum of eight terms and its carry.
        let product_digits = longest_row(a) + longest_row(b) + 2;
        let d = PreparedScalars::new(backend, &self.d, product_digits);

        let mut rows = Vec::with_capacity(a.len());
        for i in 0..a0.len() {
            rows.push(d.times(a1_b1[i].digits()).add(backend, a0_b0[i].digits()));
        }
        for (i, row) in mixed.into_iter().enumerate() {
            let row = row.subtract(backend, a0_b0[i].digits());
            rows.push(row.subtract(backend, a1_b1[i].digits()));
        }
        rows
    }

    fn sum(&self, a: &Rows, b: &Rows) -> Matrix {
        let pairs = a.iter().zip(b);
        let rows = pairs.map(|(x, y)| Row::from_digits(x.to_vec()).add(self.backend, y));
        Matrix {
            rows: rows.collect(),
        }
    }
}

/// The digits `start..end` of each row, as far as it has them.
fn digits_between<'a>(rows: &Rows<'a>, start: usize, end: usize) -> Vec<&'a [Digit]> {
    rows.iter()
        .map(|row| &row[start.min(row.len())..end.min(row.len())])
        .collect()
}

impl Drop for Multiplier {
    fn drop(&mut self) {
        release_shared_buffers();
    }
}
