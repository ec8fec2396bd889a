//! Parsing the parts of a curve, whatever its variables are called.

use super::grammar::Formula;
use super::names::{self, Renaming, are_among};
use super::template::Template;
use crate::error::{Error, Result};
use crate::wording::quoted;
use rug::Rational;

/// The parts of a curve, each the text of one formula.
pub enum Parts {
    Cover { f: String, g: String },
    Equation(String),
    Pair { r: String, q: String },
}

impl Parts {
    /// Parses the parts. Other names for the variables count only if they give the right shape,
    /// so that a mistyped name or a forgotten parameter is not taken for a variable.
    pub fn compile(&self, parameters: &[String]) -> Result<Template> {
        let mut first_failure = None;
        for renaming in self.renamings(parameters) {
            match self
                .renamed(&renaming, parameters)
                .parse(parameters)
                .and_then(|t| with_right_shape(t, parameters))
            {
                Ok(template) => return Ok(template),
                Err(error) => first_failure = first_failure.or(Some((renaming, error))),
            }
        }
        self.parse(parameters).map_err(|error| match first_failure {
            Some((renaming, cause)) => Error::input(format!(
                "{error}. With the variables {}: {cause}",
                renaming.0.join(", ")
            )),
            None => error,
        })
    }

    fn parse(&self, parameters: &[String]) -> Result<Template> {
        let formula = |key: &str, text: &str| {
            Formula::parse(text, parameters)
                .map_err(|error| error.within(format_args!("{key} = {}", quoted(text))))
        };
        Ok(match self {
            Self::Cover { f, g } => Template::Cover {
                f: formula("f", f)?,
                g: formula("g", g)?,
            },
            Self::Equation(equation) => Template::Equation(formula("equation", equation)?),
            Self::Pair { r, q } => Template::Pair {
                r: formula("r", r)?,
                q: formula("q", q)?,
            },
        })
    }

    fn renamed(&self, renaming: &Renaming, parameters: &[String]) -> Self {
        let rename = |text: &str| renaming.apply(text, parameters);
        match self {
            Self::Cover { f, g } => Self::Cover {
                f: rename(f),
                g: rename(g),
            },
            Self::Equation(equation) => Self::Equation(rename(equation)),
            Self::Pair { r, q } => Self::Pair {
                r: rename(r),
                q: rename(q),
            },
        }
    }

    /// The ways to read the variables as the usual ones. Empty if they are the usual ones.
    fn renamings(&self, parameters: &[String]) -> Vec<Renaming> {
        let variables = |text: &str| names::variables(text, parameters);
        match self {
            Self::Cover { f, g } => renaming_of_cover(variables(f), variables(g))
                .into_iter()
                .collect(),
            Self::Equation(equation) => {
                renamings_of_equation(variables(equation), equation.contains('='))
            }
            Self::Pair { r, q } => renamings_of_equation(variables(&format!("{r} + {q}")), false),
        }
    }
}

fn renamings_of_equation(names: Vec<String>, has_equals_sign: bool) -> Vec<Renaming> {
    let has_x = names.iter().any(|name| name == "x");
    let is_usual = has_x && (are_among(&names, "xy") || are_among(&names, "xw"));
    let are_indexed = names::are_indexed(&names);
    match &names[..] {
        _ if is_usual => Vec::new(),
        [_] => vec![Renaming(names)],
        [a, b] if has_equals_sign || are_indexed => {
            vec![
                Renaming(vec![a.clone(), b.clone()]),
                Renaming(vec![b.clone(), a.clone()]),
            ]
        }
        [_, _, _] if are_indexed => vec![Renaming(names)],
        _ => Vec::new(),
    }
}

/// The variables of g become X, Y, Z in alphabetical order, and one more in f becomes w.
fn renaming_of_cover(of_f: Vec<String>, of_g: Vec<String>) -> Option<Renaming> {
    // One form may be from a list of coefficients, and so be in X, Y, Z already.
    for (named, listed) in [(&of_f, &of_g), (&of_g, &of_f)] {
        if named.len() == 3 && names::are_indexed(named) && *listed == ["x", "y", "z"] {
            return Some(Renaming(named.clone()));
        }
    }
    let is_usual = are_among(&of_g, "xyz") && are_among(&of_f, "xyzw");
    let extra: Vec<String> = of_f
        .into_iter()
        .filter(|name| !of_g.contains(name))
        .collect();
    if is_usual || !(2..=3).contains(&of_g.len()) || extra.len() > 1 {
        return None;
    }
    // Any of X, Y, Z that is there keeps its place.
    let mut others = of_g
        .iter()
        .filter(|name| !["x", "y", "z"].contains(&name.as_str()));
    let mut order = Vec::new();
    for usual in ["x", "y", "z"] {
        let name = of_g
            .iter()
            .find(|name| *name == usual)
            .or_else(|| others.next());
        order.push(name.cloned().unwrap_or_default());
    }
    order.extend(extra);
    Some(Renaming(order))
}

/// Tries the template. In a family the degree may be too low at the values tried.
fn with_right_shape(template: Template, parameters: &[String]) -> Result<Template> {
    let values = vec![Rational::from(2); parameters.len()];
    match template
        .at(&values)
        .and_then(|equations| equations.check_degree())
    {
        Err(Error::Singular(_)) if !parameters.is_empty() => Ok(template),
        Err(error) => Err(error),
        Ok(()) => Ok(template),
    }
}
