//! From digits to the points after the first level of a transform.
//!
//! A factor seldom has more pieces than there are points, so its coefficients are real. Then the
//! first butterflies take them straight from the digits, which saves a pass through memory.

use super::butterflies::butterfly;
use super::complex::{Complex, Point};
use super::pieces::{DIGITS_PER_GROUP, Groups, PIECES_PER_GROUP, pieces_of};
use super::plan::Level;
use crate::arith::lanes::{Octet, Register, kernel};
use crate::bigmat::row::Digit;

const RADIX: usize = 4;

/// Whether [`pack_and_start`] applies.
pub fn can_start(top: &Level, digits: &[Digit]) -> bool {
    let is_real = PIECES_PER_GROUP * digits.len() <= DIGITS_PER_GROUP * top.span;
    is_real && top.radix == RADIX && top.span.is_multiple_of(RADIX * PIECES_PER_GROUP)
}

kernel! {
    pub fn pack_and_start<V>(backend, top: &Level, digits: &[Digit], points: &mut [Point]) {
        let groups = Groups::of(digits);
        let twiddles: &[Complex<f64>; RADIX - 1] = top.twiddles.first_chunk().expect("those of the root");
        let roots = top.roots.first_chunk().expect("one for each input");
        let (fours, _) = points.as_chunks_mut::<PIECES_PER_GROUP>();
        let stride = fours.len() / RADIX;
        for i in 0..stride {
            let mut pieces = [[[0; 8]; PIECES_PER_GROUP]; RADIX];
            for (k, pieces) in pieces.iter_mut().enumerate() {
                *pieces = pieces_of::<V::Integers>(groups.at(k * stride + i));
            }
            for j in 0..PIECES_PER_GROUP {
                let mut reals = [Octet::ZERO; RADIX];
                for k in 0..RADIX {
                    reals[k] = V::from_integers(&pieces[k][j]).store();
                }
                for part in 0..V::Register::PER_OCTET {
                    let re = V::Register::load(&reals[0], part);
                    let mut x = [Complex { re, im: V::Register::splat(0.0) }; RADIX];
                    for k in 1..RADIX {
                        x[k] = Complex::splat(twiddles[k - 1]).scaled(V::Register::load(&reals[k], part));
                    }
                    butterfly(&mut x, roots);
                    for k in 0..RADIX {
                        x[k].store(&mut fours[k * stride + i][j], part);
                    }
                }
            }
        }
    }
}
