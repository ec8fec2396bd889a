//! From digits of 20 bits to pieces of 15, and from sums of products of pieces back to digits.

use super::complex::Point;
use crate::arith::lanes::{IntegerLanes, Lanes, Octet, kernel};
use crate::bigmat::carrier::{Carrier, push_within};
use crate::bigmat::row::{Digit, Row};
use std::ops::Range;

/// A piece is at most 2^14 in size.
pub const PIECE_BITS: i32 = 15;
/// A *group* has 60 bits.
pub const DIGITS_PER_GROUP: usize = 3;
pub const PIECES_PER_GROUP: usize = 4;

type Group = [Digit; DIGITS_PER_GROUP];

/// Splits x into a piece and the rest.
#[inline(always)]
fn take_piece<I: IntegerLanes>(x: &mut I) -> [i32; 8] {
    let whole = *x;
    *x = (whole + I::load(&[1 << (PIECE_BITS - 1); 8])).shift_right::<PIECE_BITS>();
    (whole - x.shift_left::<PIECE_BITS>()).store()
}

/// The pieces of a group. They begin at its bits 0, 15, 30 and 45, and the digits at 0, 20 and 40.
#[inline(always)]
pub fn pieces_of<I: IntegerLanes>([d0, d1, d2]: &Group) -> [[i32; 8]; PIECES_PER_GROUP] {
    let mut rest = I::load(d0);
    let first = take_piece(&mut rest);
    rest = rest + I::load(d1).shift_left::<5>();
    let second = take_piece(&mut rest);
    rest = rest + I::load(d2).shift_left::<10>();
    let third = take_piece(&mut rest);
    [first, second, third, rest.store()]
}

/// Digits by groups. Zeros follow them without end.
pub struct Groups<'a> {
    whole: &'a [Group],
    partial: Group,
}

impl<'a> Groups<'a> {
    const ZERO: Group = [[0; 8]; DIGITS_PER_GROUP];

    #[inline(always)]
    pub fn of(digits: &'a [Digit]) -> Self {
        let (whole, rest) = digits.as_chunks();
        let mut partial = Self::ZERO;
        partial[..rest.len()].copy_from_slice(rest);
        Self { whole, partial }
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> &Group {
        match self.whole.get(index) {
            Some(group) => group,
            None if index == self.whole.len() => &self.partial,
            None => &Self::ZERO,
        }
    }
}

kernel! {
    /// Fills the points with the pieces of the digits, which must fit.
    pub fn pack<V>(backend, digits: &[Digit], points: &mut [Point]) {
        let groups = Groups::of(digits);
        let (fours, _) = points.as_chunks_mut::<PIECES_PER_GROUP>();
        let count = fours.len();
        for (i, four) in fours.iter_mut().enumerate() {
            let real = pieces_of::<V::Integers>(groups.at(i));
            let imaginary = pieces_of::<V::Integers>(groups.at(count + i));
            for j in 0..PIECES_PER_GROUP {
                four[j] = [V::from_integers(&real[j]).store(), V::from_integers(&imaginary[j]).store()];
            }
        }
    }
}

/// x = low + 2^bits·high, with the least low.
struct Split<V> {
    low: V,
    high: V,
}

#[inline(always)]
fn split<V: Lanes>(x: V, bits: i32) -> Split<V> {
    let radix = f64::from(1 << bits);
    let high = x.rounded_product(V::splat(1.0 / radix));
    let low = high.neg_mul_add(V::splat(radix), x);
    Split { low, high }
}

/// The sums for the three digits of a group, from those for its pieces, which are below 2^45.
#[inline(always)]
fn digit_sums<V: Lanes>([s0, s1, s2, s3]: [V; PIECES_PER_GROUP]) -> [V; DIGITS_PER_GROUP] {
    let power = |bits: i32| f64::from(1 << bits);
    let s1 = split(s1, 5);
    let s2 = split(s2, 10);
    [
        s1.low.mul_add(V::splat(power(15)), s0),
        s2.low.mul_add(V::splat(power(10)), s1.high),
        s3.mul_add(V::splat(power(5)), s2.high),
    ]
}

/// The integer that a result of the inverse transform stands for.
#[inline(always)]
fn rounded<V: Lanes>(x: &Octet, inverse_of_size: V) -> V {
    V::load(x).rounded_product(inverse_of_size)
}

kernel! {
    /// The integers whose pieces are these groups of the results of an inverse transform.
    pub fn unpack<V>(backend, points: &[Point], groups: Range<usize>) -> Row {
        let scale = V::splat(1.0 / points.len() as f64);
        let (fours, _) = points.as_chunks::<PIECES_PER_GROUP>();
        let mut digits = Vec::with_capacity(groups.len() + 1);
        let mut carrier = Carrier::<V>::new();
        for index in groups {
            let half = usize::from(index >= fours.len());
            let [x0, x1, x2, x3] = &fours[index - half * fours.len()];
            let [s0, s1, s2] = digit_sums([
                rounded(&x0[half], scale),
                rounded(&x1[half], scale),
                rounded(&x2[half], scale),
                rounded(&x3[half], scale),
            ]);
            push_within(&mut digits, [carrier.digit(s0), carrier.digit(s1), carrier.digit(s2)]);
        }
        let zero = V::splat(0.0);
        push_within(&mut digits, [carrier.digit(zero), carrier.digit(zero), carrier.digit(zero)]);
        Row::from_digits(digits.into_flattened())
    }
}

/// The groups that hold so many digits.
pub fn groups_in(digits: usize) -> usize {
    digits.div_ceil(DIGITS_PER_GROUP)
}
