//! Elements a + b√D of Z[√D]. The caller keeps D; over Z every b is zero.

use super::field::{Fp, PrimeField};
use super::integers::log2;
use rug::Integer;

/// a + b√D, as `[a, b]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Quadratic(pub [Integer; 2]);

impl Quadratic {
    pub fn rational(a: impl Into<Integer>) -> Self {
        Self([a.into(), Integer::new()])
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(Integer::is_zero)
    }

    pub fn conjugate(&self) -> Self {
        Self([self.0[0].clone(), -self.0[1].clone()])
    }

    pub fn scaled(&self, factor: &Integer) -> Self {
        Self(self.0.each_ref().map(|part| Integer::from(part * factor)))
    }

    /// self += x·factor
    pub fn add_multiple(&mut self, x: &Self, factor: &Integer) {
        self.0[0] += &x.0[0] * factor;
        self.0[1] += &x.0[1] * factor;
    }

    /// self += x·y
    pub fn add_product(&mut self, x: &Self, y: &Self, d: &Integer) {
        self.add_multiple(x, &y.0[0]);
        if !y.0[1].is_zero() {
            self.0[0] += &x.0[1] * &Integer::from(&y.0[1] * d);
            self.0[1] += &x.0[0] * &y.0[1];
        }
    }

    pub fn norm(&self, d: &Integer) -> Integer {
        self.0[0].clone().square() - self.0[1].clone().square() * d
    }

    /// log₂ of the larger of |a + b√D| and |a − b√D|.
    pub fn log2(&self, d: &Integer) -> f64 {
        let log_rational = log2(&self.0[0]);
        let log_irrational = log2(&self.0[1]) + log2(d) / 2.0;
        let log_larger = log_rational.max(log_irrational);
        if self.0.iter().any(Integer::is_zero) {
            return log_larger;
        }
        // The smaller term over the larger. They are at right angles if D < 0, and in line if not.
        let ratio = (-(log_rational - log_irrational).abs()).exp2();
        let relative_size = if *d < 0 {
            libm::hypot(ratio, 1.0)
        } else {
            1.0 + ratio
        };
        log_larger + relative_size.log2()
    }

    /// a and b modulo p.
    #[inline]
    pub fn modulo(&self, field: PrimeField) -> [Fp; 2] {
        [field.of_big(&self.0[0]), field.of_big(&self.0[1])]
    }
}
