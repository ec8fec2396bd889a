//! Multiplying the matrices of values, over Z or Z[√d].

use super::complex::{Complex, Point};
use crate::arith::lanes::{Lanes, Register, kernel};
use crate::bigmat::layout::Layout;

/// How many points ahead memory is fetched. Chosen for speed; any value is correct.
const PREFETCH_DISTANCE: usize = 3;

kernel! {
    /// Multiplies the rows of `left` by those of `right`, point by point.
    pub fn pointwise<V>(
        backend,
        layout: Layout,
        d: i32,
        left: &mut [&mut [Point]],
        right: &mut [&mut [Point]],
    ) {
        // Each layout is compiled on its own.
        match layout {
            Layout::Dense => pointwise_in::<V>(Layout::Dense, d, left, right),
            Layout::Chains => pointwise_in::<V>(Layout::Chains, d, left, right),
        }
    }
}

#[inline(always)]
fn pointwise_in<V: Lanes>(
    layout: Layout,
    d: i32,
    left: &mut [&mut [Point]],
    right: &mut [&mut [Point]],
) {
    let points = 0..left[0].len();
    if d == 0 {
        for point in points {
            multiply_at::<V>(layout, point, left, right);
        }
        return;
    }
    let root = SquareRoot::of(d);
    let (left_a, left_b) = left.split_at_mut(left.len() / 2);
    let (right_a, right_b) = right.split_at_mut(right.len() / 2);
    for point in points {
        for (a, b) in right_a.iter_mut().zip(right_b.iter_mut()) {
            root.embed::<V::Register>(&mut a[point], &mut b[point]);
        }
        for (a, b) in left_a.iter_mut().zip(left_b.iter_mut()) {
            root.embed::<V::Register>(&mut a[point], &mut b[point]);
        }
        multiply_at::<V>(layout, point, left_a, right_a);
        multiply_at::<V>(layout, point, left_b, right_b);
        for (plus, minus) in left_a.iter_mut().zip(left_b.iter_mut()) {
            root.separate::<V::Register>(&mut plus[point], &mut minus[point]);
        }
    }
}

/// The product at one point, over Z.
#[inline(always)]
fn multiply_at<V: Lanes>(
    layout: Layout,
    point: usize,
    left: &mut [&mut [Point]],
    right: &[&mut [Point]],
) {
    let zero = V::splat(0.0);
    let mut matrix = [Complex { re: zero, im: zero }; 8];
    for k in 0..layout.rows() {
        let [re, im] = &right[k][point];
        matrix[k].re = V::load(re);
        matrix[k].im = V::load(im);
        prefetch::<V>(right[k], point);
    }
    let scalar_rows = layout.rows() - layout.terms();
    let (rows, scalars) = left.split_at_mut(left.len() - scalar_rows);
    for row in rows {
        prefetch::<V>(row, point);
        let [re, im] = &mut row[point];
        let mut sum = ComplexSum::of(layout.weight(re, 0), layout.weight(im, 0), matrix[0]);
        for (k, &entry) in (1..).zip(&matrix[1..layout.terms()]) {
            sum.add(layout.weight(re, k), layout.weight(im, k), entry);
        }
        row[point] = sum.store();
    }
    for row in scalars {
        prefetch::<V>(row, point);
        let [re, im] = &row[point];
        row[point] = ComplexSum::of(V::load(re), V::load(im), matrix[layout.terms()]).store();
    }
}

#[inline(always)]
fn prefetch<V: Lanes>(row: &[Point], point: usize) {
    V::prefetch_at(row.as_flattened(), 2 * (point + PREFETCH_DISTANCE));
    V::prefetch_at(row.as_flattened(), 2 * (point + PREFETCH_DISTANCE) + 1);
}

/// Σ (a + bi)(c + di), as four real sums that do not wait for each other.
struct ComplexSum<V> {
    ac: V,
    ad: V,
    bc: V,
    bd: V,
}

impl<V: Lanes> ComplexSum<V> {
    #[inline(always)]
    fn of(a: V, b: V, Complex { re: c, im: d }: Complex<V>) -> Self {
        Self {
            ac: a * c,
            ad: a * d,
            bc: b * c,
            bd: b * d,
        }
    }

    #[inline(always)]
    fn add(&mut self, a: V, b: V, Complex { re: c, im: d }: Complex<V>) {
        self.ac = a.mul_add(c, self.ac);
        self.ad = a.mul_add(d, self.ad);
        self.bc = b.mul_add(c, self.bc);
        self.bd = b.mul_add(d, self.bd);
    }

    #[inline(always)]
    fn store(self) -> Point {
        [(self.ac - self.bd).store(), (self.ad + self.bc).store()]
    }
}

/// √d as a complex number. With it a product over Z[√d] is two over Z.
#[derive(Clone, Copy)]
struct SquareRoot {
    size: f64,
    half_inverse: f64,
    is_imaginary: bool,
}

impl SquareRoot {
    fn of(d: i32) -> Self {
        let size = f64::from(d).abs().sqrt();
        Self {
            size,
            half_inverse: 0.5 / size,
            is_imaginary: d < 0,
        }
    }

    /// Replaces a and b by a ± b√d.
    #[inline(always)]
    fn embed<R: Register>(self, first: &mut Point, second: &mut Point) {
        let size = R::splat(self.size);
        for part in 0..R::PER_OCTET {
            let a = Complex::<R>::load(first, part);
            let mut b = Complex::load(second, part);
            if self.is_imaginary {
                b = b.times_i();
            }
            a.plus_multiple(size, b).store(first, part);
            a.minus_multiple(size, b).store(second, part);
        }
    }

    /// Undoes [`Self::embed`].
    #[inline(always)]
    fn separate<R: Register>(self, first: &mut Point, second: &mut Point) {
        for part in 0..R::PER_OCTET {
            let plus = Complex::<R>::load(first, part);
            let minus = Complex::load(second, part);
            let difference = if self.is_imaginary {
                (minus - plus).times_i()
            } else {
                plus - minus
            };
            (plus + minus).scaled(R::splat(0.5)).store(first, part);
            difference
                .scaled(R::splat(self.half_inverse))
                .store(second, part);
        }
    }
}
