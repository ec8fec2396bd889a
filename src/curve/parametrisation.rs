//! Parametrisations ψ of the conic by three quadratics in x, as in section 2 of the paper.

use super::conic::Conic;
use super::lines::QuadraticPoint;
use super::vector::Vector;
use crate::arith::integers::{evident_square_root, gcd_of, make_primitive};
use crate::arith::quadratic::Quadratic;
use rug::{Integer, Rational};
use std::array::from_fn;
use std::ops::{Add, Sub};

/// Three quadratics ψ_a(x), as `psi[a][power of x]`.
pub type Parametrisation<T> = [[T; 3]; 3];

impl Conic {
    /// ψ = P + x·νQ + x²·μP̄, for the points P, P̄ on a line and its pole Q.
    /// It is in the coordinates X, Y, Z.
    pub fn parametrise_by_line(
        &self,
        line: &Vector,
        point: &QuadraticPoint,
    ) -> Parametrisation<Quadratic> {
        let mut pole = self.pole(line);
        make_primitive(&mut pole);

        // The form vanishes on ψ when ν²·B(Q, Q) + 2μ·B(P, P̄) = 0. That fixes the ratio μ/ν²,
        // and ν is chosen small such that μ is an integer.
        let conjugate_pairing = self.value(&point.a) - self.value(&point.b) * &point.d;
        let ratio = Rational::from((-self.value(&pole), conjugate_pairing * 2));
        let (numerator, denominator) = ratio.into_numer_denom();
        let nu = &denominator / evident_square_root(&denominator);
        let mu = numerator * nu.clone().square() / denominator;

        let a = self.in_original_coordinates(&point.a);
        let b = self.in_original_coordinates(&point.b);
        let pole = self.in_original_coordinates(&pole);
        let mut psi: Parametrisation<Quadratic> = from_fn(|axis| {
            let constant = Quadratic([a[axis].clone(), b[axis].clone()]);
            let linear = Quadratic::rational(&pole[axis] * &nu);
            let leading = constant.conjugate().scaled(&mu);
            [constant, linear, leading]
        });
        remove_content(psi.as_flattened_mut());
        psi
    }

    /// Projection from a rational point. The result is over Z, and in the coordinates X, Y, Z.
    pub fn parametrise_by_point(&self, point: &Vector) -> Parametrisation<Quadratic> {
        let pivot = (0..3)
            .filter(|&i| point[i] != 0)
            .min_by_key(|&i| point[i].clone().abs())
            .unwrap_or(0);
        let multiply = |a: &Integer, b: &Integer| Integer::from(a * b);
        let in_basis = projection(&self.gram, point, &self.polar(point), pivot, multiply);

        let by_power: [Vector; 3] = from_fn(|power| {
            let coefficients = from_fn(|i| in_basis[i][power].clone());
            self.in_original_coordinates(&coefficients)
        });
        let mut psi: Parametrisation<Quadratic> =
            from_fn(|axis| from_fn(|power| Quadratic::rational(&by_power[power][axis])));
        remove_content(psi.as_flattened_mut());
        psi
    }
}

/// Divides by the largest integer that divides them all, and returns it. Not all may be zero.
pub fn remove_content(coefficients: &mut [Quadratic]) -> Integer {
    let content = gcd_of(coefficients.iter().flat_map(|c| &c.0));
    for part in coefficients.iter_mut().flat_map(|c| &mut c.0) {
        part.div_exact_mut(&content);
    }
    content
}

/// Projection from a point P of a conic, over any ring.
///
/// As R = e_i + x·e_j runs over a line that misses P, the line PR meets the conic again in
/// ψ = B(R, R)·P − 2B(P, R)·R. Here `polar` is the Gram matrix times P, `point[pivot]` is not
/// zero, and i and j are the other two indices.
pub fn projection<T: Clone + Add<Output = T> + Sub<Output = T>>(
    gram: &[[T; 3]; 3],
    point: &[T; 3],
    polar: &[T; 3],
    pivot: usize,
    multiply: impl Fn(&T, &T) -> T,
) -> Parametrisation<T> {
    let i = (pivot + 1) % 3;
    let j = (pivot + 2) % 3;
    let twice = |x: &T| x.clone() + x.clone();

    let value_at_r = [gram[i][i].clone(), twice(&gram[i][j]), gram[j][j].clone()];
    let mut psi: Parametrisation<T> =
        from_fn(|axis| from_fn(|power| multiply(&value_at_r[power], &point[axis])));

    // B(P, R) = polar[i] + x·polar[j], and R has 1 in place i and x in place j.
    psi[i][0] = psi[i][0].clone() - twice(&polar[i]);
    psi[i][1] = psi[i][1].clone() - twice(&polar[j]);
    psi[j][1] = psi[j][1].clone() - twice(&polar[i]);
    psi[j][2] = psi[j][2].clone() - twice(&polar[j]);
    psi
}

/// The determinant of the matrix of coefficients, over Z[√d].
pub fn determinant(psi: &Parametrisation<Quadratic>, d: &Integer) -> Quadratic {
    let mut sum = Quadratic::default();
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        let mut cofactor = Quadratic::default();
        cofactor.add_product(&psi[1][j], &psi[2][k], d);
        cofactor.add_product(&psi[1][k].scaled(Integer::NEG_ONE), &psi[2][j], d);
        sum.add_product(&psi[0][i], &cofactor, d);
    }
    sum
}
