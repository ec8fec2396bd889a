//! Taking off what programs and people write around a curve: prompts, labels, names, sentences.

use super::brackets::{Call, inside, is_identifier, split};
use super::sparse::VARIABLES;
use crate::error::{Error, Result};
use crate::wording::quoted;

/// Of Oscar, PARI, Python and Magma. Sage's `sage:` is read as a label.
const PROMPTS: [&str; 6] = ["julia>", "gp >", "gp>", "?", ">>>", ">"];
/// What ends the description of a curve, before its equation.
const INTRODUCTIONS: [&str; 2] = [" defined by ", " with equation "];
/// Q and Z, in lower case and with no spaces.
const RATIONALS: [&str; 11] = [
    "qq",
    "zz",
    "q",
    "rationals",
    "rationalfield",
    "therationalfield",
    "integers",
    "integerring",
    "qqfieldelem",
    "zzringelem",
    "qqpolyringelem",
];

/// Whether the text names Q or Z in one of the systems.
pub fn is_rationals(text: &str) -> bool {
    let name = text.replace(' ', "").to_lowercase();
    RATIONALS.contains(&name.trim_end_matches("()"))
}

/// Whether the text makes a ring of polynomials over Q or Z, or its variable.
pub fn is_polynomial_ring(text: &str) -> bool {
    if let Some((base, _)) = text.split_once('[') {
        let variables = inside(&text[base.len()..], '[', ']');
        if is_rationals(base) && variables.is_some_and(|names| !names.contains(['(', '/'])) {
            return true;
        }
    }
    match Call::of(text) {
        Some(Call {
            name: "PolynomialRing" | "polynomial_ring" | "polygen",
            arguments,
        }) => is_rationals(arguments[0]),
        Some(Call { name, .. }) => name == "var",
        None => false,
    }
}

/// A line such as `disc:cond:curve:more`, without the labels at its start.
pub struct Fields<'a> {
    pub curve: &'a str,
    /// Whether anything follows the curve.
    pub has_more: bool,
}

impl<'a> Fields<'a> {
    pub fn of(text: &'a str) -> Self {
        let is_label = |field: &str| {
            field
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "._-+\"".contains(c))
        };
        let fields = split(text, &[':']);
        let place = fields
            .iter()
            .position(|field| !is_label(field))
            .unwrap_or(fields.len() - 1);
        let has_more = fields[place + 1..].iter().any(|field| !field.is_empty());
        Self {
            curve: fields[place],
            has_more,
        }
    }
}

/// The one statement that gives the curve. Statements that only make a ring over Q are passed over.
pub fn statement(text: &str) -> Result<String> {
    // Magma breaks long numbers with a backslash, and prints variables with no name as $.1, $.2, …
    let mut text = text.replace("\\\n", "").replace('\n', " ");
    for (number, variable) in (1..).zip(VARIABLES) {
        text = text.replace(&format!("$.{number}"), &variable.to_string());
    }
    let mut text = unquoted(&text);
    if let Some(rest) = PROMPTS.iter().find_map(|prompt| text.strip_prefix(prompt)) {
        text = rest;
    }
    let fields = Fields::of(text);
    if fields.has_more {
        return Err(Error::input(format!(
            "something follows the curve and a colon, in {}",
            quoted(text)
        )));
    }
    let declares_ring = |statement: &str| {
        let value = statement
            .split_once('=')
            .map_or(statement, |(_, value)| value);
        is_polynomial_ring(value.trim())
    };
    let mut statements = split(fields.curve, &[';']);
    statements.retain(|statement| !statement.is_empty() && !declares_ring(statement));
    match statements[..] {
        [] => Ok(String::new()),
        [only] => Ok(without_description(only)?.into()),
        [first, ..] => Err(Error::input(format!(
            "there is more than one statement, and {} makes no ring over Q",
            quoted(first)
        ))),
    }
}

/// Whether the text is like `R.<x> = QQ[]`, with no curve after it.
pub fn only_makes_ring(text: &str) -> bool {
    let may_be_ring = ["ing(", "QQ[", "ZZ[", "polygen(", "var("]
        .iter()
        .any(|part| text.contains(part));
    may_be_ring && statement(text).is_ok_and(|rest| rest.is_empty())
}

pub fn unquoted(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}').trim();
    let within = |mark: char| text.strip_prefix(mark)?.strip_suffix(mark);
    within('"').or(within('\'')).unwrap_or(text).trim()
}

/// The equation in a sentence such as `Hyperelliptic Curve over Rational Field defined by …`.
fn without_description(text: &str) -> Result<&str> {
    let Some((description, rest)) = INTRODUCTIONS
        .iter()
        .find_map(|words| text.split_once(words))
    else {
        return Ok(text);
    };
    let (equation, field_after) = rest.split_once(" over ").unwrap_or((rest, "Q"));
    let (_, field_before) = description
        .split_once(" over ")
        .unwrap_or((description, "Q"));
    for field in [field_before, field_after] {
        let field = field.trim_end_matches('.').trim_end_matches(" of genus 3");
        if !is_rationals(field) {
            return Err(Error::input(format!(
                "the curve must be over Q, and this is over {}",
                quoted(field)
            )));
        }
    }
    if description.contains(['=', '^']) {
        return Err(Error::input(format!(
            "{} stands where a description is expected",
            quoted(description)
        )));
    }
    Ok(equation)
}

/// A formula without the marks of LaTeX or SymPy around it.
pub fn bare_formula(text: &str) -> Result<String> {
    let text = text.trim().trim_end_matches([';', '.']).trim_end();
    let text = without_description(text)?;
    let text = if text.starts_with("$.") {
        text
    } else {
        text.trim_matches('$')
    };
    match Call::of(text) {
        Some(Call {
            name: "Eq",
            arguments,
        }) if arguments.len() == 2 => return Ok(arguments.join("=")),
        Some(Call {
            name: "Poly",
            arguments,
        }) if text.ends_with("domain='ZZ')") || text.ends_with("domain='QQ')") => {
            return Ok(arguments[0].into());
        }
        _ => {}
    }
    let between = |open: &str, close: &str| text.strip_prefix(open)?.strip_suffix(close);
    Ok(between("\\(", "\\)")
        .or(between("\\[", "\\]"))
        .unwrap_or(text)
        .into())
}

/// A text without the name that it was given, as in `C := …`, `%3 = …` or `y^2 = f(x) = …`.
pub struct Named {
    pub name: Option<String>,
    pub value: String,
}

impl Named {
    pub fn of(text: &str, parameters: &[String]) -> Self {
        let text = text.replace(":=", "=").replace("==", "=");
        let sides = split(&text, &['=']);
        let mut name = None;
        let mut kept = Vec::new();
        for (i, side) in sides.iter().enumerate() {
            match given_name(side, parameters) {
                Some(found) if i + 1 < sides.len() => name = Some(found.to_owned()),
                _ => kept.push(*side),
            }
        }
        Self {
            name,
            value: kept.join(" = "),
        }
    }
}

/// The name, if this side of an equals sign is only a name and could not be mathematics.
fn given_name<'a>(side: &'a str, parameters: &[String]) -> Option<&'a str> {
    if side
        .strip_prefix('%')
        .is_some_and(|number| number.parse::<u32>().is_ok())
    {
        return Some(side);
    }
    let name = match Call::of(side) {
        Some(call)
            if call
                .arguments
                .iter()
                .all(|argument| is_identifier(argument)) =>
        {
            call.name
        }
        _ => side,
    };
    let starts_with_variable =
        name.starts_with(|c: char| VARIABLES.contains(&c.to_ascii_lowercase()));
    let starts_with_parameter = parameters
        .iter()
        .any(|parameter| name.starts_with(parameter.as_str()));
    (is_identifier(name) && !starts_with_variable && !starts_with_parameter).then_some(name)
}
