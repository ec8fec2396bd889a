//! Matrices that every symmetry of the conic and the quartic commutes with.
//!
//! On the conic, f has one representative H that is harmonic for g. Its fourth derivatives are a
//! symmetric tensor, which with two indices raised is a map T of the 3×3 matrices to themselves.
//! The partial trace of a power of T is a map of the plane to itself.

use super::conic::Conic;
use super::vector::{Vector, cross, dot};
use crate::arith::integer_polynomial::{cubic_discriminant, integer_roots};
use crate::arith::integers::make_primitive;
use crate::arith::linear::Square;
use crate::notation::Sparse;
use rug::{Integer, Rational};
use std::array::from_fn;

/// The powers of T from the second to the fifth. It acts on a space of dimension 5, so higher ones add nothing.
const POWERS_TRIED: usize = 4;

/// Row or column 3a + b is the pair of indices a, b.
type Tensor = Square<Integer, 9>;

fn adjugate(m: &[Vector; 3]) -> [Vector; 3] {
    from_fn(|i| cross(&m[(i + 1) % 3], &m[(i + 2) % 3]))
}

/// Σ G^(ab) ∂_a ∂_b f, for the inverse of the Gram matrix.
fn laplacian(f: &Sparse, conic: &Conic) -> Sparse {
    let determinant = conic.determinant();
    let mut sum = Sparse::default();
    for (a, row) in adjugate(&conic.gram).iter().enumerate() {
        for (b, entry) in row.iter().enumerate().filter(|(_, entry)| **entry != 0) {
            let weight = Rational::from((entry, &determinant));
            sum = sum.plus(f.derivative(a).derivative(b).scaled(&weight));
        }
    }
    sum
}

/// H = f − gΔf/14 + g²Δ²f/280, which has ΔH = 0.
fn harmonic_part(f: &Sparse, conic: &Conic) -> Sparse {
    let mut g = Sparse::default();
    for (a, row) in conic.gram.iter().enumerate() {
        g = g.plus(Sparse::variable(a).times(&Sparse::ternary_form(1, row)));
    }
    let once = laplacian(f, conic);
    let twice = laplacian(&once, conic);
    let first_term = once.scaled(&Rational::from((1, 14)));
    let second_term = g.times(&twice).scaled(&Rational::from((1, 280)));
    f.clone().minus(g.times(&first_term.minus(second_term)))
}

fn product(a: &Tensor, b: &Tensor) -> Tensor {
    let entry =
        |i: usize, j: usize| Integer::dot(a[i].iter().zip(b.iter().map(move |row| &row[j])));
    from_fn(|i| from_fn(|j| entry(i, j).into()))
}

/// T, up to a scalar.
fn tensor(f: &Sparse, conic: &Conic) -> Tensor {
    const FACTORIALS: [u32; 5] = [1, 1, 2, 6, 24];
    let harmonic = harmonic_part(f, conic);
    let scale = harmonic.denominator();
    let fourth_derivative = |variables: [usize; 4]| {
        let mut exponents = [0; 4];
        for variable in variables {
            exponents[variable] += 1;
        }
        let multiplicity: u32 = exponents.iter().map(|&e| FACTORIALS[e as usize]).product();
        harmonic.scaled_coefficient(exponents, &scale) * multiplicity
    };
    let lowered = from_fn(|i| from_fn(|j| fourth_derivative([i / 3, i % 3, j / 3, j % 3])));
    let inverse = adjugate(&conic.gram);
    let raising = from_fn(|i| from_fn(|j| inverse[i / 3][j / 3].clone() * &inverse[i % 3][j % 3]));
    product(&raising, &lowered)
}

/// The partial traces of T², T³, …, each computed when it is asked for.
pub fn covariant_matrices(f: &Sparse, conic: &Conic) -> impl Iterator<Item = [Vector; 3]> {
    let t = tensor(f, conic);
    let mut power = t.clone();
    (0..POWERS_TRIED).map(move |_| {
        power = product(&power, &t);
        let entry = |a: usize, c: usize| (0..3).map(|b| &power[3 * a + b][3 * c + b]).sum();
        let mut matrix: [Vector; 3] = from_fn(|a| from_fn(|c| entry(a, c)));
        make_primitive(matrix.as_flattened_mut());
        matrix
    })
}

pub struct Spectrum {
    /// One for each rational eigenvalue whose eigenspace is a line.
    pub eigenvectors: Vec<Vector>,
    /// Whether the three eigenvalues are distinct, so that no rational eigenvector is missing.
    pub is_simple: bool,
}

pub fn rational_eigenvectors(matrix: &[Vector; 3]) -> Spectrum {
    let trace = |m: &[Vector; 3]| -> Integer { (0..3).map(|i| &m[i][i]).sum() };
    let cofactors = adjugate(matrix);
    let determinant = dot(&matrix[0], &cofactors[0]);
    let characteristic = [-determinant, trace(&cofactors), -trace(matrix), 1.into()];

    let mut eigenvectors = Vec::new();
    for eigenvalue in integer_roots(&characteristic) {
        let mut shifted = matrix.clone();
        for (i, row) in shifted.iter_mut().enumerate() {
            row[i] -= &eigenvalue;
        }
        // The cross product of two independent rows spans the kernel.
        if let Some(mut kernel) = adjugate(&shifted).into_iter().find(|v| *v != [0, 0, 0]) {
            make_primitive(&mut kernel);
            eigenvectors.push(kernel);
        }
    }
    Spectrum {
        eigenvectors,
        is_simple: cubic_discriminant(&characteristic) != 0,
    }
}
