//! The equations of a candidate curve: of the right shape, but not yet known to be smooth.
//!
//! A degree that is too high is a mistake in the input. One that is too low gives
//! [`Error::Singular`], because a sound family has such members where leading terms vanish.

use super::evaluate::Expanded;
use super::sparse::{Sparse, W, X, Y, Z, power_of};
use crate::error::{Error, Result};
use rug::Rational;
use std::fmt;

/// The degree of g, in the model g = 0, w² = f of the paper's section 1.
const CONIC_DEGREE: u32 = 2;
/// The degree of f. It meets the conic in the 8 branch points.
const QUARTIC_DEGREE: u32 = 4;
/// The degree of h in y² = h(x) is 2 · genus + 2, or one less if a branch point is at infinity.
const OCTIC_DEGREE: u32 = 8;
/// The weight of y in that equation, and so the largest degree of q in y² + qy = r.
const WEIGHT_OF_Y: u32 = OCTIC_DEGREE / 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Equations {
    /// g = 0, w² = f, homogeneous of degrees 2 and 4 in X, Y, Z.
    Cover { f: Sparse, g: Sparse },
    /// y² + q(x)y = r(x).
    Hyperelliptic { q: Sparse, r: Sparse },
}

/// f, from `f` alone or from `w^2 = f`. Any letter that g does not use may play w.
pub(super) fn branch_form(formula: Expanded, g: &Sparse) -> Result<Sparse> {
    let relation = match formula {
        Expanded::Polynomial(f) if !f.uses(W) => return Ok(f),
        other => other.difference(),
    };
    for w in [W, Z, Y, X] {
        if g.uses(w) {
            continue;
        }
        if let Some(f) = solve_for_square(&relation, w) {
            return Ok(f);
        }
    }
    let hint = if relation.degree() == CONIC_DEGREE {
        ". Are f and g swapped?"
    } else {
        ""
    };
    Err(Error::input(format!(
        "f must be a polynomial in X, Y, Z, or an equation \"w^2 = …\"{hint}"
    )))
}

/// w² = −rest/c, if the relation is cw² + rest = 0 with a constant c and no w in the rest.
fn solve_for_square(relation: &Sparse, w: usize) -> Option<Sparse> {
    let c = relation.coefficient(power_of(w, 2));
    let rest = relation.coefficient_of_power(w, 0);
    let terms_with_w = relation.len() - rest.len();
    if c == 0 || terms_with_w != 1 {
        return None;
    }
    Some(rest.scaled(&-c.recip()))
}

/// g = 0, w² = f, from two forms or from two affine polynomials.
pub(super) fn cover(f: Sparse, g: Sparse) -> Result<Equations> {
    let degrees = format!(
        "f has degree {} and g has degree {}",
        f.degree(),
        g.degree()
    );
    if g.degree() > CONIC_DEGREE && f.degree() == CONIC_DEGREE {
        return Err(Error::input(format!(
            "f and g are swapped: {degrees}, but f is the quartic and g the conic"
        )));
    }
    if f.uses(W) || g.uses(W) {
        return Err(Error::input("w may appear only as \"w^2 = …\" in f"));
    }

    let wrong_degree = format!("wrong degree: {degrees}, where 4 and 2 are needed");
    if f.degree() > QUARTIC_DEGREE || g.degree() > CONIC_DEGREE {
        return Err(Error::Input(wrong_degree));
    }
    let is_projective = f.is_homogeneous() && g.is_homogeneous();
    // An affine f may be a cubic: the conic's two points at infinity are then branch points.
    let least_degree_of_f = if is_projective {
        QUARTIC_DEGREE
    } else {
        QUARTIC_DEGREE - 1
    };
    if f.degree() < least_degree_of_f || g.degree() < CONIC_DEGREE {
        return Err(Error::Singular(wrong_degree));
    }
    if is_projective {
        return Ok(Equations::Cover { f, g });
    }

    let Some(unused) = [Z, Y, X].into_iter().find(|&v| !f.uses(v) && !g.uses(v)) else {
        let culprit = if g.is_homogeneous() { "f" } else { "g" };
        let advice =
            "give f and g both homogeneous in X, Y, Z, or both affine in the same two variables";
        return Err(Error::input(format!(
            "{culprit} is not homogeneous: {advice}"
        )));
    };
    Ok(Equations::Cover {
        f: homogenised(&f, unused, QUARTIC_DEGREE),
        g: homogenised(&g, unused, CONIC_DEGREE),
    })
}

/// Fills each term up to the degree, with a variable that the polynomial does not use.
fn homogenised(polynomial: &Sparse, variable: usize, degree: u32) -> Sparse {
    polynomial.map_monomials(|mut exponents| {
        exponents[variable] = degree - exponents.iter().sum::<u32>();
        exponents
    })
}

/// y² + qy = r, from any arrangement of that equation, or from the h of y² = h alone.
pub(super) fn hyperelliptic(formula: Expanded) -> Result<Equations> {
    let mut relation = match formula {
        Expanded::Polynomial(h) if !h.uses(Y) && !h.uses(W) => {
            let y_squared = Sparse::term(power_of(Y, 2), 1.into());
            y_squared.minus(h)
        }
        other => other.difference(),
    };
    // Where there is no y, w plays it.
    if !relation.uses(Y) {
        relation = relation.map_monomials(|[x, _, z, w]| [x, w, z, 0]);
    }
    // Set z = 1 in the plane form that Sage prints, or the weighted one that the LMFDB prints.
    if relation.is_homogeneous() || is_weighted_homogeneous(&relation) {
        relation = relation.map_monomials(|[x, y, _, w]| [x, y, 0, w]);
    }

    let shape = "the equation must have the form y^2 + q(x)*y = r(x)";
    if relation.degree_in(Y) > 2 || relation.uses(Z) || relation.uses(W) {
        return Err(Error::input(shape));
    }
    let Some(leading) = relation.coefficient_of_power(Y, 2).as_constant() else {
        return Err(Error::input(shape));
    };
    if leading == 0 {
        return Err(Error::Singular(format!("{shape}, and has no term y^2")));
    }
    let scale = leading.recip();
    let q = relation.coefficient_of_power(Y, 1).scaled(&scale);
    let r = relation.coefficient_of_power(Y, 0).scaled(&-scale);
    Ok(Equations::Hyperelliptic { q, r })
}

/// Whether it is homogeneous of degree 8 when x, y, z have the weights 1, 4, 1.
fn is_weighted_homogeneous(relation: &Sparse) -> bool {
    relation
        .terms()
        .all(|([x, y, z, _], _)| x + WEIGHT_OF_Y * y + z == OCTIC_DEGREE)
}

/// y² + qy = r, from the two polynomials.
pub(super) fn pair(r: Expanded, q: Expanded) -> Result<Equations> {
    let r = polynomial_in_x("r", r)?;
    let q = polynomial_in_x("q", q)?;
    if q.degree() > WEIGHT_OF_Y && r.degree() <= WEIGHT_OF_Y {
        let degrees = format!(
            "r has degree {} and q has degree {}",
            r.degree(),
            q.degree()
        );
        return Err(Error::input(format!(
            "wrong degree: {degrees}. Are they swapped? The order is [r,q], for y^2 + q*y = r"
        )));
    }
    Ok(Equations::Hyperelliptic { q, r })
}

fn polynomial_in_x(name: &str, formula: Expanded) -> Result<Sparse> {
    match formula {
        Expanded::Polynomial(polynomial) if polynomial.is_in_x_alone() => Ok(polynomial),
        _ => Err(Error::input(format!(
            "{name} in [r,q] must be a polynomial in x"
        ))),
    }
}

/// The h of y² = h(x): r if q is zero, and else 4r + q². Its degree must be 7 or 8.
pub fn completed_square(q: &Sparse, r: &Sparse) -> Result<Sparse> {
    let h = if q.is_zero() {
        r.clone()
    } else {
        q.times(q).plus(r.scaled(&4.into()))
    };
    let degree = h.degree();
    if degree == OCTIC_DEGREE || degree == OCTIC_DEGREE - 1 {
        return Ok(h);
    }
    let name = if q.is_zero() {
        "r in y^2 = r"
    } else {
        "4r + q^2 in y^2 + q*y = r"
    };
    let message = format!("wrong degree: {name} has degree {degree}, and genus 3 needs 7 or 8");
    if degree > OCTIC_DEGREE {
        Err(Error::Input(message))
    } else {
        Err(Error::Singular(message))
    }
}

impl Equations {
    /// y² + qy = r, with the constant terms first.
    pub fn from_coefficients<T: Clone + Into<Rational>>(r: &[T], q: &[T]) -> Result<Self> {
        let r = Expanded::Polynomial(Sparse::in_x(r));
        let q = Expanded::Polynomial(Sparse::in_x(q));
        pair(r, q)
    }

    /// g = 0, w² = f, with the monomials in lexicographic order.
    pub fn from_conic_coefficients<T: Clone + Into<Rational>>(
        f: &[T; 15],
        g: &[T; 6],
    ) -> Result<Self> {
        let f = Sparse::ternary_form(QUARTIC_DEGREE, f);
        let g = Sparse::ternary_form(CONIC_DEGREE, g);
        cover(f, g)
    }

    /// An error if the genus is not 3 by degree alone: [`Error::Singular`] if it is too low.
    pub fn check_degree(&self) -> Result<()> {
        match self {
            Self::Cover { .. } => Ok(()),
            Self::Hyperelliptic { q, r } => completed_square(q, r).map(drop),
        }
    }
}

impl fmt::Display for Equations {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Cover { f, g } => {
                write!(
                    out,
                    "{} = 0, w^2 = {}",
                    g.to_uppercase_text(),
                    f.to_uppercase_text()
                )
            }
            Self::Hyperelliptic { q, r } if q.is_zero() => {
                write!(out, "y^2 = {}", r.to_lowercase_text())
            }
            Self::Hyperelliptic { q, r } => {
                write!(
                    out,
                    "y^2 + ({})*y = {}",
                    q.to_lowercase_text(),
                    r.to_lowercase_text()
                )
            }
        }
    }
}
