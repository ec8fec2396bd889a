//! Small matrices over any ring. What runs in lanes is inlined, and has loops in place of closures.

use super::field::{FieldElement, Ring};

/// An N×N matrix, by rows.
pub type Square<T, const N: usize> = [[T; N]; N];

#[inline(always)]
pub fn transpose<T: Clone, const N: usize>(m: &Square<T, N>) -> Square<T, N> {
    let mut transposed = m.clone();
    for i in 0..N {
        for j in 0..N {
            transposed[i][j] = m[j][i].clone();
        }
    }
    transposed
}

/// m·v, for a column vector v.
#[inline(always)]
pub fn apply<F: FieldElement, const N: usize>(m: &Square<F, N>, v: &[F; N]) -> [F; N] {
    let mut image = *v;
    for i in 0..N {
        image[i] = F::dot(&m[i], v);
    }
    image
}

#[inline(always)]
pub fn product<F: FieldElement, const N: usize>(
    a: &Square<F, N>,
    b: &Square<F, N>,
) -> Square<F, N> {
    let columns = transpose(b);
    let mut rows = *a;
    for row in &mut rows {
        *row = apply(&columns, row);
    }
    rows
}

#[inline(always)]
pub fn scaled<T: Ring, const N: usize>(mut m: Square<T, N>, factor: T) -> Square<T, N> {
    for entry in m.as_flattened_mut() {
        *entry = *entry * factor;
    }
    m
}

#[inline(always)]
pub fn adjugate<T: Ring>(m: &Square<T, 3>) -> Square<T, 3> {
    let mut adjugate = *m;
    for i in 0..3 {
        // With indices taken cyclically, each minor has the sign of its cofactor already.
        let upper = &m[(i + 1) % 3];
        let lower = &m[(i + 2) % 3];
        for (j, row) in adjugate.iter_mut().enumerate() {
            let left = (j + 1) % 3;
            let right = (j + 2) % 3;
            row[i] = upper[left] * lower[right] - upper[right] * lower[left];
        }
    }
    adjugate
}

/// The expansion of det m along the first row.
#[inline(always)]
fn determinant<F: FieldElement>(m: &Square<F, 3>, adjugate: &Square<F, 3>) -> F {
    F::dot(&m[0], &[adjugate[0][0], adjugate[1][0], adjugate[2][0]])
}

#[inline(always)]
fn trace<T: Ring>(m: &Square<T, 3>) -> T {
    m[0][0] + m[1][1] + m[2][2]
}

#[inline(always)]
pub fn inverse<F: FieldElement>(m: &Square<F, 3>) -> Option<Square<F, 3>> {
    let adjugate = adjugate(m);
    let determinant = determinant(m, &adjugate);
    if !determinant.is_unit() {
        return None;
    }
    Some(scaled(adjugate, determinant.inverse()))
}

/// The coefficients of T, T² and T³ in det(I − Tm).
#[inline(always)]
pub fn reversed_characteristic_polynomial<F: FieldElement>(m: &Square<F, 3>) -> [F; 3] {
    let adjugate = adjugate(m);
    [-trace(m), trace(&adjugate), -determinant(m, &adjugate)]
}

/// The x with Σ row\[i\] x\[i\] + row\[3\] = 0 for every row, if there is exactly one.
/// In lanes it is also None if no pivot serves them all.
#[inline(always)]
pub fn solve_for_three<F: FieldElement>(rows: &mut [[F; 4]]) -> Option<[F; 3]> {
    // Elimination without division, so that one inverse serves.
    for column in 0..3 {
        let mut pivot_row = column;
        while !rows.get(pivot_row)?[column].is_unit() {
            pivot_row += 1;
        }
        rows.swap(column, pivot_row);
        let (done, below) = rows.split_at_mut(column + 1);
        let pivot = done[column];
        for row in below {
            let weights = [pivot[column], -row[column]];
            for j in column + 1..4 {
                row[j] = F::dot(&weights, &[row[j], pivot[j]]);
            }
        }
    }
    // The other equations now have no unknowns left, so they must read 0 = 0.
    for row in &rows[3..] {
        if !row[3].is_zero() {
            return None;
        }
    }
    // Back substitution. Each division by a pivot is a product with the other two and with `scale`.
    let a = rows[0];
    let b = rows[1];
    let c = rows[2];
    let scale = -(a[0] * b[1] * c[2]).inverse();
    let z = c[3] * a[0] * b[1] * scale;
    let y = (b[3] + b[2] * z) * a[0] * c[2] * scale;
    let x = (a[3] + a[2] * z + a[1] * y) * b[1] * c[2] * scale;
    Some([x, y, z])
}
