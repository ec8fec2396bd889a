//! The product modulo a single prime, in machine words.

use super::recurrence::{Linear, Recurrence};
use crate::arith::field::{Fp, PrimeField};
use crate::arith::lanes::{Backend, Lanes, Modulo, Octet, kernel};
use crate::bigmat::{Matrix, WordMatrix, residues};
use std::array::from_fn;

/// A_n ⋯ A_1 modulo p. Where the first column of A_k is zero, the first row may be missing.
pub struct Product {
    pub field: PrimeField,
    /// By part, row and column, between −p/2 and p/2.
    entries: [[[i32; 8]; 8]; 2],
}

impl Product {
    /// The entry a + b√d, as a and b.
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> [Fp; 2] {
        self.entries.each_ref().map(|part| {
            let x = part[row][column];
            self.field.residue((x as u32).wrapping_add(if x < 0 { self.field.p() } else { 0 }))
        })
    }
}

/// The product of the first n steps modulo p, with no tree.
pub fn directly(backend: Backend, recurrence: &Recurrence, p: u32, n: u64) -> Product {
    let mut walker = Walker::new(recurrence, p);
    walker.step(backend, recurrence, 0, n);
    walker.product(backend, walker.field.of(1))
}

/// One prime on its way down a tree, with the product of the steps so far.
pub struct Walker {
    matrix: WordMatrix,
    field: PrimeField,
    d: Option<Fp>,
}

/// Entries a + b√d at one step, and their growth per step, each as a, b and bd.
struct Entries {
    value: [Octet; 3],
    slope: [Octet; 3],
}

#[inline(always)]
fn load<V: Lanes>(rows: &[Octet; 8]) -> [V; 8] {
    let mut loaded = [V::splat(0.0); 8];
    for (to, from) in loaded.iter_mut().zip(rows) {
        *to = V::load(from);
    }
    loaded
}

kernel! {
    fn multiply<V>(backend, walker: &mut Walker, left: &WordMatrix) {
        let m = Modulo::<V>::splat(walker.field.p().into());
        let a = load::<V>(&walker.matrix[0]);
        let Some(d) = walker.d else {
            for (row, left) in walker.matrix[0].iter_mut().zip(&left[0]) {
                *row = m.dot(&left.0, &a).store();
            }
            return;
        };
        let (b, d) = (load::<V>(&walker.matrix[1]), V::splat(d.balanced() as f64));
        for (i, (x, y)) in left[0].iter().zip(&left[1]).enumerate() {
            walker.matrix[0][i] = (m.dot(&x.0, &a) + m.mul(m.dot(&y.0, &b), d)).store();
            walker.matrix[1][i] = (m.dot(&x.0, &b) + m.dot(&y.0, &a)).store();
        }
    }
}

kernel! {
    /// Values stay below 2p < 2^33, far inside what [`Modulo`] allows.
    fn take_steps<V>(backend, walker: &mut Walker, shift: &mut Entries, last_row: &mut Entries, count: u64) {
        let m = Modulo::<V>::splat(walker.field.p().into());
        let (mut a, mut b) = (load::<V>(&walker.matrix[0]), load::<V>(&walker.matrix[1]));
        let parts = if walker.d.is_some() { 3 } else { 1 };
        for _ in 0..count {
            for entries in [&mut *shift, &mut *last_row] {
                for (value, slope) in entries.value.iter_mut().zip(&entries.slope).take(parts) {
                    *value = m.reduce(V::load(value) + V::load(slope)).store();
                }
            }
            let ([x, y, yd], s) = (&last_row.value, V::load(&shift.value[0]));
            if parts == 1 {
                let last = m.dot(&x.0, &a);
                for i in 0..7 {
                    a[i] = m.mul(a[i + 1], s);
                }
                a[7] = last;
            } else {
                let (t, td) = (V::load(&shift.value[1]), V::load(&shift.value[2]));
                let last = (m.dot(&x.0, &a) + m.dot(&yd.0, &b), m.dot(&x.0, &b) + m.dot(&y.0, &a));
                for i in 0..7 {
                    a[i] = m.mul(a[i + 1], s) + m.mul(b[i + 1], td);
                    b[i] = m.mul(b[i + 1], s) + m.mul(a[i + 1], t);
                }
                (a[7], b[7]) = last;
            }
        }
        for i in 0..8 {
            (walker.matrix[0][i], walker.matrix[1][i]) = (a[i].store(), b[i].store());
        }
    }
}

kernel! {
    fn scaled<V>(backend, walker: &Walker, factor: Fp) -> Product {
        let (m, factor) = (Modulo::<V>::splat(walker.field.p().into()), V::splat(factor.balanced() as f64));
        let mut entries = [[[0; 8]; 8]; 2];
        for (out, row) in entries.as_flattened_mut().iter_mut().zip(walker.matrix.as_flattened()) {
            *out = m.reduce(m.mul(V::load(row), factor)).to_integers();
        }
        Product { field: walker.field, entries }
    }
}

impl Walker {
    pub fn new(recurrence: &Recurrence, p: u32) -> Self {
        let field = PrimeField::new(p);
        let identity = from_fn(|i| Octet(from_fn(|j| u8::from(i == j).into())));
        Self { matrix: [identity, [Octet::ZERO; 8]], field, d: recurrence.d.as_ref().map(|d| field.of_big(d)) }
    }

    /// Multiplies each walker's matrix by `left`.
    pub fn multiply_all(backend: Backend, walkers: &mut [Self], left: &Matrix) {
        let mut reduced = [[[Octet::ZERO; 8]; 2]; 8];
        for walkers in walkers.chunks_mut(8) {
            let primes: [u32; 8] = from_fn(|i| walkers.get(i).map_or(0, |walker| walker.field.p()));
            residues(backend, left, &primes[..walkers.len()], &mut reduced);
            walkers.iter_mut().zip(&reduced).for_each(|(walker, left)| multiply(backend, walker, left));
        }
    }

    /// Takes the steps `done + 1` to `last`.
    pub fn step(&mut self, backend: Backend, recurrence: &Recurrence, done: u64, last: u64) {
        let (field, k) = (self.field, self.field.reduce(done));
        let entries = |linear: &[Linear]| {
            let mut entries = Entries { value: [Octet::ZERO; 3], slope: [Octet::ZERO; 3] };
            for (lane, linear) in linear.iter().enumerate() {
                let ([a, b], [a_slope, b_slope]) = (linear.constant.modulo(field), linear.slope.modulo(field));
                let (a, b, d) = (a + k * a_slope, b + k * b_slope, self.d.unwrap_or(k));
                for (part, (value, slope)) in [(a, a_slope), (b, b_slope), (b * d, b_slope * d)].iter().enumerate() {
                    entries.value[part].0[lane] = value.value().into();
                    entries.slope[part].0[lane] = slope.value().into();
                }
            }
            entries
        };
        let (mut shift, mut last_row) =
            (entries(std::slice::from_ref(&recurrence.shift)), entries(&recurrence.last_row));
        for vector in shift.value.iter_mut().chain(&mut shift.slope) {
            *vector = Octet::splat(vector.0[0]);
        }
        take_steps(backend, self, &mut shift, &mut last_row, last - done);
    }

    /// The matrix, with the content that was taken out of it put back.
    pub fn product(&self, backend: Backend, content: Fp) -> Product {
        scaled(backend, self, content)
    }
}
