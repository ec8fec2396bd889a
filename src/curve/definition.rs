//! A curve as the user gives it, and the check that it is smooth.

use super::conic::Conic;
use super::hilbert::{self, ConicPoints};
use super::reduction::{self, Reduction};
use super::shape::Shape;
use crate::arith::integers::coprime_factors;
use crate::error::{Error, Result};
use crate::notation::{Equations, Sparse, Template, monomials};
use rug::{Integer, Rational};
use std::fmt;

/// The primes of the quick test for smoothness. Any odd primes would do; these are large enough
/// that a smooth curve is hardly ever singular modulo both.
const SMOOTHNESS_TEST_PRIMES: [u32; 2] = [1_000_003, 1_000_039];

/// A smooth, geometrically hyperelliptic curve of genus 3 over Q.
#[derive(Clone, Debug)]
pub struct Curve {
    equations: Equations,
    pub(super) shape: Shape,
}

/// The equations as numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coefficients {
    /// y² + q(x)y = r(x), as for [`Curve::from_coefficients`].
    Hyperelliptic {
        /// The constant term is first.
        r: Vec<Rational>,
        /// Likewise.
        q: Vec<Rational>,
    },
    /// g = 0, w² = f, as for [`Curve::from_conic_coefficients`].
    Cover {
        /// The 15 of the quartic.
        f: Vec<Rational>,
        /// The 6 of the conic.
        g: Vec<Rational>,
    },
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

    /// The coefficients of the equations.
    pub fn coefficients(&self) -> Coefficients {
        let in_x = |h: &Sparse| {
            (0..=h.degree())
                .map(|i| h.coefficient([i, 0, 0, 0]))
                .collect()
        };
        let of_form = |h: &Sparse| monomials(h.degree()).map(|m| h.coefficient(m)).collect();
        match &self.equations {
            Equations::Hyperelliptic { q, r } => Coefficients::Hyperelliptic {
                r: in_x(r),
                q: in_x(q),
            },
            Equations::Cover { f, g } => Coefficients::Cover {
                f: of_form(f),
                g: of_form(g),
            },
        }
    }

    /// Whether g = 0 is a smooth conic, for a homogeneous g of degree 2.
    pub(crate) fn is_smooth_conic(g: &Sparse) -> bool {
        Conic::new(g).is_ok()
    }

    pub(crate) fn new(equations: Equations) -> Result<Self> {
        let shape = Shape::new(&equations)?;
        let curve = Self { equations, shape };
        // One smooth reduction is a proof, and far cheaper than the discriminant.
        let is_smooth_modulo = |p| curve.reduce_equations(p).is_some_and(|h| h.is_smooth());
        if SMOOTHNESS_TEST_PRIMES.into_iter().any(is_smooth_modulo)
            || curve.multiple_of_bad_primes() != 0
        {
            return Ok(curve);
        }
        let cause = match curve.shape {
            Shape::Cover(_) => "f = 0 does not meet the conic in eight distinct points",
            Shape::Hyperelliptic(_) => "4r + q^2 in y^2 + q*y = r has a repeated root",
        };
        Err(Error::Singular(format!("singular curve: {cause}")))
    }

    /// Whether the conic that the curve covers has a rational point.
    pub fn conic_points(&self) -> ConicPoints {
        match &self.shape {
            Shape::Cover(cover) => hilbert::points(&cover.conic),
            Shape::Hyperelliptic(_) => ConicPoints::Exist,
        }
    }

    pub(crate) fn equations(&self) -> &Equations {
        &self.equations
    }

    /// A number that every odd prime of bad reduction divides.
    pub(crate) fn multiple_of_bad_primes(&self) -> Integer {
        self.shape.discriminant_multiple()
    }

    pub(crate) fn nonzero_coefficients(&self) -> impl Iterator<Item = &Rational> {
        let polynomials: [&Sparse; 2] = match &self.equations {
            Equations::Cover { f, g } => [f, g],
            Equations::Hyperelliptic { q, r } => [q, r],
        };
        polynomials
            .into_iter()
            .flat_map(Sparse::terms)
            .map(|(_, c)| c)
    }

    /// Coprime odd numbers, of which every bad odd prime divides one. They are primes where bounded
    /// effort finds those. A `hint` may share a factor with the discriminant.
    pub(crate) fn odd_bad_factors(&self, hint: Option<&Integer>) -> Vec<Integer> {
        // A twist by a number that will not factor still shows that number in a coefficient.
        let parts = self
            .nonzero_coefficients()
            .flat_map(|c| [c.numer(), c.denom()]);
        let hints: Vec<&Integer> = parts.chain(hint).collect();
        let mut factors = coprime_factors(&self.multiple_of_bad_primes(), &hints);
        factors.retain(Integer::is_odd);
        factors
    }

    /// The quartic and the conic. The line is the conic XZ = Y² of the points (x², x, 1).
    pub(super) fn as_cover(&self) -> (Sparse, Conic) {
        match (&self.equations, &self.shape) {
            (Equations::Cover { f, .. }, Shape::Cover(cover)) => (f.clone(), cover.conic.clone()),
            (_, Shape::Hyperelliptic(h)) => {
                let monomial = |[i, ..]: [u32; 4]| [i / 2, i % 2, 4 - i / 2 - i % 2, 0];
                let g = Sparse::ternary_form(2, &[0, 0, 1, -1, 0, 0]);
                let conic = Conic::new(&g).expect("this conic is smooth");
                (Sparse::in_x(&h.0).map_monomials(monomial), conic)
            }
            _ => unreachable!("the shape is made from the equations"),
        }
    }

    /// The reduction, if the curve has good reduction at p, whatever its equations do.
    pub(crate) fn reduction(&self, p: u32) -> Option<Reduction> {
        reduction::good_reduction(&self.shape, p)
    }

    /// The equations modulo p, perhaps singular. None if the conic degenerates.
    pub(crate) fn reduce_equations(&self, p: u32) -> Option<Reduction> {
        reduction::reduce_equations(&self.shape, p)
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.equations.fmt(out)
    }
}
