//! Products of the M_k modulo a single prime, in machine words.
//!
//! A vector holds the eight entries of a row or a column. An element of Z[√d] is a + b√d.

use super::balanced::{Balanced, IDENTITY, dot, load, store_columns};
use super::monic::Steps;
use super::recurrence::{Linear, Recurrence};
use crate::arith::field::{Fp, PrimeField};
use crate::arith::lanes::{Backend, Lanes, Modulo, Octet, kernel};
use crate::arith::quadratic::Quadratic;
use crate::bigmat::{Layout, Matrix, WordMatrix, residues};
use crate::threads::stop_if_asked;
use rayon::prelude::*;
use std::array::from_fn;
use std::ops::Range;

/// A few milliseconds of steps.
const STEPS_BETWEEN_STOPS: u64 = 1 << 18;
/// The primes that one thread takes at a time: a multiple of [`PRIMES_PER_PASS`], chosen for speed.
const PRIMES_PER_TASK: usize = 64;
/// The primes that [`residues`] serves with one pass over a matrix.
const PRIMES_PER_PASS: usize = 8;

/// A product of consecutive M_k modulo p, from left to right.
pub struct Product {
    pub field: PrimeField,
    /// None over Z.
    d: Option<Fp>,
    /// The product is a + b√d.
    a: Balanced,
    b: Balanced,
}

/// An arithmetic progression modulo p in each lane.
#[derive(Clone, Copy)]
struct Progression {
    value: Octet,
    slope: Octet,
}

impl Progression {
    const ZERO: Self = Self {
        value: Octet::ZERO,
        slope: Octet::ZERO,
    };

    fn set_lane(&mut self, lane: usize, value: Fp, slope: Fp) {
        self.value.0[lane] = value.value().into();
        self.slope.0[lane] = slope.value().into();
    }

    fn copy_first_lane_to_all(&mut self) {
        self.value = Octet::splat(self.value.0[0]);
        self.slope = Octet::splat(self.slope.0[0]);
    }

    #[inline(always)]
    fn advance<V: Lanes>(&mut self, modulo: Modulo<V>) {
        let sum = V::load(&self.value) + V::load(&self.slope);
        self.value = modulo.reduce(sum).store();
    }
}

/// Entries a + b√d of M_k, one to a lane, as k moves on. Keeping bd too saves a product by d.
struct StepEntries {
    a: Progression,
    b: Progression,
    bd: Progression,
}

impl StepEntries {
    /// Up to eight entries, at step k.
    fn at(entries: &[Linear], k: Fp, d: Fp) -> Self {
        let mut lanes = Self {
            a: Progression::ZERO,
            b: Progression::ZERO,
            bd: Progression::ZERO,
        };
        for (lane, entry) in entries.iter().enumerate() {
            let [a_constant, b_constant] = entry.constant.modulo(k.field());
            let [a_slope, b_slope] = entry.slope.modulo(k.field());
            let a = a_constant + k * a_slope;
            let b = b_constant + k * b_slope;
            lanes.a.set_lane(lane, a, a_slope);
            lanes.b.set_lane(lane, b, b_slope);
            lanes.bd.set_lane(lane, b * d, b_slope * d);
        }
        lanes
    }

    /// The same entry in every lane, at step k.
    fn repeated_at(entry: &Linear, k: Fp, d: Fp) -> Self {
        let mut lanes = Self::at(std::slice::from_ref(entry), k, d);
        lanes.a.copy_first_lane_to_all();
        lanes.b.copy_first_lane_to_all();
        lanes.bd.copy_first_lane_to_all();
        lanes
    }
}

kernel! {
    /// Replaces `product` by `earlier · product`.
    fn prepend<V>(backend, product: &mut Product, earlier: &WordMatrix) {
        let p = product.field.p();
        let modulo = Modulo::<V>::splat(p.into());
        let [earlier_a, earlier_b] = earlier;
        let a = load::<V>(&product.a);
        let Some(d) = product.d else {
            for (row, x) in product.a.iter_mut().zip(earlier_a) {
                *row = dot(p, modulo, x, &a).to_integers();
            }
            return;
        };
        let b = load::<V>(&product.b);
        let d = V::splat(d.balanced() as f64);
        for (i, (x, y)) in earlier_a.iter().zip(earlier_b).enumerate() {
            // (x + y√d)(a + b√d) = (xa + ybd) + (xb + ya)√d
            let rational = dot(p, modulo, x, &a) + modulo.mul(dot(p, modulo, y, &b), d);
            product.a[i] = modulo.reduce(rational).to_integers();
            let irrational = dot(p, modulo, x, &b) + dot(p, modulo, y, &a);
            product.b[i] = modulo.reduce(irrational).to_integers();
        }
    }
}

kernel! {
    /// The 8×8 matrix that two chains and their scalars stand for, modulo the prime of `product`.
    fn expanded<V>(backend, product: &Product, chains: &WordMatrix) -> WordMatrix {
        let modulo = Modulo::<V>::splat(product.field.p().into());
        let d = V::splat(product.d.map_or(0, Fp::balanced) as f64);
        let scalar_row = Layout::Chains.terms();
        let s = V::load(&chains[0][scalar_row]);
        let t = V::load(&chains[1][scalar_row]);
        let td = modulo.mul(t, d);
        let mut dense = WordMatrix::default();
        for i in 0..scalar_row {
            let a = V::load(&chains[0][i]);
            let b = V::load(&chains[1][i]);
            let rational = modulo.reduce(modulo.mul(a, s) + modulo.mul(b, td));
            let irrational = modulo.reduce(modulo.mul(a, t) + modulo.mul(b, s));
            for parity in 0..2 {
                let mask = V::load(&Octet(from_fn(|lane| f64::from(lane % 2 == parity))));
                dense[0][2 * i + parity] = (rational * mask).store();
                dense[1][2 * i + parity] = (irrational * mask).store();
            }
        }
        dense
    }
}

kernel! {
    /// Sets `out` to the product of the `count` steps after the one that the entries are at.
    ///
    /// Multiplying by M_k on the right scales the columns and moves them one place to the left, and
    /// the last becomes a combination of all. Values stay below 2p < 2^33, far inside what [`Modulo`] allows.
    fn take_steps<V>(
        backend,
        out: &mut Product,
        subdiagonal: &mut StepEntries,
        last_column: &mut StepEntries,
        count: u64,
    ) {
        let modulo = Modulo::<V>::splat(out.field.p().into());
        let is_over_z = out.d.is_none();
        // The columns of the product so far, a + b√d.
        let mut a = load::<V>(&IDENTITY);
        let mut b = [V::splat(0.0); 8];
        for step in 1..count + 1 {
            if step.is_multiple_of(STEPS_BETWEEN_STOPS) {
                stop_if_asked();
            }
            for entries in [&mut *subdiagonal, &mut *last_column] {
                entries.a.advance(modulo);
                if !is_over_z {
                    entries.b.advance(modulo);
                    entries.bd.advance(modulo);
                }
            }
            // The subdiagonal is s + t√d, and the last column is x + y√d.
            let s = V::load(&subdiagonal.a.value);
            let x = &last_column.a.value.0;
            if is_over_z {
                let last = modulo.dot(x, &a);
                for j in 0..7 {
                    a[j] = modulo.mul(a[j + 1], s);
                }
                a[7] = last;
            } else {
                let t = V::load(&subdiagonal.b.value);
                let td = V::load(&subdiagonal.bd.value);
                let y = &last_column.b.value.0;
                let yd = &last_column.bd.value.0;
                let last_a = modulo.dot(x, &a) + modulo.dot(yd, &b);
                let last_b = modulo.dot(x, &b) + modulo.dot(y, &a);
                for j in 0..7 {
                    a[j] = modulo.mul(a[j + 1], s) + modulo.mul(b[j + 1], td);
                    b[j] = modulo.mul(b[j + 1], s) + modulo.mul(a[j + 1], t);
                }
                a[7] = last_a;
                b[7] = last_b;
            }
        }
        store_columns(modulo, a, 0, &mut out.a);
        store_columns(modulo, b, 0, &mut out.b);
    }
}

kernel! {
    fn scale<V>(backend, product: &mut Product, factor: Fp) {
        let modulo = Modulo::<V>::splat(product.field.p().into());
        let factor = V::splat(factor.balanced() as f64);
        for part in [&mut product.a, &mut product.b] {
            for row in part {
                let scaled = modulo.mul(V::from_integers(row), factor);
                *row = modulo.reduce(scaled).to_integers();
            }
        }
    }
}

/// M_1 ⋯ M_n modulo p, with no tree.
pub fn directly(backend: Backend, recurrence: &Recurrence, p: u32, n: u64) -> Product {
    Product::of_steps(backend, recurrence, p, 1..n + 1)
}

/// Calls `job` on each product in turn, with `matrix` modulo its prime.
pub(super) fn with_residues(
    backend: Backend,
    products: &mut [Product],
    matrix: &Matrix,
    mut job: impl FnMut(&mut Product, &WordMatrix),
) {
    let mut reduced: [WordMatrix; PRIMES_PER_PASS] = [[[Octet::ZERO; 8]; 2]; PRIMES_PER_PASS];
    for products in products.chunks_mut(PRIMES_PER_PASS) {
        let mut primes = [0; PRIMES_PER_PASS];
        for (p, product) in primes.iter_mut().zip(products.iter()) {
            *p = product.field.p();
        }
        residues(backend, matrix, &primes[..products.len()], &mut reduced);
        for (product, words) in products.iter_mut().zip(&reduced) {
            job(product, words);
        }
    }
}

impl Product {
    /// M_1 ⋯ M_n with n < p, for a recurrence over F_p. The subdiagonal is k times a unit, and each
    /// entry of the last column is given at k = 0 and then by its slope.
    pub fn over_prime_field(
        backend: Backend,
        subdiagonal_slope: Fp,
        last_column: [[Fp; 2]; 8],
        n: u64,
    ) -> Self {
        let field = subdiagonal_slope.field();
        let zero = field.of(0);
        let monic = Steps {
            d: None,
            sigma: [subdiagonal_slope, zero],
            constants: last_column.map(|[constant, _]| [constant, zero]),
            slopes: last_column.map(|[_, slope]| [slope, zero]),
        };
        if let Some([a, b]) = monic.product(backend, 1..n + 1) {
            return Self {
                field,
                d: None,
                a,
                b,
            };
        }
        let linear = |entry: [Fp; 2]| {
            let [constant, slope] = entry.map(|c| Quadratic::rational(c.value()));
            Linear { constant, slope }
        };
        let recurrence = Recurrence {
            d: None,
            subdiagonal: linear([zero, subdiagonal_slope]),
            last_column: last_column.map(linear),
            layout: Layout::Dense,
        };
        directly(backend, &recurrence, field.p(), n)
    }

    /// The product of these steps modulo p, one at a time. Steps count from 1.
    pub(super) fn of_steps(
        backend: Backend,
        recurrence: &Recurrence,
        p: u32,
        steps: Range<u64>,
    ) -> Self {
        let field = PrimeField::new(p);
        let d = recurrence.d.as_ref().map(|d| field.of_big(d));
        let column = &recurrence.last_column;
        let monic = Steps {
            d,
            sigma: recurrence.subdiagonal.slope.modulo(field),
            constants: from_fn(|row| column[row].constant.modulo(field)),
            slopes: from_fn(|row| column[row].slope.modulo(field)),
        };
        if recurrence.subdiagonal.constant.is_zero()
            && let Some([a, b]) = monic.product(backend, steps.clone())
        {
            return Self { field, d, a, b };
        }

        let mut product = Self {
            field,
            d,
            a: Balanced::default(),
            b: Balanced::default(),
        };
        let d = product.d.unwrap_or(field.residue(0));
        let step_before = field.reduce(steps.start - 1);
        let mut subdiagonal = StepEntries::repeated_at(&recurrence.subdiagonal, step_before, d);
        let mut last_column = StepEntries::at(&recurrence.last_column, step_before, d);
        let count = steps.end - steps.start;
        take_steps(
            backend,
            &mut product,
            &mut subdiagonal,
            &mut last_column,
            count,
        );
        product
    }

    /// Multiplies each product on the left by `earlier`.
    pub(super) fn prepend_to_all(backend: Backend, products: &mut [Self], earlier: &Matrix) {
        let layout = earlier.layout();
        products
            .par_chunks_mut(PRIMES_PER_TASK)
            .for_each(|products| {
                with_residues(
                    backend,
                    products,
                    earlier,
                    |product, earlier| match layout {
                        Layout::Dense => prepend(backend, product, earlier),
                        Layout::Chains => {
                            prepend(backend, product, &expanded(backend, product, earlier))
                        }
                    },
                );
            });
    }

    pub(super) fn scale(&mut self, backend: Backend, factor: Fp) {
        scale(backend, self, factor);
    }

    /// The entry a + b√d, as a and b. Rows and columns count from 0.
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> [Fp; 2] {
        [
            self.residue(self.a[row][column]),
            self.residue(self.b[row][column]),
        ]
    }

    /// The same, as least residues.
    #[inline(always)]
    pub fn least_entry(&self, row: usize, column: usize) -> [i32; 2] {
        [self.a[row][column], self.b[row][column]]
    }

    #[inline]
    fn residue(&self, balanced: i32) -> Fp {
        let offset = if balanced < 0 { self.field.p() } else { 0 };
        self.field.residue((balanced as u32).wrapping_add(offset))
    }
}
