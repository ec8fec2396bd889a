//! Curves: their equations, their validity, and their models over K and over F_p.

mod conic;
mod hilbert;
mod model;
mod octic;
mod quartic;
mod reduction;
#[cfg(test)]
mod tests;

pub use hilbert::ConicPoints;
pub use model::Model;
pub use reduction::Reduction;

use crate::error::{Error, Result};
use crate::notation::{Equations, Template};
use conic::Conic;
use octic::Octic;
use quartic::Quartic;
use rug::Rational;
use std::fmt;

/// A smooth, geometrically hyperelliptic curve of genus 3 over Q.
#[derive(Clone, Debug)]
pub struct Curve {
    equations: Equations,
    shape: Shape,
}

/// The equations with denominators cleared.
#[derive(Clone, Debug)]
enum Shape {
    Cover(Box<(Quartic, Conic)>),
    Hyperelliptic(Octic),
}

impl Curve {
    /// The curve g = 0, w² = f, for a quartic `f` and a conic `g` in X, Y, Z.
    pub fn from_conic(f: &str, g: &str) -> Result<Self> {
        Self::new(Template::cover(f, g, &[])?.at(&[])?)
    }

    /// The curve y² + q(x)y = r(x), or any other whole curve in one text, such as `[r,q]` or `[g,f]`.
    pub fn from_equation(equation: &str) -> Result<Self> {
        Self::new(Template::curve(equation, &[])?.at(&[])?)
    }

    /// The curve y² + q(x)y = r(x), from the coefficients of r and q with the constant terms first.
    /// They may be integers or rationals, of Rust's or of [`rug`].
    pub fn from_coefficients<T: Clone + Into<Rational>>(r: &[T], q: &[T]) -> Result<Self> {
        Self::new(Equations::from_coefficients(r, q)?)
    }

    /// The curve g = 0, w² = f, from the coefficients of the quartic f and the conic g.
    /// The monomials are in lexicographic order: for g, X², XY, XZ, Y², YZ, Z².
    pub fn from_conic_coefficients<T: Clone + Into<Rational>>(
        f: &[T; 15],
        g: &[T; 6],
    ) -> Result<Self> {
        Self::new(Equations::from_conic_coefficients(f, g)?)
    }

    /// Whether g = 0 is a smooth conic, for a homogeneous g of degree 2.
    pub(crate) fn is_smooth_conic(g: &crate::notation::Sparse) -> bool {
        Conic::new(g).is_ok()
    }

    pub(crate) fn new(equations: Equations) -> Result<Self> {
        let shape = match &equations {
            Equations::Cover { f, g } => Shape::Cover(Box::new((Quartic::new(f), Conic::new(g)?))),
            Equations::Hyperelliptic { q, r } => Shape::Hyperelliptic(Octic::new(q, r)?),
        };
        let curve = Self { equations, shape };
        // One smooth reduction is a proof, and far cheaper than the discriminant.
        if [1_000_003, 1_000_039]
            .iter()
            .any(|&p| curve.reduce_equations(p).is_some_and(|h| h.is_smooth()))
        {
            return Ok(curve);
        }
        let cause = match &curve.shape {
            Shape::Cover(cover) if model::is_singular(&cover.0, &cover.1) => {
                "f = 0 does not meet the conic in eight distinct points"
            }
            Shape::Hyperelliptic(h) if h.is_singular() => {
                "4r + q^2 in y^2 + q*y = r has a repeated root"
            }
            _ => return Ok(curve),
        };
        Err(Error::Singular(format!("singular curve: {cause}")))
    }

    pub(crate) fn equations(&self) -> &Equations {
        &self.equations
    }

    /// Whether the conic that the curve covers has a rational point.
    pub fn conic_points(&self) -> ConicPoints {
        match &self.shape {
            Shape::Cover(cover) => hilbert::points(&cover.1),
            Shape::Hyperelliptic(_) => ConicPoints::Exist,
        }
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.equations.fmt(out)
    }
}
