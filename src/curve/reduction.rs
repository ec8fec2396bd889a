//! The curve modulo an odd prime.

use super::conic::{Conic, projection, small_vectors};
use super::octic::Octic;
use super::quartic::Quartic;
use super::{Curve, Shape};
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::integers::sqrt_mod;
use crate::arith::linear::{adjugate, apply};
use crate::arith::polynomial::{Polynomial, evaluate, translate};
use rug::Integer;
use rug::ops::Pow;

/// y² = h(x) over F_p, constant first.
#[derive(Clone, Copy, Debug)]
pub struct Reduction(pub [Fp; 9]);

impl Reduction {
    pub fn field(&self) -> PrimeField {
        self.0[0].field()
    }

    pub fn polynomial(&self) -> Polynomial {
        Polynomial::new(self.field(), self.0)
    }

    pub fn is_smooth(&self) -> bool {
        let h = self.polynomial();
        h.degree() >= 7 && h.is_squarefree()
    }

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

impl Curve {
    /// The reduction, if the curve has good reduction at p, whatever its equations do.
    pub(crate) fn reduction(&self, p: u32) -> Option<Reduction> {
        self.reduce_equations(p)
            .filter(Reduction::is_smooth)
            .or_else(|| {
                let (h, removed) = match &self.shape {
                    Shape::Hyperelliptic(h) => minimal(h.clone(), p, u32::MAX)?,
                    Shape::Cover(cover) => p_adic_model(&cover.0, &cover.1, p)?,
                };
                // An odd power of p leaves a ramified twist.
                Some(modulo(&h, p)).filter(|h| removed % 2 == 0 && h.is_smooth())
            })
    }

    /// The equations modulo p, perhaps singular. None if the conic degenerates.
    pub(crate) fn reduce_equations(&self, p: u32) -> Option<Reduction> {
        let (f, conic) = match &self.shape {
            Shape::Hyperelliptic(h) => return Some(modulo(h, p)),
            Shape::Cover(cover) => (&cover.0, &cover.1),
        };
        let field = PrimeField::new(p);
        let gram = conic
            .gram
            .each_ref()
            .map(|row| row.each_ref().map(|c| field.of_big(c)));
        let cofactors = adjugate(&gram)[0];
        if Fp::dot(&gram[0], &cofactors).is_zero() {
            return None;
        }
        let [[a, b, c], [_, d, e], [_, _, k]] = gram;
        let over = |y: Fp| {
            let linear = b * y + c;
            let root = (linear * linear - a * ((d * y + e + e) * y + k)).sqrt()?;
            Some(([root - linear, a * y, a], 2))
        };
        // A smooth conic has p + 1 points, and at most two of them have Z = 0.
        let (point, pivot) = if a.is_zero() {
            ([1, 0, 0].map(|n| field.of(n)), 0)
        } else {
            field.elements().find_map(over)?
        };
        let psi = projection(&gram, &point, &apply(&gram, &point), pivot, |&x, &y| x * y);
        Some(Reduction(f.pull_back(
            &psi,
            |c| field.of_big(c),
            |sum, &x, &y| *sum = *sum + x * y,
        )))
    }
}

fn modulo(h: &Octic, p: u32) -> Reduction {
    let field = PrimeField::new(p);
    Reduction(h.0.each_ref().map(|c| field.of_big(c)))
}

fn minimal(mut h: Octic, p: u32, precision: u32) -> Option<(Octic, u32)> {
    h.minimise_at(p, precision).map(|removed| (h, removed))
}

/// A minimal y² = h(x) over Z_p, right modulo p, and the power of p divided out.
/// None if the conic has no p-adic point: a smooth reduction would have given it one.
fn p_adic_model(f: &Quartic, conic: &Conic, p: u32) -> Option<(Octic, u32)> {
    let (mut conic, prime) = (conic.clone(), Integer::from(p));
    conic.minimise_at(&prime);
    if conic.determinant().is_divisible(&prime) {
        return None;
    }
    // About half of all lines modulo p meet the conic in two points.
    let line = (1..)
        .flat_map(small_vectors)
        .find(|line| conic.discriminant_of(line).jacobi(&prime) == 1)?;
    let (d, point) = conic.meet(&line);
    let psi = if d == 1 {
        conic.parametrise_by_point(&point[0])
    } else {
        conic.parametrise_by_line(&line, &d, &point)
    };
    let h = f.pull_back_exactly(&psi, &d);
    let (mut root, mut precision) = (sqrt_mod(&d, &prime)?, 1);
    loop {
        // Newton's step doubles the precision of √D.
        precision *= 2;
        let modulus = prime.clone().pow(precision);
        let inverse = Integer::from(&root * 2).invert(&modulus).ok()?;
        root = (root.square() + &d) * inverse % &modulus;
        let approximation = Octic(
            h.each_ref()
                .map(|c| Integer::from(&c.0[0] + &c.0[1] * &root)),
        );
        if let Some(found) = minimal(approximation, p, precision) {
            return Some(found);
        }
    }
}
