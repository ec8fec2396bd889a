//! From text to tokens. The notations of Sage, Magma, PARI, SymPy, Mathematica and LaTeX meet here.

use super::limit;
use super::sparse::VARIABLES;
use super::wrappers::{Named, bare_formula};
use crate::error::{Error, Result};
use crate::wording::quoted;
use rug::Integer;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(Integer),
    Variable(usize),
    Parameter(usize),
    /// One of `+ - * / ^ =`.
    Sign(char),
    /// A bracket, known by its closing character.
    Open(char),
    Close(char),
    /// LaTeX's `\frac`.
    Fraction,
    /// Oscar's `//`.
    DoubleSlash,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// LaTeX commands that only set the size or the spacing.
const LAYOUT: [&str; 8] = [
    "left",
    "right",
    "big",
    "bigl",
    "bigr",
    "displaystyle",
    "quad",
    "qquad",
];

pub fn tokenize(text: &str, parameters: &[String]) -> Result<Vec<Token>> {
    if text.len() > limit::LENGTH {
        return Err(Error::input(format!(
            "the text is longer than the limit of {} characters",
            limit::LENGTH
        )));
    }
    if ["\x0crac", "\times", "\right", "\x08ig"]
        .iter()
        .any(|mangled| text.contains(mangled))
    {
        return Err(Error::input(
            "TOML has read a backslash as an escape: put LaTeX in single quotes",
        ));
    }
    let text = text
        .replace("$.1", "x")
        .replace("$.2", "y")
        .replace("$.3", "z");
    let is_history = text.trim_start().starts_with('%');
    let mut text = bare_formula(&if is_history {
        Named::of(&text, parameters).value
    } else {
        text
    })?;
    for name in parameters {
        let subscripted = name
            .split_once('_')
            .map(|(letter, index)| format!("{letter}_{{{index}}}"));
        text = subscripted.map_or(text.clone(), |subscripted| text.replace(&subscripted, name));
    }
    let (mut rest, mut tokens) = (text.as_str(), Vec::new());
    while let Some(c) = rest.chars().next() {
        let run = |keep: fn(char) -> bool| &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        let mut length = c.len_utf8();
        match c {
            '0'..='9' => {
                let digits = run(|c| c.is_ascii_digit());
                length = digits.len();
                tokens.push(number(digits)?);
            }
            c if SUPERSCRIPTS.contains(c) => {
                let raised = run(|c| SUPERSCRIPTS.contains(c));
                let digit = |c| {
                    SUPERSCRIPTS
                        .chars()
                        .zip('0'..)
                        .find(|&(raised, _)| raised == c)
                        .map(|pair| pair.1)
                };
                length = raised.len();
                tokens.extend([
                    Token::Sign('^'),
                    number(&raised.chars().filter_map(digit).collect::<String>())?,
                ]);
            }
            c if c.is_alphabetic() => {
                let (token, name_length) = name(rest, parameters)?;
                length = name_length;
                tokens.push(token);
            }
            // A Greek letter that names a parameter.
            '\\' if parameters
                .iter()
                .any(|name| name.len() > 1 && rest[1..].starts_with(name)) => {}
            // A doubled backslash is a single one that was escaped, or else a break in a long line.
            '\\' if rest[1..].starts_with('\\') => {
                let after = &rest[2..];
                if after.trim_start().starts_with(['+', '-', '&']) {
                    length = 2;
                } else if after.starts_with([' ', '\\']) || after.is_empty() {
                    return Err(Error::input(format!(
                        "unexpected two backslashes, at {}",
                        quoted(rest)
                    )));
                }
            }
            '/' if rest[1..].starts_with('/') => {
                length = 2;
                tokens.push(Token::DoubleSlash);
            }
            '\\' => length = 1 + command(&rest[1..], &mut tokens)?,
            '*' | '=' if rest[1..].starts_with(c) => {
                length = 2;
                tokens.push(Token::Sign(if c == '*' { '^' } else { '=' }));
            }
            '+' | '-' | '*' | '/' | '^' | '=' => tokens.push(Token::Sign(c)),
            '−' | '–' | '‐' | '‑' => tokens.push(Token::Sign('-')),
            '×' | '·' | '⋅' | '∗' => tokens.push(Token::Sign('*')),
            '(' => tokens.push(Token::Open(')')),
            '{' => tokens.push(Token::Open('}')),
            '[' => tokens.push(Token::Open(']')),
            ')' | '}' | ']' => tokens.push(Token::Close(c)),
            '.' | ',' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                let advice =
                    "give one expression, with no separators in its numbers, and fractions as 1/3";
                return Err(Error::input(format!(
                    "{c:?} is ambiguous, at {}: {advice}",
                    quoted(rest)
                )));
            }
            c if c.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{2062}', '&'].contains(&c) => {}
            _ => {
                return Err(Error::input(format!(
                    "unexpected {c:?}, at {}",
                    quoted(rest)
                )));
            }
        }
        if tokens.len() > limit::TOKENS {
            return Err(Error::input(format!(
                "more than the limit of {} numbers, names and signs",
                limit::TOKENS
            )));
        }
        rest = &rest[length..];
    }
    Ok(tokens)
}

fn number(digits: &str) -> Result<Token> {
    let value = (digits.len() <= limit::DIGITS)
        .then(|| digits.parse().ok())
        .flatten();
    value.map(Token::Number).ok_or_else(|| {
        Error::input(format!(
            "a number has over {} digits, the limit",
            limit::DIGITS
        ))
    })
}

/// Whether text after a name looks like the 1 of `a1`, `a_1`, `a[1]` or `a(1)`.
fn is_index(text: &str) -> bool {
    let after_digits = |inside: &'_ str| {
        inside.starts_with(|c: char| c.is_ascii_digit())
            && inside
                .trim_start_matches(|c: char| c.is_ascii_digit())
                .starts_with([')', ']'])
    };
    text.starts_with(|c: char| c.is_ascii_digit() || c == '_')
        || text.strip_prefix(['(', '[']).is_some_and(after_digits)
}

/// The longest parameter or the variable that starts the text, so that `aXY` is a product.
fn name(text: &str, parameters: &[String]) -> Result<(Token, usize)> {
    let matching = parameters
        .iter()
        .enumerate()
        .filter(|(_, name)| text.starts_with(name.as_str()));
    let parameter = matching
        .map(|(i, name)| (Token::Parameter(i), name.len()))
        .max_by_key(|found| found.1);
    let variable = VARIABLES
        .iter()
        .position(|&v| text.starts_with([v, v.to_ascii_uppercase()]));
    let word = || {
        quoted(
            text.split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap_or(text),
        )
    };
    match parameter.or(variable.map(|i| (Token::Variable(i), 1))) {
        Some((_, length)) if is_index(&text[length..]) => Err(Error::input(format!(
            "{} is ambiguous: write a power with ^ and a product with *",
            word()
        ))),
        Some(found) => Ok(found),
        None => {
            let also: String = parameters.iter().map(|name| format!(", {name}")).collect();
            Err(Error::input(format!(
                "unknown name {}: the names here are x, y, z, w{also}",
                word()
            )))
        }
    }
}

/// Whether a known LaTeX command starts the text after a backslash.
pub fn is_latex_command(text: &str) -> bool {
    command(text, &mut Vec::new()).is_ok()
}

/// Reads the LaTeX command after a backslash, and returns its length.
fn command(text: &str, tokens: &mut Vec<Token>) -> Result<usize> {
    let word = &text[..text
        .find(|c: char| !c.is_ascii_alphabetic())
        .unwrap_or(text.len())];
    match word {
        "cdot" | "times" => tokens.push(Token::Sign('*')),
        "frac" | "tfrac" | "dfrac" => tokens.push(Token::Fraction),
        _ if LAYOUT.contains(&word) => {}
        // Thin spaces, and Magma's mark for a broken line.
        "" if text.starts_with([',', ';', '!', ':', ' ', '\n', '\r']) => return Ok(1),
        _ => return Err(Error::input(format!("unknown LaTeX command \\{word}"))),
    }
    Ok(word.len())
}
