//! The discriminant of a binary octic over Z[√d].

use crate::arith::linear::Square;
use crate::arith::quadratic::Quadratic;
use rug::Integer;
use std::array::from_fn;

/// The discriminant, up to sign and a power of 2: the resultant of the two partial derivatives.
pub fn discriminant(h: &[Quadratic; 9], d: &Integer) -> Quadratic {
    let by_x = from_fn(|i| h[i + 1].scaled(&(i + 1).into()));
    let by_z = from_fn(|i| h[i].scaled(&(8 - i).into()));
    determinant_up_to_sign(bezout_matrix(&by_x, &by_z, d), d)
}

fn negative(x: &Quadratic) -> Quadratic {
    x.scaled(Integer::NEG_ONE)
}

/// The coefficients of (a(x)b(y) − a(y)b(x))/(x − y). Its determinant is the resultant.
fn bezout_matrix(a: &[Quadratic; 8], b: &[Quadratic; 8], d: &Integer) -> Square<Quadratic, 7> {
    let entry = |i: usize, j: usize| {
        let mut sum = Quadratic::default();
        for k in 0..=i.min(6 - j) {
            sum.add_product(&a[j + k + 1], &b[i - k], d);
            sum.add_product(&negative(&a[i - k]), &b[j + k + 1], d);
        }
        sum
    };
    from_fn(|i| from_fn(|j| entry(i, j)))
}

/// By Bareiss's elimination, in which every division by the previous pivot is exact.
fn determinant_up_to_sign(mut m: Square<Quadratic, 7>, d: &Integer) -> Quadratic {
    let mut previous_pivot = Quadratic::rational(1);
    for k in 0..7 {
        let Some(pivot_row) = (k..7).find(|&i| !m[i][k].is_zero()) else {
            return Quadratic::default();
        };
        m.swap(k, pivot_row);

        // To divide is to multiply by the conjugate and divide by the norm.
        let conjugate = previous_pivot.conjugate();
        let norm = previous_pivot.norm(d);
        for i in k + 1..7 {
            for j in k + 1..7 {
                let mut minor = Quadratic::default();
                minor.add_product(&m[i][j], &m[k][k], d);
                minor.add_product(&negative(&m[i][k]), &m[k][j], d);
                let mut numerator = Quadratic::default();
                numerator.add_product(&minor, &conjugate, d);
                m[i][j] = Quadratic(numerator.0.map(|part| part.div_exact(&norm)));
            }
        }
        previous_pivot = m[k][k].clone();
    }
    previous_pivot
}
