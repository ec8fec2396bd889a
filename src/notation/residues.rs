//! Equations that a member of a family is congruent to, from its parameters modulo p.
//!
//! They are those of the member with small parameters that have the same residues. That is sound as
//! long as nothing is divided by p, on expanding or on reading the result, so each division is checked.

use super::equations::Equations;
use super::evaluate::Expanded;
use super::grammar::Formula;
use super::sparse::{Sparse, VARIABLES, W, X, Y, Z};
use super::template::{Part, Template};
use crate::error::{Error, Result};
use rug::Rational;

fn is_unit(c: &Rational, p: u32) -> bool {
    !c.numer().is_divisible_u(p)
}

/// Whether each term with the square of one of these variables has a unit for its coefficient.
fn squares_are_units(relation: &Sparse, variables: &[usize], p: u32) -> bool {
    relation
        .terms()
        .all(|(exponents, c)| is_unit(c, p) || variables.iter().all(|&v| exponents[v] != 2))
}

/// Fails where the shape of the equations modulo p might not be that of the member.
fn expand(part: Part, formula: &Formula, values: &[Rational], p: u32) -> Result<Expanded> {
    let expanded = formula.expand_integrally(values, p)?;
    let relation = expanded.clone().difference();
    // Which variable plays which role is read from those that occur.
    let keeps_variables =
        (0..VARIABLES.len()).all(|v| relation.uses(v) == formula.uses_variable(v));
    let is_safe = match part {
        // It is divided by its content.
        Part::Conic => relation.terms().any(|(_, c)| is_unit(c, p)),
        // These are solved for y² or for w².
        Part::Relation => squares_are_units(&relation, &[Y, W], p),
        Part::Quartic if matches!(expanded, Expanded::Polynomial(_)) && !relation.uses(W) => true,
        Part::Quartic if relation.uses(W) => squares_are_units(&relation, &[W], p),
        Part::Quartic => squares_are_units(&relation, &[X, Y, Z], p),
        Part::R | Part::Q => return Ok(expanded),
    };
    if keeps_variables && is_safe {
        Ok(expanded)
    } else {
        Err(Error::Singular("the equations degenerate".into()))
    }
}

impl Template {
    /// Whether the equations modulo p depend only on the parameters modulo p.
    pub fn is_periodic(&self) -> bool {
        !self
            .formulas()
            .iter()
            .any(|formula| formula.has_parameter_in_exponent())
    }

    /// Equations that are congruent to those of each member with these residues, for a periodic
    /// template. None where that is not certain.
    pub fn at_residues(&self, residues: &[u32], p: u32) -> Option<Equations> {
        // Zero becomes p, so that no term vanishes that a member has.
        let values: Vec<Rational> = residues
            .iter()
            .map(|&r| if r == 0 { p } else { r }.into())
            .collect();
        self.assemble(|part, formula| expand(part, formula, &values, p))
            .ok()
    }
}
