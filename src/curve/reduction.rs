//! The curve modulo an odd prime.
//!
//! A smooth conic over F_p has a point, so the reduction is always some y² = h(x) over F_p, as in
//! section 7 of the paper. Where the equations reduce badly the curve itself may not: see
//! "Exceptional and bad primes" in docs/algorithm.md.

use super::octic::{EXACT, Octic};
use super::parametrisation::projection;
use super::shape::{Cover, Shape};
use super::vector::small_vectors;
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::integers::sqrt_mod;
use crate::arith::linear::{Square, adjugate, apply};
use crate::arith::polynomial::{Polynomial, evaluate, is_squarefree, translate};
use crate::arith::quadratic::Quadratic;
use crate::notation::Equations;
use rug::Integer;
use rug::ops::Pow;

/// y² = h(x) over F_p, constant first.
#[derive(Clone, Copy, Debug)]
pub struct Reduction(pub [Fp; 9]);

impl Reduction {
    fn of_octic(h: &Octic, p: u32) -> Self {
        let field = PrimeField::new(p);
        Self(std::array::from_fn(|i| field.of_big(&h.0[i])))
    }

    pub fn field(&self) -> PrimeField {
        self.0[0].field()
    }

    pub fn polynomial(&self) -> Polynomial {
        Polynomial::new(self.field(), self.0)
    }

    /// Whether h has eight distinct roots, of which one may be at infinity.
    pub fn is_smooth(&self) -> bool {
        let h = &self.0;
        (h[7].is_unit() || h[8].is_unit()) && is_squarefree(h)
    }

    /// h(x)
    pub fn at(&self, x: Fp) -> Fp {
        evaluate(&self.0, x)
    }

    /// The model with the points over x₀ at infinity.
    pub fn with_infinity_at(mut self, x0: Fp) -> Self {
        translate(&mut self.0, x0);
        self.0.reverse();
        self
    }
}

/// The equations modulo p, perhaps singular. None if the conic degenerates.
pub fn reduce_equations(shape: &Shape, p: u32) -> Option<Reduction> {
    match shape {
        Shape::Hyperelliptic(h) => Some(Reduction::of_octic(h, p)),
        Shape::Cover(cover) => reduce_cover(cover, p),
    }
}

/// The equations modulo p, if they are smooth there.
pub fn smooth_reduction(equations: &Equations, p: u32) -> Option<Reduction> {
    reduce_equations(&Shape::new(equations).ok()?, p).filter(Reduction::is_smooth)
}

fn reduce_cover(Cover { f, conic }: &Cover, p: u32) -> Option<Reduction> {
    let field = PrimeField::new(p);
    let gram = conic
        .gram
        .each_ref()
        .map(|row| row.each_ref().map(|c| field.of_big(c)));
    let determinant = Fp::dot(&gram[0], &adjugate(&gram)[0]);
    if determinant.is_zero() {
        return None;
    }

    // The pivot is the index of a coordinate of the point that is not zero.
    let (point, pivot) = if gram[0][0].is_zero() {
        ([1, 0, 0].map(|n| field.of(n)), 0)
    } else {
        // A smooth conic has p + 1 points, and at most two of them have Z = 0.
        (field.elements().find_map(|y| point_above(&gram, y))?, 2)
    };
    let polar = apply(&gram, &point);
    let psi = projection(&gram, &point, &polar, pivot, |&x, &y| x * y);
    let h = f.pull_back(&psi, |c| field.of_big(c), |sum, &x, &y| *sum = *sum + x * y);
    Some(Reduction(h))
}

/// A point of the conic with Y/Z = y, if there is one. The coefficient of X² must not be zero.
fn point_above(gram: &Square<Fp, 3>, y: Fp) -> Option<[Fp; 3]> {
    // With Z = 1 the equation is aX² + 2bX + c = 0. The point is scaled by a, to save a division.
    let a = gram[0][0];
    let b = gram[0][1] * y + gram[0][2];
    let c = (gram[1][1] * y + gram[1][2] + gram[1][2]) * y + gram[2][2];
    let root = (b * b - a * c).sqrt()?;
    Some([root - b, a * y, a])
}

/// The reduction, if the curve has good reduction at p, whatever its equations do.
pub fn good_reduction(shape: &Shape, p: u32) -> Option<Reduction> {
    if let Some(reduction) = reduce_equations(shape, p)
        && reduction.is_smooth()
    {
        return Some(reduction);
    }
    let minimal = match shape {
        Shape::Hyperelliptic(h) => MinimalModel::of_octic(h.clone(), p, EXACT)?,
        Shape::Cover(cover) => MinimalModel::of_cover(cover, p)?,
    };
    // An odd power of p leaves a ramified twist.
    if minimal.valuation % 2 == 1 {
        return None;
    }
    let reduction = Reduction::of_octic(&minimal.h, p);
    reduction.is_smooth().then_some(reduction)
}

/// The curve over Q_p as y² = p^valuation · h(x), with the least power of p in the discriminant
/// of h. The coefficients are right at least modulo p.
struct MinimalModel {
    h: Octic,
    valuation: u32,
}

impl MinimalModel {
    /// For h known modulo p^`precision`. None if that is too little.
    fn of_octic(mut h: Octic, p: u32, precision: u32) -> Option<Self> {
        let valuation = h.minimise_at(p, precision)?;
        Some(Self { h, valuation })
    }

    /// None if the conic has no p-adic point: a smooth reduction would have given it one.
    fn of_cover(Cover { f, conic }: &Cover, p: u32) -> Option<Self> {
        let prime = Integer::from(p);
        let mut conic = conic.clone();
        conic.minimise_at(&prime);
        if conic.determinant().is_divisible(&prime) {
            return None;
        }

        // Take a line whose D is a square in Z_p, as it is for about half of all lines.
        let line = (1..)
            .flat_map(small_vectors)
            .find(|line| conic.discriminant_of(line).jacobi(&prime) == 1)?;
        let point = conic.intersect(&line);
        let d = &point.d;
        let psi = if *d == 1 {
            conic.parametrise_by_point(&point.a)
        } else {
            conic.parametrise_by_line(&line, &point)
        };
        let h = f.pull_back_exactly(&psi, d);

        // Embed h in Z_p[x]. Newton's step doubles the precision of √D until it is enough.
        let mut root = sqrt_mod(d, &prime)?;
        let mut precision = 1;
        loop {
            precision *= 2;
            let modulus = prime.clone().pow(precision);
            let inverse = Integer::from(&root * 2).invert(&modulus).ok()?;
            root = (root.square() + d) * inverse % &modulus;

            let embed = |Quadratic([a, b]): &Quadratic| Integer::from(a + b * &root);
            let approximation = Octic(h.each_ref().map(embed));
            if let Some(minimal) = Self::of_octic(approximation, p, precision) {
                return Some(minimal);
            }
        }
    }
}
