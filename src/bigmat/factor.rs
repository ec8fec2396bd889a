//! One integer, prepared to multiply many rows.

use super::ntt::{self, Scratch};
use super::packing::{self, coefficients_in};
use super::row::{Digit, Row, digits_of};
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
        let digits = digits_of(n);
        if digits.len().min(row_digits) < threshold::FACTOR_TRANSFORM {
            return Self { backend, form: Form::Digits(digits.into_iter().map(f64::from).collect()) };
        }
        let (filled, other) = (coefficients_in(digits.len()), coefficients_in(row_digits));
        assert!(filled.min(other) <= packing::TERM_LIMIT, "operands beyond the limit of the transform");
        let points = ntt::points_for(filled + other - 1);
        let digits: Vec<Digit> = digits.into_iter().map(|digit| [digit; 8]).collect();
        let mut scratch = Scratch::new(points);
        let values = Basis::for_integers().primes.map(|prime| {
            let (t, scale) = (prime.twiddles(points), prime.balanced(prime.inverse_of_size(scratch.len())));
            packing::pack(backend, t.p, &digits, Some(scale), &mut scratch[..filled]);
            scratch.forward(backend, t, filled, points);
            first_lane(backend, t.p, &scratch[..points])
        });
        Self { backend, form: Form::Values(values) }
    }

    pub fn times(&self, row: &[Digit]) -> Row {
        let backend = self.backend;
        let values = match &self.form {
            Form::Digits(digits) => return schoolbook::times_scalar(backend, row, digits),
            Form::Values(values) => values,
        };
        let (basis, filled, points) = (Basis::for_integers(), coefficients_in(row.len()), values[0].len());
        let residues = [0, 1, 2].map(|k| {
            let (t, mut scratch) = (basis.primes[k].twiddles(points), Scratch::new(points));
            packing::pack(backend, t.p, row, None, &mut scratch[..filled]);
            scratch.forward(backend, t, filled, points);
            scale_values(backend, t.p, &mut scratch, &values[k]);
            ntt::inverse(backend, t, &mut scratch, points);
            scratch
        });
        packing::unpack(backend, basis, residues.each_ref().map(|scratch| &scratch[..points]))
    }
}
