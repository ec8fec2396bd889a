//! Complex numbers, one to a lane.

use crate::arith::lanes::{Octet, Register};
use std::ops::{Add, Sub};

/// Eight complex numbers in memory: the real parts, and the imaginary parts.
pub type Point = [Octet; 2];

pub fn as_points(octets: &mut [Octet]) -> &mut [Point] {
    octets.as_chunks_mut().0
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Complex<T> {
    pub re: T,
    pub im: T,
}

impl<T: Copy> Complex<T> {
    /// i times the conjugate. Swapping before and after a transform turns it into its inverse.
    #[inline(always)]
    pub fn swapped(self) -> Self {
        Self {
            re: self.im,
            im: self.re,
        }
    }
}

impl<R: Register> Complex<R> {
    #[inline(always)]
    pub fn splat(z: Complex<f64>) -> Self {
        Self {
            re: R::splat(z.re),
            im: R::splat(z.im),
        }
    }

    #[inline(always)]
    pub fn load([re, im]: &Point, part: usize) -> Self {
        Self {
            re: R::load(re, part),
            im: R::load(im, part),
        }
    }

    #[inline(always)]
    pub fn store(self, [re, im]: &mut Point, part: usize) {
        self.re.store(re, part);
        self.im.store(im, part);
    }

    #[inline(always)]
    pub fn times(self, w: Self) -> Self {
        Self {
            re: self.im.neg_mul_add(w.im, self.re * w.re),
            im: self.im.mul_add(w.re, self.re * w.im),
        }
    }

    #[inline(always)]
    pub fn times_i(self) -> Self {
        Self {
            re: R::splat(0.0) - self.im,
            im: self.re,
        }
    }

    /// self + i·other
    #[inline(always)]
    pub fn plus_i_times(self, other: Self) -> Self {
        Self {
            re: self.re - other.im,
            im: self.im + other.re,
        }
    }

    /// self − i·other
    #[inline(always)]
    pub fn minus_i_times(self, other: Self) -> Self {
        Self {
            re: self.re + other.im,
            im: self.im - other.re,
        }
    }

    /// self · c, for a real c.
    #[inline(always)]
    pub fn scaled(self, c: R) -> Self {
        Self {
            re: self.re * c,
            im: self.im * c,
        }
    }

    /// self + c·other, for a real c, rounded once.
    #[inline(always)]
    pub fn plus_multiple(self, c: R, other: Self) -> Self {
        Self {
            re: other.re.mul_add(c, self.re),
            im: other.im.mul_add(c, self.im),
        }
    }

    /// self − c·other, likewise.
    #[inline(always)]
    pub fn minus_multiple(self, c: R, other: Self) -> Self {
        Self {
            re: other.re.neg_mul_add(c, self.re),
            im: other.im.neg_mul_add(c, self.im),
        }
    }
}

impl<T: Add<Output = T>> Add for Complex<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl<T: Sub<Output = T>> Sub for Complex<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}
