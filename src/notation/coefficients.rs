//! Polynomials that are given as lists of coefficients. Each is written out as a formula.

use super::brackets::{Call, inside, is_identifier, split};
use super::names;
use super::sparse::monomials;
use super::wrappers::{is_polynomial_ring, is_rationals, unquoted};
use crate::error::{Error, Result};
use crate::wording::quoted;

/// Coefficients of a ternary form of degree 2, and of degree 4.
pub const CONIC_TERMS: usize = 6;
pub const QUARTIC_TERMS: usize = 15;

/// The items of `[a, b, …]`, `(a, b, …)`, `{a, b, …}` or `<a, b, …>`, if that is the whole text.
pub fn items(text: &str) -> Option<Vec<&str>> {
    // PARI marks a column with ~, and Oscar puts the type of the items in front.
    let mut text = text.trim_end_matches('~');
    if let Some(open) = text.find('[').filter(|&open| is_rationals(&text[..open])) {
        text = &text[open..];
    }
    let brackets = [('[', ']'), ('(', ')'), ('{', '}'), ('<', '>')];
    let mut inner = brackets
        .into_iter()
        .find_map(|(open, close)| inside(text, open, close))?;
    // Magma puts the ring of the items before a bar.
    if let Some((ring, rest)) = inner.split_once('|')
        && (is_rationals(ring) || is_polynomial_ring(ring.trim()))
    {
        inner = rest.trim();
    }
    if inner.is_empty() {
        return Some(Vec::new());
    }
    // A spreadsheet saves the commas as semicolons or tabs, and may quote the cells.
    let mut cells = split(inner, &[',', ';']);
    if cells.len() == 1 {
        cells = split(inner, &['\t']);
    }
    Some(
        cells
            .into_iter()
            .map(|cell| unquoted(cell).trim_matches('"'))
            .collect(),
    )
}

/// Σ coefficient · monomial.
fn sum(
    coefficients: &[&str],
    monomials: impl Iterator<Item = String>,
    parameters: &[String],
) -> Result<String> {
    let mut terms = vec!["0".to_owned()];
    for (coefficient, monomial) in coefficients.iter().zip(monomials) {
        if coefficient.is_empty() {
            return Err(Error::input("a coefficient is missing between two commas"));
        } else if !names::variables(coefficient, parameters).is_empty() {
            return Err(Error::input(format!(
                "{} is in a list of coefficients, but is no number",
                quoted(coefficient)
            )));
        }
        terms.push(format!("({coefficient})*{monomial}"));
    }
    Ok(terms.join(" + "))
}

/// The form of this degree in X, Y, Z, with the monomials in lexicographic order: X², XY, XZ, Y², …
pub fn ternary_form(coefficients: &[&str], degree: usize, parameters: &[String]) -> Result<String> {
    let monomials = monomials(degree as u32).map(|[i, j, k, _]| format!("X^{i}*Y^{j}*Z^{k}"));
    sum(coefficients, monomials, parameters)
}

/// The form in Y and Z, from the highest power of Y down.
pub fn binary_form(coefficients: &[&str], parameters: &[String]) -> Result<String> {
    let degree = coefficients.len() - 1;
    sum(
        coefficients,
        (0..=degree).map(|k| format!("Y^{}*Z^{k}", degree - k)),
        parameters,
    )
}

/// aX² + bY² + cZ².
pub fn diagonal_conic(coefficients: &[&str], parameters: &[String]) -> Result<String> {
    sum(
        coefficients,
        ["X^2", "Y^2", "Z^2"].into_iter().map(String::from),
        parameters,
    )
}

fn lowest_first(coefficients: &[&str], parameters: &[String]) -> Result<String> {
    sum(coefficients, (0..).map(|i| format!("x^{i}")), parameters)
}

/// A polynomial in one variable, as a formula. A bare list starts with the constant term, as in
/// the LMFDB, Magma, Oscar and Sage. Any other text is returned as it is.
pub fn polynomial(text: &str, parameters: &[String]) -> Result<String> {
    let text = without_coercion(text);
    if let Some(coefficients) = items(text).filter(|items| items.len() != 1) {
        return lowest_first(&coefficients, parameters);
    }
    let Some(Call { name, arguments }) = Call::of(text) else {
        return Ok(text.into());
    };
    let is_ring = name.len() <= 3
        && name.starts_with(char::is_uppercase)
        && !names::is_known(name, parameters);
    let list = match (name, &arguments[..]) {
        ("Pol" | "Poly" | "Polrev", [list] | [list, _]) => list,
        ("Polynomial" | "polynomial", [list]) => list,
        ("Polynomial" | "polynomial", [ring, list]) if is_rationals(ring) => list,
        (_, ["0"]) if is_ring => return Ok("0".into()),
        (_, [list]) if is_ring && name != "Vec" => list,
        _ => return Ok(text.into()),
    };
    let Some(mut coefficients) = items(list) else {
        return Ok(text.into());
    };
    // PARI's Pol and SymPy's Poly start with the leading coefficient.
    if name == "Pol" || name == "Poly" {
        coefficients.reverse();
    }
    lowest_first(&coefficients, parameters)
}

/// Takes off Magma's `R!`.
fn without_coercion(text: &str) -> &str {
    match text.split_once('!') {
        Some((ring, value)) if is_identifier(ring.trim()) || is_polynomial_ring(ring.trim()) => {
            value.trim()
        }
        _ => text,
    }
}
