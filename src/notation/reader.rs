//! Finding the parts of a curve in a text, whichever system wrote it.

use super::brackets::{Call, split};
use super::coefficients::{self, CONIC_TERMS, QUARTIC_TERMS, items};
use super::grammar::Formula;
use super::limit;
use super::names::{self, Renaming, are_among};
use super::template::Template;
use super::wrappers::{Named, bare_formula, statement};
use crate::error::{Error, Result};
use crate::wording::quoted;
use rug::Rational;

/// The constructors of Magma, Sage and Oscar. Each takes r, and then perhaps q.
const CONSTRUCTORS: [&str; 2] = ["HyperellipticCurve", "hyperelliptic_curve"];
/// Brackets that may enclose a whole curve, one pair inside another.
const MOST_ENCLOSING_BRACKETS: usize = 3;

/// The parts of a curve, each the text of one formula.
enum Parts {
    Cover { f: String, g: String },
    Equation(String),
    Pair { r: String, q: String },
}

impl Template {
    /// A whole curve in one text: an equation, `[r,q]`, `[g,f]`, or any of their kin.
    pub fn curve(text: &str, parameters: &[String]) -> Result<Self> {
        check_length(text)?;
        let text = statement(text)?;
        Reader { parameters }
            .curve(&text, MOST_ENCLOSING_BRACKETS)?
            .compile(parameters)
    }

    /// The curve w² = f over the conic g = 0.
    pub fn cover(f: &str, g: &str, parameters: &[String]) -> Result<Self, CoverError> {
        let reader = Reader { parameters };
        let read = |key: &str, text: &str, degree: usize| {
            let form = check_length(text).and_then(|()| reader.form(&statement(text)?, degree));
            form.map_err(|error| error.within(format_args!("{key} = {}", quoted(text))))
        };
        let f = read("f", f, 4).map_err(|error| CoverError {
            is_in_conic: false,
            error,
        })?;
        let g = read("g", g, 2).map_err(|error| CoverError {
            is_in_conic: true,
            error,
        })?;
        let parts = Parts::Cover { f: f.clone(), g };
        parts.compile(parameters).map_err(|error| CoverError {
            is_in_conic: Formula::parse(&f, parameters).is_ok(),
            error,
        })
    }
}

/// An error in one of the two texts of a cover.
pub struct CoverError {
    pub is_in_conic: bool,
    pub error: Error,
}

impl From<CoverError> for Error {
    fn from(fault: CoverError) -> Self {
        fault.error
    }
}

fn check_length(text: &str) -> Result<()> {
    if text.len() > limit::LENGTH {
        return Err(Error::input(format!(
            "the text is longer than the limit of {} characters",
            limit::LENGTH
        )));
    }
    Ok(())
}

struct Reader<'a> {
    parameters: &'a [String],
}

impl Reader<'_> {
    fn curve(&self, text: &str, brackets_left: usize) -> Result<Parts> {
        if let [first, second] = split(text, &[','])[..]
            && first.contains('=')
            && second.contains('=')
        {
            return self.two_parts(first, second);
        }
        let text = bare_formula(&Named::of(text, self.parameters).value)?;
        if let Some(call) = Call::of(&text).filter(|call| CONSTRUCTORS.contains(&call.name)) {
            return self.constructor(&call.arguments);
        }
        let Some(mut cells) = items(&text) else {
            return self.polynomial(&text).map(Parts::Equation);
        };
        // A spreadsheet may put empty cells between the two parts.
        if cells.iter().filter(|cell| !cell.is_empty()).count() == 2 {
            cells.retain(|cell| !cell.is_empty());
        }
        match cells[..] {
            [only] if items(only).is_some_and(|inner| inner.len() > 3) => self.constructor(&cells),
            [only] if brackets_left > 0 => self.curve(only, brackets_left - 1),
            [_] => Ok(Parts::Equation(text.clone())),
            [first, second] => self.two_parts(first, second),
            [conic, cubic, quartic] if items(conic).is_some() => {
                self.normal_form(conic, cubic, quartic)
            }
            _ => Err(Error::input(format!(
                "{} is not two polynomials with a comma between: [r,q] or [g,f]. \
                 Give coefficients as [[r0,r1,…],[q0,q1,…]], with the constant terms first",
                quoted(&text)
            ))),
        }
    }

    /// The arguments of `HyperellipticCurve`: r, or r and q, or `[r, q]`.
    fn constructor(&self, arguments: &[&str]) -> Result<Parts> {
        match *arguments {
            [only] => match items(only).as_deref() {
                Some(&[r, q]) => self.two_parts(r, q),
                _ => Ok(Parts::Pair {
                    r: self.polynomial(only)?,
                    q: "0".into(),
                }),
            },
            [r, q] => self.two_parts(r, q),
            _ => Err(Error::input(
                "a hyperelliptic curve is made from one polynomial or two",
            )),
        }
    }

    /// `[r,q]` if there is one variable, and `[g,f]` if there are more. Names may reverse the order.
    fn two_parts(&self, first: &str, second: &str) -> Result<Parts> {
        let mut first = Named::of(first, self.parameters);
        let mut second = Named::of(second, self.parameters);
        let is_reversed = match (first.name.as_deref(), second.name.as_deref()) {
            (Some("h"), Some("f")) | (Some("q"), Some("r")) => true,
            _ => first.value.starts_with("w^2 =") && !second.value.contains('w'),
        };
        if is_reversed {
            std::mem::swap(&mut first, &mut second);
        }

        let length = |text: &str| items(text).map(|items| items.len());
        let is_cover = match (length(&first.value), length(&second.value)) {
            (Some(CONIC_TERMS), Some(QUARTIC_TERMS)) => true,
            _ if first.value.starts_with("Conic(") => true,
            _ => {
                let both = format!(
                    "{} + {}",
                    self.polynomial(&first.value)?,
                    self.polynomial(&second.value)?
                );
                names::variables(&both, self.parameters).len() > 1
            }
        };
        if !is_cover {
            return Ok(Parts::Pair {
                r: self.polynomial(&first.value)?,
                q: self.polynomial(&second.value)?,
            });
        }
        if first.name.as_deref() == Some("f") && second.name.as_deref() == Some("g") {
            std::mem::swap(&mut first, &mut second);
        }
        Ok(Parts::Cover {
            g: self.form(&first.value, 2)?,
            f: self.form(&second.value, 4)?,
        })
    }

    /// `[[a,b], cubic, quartic]`: w² = X·cubic(Y,Z) + quartic(Y,Z) over X² − aY² − bZ² = 0.
    fn normal_form(&self, conic: &str, cubic: &str, quartic: &str) -> Result<Parts> {
        let [conic, cubic, quartic] =
            [conic, cubic, quartic].map(|list| items(list).unwrap_or_default());
        if [conic.len(), cubic.len(), quartic.len()] != [2, 4, 5] {
            return Err(Error::input(
                "three lists must be [a,b], the 4 coefficients of a cubic and the 5 of a quartic",
            ));
        }
        let minus_a = format!("-({})", conic[0]);
        let minus_b = format!("-({})", conic[1]);
        let cubic = coefficients::binary_form(&cubic, self.parameters)?;
        let quartic = coefficients::binary_form(&quartic, self.parameters)?;
        Ok(Parts::Cover {
            g: coefficients::diagonal_conic(&["1", &minus_a, &minus_b], self.parameters)?,
            f: format!("X*({cubic}) + {quartic}"),
        })
    }

    fn polynomial(&self, text: &str) -> Result<String> {
        coefficients::polynomial(&bare_formula(text)?, self.parameters)
    }

    /// The conic or the quartic of a cover.
    fn form(&self, text: &str, degree: usize) -> Result<String> {
        let text = bare_formula(&Named::of(text, self.parameters).value)?;
        if let Some(Call {
            name: "Conic",
            arguments,
        }) = Call::of(&text)
        {
            return self.conic(&arguments);
        }
        let terms = if degree == 2 {
            CONIC_TERMS
        } else {
            QUARTIC_TERMS
        };
        match items(&text) {
            Some(list) if list.len() == terms => {
                coefficients::ternary_form(&list, degree, self.parameters)
            }
            Some(list) if list.len() > 1 => Err(Error::input(format!(
                "a form of degree {degree} has {terms} coefficients, and this list has {}",
                list.len()
            ))),
            _ => Ok(text),
        }
    }

    /// The arguments of `Conic` in Sage or Magma: perhaps the field or the plane, and then the form.
    fn conic(&self, arguments: &[&str]) -> Result<String> {
        let form = match *arguments {
            [form] => form,
            [space, form] if !space.contains('(') || super::wrappers::is_rationals(space) => form,
            _ => return Err(Error::input("give Conic one polynomial over Q")),
        };
        match items(form) {
            Some(list) if list.len() == 3 => coefficients::diagonal_conic(&list, self.parameters),
            Some(list) if list.len() > 1 => Err(Error::input(
                "Sage and Magma order the coefficients of a conic differently: give its polynomial",
            )),
            _ => Ok(form.into()),
        }
    }
}

impl Parts {
    /// Parses the parts. Other names for the variables count only if they give the right shape,
    /// so that a mistyped name or a forgotten parameter is not taken for a variable.
    fn compile(&self, parameters: &[String]) -> Result<Template> {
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
