//! Where a rational line meets the conic: in two conjugate points over some Q(√D), as in section 2
//! of the paper. A line is the vector of the coefficients of its equation.

use super::conic::Conic;
use super::vector::{Vector, cross, dot, nearest_quotient, small_vectors, vector};
use crate::arith::integers::{evident_square_root, make_primitive};
use rug::Integer;
use std::array::from_fn;

/// Lines with coefficients up to this size are tried on a reduced conic; there are 49 of them.
/// It is a tuned value, and the choice of the model depends on it.
pub const LINE_HEIGHT: i32 = 2;

/// The point a + b√D. If D = 1 then b = 0.
pub struct QuadraticPoint {
    pub d: Integer,
    pub a: Vector,
    pub b: Vector,
}

impl Conic {
    /// The line meets the conic in points over the square root of this. It is zero for a tangent.
    pub fn discriminant_of(&self, line: &Vector) -> Integer {
        -dot(line, &self.pole(line))
    }

    /// Where the tangents at the line's two points meet: the adjugate matrix times the line.
    pub fn pole(&self, line: &Vector) -> Vector {
        from_fn(|i| {
            let cofactors = cross(&self.gram[(i + 1) % 3], &self.gram[(i + 2) % 3]);
            dot(&cofactors, line)
        })
    }

    /// A basis of the line's lattice whose first vector has a small value of the form, by Gauss's
    /// reduction of binary forms.
    fn reduced_basis_of(&self, line: &Vector) -> [Vector; 2] {
        let [mut u, mut v] = lattice_basis(line);
        loop {
            let value = self.value(&u);
            if value == 0 {
                return [u, v];
            }
            let shift = nearest_quotient(&self.pairing(&u, &v), &value);
            for i in 0..3 {
                v[i] -= &u[i] * &shift;
            }
            if self.value(&v).abs() >= value.abs() {
                return [u, v];
            }
            std::mem::swap(&mut u, &mut v);
        }
    }

    /// One of the points where a line that is not tangent meets the conic.
    pub fn intersect(&self, line: &Vector) -> QuadraticPoint {
        let discriminant = self.discriminant_of(line);
        let root = evident_square_root(&discriminant);
        let d = discriminant / &root / &root;

        // By the quadratic formula, the form vanishes on B(u, u)·v + (−B(u, v) + root·√D)·u.
        let [u, v] = self.reduced_basis_of(line);
        let value = self.value(&u);
        let pairing = self.pairing(&u, &v);
        let a: Vector = from_fn(|i| Integer::from(&v[i] * &value) - &u[i] * &pairing);
        let b: Vector = from_fn(|i| Integer::from(&u[i] * &root));

        let mut parts = if value == 0 {
            [u, Vector::default()]
        } else if d == 1 {
            let sum = from_fn(|i| Integer::from(&a[i] + &b[i]));
            [sum, Vector::default()]
        } else {
            [a, b]
        };
        make_primitive(parts.as_flattened_mut());
        let [a, b] = parts;
        QuadraticPoint { d, a, b }
    }

    /// Reduces the conic, and looks for a rational point on lines with small coefficients.
    /// None does not prove that there is no point.
    pub fn reduce_and_find_point(&mut self) -> Option<Vector> {
        if let Some(point) = self.reduce() {
            return Some(point);
        }
        small_vectors(LINE_HEIGHT)
            .iter()
            .find_map(|line| self.rational_point_on(line))
    }

    pub fn rational_point_on(&self, line: &Vector) -> Option<Vector> {
        let discriminant = self.discriminant_of(line);
        if discriminant == 0 {
            // A tangent touches the conic at its pole.
            return Some(self.pole(line));
        }
        discriminant
            .is_perfect_square()
            .then(|| self.intersect(line).a)
    }
}

/// A basis of the integer points of a line whose coefficients have no common factor.
fn lattice_basis([l0, l1, l2]: &Vector) -> [Vector; 2] {
    let (gcd, s, t) = l0.clone().extended_gcd(l1.clone(), Integer::new());
    if gcd == 0 {
        return [vector([1, 0, 0]), vector([0, 1, 0])];
    }
    let first = [
        -Integer::from(l1 / &gcd),
        Integer::from(l0 / &gcd),
        Integer::new(),
    ];
    let second = [s * l2, t * l2, -gcd];
    [first, second]
}
