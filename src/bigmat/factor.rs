//! One integer, prepared to multiply many rows.

use super::ntt::{self, Ahead};
use super::packing::{self, coefficients_in};
use super::row::{DIGIT_BITS, Digit, Row, digits_of};
use super::scratch::Scratch;
use super::transform_primes::Basis;
use super::{schoolbook, threshold};
use crate::arith::lanes::{Backend, Modulo, Octet, kernel};
use rug::Integer;

pub struct Factor {
    backend: Backend,
    form: Form,
}

enum Form {
    Digits(Vec<f64>),
    /// The values modulo each prime, reduced, and divided by the size of the transform.
    Values([Vec<f64>; 3]),
}

kernel! {
    fn first_lane<V>(backend, p: f64, values: &[Octet]) -> Vec<f64> {
        let (m, mut lane) = (Modulo::<V>::splat(p), Vec::with_capacity(values.len()));
        for x in values {
            lane.push(m.reduce(V::load(x)).store().0[0]);
        }
        lane
    }
}

kernel! {
    fn scale_values<V>(backend, p: f64, values: &mut [Octet], factors: &[f64]) {
        let m = Modulo::<V>::splat(p);
        for (x, &factor) in values.iter_mut().zip(factors) {
            *x = m.mul(V::load(x), V::splat(factor)).store();
        }
    }
}

impl Factor {
    /// Prepares `n` for rows of at most `row_digits` digits.
    pub fn new(backend: Backend, n: &Integer, row_digits: usize) -> Self {
        Self::with_points(backend, n, row_digits, usize::MAX)
    }

    /// As [`Self::new`], for products that matter only modulo 2^(20 period) − 1, and that `period`.
    /// It is at least `least`, and longer than both operands. A transform then wraps around.
    pub fn wrapping(backend: Backend, n: &Integer, row_digits: usize, least: usize) -> (Self, usize) {
        let own = n.significant_digits::<u32>() * 32 / DIGIT_BITS + 1;
        let points = coefficients_in(least.max(own).max(row_digits)).next_power_of_two();
        (Self::with_points(backend, n, row_digits, points), 3 * points)
    }

    fn with_points(backend: Backend, n: &Integer, row_digits: usize, most: usize) -> Self {
        let digits = digits_of(n);
        if digits.len().min(row_digits) < threshold::FACTOR_TRANSFORM {
            return Self { backend, form: Form::Digits(digits.into_iter().map(f64::from).collect()) };
        }
        let (filled, other) = (coefficients_in(digits.len()), coefficients_in(row_digits));
        assert!(filled.min(other) <= packing::TERM_LIMIT, "operands beyond the limit of the transform");
        let points = ntt::points_for(filled + other - 1).min(most);
        let digits: Vec<Digit> = digits.into_iter().map(|digit| [digit; 8]).collect();
        let mut scratch = Scratch::new(points);
        let values = Basis::for_integers().primes.map(|prime| {
            let (t, scale) = (prime.twiddles(points), prime.balanced(prime.inverse_of_size(scratch.len())));
            packing::pack(backend, t.p, &digits, Some(scale), &mut scratch[..filled]);
            let itself = Ahead::of(&scratch);
            ntt::forward(backend, t, &mut scratch, filled, points, itself);
            first_lane(backend, t.p, &scratch[..points])
        });
        Self { backend, form: Form::Values(values) }
    }

    pub fn times(&self, row: &[Digit]) -> Row {
        self.high_part(row, 0)
    }

    /// The product over 2^(20 shift), with an error below 1.
    pub fn high_part(&self, row: &[Digit], shift: usize) -> Row {
        let backend = self.backend;
        let values = match &self.form {
            _ if row.is_empty() => return Row::default(),
            Form::Digits(digits) => return schoolbook::times_scalar(backend, row, digits).without_low(shift),
            Form::Values(values) => values,
        };
        let (basis, filled, points) = (Basis::for_integers(), coefficients_in(row.len()), values[0].len());
        let mut residues = [0, 1, 2].map(|_| Scratch::new(points));
        let places = residues.each_ref().map(|scratch| Ahead::of(scratch));
        for (k, scratch) in residues.iter_mut().enumerate() {
            let t = basis.primes[k].twiddles(points);
            packing::pack(backend, t.p, row, None, &mut scratch[..filled]);
            ntt::forward(backend, t, scratch, filled, points, places[k]);
            scale_values(backend, t.p, scratch, &values[k]);
            ntt::inverse(backend, t, scratch, points, places[(k + 1) % 3]);
        }
        // A coefficient has at most 146 bits, so those three places below do not reach.
        let skipped = (shift / 3).saturating_sub(3).min(points);
        packing::unpack(backend, basis, residues.each_ref().map(|scratch| &scratch[skipped..points]))
            .without_low(shift - 3 * skipped)
    }
}
