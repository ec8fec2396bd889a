//! The equations of a candidate curve: of the right shape, but not yet known to be smooth.

use super::sparse::{Sparse, monomials};
use crate::error::{Error, Result};
use rug::Rational;
use std::fmt;

const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;
const W: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Equations {
    /// g = 0, w² = f, homogeneous of degrees 2 and 4 in X, Y, Z.
    Cover { f: Sparse, g: Sparse },
    /// y² + q(x)y = r(x).
    Hyperelliptic { q: Sparse, r: Sparse },
}

/// f, from `f` alone or from `w^2 = f`. Any letter that g does not use may play w.
pub(super) fn branch_form(sides: (Sparse, Option<Sparse>), g: &Sparse) -> Result<Sparse> {
    let (all, is_equation) = match sides {
        (left, None) => (left, false),
        (left, Some(right)) => (left.plus(right, true), true),
    };
    if !is_equation && !all.uses(W) {
        return Ok(all);
    }
    for w in [W, Z, Y, X].into_iter().filter(|&w| !g.uses(w)) {
        let c = all.coefficient(std::array::from_fn(|i| if i == w { 2 } else { 0 }));
        let rest = all.rearranged(|e| (e[w] == 0).then_some(e));
        if c != 0 && rest.len() + 1 == all.len() {
            return Ok(rest.scaled(&-c.recip()));
        }
    }
    let hint = if all.degree() == 2 {
        ". Are f and g swapped?"
    } else {
        ""
    };
    Err(Error::input(format!(
        "f must be a polynomial in X, Y, Z, or an equation \"w^2 = …\"{hint}"
    )))
}

pub(super) fn cover(f: Sparse, g: Sparse) -> Result<Equations> {
    let degrees = format!(
        "f has degree {} and g has degree {}",
        f.degree(),
        g.degree()
    );
    if g.degree() > 2 && f.degree() == 2 {
        return Err(Error::input(format!(
            "f and g are swapped: {degrees}, but f is the quartic and g the conic"
        )));
    } else if f.uses(W) || g.uses(W) {
        return Err(Error::input("w may appear only as \"w^2 = …\" in f"));
    }
    let wrong_degree = format!("wrong degree: {degrees}, where 4 and 2 are needed");
    if f.degree() > 4 || g.degree() > 2 {
        return Err(Error::Input(wrong_degree));
    } else if g.degree() < 2 || f.degree() < 3 {
        return Err(Error::Singular(wrong_degree));
    } else if f.is_homogeneous() && g.is_homogeneous() {
        return if f.degree() == 4 {
            Ok(Equations::Cover { f, g })
        } else {
            Err(Error::Singular(wrong_degree))
        };
    }
    let Some(new) = [Z, Y, X].into_iter().find(|&v| !f.uses(v) && !g.uses(v)) else {
        let culprit = if g.is_homogeneous() { "f" } else { "g" };
        let advice =
            "give f and g both homogeneous in X, Y, Z, or both affine in the same two variables";
        return Err(Error::input(format!(
            "{culprit} is not homogeneous: {advice}"
        )));
    };
    let homogenised = |p: Sparse, degree: u32| {
        p.rearranged(|mut e| {
            e[new] = degree - e.iter().sum::<u32>();
            Some(e)
        })
    };
    Ok(Equations::Cover {
        f: homogenised(f, 4),
        g: homogenised(g, 2),
    })
}

pub(super) fn hyperelliptic(sides: (Sparse, Option<Sparse>)) -> Result<Equations> {
    let mut all = match sides {
        (left, Some(right)) => left.plus(right, true),
        (h, None) if !h.uses(Y) && !h.uses(W) => {
            Sparse::from_iter([([0, 2, 0, 0], 1.into())]).plus(h, true)
        }
        (left, None) => left,
    };
    if !all.uses(Y) {
        all = all.rearranged(|[x, _, z, w]| Some([x, w, z, 0]));
    }
    // The weighted projective form that the LMFDB prints, or the plane one that Sage prints.
    if all.is_homogeneous() || all.terms().all(|([x, y, z, _], _)| x + 4 * y + z == 8) {
        all = all.rearranged(|[x, y, _, w]| Some([x, y, 0, w]));
    }
    let part = |power: u32| all.rearranged(|[x, y, _, _]| (y == power).then_some([x, 0, 0, 0]));
    let shape = "the equation must have the form y^2 + q(x)*y = r(x)";
    match part(2)
        .as_constant()
        .filter(|_| all.degree_in(Y) <= 2 && !all.uses(Z) && !all.uses(W))
    {
        None => Err(Error::input(shape)),
        Some(c) if c == 0 => Err(Error::Singular(format!("{shape}, and has no term y^2"))),
        Some(c) => Ok(Equations::Hyperelliptic {
            q: part(1).scaled(&c.clone().recip()),
            r: part(0).scaled(&-c.recip()),
        }),
    }
}

/// y² + qy = r, from the two polynomials.
pub(super) fn pair(r: (Sparse, Option<Sparse>), q: (Sparse, Option<Sparse>)) -> Result<Equations> {
    let in_x = |name: &str, sides: (Sparse, Option<Sparse>)| match sides {
        (polynomial, None) if ![Y, Z, W].iter().any(|&other| polynomial.uses(other)) => {
            Ok(polynomial)
        }
        _ => Err(Error::input(format!(
            "{name} in [r,q] must be a polynomial in x"
        ))),
    };
    let r = in_x("r", r)?;
    let q = in_x("q", q)?;
    if q.degree() > 4 && r.degree() <= 4 {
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

/// The h of y² = h(x): r if q is zero, and else 4r + q². Its degree must be 7 or 8.
pub fn completed_square(q: &Sparse, r: &Sparse) -> Result<Sparse> {
    let h = if q.len() == 0 {
        r.clone()
    } else {
        q.times(q).plus(r.scaled(&4.into()), false)
    };
    let message = || {
        let name = if q.len() == 0 {
            "r in y^2 = r"
        } else {
            "4r + q^2 in y^2 + q*y = r"
        };
        format!(
            "wrong degree: {name} has degree {}, and genus 3 needs 7 or 8",
            h.degree()
        )
    };
    match h.degree() {
        ..7 => Err(Error::Singular(message())),
        9.. => Err(Error::Input(message())),
        _ => Ok(h),
    }
}

impl Equations {
    /// y² + qy = r, with the constant terms first.
    pub fn from_coefficients<T: Clone + Into<Rational>>(r: &[T], q: &[T]) -> Result<Self> {
        let polynomial = |coefficients: &[T]| -> Sparse {
            (0..)
                .zip(coefficients)
                .map(|(i, c)| ([i, 0, 0, 0], c.clone().into()))
                .collect()
        };
        pair((polynomial(r), None), (polynomial(q), None))
    }

    /// g = 0, w² = f, with the monomials in lexicographic order.
    pub fn from_conic_coefficients<T: Clone + Into<Rational>>(
        f: &[T; 15],
        g: &[T; 6],
    ) -> Result<Self> {
        let form = |coefficients: &[T], degree: u32| -> Sparse {
            monomials(degree)
                .zip(coefficients)
                .map(|(exponents, c)| (exponents, c.clone().into()))
                .collect()
        };
        cover(form(f, 4), form(g, 2))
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
                write!(out, "{} = 0, w^2 = {}", g.to_text(true), f.to_text(true))
            }
            Self::Hyperelliptic { q, r } if q.len() == 0 => {
                write!(out, "y^2 = {}", r.to_text(false))
            }
            Self::Hyperelliptic { q, r } => {
                write!(out, "y^2 + ({})*y = {}", q.to_text(false), r.to_text(false))
            }
        }
    }
}
