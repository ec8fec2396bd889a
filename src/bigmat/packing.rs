//! Between digits and residues: three digits make a coefficient, and three primes recover one.
//!
//! A coefficient is at most 2^59 (1 + 2^−19) in size. The primes multiply to more than 2^146.99,
//! so a sum of up to [`TERM_LIMIT`] products of two coefficients is under 0.26 of their product.

use super::row::{Digit, RADIX, Row};
use super::transform_primes::Basis;
use crate::arith::lanes::{Lanes, Modulo, Octet, kernel};

pub const TERM_LIMIT: usize = 1 << 27;

pub fn coefficients_in(digits: usize) -> usize {
    digits.div_ceil(3)
}

/// Coefficient i, at most 0.51 p in size.
#[inline(always)]
fn coefficient<V: Lanes>(m: Modulo<V>, digits: &[Digit], i: usize) -> V {
    let mut padded = [[0; 8]; 3];
    let three = match digits.get(3 * i..).unwrap_or_default() {
        [a, b, c, ..] => [a, b, c],
        rest => {
            padded[..rest.len()].copy_from_slice(rest);
            padded.each_ref()
        }
    };
    let low = V::from_integers(three[1]).mul_add(V::splat(RADIX), V::from_integers(three[0]));
    m.reduce(V::from_integers(three[2]) * V::splat(RADIX * RADIX)) + low
}

kernel! {
    /// Fills `out` with the coefficients modulo p, times `scale` if given.
    pub fn pack<V>(backend, p: f64, digits: &[Digit], scale: Option<f64>, out: &mut [Octet]) {
        let m = Modulo::<V>::splat(p);
        for (i, out) in out.iter_mut().enumerate() {
            let x = coefficient(m, digits, i);
            *out = if let Some(scale) = scale { m.mul(x, V::splat(scale)) } else { x }.store();
        }
    }
}

kernel! {
    /// As [`pack`], for the two images scale·a ± root·b of a + b√D.
    pub fn pack_conjugates<V>(
        backend, p: f64, parts: [&[Digit]; 2], scale: Option<f64>, root: f64, out: [&mut [Octet]; 2]
    ) {
        let (m, [plus, minus]) = (Modulo::<V>::splat(p), out);
        for (i, (plus, minus)) in plus.iter_mut().zip(minus).enumerate() {
            let a = coefficient(m, parts[0], i);
            let a = if let Some(scale) = scale { m.mul(a, V::splat(scale)) } else { a };
            let b = m.mul(coefficient(m, parts[1], i), V::splat(root));
            (*plus, *minus) = ((a + b).store(), (a - b).store());
        }
    }
}

/// Turns sums of products of digits into digits, lowest first. The sums must be below 2^52.
pub struct Carrier<V>(V);

impl<V: Lanes> Carrier<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(V::splat(0.0))
    }

    #[inline(always)]
    pub fn digit(&mut self, sum: V) -> Digit {
        let sum = sum + self.0;
        self.0 = sum.rounded_product(V::splat(1.0 / RADIX));
        self.0.neg_mul_add(V::splat(RADIX), sum).to_integers()
    }
}

/// Garner's algorithm on a stream of coefficients, with their overlaps added and carried.
struct Unpacker<'a, V> {
    basis: &'a Basis,
    moduli: [Modulo<V>; 3],
    overlap: [V; 3],
    carrier: Carrier<V>,
}

impl<'a, V: Lanes> Unpacker<'a, V> {
    #[inline(always)]
    fn new(basis: &'a Basis) -> Self {
        let [p0, p1, p2] = basis.primes.map(|prime| prime.p as f64);
        let moduli = [Modulo::splat(p0), Modulo::splat(p1), Modulo::splat(p2)];
        Self { basis, moduli, overlap: [V::splat(0.0); 3], carrier: Carrier::new() }
    }

    /// The next three digits, from residues of size at most 8p/3.
    #[inline(always)]
    fn digits(&mut self, [r0, r1, r2]: [V; 3]) -> [Digit; 3] {
        let ([_, m1, m2], [c01, c02, c12]) = (self.moduli, self.basis.garner);
        // r0 + p₀v₁ + p₀p₁v₂ is the coefficient itself: |v₂| < 0.62 p₂ leaves no other choice.
        let v1 = m1.mul(r1 - r0, V::splat(c01));
        let v2 = m2.mul(m2.mul(r2 - r0, V::splat(c02)) - v1, V::splat(c12));
        let zero = V::splat(0.0);
        let mut sums = [self.overlap[0] + r0, self.overlap[1], self.overlap[2], zero, zero, zero];
        add_weighted(&mut sums, v1, &self.basis.weights[0][..3]);
        add_weighted(&mut sums, v2, &self.basis.weights[1]);
        self.overlap = [sums[3], sums[4], sums[5]];
        [self.carrier.digit(sums[0]), self.carrier.digit(sums[1]), self.carrier.digit(sums[2])]
    }

    #[inline(always)]
    fn finish(mut self, mut digits: Vec<[Digit; 3]>) -> Row {
        // A coefficient has at most 146 bits, so two more take the last of it.
        digits.push(self.digits([V::splat(0.0); 3]));
        digits.push(self.digits([V::splat(0.0); 3]));
        Row::from_digits(digits.into_flattened())
    }
}

/// sums += v · weight, in terms below 2^48.
#[inline(always)]
fn add_weighted<V: Lanes>(sums: &mut [V; 6], v: V, weight: &[f64]) {
    let high = v.rounded_product(V::splat(1.0 / RADIX));
    let low = high.neg_mul_add(V::splat(RADIX), v);
    for (i, &digit) in weight.iter().enumerate() {
        sums[i] = low.mul_add(V::splat(digit), sums[i]);
        sums[i + 1] = high.mul_add(V::splat(digit), sums[i + 1]);
    }
}

kernel! {
    /// The integers whose coefficients have these residues.
    pub fn unpack<V>(backend, basis: &Basis, residues: [&[Octet]; 3]) -> Row {
        let mut unpacker = Unpacker::<V>::new(basis);
        let mut digits = Vec::with_capacity(residues[0].len() + 2);
        for ((r0, r1), r2) in residues[0].iter().zip(residues[1]).zip(residues[2]) {
            digits.push(unpacker.digits([V::load(r0), V::load(r1), V::load(r2)]));
        }
        unpacker.finish(digits)
    }
}

kernel! {
    /// As [`unpack`], for a and b from the residues of (a ± b√D)/2.
    pub fn unpack_conjugates<V>(backend, basis: &Basis, plus: [&[Octet]; 3], minus: [&[Octet]; 3]) -> [Row; 2] {
        let length = plus[0].len();
        let (mut a, mut b) = (Unpacker::<V>::new(basis), Unpacker::<V>::new(basis));
        let (mut a_digits, mut b_digits) = (Vec::with_capacity(length + 2), Vec::with_capacity(length + 2));
        for i in 0..length {
            let (mut sums, mut differences) = ([V::splat(0.0); 3], [V::splat(0.0); 3]);
            for k in 0..3 {
                let (x, y) = (V::load(&plus[k][i]), V::load(&minus[k][i]));
                (sums[k], differences[k]) = (x + y, a.moduli[k].mul(x - y, V::splat(basis.inverse_roots[k])));
            }
            a_digits.push(a.digits(sums));
            b_digits.push(b.digits(differences));
        }
        [a.finish(a_digits), b.finish(b_digits)]
    }
}
