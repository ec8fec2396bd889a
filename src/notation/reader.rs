//! Finding the parts of a curve in a text, whichever system wrote it.

use super::brackets::{Call, split};
use super::coefficients::{self, CONIC_TERMS, QUARTIC_TERMS, items};
use super::grammar::Formula;
use super::limit;
use super::names;
use super::parts::Parts;
use super::template::Template;
use super::wrappers::{Named, bare_formula, statement};
use crate::error::{Error, Result};
use crate::wording::quoted;

/// The constructors of Magma, Sage and Oscar. Each takes r, and then perhaps q.
const CONSTRUCTORS: [&str; 2] = ["HyperellipticCurve", "hyperelliptic_curve"];
/// Brackets that may enclose a whole curve, one pair inside another.
const MOST_ENCLOSING_BRACKETS: usize = 3;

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
