//! Small matrices over any ring.

use super::field::{FieldElement, Ring};
use std::array::from_fn;

/// An N×N matrix, by rows.
pub type Square<T, const N: usize> = [[T; N]; N];

pub fn transpose<T: Clone, const N: usize>(m: &Square<T, N>) -> Square<T, N> {
    from_fn(|i| from_fn(|j| m[j][i].clone()))
}

/// m·v, for a column vector v.
pub fn apply<F: FieldElement, const N: usize>(m: &Square<F, N>, v: &[F; N]) -> [F; N] {
    from_fn(|i| F::dot(&m[i], v))
}

pub fn product<F: FieldElement, const N: usize>(
    a: &Square<F, N>,
    b: &Square<F, N>,
) -> Square<F, N> {
    let columns = transpose(b);
    from_fn(|i| apply(&columns, &a[i]))
}

pub fn adjugate<T: Ring>(m: &Square<T, 3>) -> Square<T, 3> {
    // With indices taken cyclically, each minor has the sign of its cofactor already.
    let at = |i: usize, j: usize| m[i % 3][j % 3];
    from_fn(|j| {
        from_fn(|i| at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1))
    })
}

/// The expansion of det m along the first row.
fn determinant<F: FieldElement>(m: &Square<F, 3>, adjugate: &Square<F, 3>) -> F {
    F::dot(&m[0], &adjugate.map(|row| row[0]))
}

fn trace<T: Ring>(m: &Square<T, 3>) -> T {
    m[0][0] + m[1][1] + m[2][2]
}

pub fn inverse<F: FieldElement>(m: &Square<F, 3>) -> Option<Square<F, 3>> {
    let adjugate = adjugate(m);
    let determinant = determinant(m, &adjugate);
    if determinant.is_zero() {
        return None;
    }
    let scale = determinant.inverse();
    Some(adjugate.map(|row| row.map(|x| x * scale)))
}

/// The coefficients of T, T² and T³ in det(I − Tm).
pub fn reversed_characteristic_polynomial<F: FieldElement>(m: &Square<F, 3>) -> [F; 3] {
    let adjugate = adjugate(m);
    [-trace(m), trace(&adjugate), -determinant(m, &adjugate)]
}

/// The x with Σ row\[i\] x\[i\] + row\[3\] = 0 for every row, if there is exactly one.
pub fn solve_for_three<F: FieldElement>(rows: &mut [[F; 4]]) -> Option<[F; 3]> {
    // Elimination without division, so that one inverse serves.
    for column in 0..3 {
        let pivot_row = (column..rows.len()).find(|&i| !rows[i][column].is_zero())?;
        rows.swap(column, pivot_row);
        let (done, below) = rows.split_at_mut(column + 1);
        let pivot = done[column];
        for row in below {
            let weights = [pivot[column], -row[column]];
            for j in column..4 {
                row[j] = F::dot(&weights, &[row[j], pivot[j]]);
            }
        }
    }
    // The other equations now have no unknowns left, so they must read 0 = 0.
    if rows[3..].iter().any(|row| !row[3].is_zero()) {
        return None;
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
