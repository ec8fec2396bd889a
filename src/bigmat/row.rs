//! Eight big integers side by side, in signed digits.

use crate::arith::lanes::{Backend, IntegerLanes, kernel};
use rug::Integer;
use std::ops::Range;

/// A product of two signed digits is then at most 2^38, so thousands can be summed exactly in a
/// double. Checkpoints and the bounds of every kernel rely on this value.
pub const DIGIT_BITS: usize = 20;
pub const RADIX: f64 = (1 << DIGIT_BITS) as f64;

/// Of a limb in GMP.
const WORD_BITS: usize = u64::BITS as usize;

/// The largest size of a digit.
pub const HALF_RADIX: i32 = 1 << (DIGIT_BITS - 1);

/// [`Row::compact`] tolerates spare memory of one part in this many, and this many digits more.
/// It trades memory for copying, and any positive value is correct.
const TOLERATED_SLACK: usize = 8;

/// The digits of one weight of eight integers.
pub type Digit = [i32; 8];

/// Digits of size at most 2^19, least significant first, with no zero digit at the top.
/// As the digits are signed, dropping the low ones rounds to nearest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row(Vec<Digit>);

/// Adds `pending` to `x`, and splits the sum into a digit and what is pending for the next.
#[inline(always)]
pub fn carry<I: IntegerLanes>(x: I, pending: &mut I) -> Digit {
    const BITS: i32 = DIGIT_BITS as i32;
    let sum = x + *pending;
    *pending = (sum + I::load(&[HALF_RADIX; 8])).shift_right::<BITS>();
    (sum - pending.shift_left::<BITS>()).store()
}

/// Digit i, from 0 up to the radix, of the number with these words.
fn unsigned_digit(words: &[u64], i: usize) -> i32 {
    let word = |index: usize| u128::from(words.get(index).copied().unwrap_or(0));
    let index = i * DIGIT_BITS / WORD_BITS;
    let shift = i * DIGIT_BITS % WORD_BITS;
    let two_words = word(index) | word(index + 1) << WORD_BITS;
    (two_words >> shift) as i32 & ((1 << DIGIT_BITS) - 1)
}

/// The digits of one integer, perhaps with a zero at the top.
pub fn digits_of(n: &Integer) -> Vec<i32> {
    let words = n.as_limbs();
    let sign = if n.is_negative() { -1 } else { 1 };
    let mut digits = vec![0; words.len() * WORD_BITS / DIGIT_BITS + 1];
    let mut pending = 0;
    for (i, digit) in digits.iter_mut().enumerate() {
        let sum = unsigned_digit(words, i) + pending;
        pending = i32::from(sum > HALF_RADIX);
        *digit = sign * (sum - (pending << DIGIT_BITS));
    }
    digits
}

/// 2^(20 digits).
pub fn radix_power(digits: usize) -> Integer {
    Integer::from(1) << (digits * DIGIT_BITS)
}

kernel! {
    /// digits += sign · other, which is no longer. Returns what is carried out at the top.
    fn add_digits<V>(backend, digits: &mut [Digit], other: &[Digit], sign: i32) -> Digit {
        let (overlap, rest) = digits.split_at_mut(other.len());
        let mut pending = V::Integers::load(&[0; 8]);
        for (x, y) in overlap.iter_mut().zip(other) {
            let a = V::Integers::load(x);
            let b = V::Integers::load(y);
            let sum = if sign > 0 { a + b } else { a - b };
            *x = carry(sum, &mut pending);
        }
        for x in rest {
            if pending.store() == [0; 8] {
                break;
            }
            *x = carry(V::Integers::load(x), &mut pending);
        }
        pending.store()
    }
}

impl Row {
    /// The digits must be at most 2^19 in size.
    pub fn from_digits(mut digits: Vec<Digit>) -> Self {
        while digits.last() == Some(&[0; 8]) {
            digits.pop();
        }
        Self(digits)
    }

    /// Up to eight integers. The other lanes are zero.
    pub fn from_integers(entries: &[Integer]) -> Self {
        let lanes: Vec<_> = entries.iter().map(digits_of).collect();
        let mut digits = vec![[0; 8]; lanes.iter().map(Vec::len).max().unwrap_or(0)];
        for (lane, values) in lanes.iter().enumerate() {
            for (digit, &value) in digits.iter_mut().zip(values) {
                digit[lane] = value;
            }
        }
        Self::from_digits(digits)
    }

    pub fn digits(&self) -> &[Digit] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The low `count` digits, and the others.
    pub fn split(&self, count: usize) -> (&[Digit], &[Digit]) {
        self.0.split_at(count.min(self.len()))
    }

    /// self + sign · other · 2^(20 shift), with a sign of ±1.
    pub fn plus(mut self, backend: Backend, sign: i32, other: &[Digit], shift: usize) -> Self {
        if other.is_empty() {
            return self;
        }
        let length = other.len() + shift;
        if length > self.len() {
            self.0.reserve_exact(length + 1 - self.len());
            self.0.resize(length, [0; 8]);
        }
        let carried = add_digits(backend, &mut self.0[shift..], other, sign);
        if carried != [0; 8] {
            self.0.reserve_exact(1);
            self.0.push(carried);
        }
        Self::from_digits(self.0)
    }

    /// self + other.
    pub fn add(self, backend: Backend, other: &[Digit]) -> Self {
        self.add_shifted(backend, other, 0)
    }

    /// self + other · 2^(20 shift).
    pub fn add_shifted(self, backend: Backend, other: &[Digit], shift: usize) -> Self {
        self.plus(backend, 1, other, shift)
    }

    /// self − other.
    pub fn subtract(self, backend: Backend, other: &[Digit]) -> Self {
        self.plus(backend, -1, other, 0)
    }

    /// The row with these digits set to zero, as far as it has them.
    pub fn with_zeros(mut self, digits: Range<usize>) -> Self {
        let end = digits.end.min(self.len());
        self.0[digits.start.min(end)..end].fill([0; 8]);
        Self::from_digits(self.0)
    }

    /// The row over 2^(20 count), rounded.
    pub fn without_low(mut self, count: usize) -> Self {
        self.0.drain(..count.min(self.len()));
        self
    }

    /// A congruent row modulo 2^(20 period) + 1, and the short one if there is one. The row must be
    /// shorter than three periods by a few digits.
    pub fn wrapped(mut self, backend: Backend, period: usize) -> Self {
        // As 2^(20 period) ≡ −1, each round takes a period off the length.
        for _ in 0..2 {
            if self.len() > 2 * period {
                let high = self.0.split_off(period);
                self = self.subtract(backend, &high);
            } else if self.len() > period {
                let (low, high) = self.0.split_at_mut(period);
                let carried = add_digits(backend, low, high, -1);
                self.0.truncate(period);
                self.0.push(carried);
                self = Self::from_digits(self.0);
            }
        }
        self
    }

    /// The same row, holding no spare memory.
    pub fn compact(self) -> Self {
        let slack = self.len() / TOLERATED_SLACK + TOLERATED_SLACK;
        if self.0.capacity() > self.len() + slack {
            self.clone()
        } else {
            self
        }
    }
}
