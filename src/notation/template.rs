//! Equations that may have parameters. A family parses them once, and evaluates them for each member.

use super::equations::{self, Equations};
use super::evaluate::Expanded;
use super::grammar::Formula;
use super::limit::CURVE_DEGREE;
use super::sparse::{X, Y, Z};
use crate::error::Result;
use rug::Rational;

#[derive(Clone, Debug)]
pub enum Template {
    /// g = 0, w² = f.
    Cover { f: Formula, g: Formula },
    /// Any arrangement of y² + q(x)y = r(x).
    Equation(Formula),
    /// The two polynomials of y² + q(x)y = r(x).
    Pair { r: Formula, q: Formula },
}

impl Template {
    pub fn uses_parameter(&self, index: usize) -> bool {
        match self {
            Self::Cover { f, g } => f.uses_parameter(index) || g.uses_parameter(index),
            Self::Equation(equation) => equation.uses_parameter(index),
            Self::Pair { r, q } => r.uses_parameter(index) || q.uses_parameter(index),
        }
    }

    /// Whether it is a cover, with no parameters, whose g alone cannot be a conic.
    pub fn has_malformed_conic(&self) -> bool {
        let Self::Cover { g, .. } = self else {
            return false;
        };
        match g.difference(&[], CURVE_DEGREE) {
            // An affine conic must leave one variable to homogenise with.
            Ok(g) => !g.is_homogeneous() && g.uses(X) && g.uses(Y) && g.uses(Z),
            Err(_) => true,
        }
    }

    /// The equations at these values of the parameters. Where the degree is too low, as it may be
    /// at special values, the error is `Error::Singular`.
    pub fn at(&self, values: &[Rational]) -> Result<Equations> {
        match self {
            Self::Cover { f, g } => {
                let g = expand_part("g", g, values)?.difference();
                let f = expand_part("f", f, values)?;
                let f = equations::branch_form(f, &g)?;
                equations::cover(f, g)
            }
            Self::Equation(equation) => {
                equations::hyperelliptic(equation.expand(values, CURVE_DEGREE)?)
            }
            Self::Pair { r, q } => {
                let r = expand_part("r", r, values)?;
                let q = expand_part("q", q, values)?;
                equations::pair(r, q)
            }
        }
    }
}

/// Expands one of two formulas, and names it in any error.
fn expand_part(name: &str, formula: &Formula, values: &[Rational]) -> Result<Expanded> {
    formula
        .expand(values, CURVE_DEGREE)
        .map_err(|error| error.within(name))
}
