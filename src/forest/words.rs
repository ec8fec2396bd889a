//! The product modulo a single prime, in machine words.

use super::recurrence::{Linear, Recurrence};
use crate::arith::field::{Fp, PrimeField};
use crate::arith::lanes::{Backend, Lanes, Modulo, Octet, kernel};
use crate::bigmat::{Matrix, WordMatrix, residues};
use rayon::prelude::*;
use std::array::from_fn;

/// The primes that one thread takes at a time.
const SHARE: usize = 64;

/// A product of steps modulo p, latest on the left.
pub struct Product {
    pub field: PrimeField,
    d: Option<Fp>,
    /// By part, column and row, like the matrices of the trees. They lie between −p/2 and p/2.
    entries: [[[i32; 8]; 8]; 2],
}

/// Entries a + b√d at one step, and their growth per step, each as a, b and bd.
struct Entries {
    value: [Octet; 3],
    slope: [Octet; 3],
}

#[inline(always)]
fn load<V: Lanes>(rows: &[[i32; 8]; 8]) -> [V; 8] {
    let mut loaded = [V::splat(0.0); 8];
    for (to, from) in loaded.iter_mut().zip(rows) {
        *to = V::from_integers(from);
    }
    loaded
}

kernel! {
    /// Puts the steps of `earlier` before those of `product`.
    fn multiply<V>(backend, product: &mut Product, earlier: &WordMatrix) {
        let (m, [rational, irrational]) = (Modulo::<V>::splat(product.field.p().into()), &mut product.entries);
        let a = load::<V>(rational);
        let Some(d) = product.d else {
            for (out, x) in rational.iter_mut().zip(&earlier[0]) {
                *out = m.dot(&x.0, &a).to_integers();
            }
            return;
        };
        let (b, d) = (load::<V>(irrational), V::splat(d.balanced() as f64));
        for (i, (x, y)) in earlier[0].iter().zip(&earlier[1]).enumerate() {
            rational[i] = m.reduce(m.dot(&x.0, &a) + m.mul(m.dot(&y.0, &b), d)).to_integers();
            irrational[i] = m.reduce(m.dot(&x.0, &b) + m.dot(&y.0, &a)).to_integers();
        }
    }
}

kernel! {
    /// The product of `count` steps. Values stay below 2p < 2^33, far inside what [`Modulo`] allows.
    fn take_steps<V>(backend, out: &mut Product, shift: &mut Entries, last_row: &mut Entries, count: u64) {
        let m = Modulo::<V>::splat(out.field.p().into());
        let identity = from_fn(|i| from_fn(|j| (i == j).into()));
        let (mut a, mut b) = (load::<V>(&identity), [V::splat(0.0); 8]);
        let parts = if out.d.is_some() { 3 } else { 1 };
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
        for (columns, rows) in out.entries.iter_mut().zip([a, b]) {
            for (i, row) in rows.into_iter().enumerate() {
                columns.iter_mut().zip(m.reduce(row).to_integers()).for_each(|(column, x)| column[i] = x);
            }
        }
    }
}

kernel! {
    fn scale<V>(backend, product: &mut Product, factor: Fp) {
        let (m, factor) = (Modulo::<V>::splat(product.field.p().into()), V::splat(factor.balanced() as f64));
        for row in product.entries.as_flattened_mut() {
            *row = m.reduce(m.mul(V::from_integers(row), factor)).to_integers();
        }
    }
}

/// The product of the first n steps modulo p, with no tree.
pub fn directly(backend: Backend, recurrence: &Recurrence, p: u32, n: u64) -> Product {
    Product::of_steps(backend, recurrence, p, 0, n)
}

/// Calls `job` on each product in turn, with `matrix` modulo its prime.
pub(super) fn with_residues(
    backend: Backend,
    products: &mut [Product],
    matrix: &Matrix,
    mut job: impl FnMut(&mut Product, &WordMatrix),
) {
    let mut reduced = [[[Octet::ZERO; 8]; 2]; 8];
    for products in products.chunks_mut(8) {
        let primes: [u32; 8] = from_fn(|i| products.get(i).map_or(0, |product| product.field.p()));
        residues(backend, matrix, &primes[..products.len()], &mut reduced);
        products
            .iter_mut()
            .zip(&reduced)
            .for_each(|(product, words)| job(product, words));
    }
}

impl Product {
    /// The product of the steps `done + 1` to `last` modulo p, one at a time.
    pub(super) fn of_steps(
        backend: Backend,
        recurrence: &Recurrence,
        p: u32,
        done: u64,
        last: u64,
    ) -> Self {
        let field = PrimeField::new(p);
        let (k, d) = (
            field.reduce(done),
            recurrence.d.as_ref().map(|d| field.of_big(d)),
        );
        let entries = |linear: &[Linear]| {
            let mut entries = Entries {
                value: [Octet::ZERO; 3],
                slope: [Octet::ZERO; 3],
            };
            for (lane, linear) in linear.iter().enumerate() {
                let ([a, b], [a_slope, b_slope]) =
                    (linear.constant.modulo(field), linear.slope.modulo(field));
                let (a, b, d) = (a + k * a_slope, b + k * b_slope, d.unwrap_or(k));
                for (part, (value, slope)) in [(a, a_slope), (b, b_slope), (b * d, b_slope * d)]
                    .iter()
                    .enumerate()
                {
                    entries.value[part].0[lane] = value.value().into();
                    entries.slope[part].0[lane] = slope.value().into();
                }
            }
            entries
        };
        let (mut shift, mut last_row) = (
            entries(std::slice::from_ref(&recurrence.shift)),
            entries(&recurrence.last_row),
        );
        for vector in shift.value.iter_mut().chain(&mut shift.slope) {
            *vector = Octet::splat(vector.0[0]);
        }
        let mut product = Self {
            field,
            d,
            entries: [[[0; 8]; 8]; 2],
        };
        take_steps(
            backend,
            &mut product,
            &mut shift,
            &mut last_row,
            last - done,
        );
        product
    }

    /// Puts the steps of `earlier` before those of each product.
    pub(super) fn multiply_all(backend: Backend, products: &mut [Self], earlier: &Matrix) {
        products.par_chunks_mut(SHARE).for_each(|products| {
            with_residues(backend, products, earlier, |product, earlier| {
                multiply(backend, product, earlier)
            });
        });
    }

    pub(super) fn scale(&mut self, backend: Backend, factor: Fp) {
        scale(backend, self, factor);
    }

    /// The entry a + b√d, as a and b.
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> [Fp; 2] {
        self.entries.each_ref().map(|part| {
            let x = part[column][row];
            self.field
                .residue((x as u32).wrapping_add(if x < 0 { self.field.p() } else { 0 }))
        })
    }
}
