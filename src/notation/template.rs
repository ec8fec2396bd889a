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

/// The role of one formula of a template.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Quartic,
    Conic,
    /// The whole equation.
    Relation,
    R,
    Q,
}

impl Template {
    pub(super) fn formulas(&self) -> Vec<&Formula> {
        match self {
            Self::Cover { f, g } => vec![f, g],
            Self::Equation(equation) => vec![equation],
            Self::Pair { r, q } => vec![r, q],
        }
    }

    pub fn uses_parameter(&self, index: usize) -> bool {
        self.formulas()
            .iter()
            .any(|formula| formula.uses_parameter(index))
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
        self.assemble(|part, formula| {
            formula
                .expand(values, CURVE_DEGREE)
                .map_err(|error| match part {
                    Part::Quartic => error.within("f"),
                    Part::Conic => error.within("g"),
                    Part::R => error.within("r"),
                    Part::Q => error.within("q"),
                    Part::Relation => error,
                })
        })
    }

    /// The equations, from a way to expand each formula.
    pub(super) fn assemble(
        &self,
        expand: impl Fn(Part, &Formula) -> Result<Expanded>,
    ) -> Result<Equations> {
        match self {
            Self::Cover { f, g } => {
                let g = expand(Part::Conic, g)?.difference();
                let f = equations::branch_form(expand(Part::Quartic, f)?, &g)?;
                equations::cover(f, g)
            }
            Self::Equation(equation) => equations::hyperelliptic(expand(Part::Relation, equation)?),
            Self::Pair { r, q } => equations::pair(expand(Part::R, r)?, expand(Part::Q, q)?),
        }
    }
}
