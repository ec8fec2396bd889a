//! The group law on many curves at once, one prime to a lane. Only typical classes occur here:
//! a lane that meets another is marked as failed, and its results are not used.

use super::Balanced;
use super::formulas::{Pending, Typical};
use crate::arith::field::{FieldElement, Fp};
use crate::arith::lanes::{Backend, Lanes, Modulo, Octet, kernel};
use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

/// Vectors in flight together. An inversion is one long chain, and several chains overlap.
const VECTORS: usize = 4;
pub const WIDTH: usize = 8 * VECTORS;

/// One bit for each lane.
pub type Mask = u32;

pub fn mask(set: impl Fn(usize) -> bool) -> Mask {
    (0..WIDTH).fold(0, |mask, lane| mask | Mask::from(set(lane)) << lane)
}

/// A class on each curve, with coefficients between −p/2 and p/2.
#[derive(Clone, Copy, Default)]
pub struct Classes([Typical<Octet>; VECTORS]);

/// Below this, products in the formulas are exact in doubles: (8p)² is at most 2^52.
const EXACT_BELOW: u32 = 1 << 23;

/// A residue that sums leave unreduced. No factor in the formulas is a sum of over 16 reduced
/// values, so it is at most 8p, and products are far inside what [`Modulo::mul`] allows.
#[derive(Clone, Copy)]
struct Residue<'a, V, const EXACT: bool>(V, &'a Modulo<V>);

impl<V: Lanes, const EXACT: bool> Add for Residue<'_, V, EXACT> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1)
    }
}

impl<V: Lanes, const EXACT: bool> Sub for Residue<'_, V, EXACT> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1)
    }
}

impl<V: Lanes, const EXACT: bool> Neg for Residue<'_, V, EXACT> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(V::splat(0.0) - self.0, self.1)
    }
}

impl<V: Lanes, const EXACT: bool> Mul for Residue<'_, V, EXACT> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(
            if EXACT {
                self.1.reduce(self.0 * other.0)
            } else {
                self.1.mul(self.0, other.0)
            },
            self.1,
        )
    }
}

#[inline(always)]
fn load<'a, V: Lanes, const EXACT: bool, const N: usize>(
    m: &'a Modulo<V>,
    from: &[Octet; N],
) -> [Residue<'a, V, EXACT>; N] {
    let mut loaded = [Residue(V::splat(0.0), m); N];
    for (to, from) in loaded.iter_mut().zip(from) {
        to.0 = V::load(from);
    }
    loaded
}

#[inline(always)]
fn load_class<'a, V: Lanes, const EXACT: bool>(
    m: &'a Modulo<V>,
    from: &Typical<Octet>,
) -> Typical<Residue<'a, V, EXACT>> {
    Typical {
        u: load(m, &from.u),
        v: load(m, &from.v),
    }
}

/// ±1 in each lane, by the bits of the index.
static SIGNS: [Octet; 256] = {
    let (mut signs, mut n) = ([Octet([-1.0; 8]); 256], 0);
    while n < 8 * 256 {
        signs[n / 8].0[n % 8] += (2 * ((n / 8) >> (n % 8) & 1)) as f64;
        n += 1;
    }
    signs
};

pub struct Batch {
    backend: Backend,
    p: [Octet; VECTORS],
    reciprocal: [Octet; VECTORS],
    h: [[Octet; 7]; VECTORS],
    /// The bits of p − 2 as 0 or 1, lowest first.
    exponent: Vec<[Octet; VECTORS]>,
    exact: bool,
    pub failed: Mask,
}

#[inline(always)]
fn combine_in<V: Lanes, const EXACT: bool>(
    batch: &Batch,
    a: &mut Classes,
    b: Option<&Classes>,
    carry: Mask,
) -> Mask {
    let (mut moduli, mut signs) = ([Modulo::splat(1.0); VECTORS], [V::splat(1.0); VECTORS]);
    for k in 0..VECTORS {
        moduli[k] = Modulo::with_reciprocals(&batch.p[k], &batch.reciprocal[k]);
        signs[k] = V::load(&SIGNS[(carry >> (8 * k)) as u8 as usize]);
    }
    let ones: [Residue<V, EXACT>; VECTORS] = moduli.each_ref().map(|m| Residue(V::splat(1.0), m));

    let (mut pending, mut squares, mut failed) = ([None; VECTORS], ones, 0);
    for (k, m) in moduli.iter().enumerate() {
        let (x, sign) = (load_class(m, &a.0[k]), Residue::<V, EXACT>(signs[k], m));
        let sum = pending[k].insert(match b {
            Some(b) => Pending::sum(&x, &load_class(m, &b.0[k]), sign),
            None => Pending::double(&load(m, &batch.h[k]), &x, sign),
        });
        squares[k].0 = m.reduce(sum.denominator.0);
        failed |= Mask::from(squares[k].0.equal(V::splat(0.0))) << (8 * k);
    }

    // Each lane has its own prime, so no inverse can be shared. Fermat's costs no branches.
    let mut inverses = ones;
    for bits in &batch.exponent {
        for k in 0..VECTORS {
            let factor = V::load(&bits[k]).mul_add(squares[k].0 - ones[k].0, ones[k].0);
            inverses[k] = inverses[k] * Residue(factor, &moduli[k]);
            squares[k] = squares[k] * squares[k];
        }
    }

    for (k, m) in moduli.iter().enumerate() {
        let Some(sum) = &pending[k] else { continue };
        let (h, x, other) = (
            load(m, &batch.h[k]),
            load_class(m, &a.0[k]),
            load(m, &b.unwrap_or(a).0[k].u),
        );
        let sum = sum.finish(&h, &x, other, Residue(signs[k], m), inverses[k]);
        for i in 0..3 {
            (a.0[k].u[i], a.0[k].v[i]) =
                (m.reduce(sum.u[i].0).store(), m.reduce(sum.v[i].0).store());
        }
    }
    failed
}

kernel! {
    /// Adds b, or doubles, and adds δ in the lanes of `carry`. Returns the lanes where that failed.
    fn combine<V>(backend, batch: &Batch, a: &mut Classes, b: Option<&Classes>, carry: Mask) -> Mask {
        if batch.exact { combine_in::<V, true>(batch, a, b, carry) } else { combine_in::<V, false>(batch, a, b, carry) }
    }
}

fn gather(value: impl Fn(usize) -> f64) -> [Octet; VECTORS] {
    from_fn(|k| Octet(from_fn(|i| value(8 * k + i))))
}

fn gather_all<const N: usize>(values: &[[Fp; N]; WIDTH]) -> [[Octet; N]; VECTORS] {
    from_fn(|k| from_fn(|j| Octet(from_fn(|i| values[8 * k + i][j].balanced() as f64))))
}

impl Batch {
    /// The batch, and 2δ: the smallest multiple of δ that is typical. It is the zeros of y + V.
    pub fn new(backend: Backend, curves: [Balanced; WIDTH]) -> (Self, Classes) {
        let primes = curves.map(|curve| curve.0[0].field().p());
        let bits = primes.iter().map(|p| p.ilog2() + 1).max().unwrap_or(0);
        let roots = curves.map(|curve| curve.square_root());
        let rests: [[Fp; 4]; WIDTH] = from_fn(|lane| {
            let (h, [v0, v1, v2]) = (curves[lane].0, roots[lane]);
            [
                h[0] - v0 * v0,
                h[1] - (v0 + v0) * v1,
                h[2] - v1 * v1 - (v0 + v0) * v2,
                h[3] - (v1 + v1) * v2,
            ]
        });
        let u = rests.map(|[r0, r1, r2, lead]| {
            let scale = lead.inverse();
            [r0 * scale, r1 * scale, r2 * scale]
        });
        let v = from_fn(|lane| {
            let ([u0, u1, u2], [v0, v1, v2]) = (u[lane], roots[lane]);
            [-v0 - u2 * u0, u0 - v1 - u2 * u1, u1 - v2 - u2 * u2]
        });
        let batch = Self {
            backend,
            p: gather(|lane| primes[lane].into()),
            reciprocal: gather(|lane| 1.0 / f64::from(primes[lane])),
            h: gather_all(&curves.map(|curve| curve.0)),
            exponent: (0..bits)
                .map(|bit| gather(|lane| ((primes[lane] - 2) >> bit & 1).into()))
                .collect(),
            exact: primes.iter().all(|&p| p < EXACT_BELOW),
            failed: mask(|lane| rests[lane][3].is_zero()),
        };
        let (u, v) = (gather_all(&u), gather_all(&v));
        (batch, Classes(from_fn(|k| Typical { u: u[k], v: v[k] })))
    }

    /// In the `active` lanes: adds b to a, or doubles a, and adds δ in the lanes of `carry`.
    pub fn step(&mut self, a: &mut Classes, b: Option<&Classes>, carry: Mask, active: Mask) {
        let before = if active == Mask::MAX { None } else { Some(*a) };
        self.failed |= combine(self.backend, self, a, b, carry) & active;
        if let Some(before) = &before {
            a.take(before, !active);
        }
    }

    /// In all lanes: a + b, or 2a without b, plus δ if `carry`.
    pub fn sum(&mut self, mut a: Classes, b: Option<&Classes>, carry: bool) -> Classes {
        self.step(&mut a, b, if carry { Mask::MAX } else { 0 }, Mask::MAX);
        a
    }
}

impl Classes {
    /// The image under y → −y, which is −x − δ for a class x.
    pub fn conjugate(&self) -> Self {
        Self(self.0.map(|class| Typical {
            u: class.u,
            v: class.v.map(|c| Octet::ZERO - c),
        }))
    }

    /// Copies some lanes from `other`.
    pub fn take(&mut self, other: &Self, mut lanes: Mask) {
        while lanes != 0 {
            let (k, i) = (
                lanes.trailing_zeros() as usize / 8,
                lanes.trailing_zeros() as usize % 8,
            );
            for j in 0..3 {
                (self.0[k].u[j].0[i], self.0[k].v[j].0[i]) =
                    (other.0[k].u[j].0[i], other.0[k].v[j].0[i]);
            }
            lanes &= lanes - 1;
        }
    }

    /// A number for each lane that depends on u alone, so a class and its conjugate share it.
    pub fn keys(&self) -> [Octet; VECTORS] {
        self.0.each_ref().map(|Typical { u, .. }| {
            u[0] * Octet::splat(1_048_573.0) + u[1] * Octet::splat(1021.0) + u[2]
        })
    }

    pub fn lane(&self, lane: usize) -> Typical<f64> {
        let class = &self.0[lane / 8];
        Typical {
            u: class.u.each_ref().map(|c| c.0[lane % 8]),
            v: class.v.each_ref().map(|c| c.0[lane % 8]),
        }
    }
}

kernel! {
    /// Each index in `table` with the lanes in which it has this key.
    pub fn equal_keys<V>(backend, table: &[[Octet; VECTORS]], keys: &[Octet; VECTORS], found: &mut Vec<(usize, Mask)>) {
        found.clear();
        for (index, entry) in table.iter().enumerate() {
            let mut lanes = 0;
            for k in 0..VECTORS {
                lanes |= Mask::from(V::load(&entry[k]).equal(V::load(&keys[k]))) << (8 * k);
            }
            if lanes != 0 {
                found.push((index, lanes));
            }
        }
    }
}
