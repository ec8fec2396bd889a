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
    /// By its index among x, y, z, w.
    Variable(usize),
    /// By its index among the parameters.
    Parameter(usize),
    /// One of `+ - * / ^ =`.
    Operator(char),
    /// An opening bracket, known by the character that closes it.
    Open {
        close: char,
    },
    Close(char),
    /// LaTeX's `\frac`.
    Fraction,
    /// Oscar's `//`.
    DoubleSlash,
}

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Skipped like spaces: the byte order mark, the zero-width space, the invisible times of MathML,
/// and LaTeX's mark for alignment.
const IGNORED: [char; 4] = ['\u{feff}', '\u{200b}', '\u{2062}', '&'];

/// What is left of `\frac`, `\times`, `\right` and `\big` once `\f`, `\t`, `\r` and `\b` have been
/// read as control characters.
const MANGLED_COMMANDS: [&str; 4] = ["\x0crac", "\x09imes", "\x0dight", "\x08ig"];

/// LaTeX commands that only set the size or the spacing.
const LAYOUT_COMMANDS: [&str; 8] = [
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
    if MANGLED_COMMANDS
        .iter()
        .any(|mangled| text.contains(mangled))
    {
        return Err(Error::input(
            "TOML has read a backslash as an escape: put LaTeX in single quotes",
        ));
    }
    let text = normalise(text, parameters)?;

    let mut lexer = Lexer {
        parameters,
        tokens: Vec::new(),
    };
    let mut rest = text.as_str();
    while let Some(first) = rest.chars().next() {
        let length = lexer.read(first, rest)?;
        if lexer.tokens.len() > limit::TOKENS {
            return Err(Error::input(format!(
                "more than the limit of {} numbers, names and signs",
                limit::TOKENS
            )));
        }
        rest = &rest[length..];
    }
    Ok(lexer.tokens)
}

/// The formula alone, with one spelling for each name.
fn normalise(text: &str, parameters: &[String]) -> Result<String> {
    // Magma's names for variables that were given none.
    let mut text = text
        .replace("$.1", "x")
        .replace("$.2", "y")
        .replace("$.3", "z");
    // PARI prints a result as `%3 = …`.
    if text.trim_start().starts_with('%') {
        text = Named::of(&text, parameters).value;
    }
    text = bare_formula(&text)?;
    // LaTeX writes the parameter a_1 as a_{1}.
    for name in parameters {
        if let Some((letter, index)) = name.split_once('_') {
            text = text.replace(&format!("{letter}_{{{index}}}"), name);
        }
    }
    Ok(text)
}

/// Each method reads something at the start of a text, adds its tokens if it has any, and returns
/// its length in bytes.
struct Lexer<'a> {
    parameters: &'a [String],
    tokens: Vec<Token>,
}

impl Lexer<'_> {
    /// `first` is the first character of the text.
    fn read(&mut self, first: char, text: &str) -> Result<usize> {
        if first.is_ascii_digit() {
            self.read_number(text)
        } else if SUPERSCRIPTS.contains(&first) {
            self.read_superscript(text)
        } else if first.is_alphabetic() {
            self.read_name(text)
        } else if first == '\\' {
            self.read_backslash(text)
        } else if first.is_whitespace() || IGNORED.contains(&first) {
            Ok(first.len_utf8())
        } else {
            self.read_symbol(first, text)
        }
    }

    fn read_number(&mut self, text: &str) -> Result<usize> {
        let digits = leading(text, |c| c.is_ascii_digit());
        self.tokens.push(number(digits)?);
        Ok(digits.len())
    }

    fn read_superscript(&mut self, text: &str) -> Result<usize> {
        let raised = leading(text, |c| SUPERSCRIPTS.contains(&c));
        let digits: String = raised.chars().filter_map(lowered).collect();
        self.tokens.push(Token::Operator('^'));
        self.tokens.push(number(&digits)?);
        Ok(raised.len())
    }

    /// The longest parameter or else the variable that starts the text, so that `aXY` is a product.
    fn read_name(&mut self, text: &str) -> Result<usize> {
        let parameter = (0..self.parameters.len())
            .filter(|&i| text.starts_with(self.parameters[i].as_str()))
            .max_by_key(|&i| self.parameters[i].len());
        let variable = VARIABLES
            .iter()
            .position(|&v| text.starts_with([v, v.to_ascii_uppercase()]));

        let length = if let Some(i) = parameter {
            self.tokens.push(Token::Parameter(i));
            self.parameters[i].len()
        } else if let Some(i) = variable {
            self.tokens.push(Token::Variable(i));
            VARIABLES[i].len_utf8()
        } else {
            let also: String = self
                .parameters
                .iter()
                .map(|name| format!(", {name}"))
                .collect();
            return Err(Error::input(format!(
                "unknown name {}: the names here are x, y, z, w{also}",
                quoted(first_word(text))
            )));
        };
        if starts_with_index(&text[length..]) {
            return Err(Error::input(format!(
                "{} is ambiguous: write a power with ^ and a product with *",
                quoted(first_word(text))
            )));
        }
        Ok(length)
    }

    fn read_backslash(&mut self, text: &str) -> Result<usize> {
        let after = &text[1..];
        // A Greek letter that names a parameter. The name is read next.
        let is_greek_parameter = |name: &String| name.len() > 1 && after.starts_with(name);
        if self.parameters.iter().any(is_greek_parameter) {
            return Ok(1);
        }
        if after.starts_with('\\') {
            return skip_doubled_backslash(text);
        }
        let command = LatexCommand::read(after)?;
        if let Some(token) = command.token {
            self.tokens.push(token);
        }
        Ok(1 + command.length)
    }

    /// An operator or a bracket.
    fn read_symbol(&mut self, first: char, text: &str) -> Result<usize> {
        if let Some(token) = two_character_operator(text) {
            self.tokens.push(token);
            return Ok(2);
        }
        let token = match first {
            '+' | '-' | '*' | '/' | '^' | '=' => Token::Operator(first),
            '−' | '–' | '‐' | '‑' => Token::Operator('-'),
            '×' | '·' | '⋅' | '∗' => Token::Operator('*'),
            '(' => Token::Open { close: ')' },
            '{' => Token::Open { close: '}' },
            '[' => Token::Open { close: ']' },
            ')' | '}' | ']' => Token::Close(first),
            '.' | ',' if text[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                let advice =
                    "give one expression, with no separators in its numbers, and fractions as 1/3";
                return Err(Error::input(format!(
                    "{first:?} is ambiguous, at {}: {advice}",
                    quoted(text)
                )));
            }
            _ => {
                return Err(Error::input(format!(
                    "unexpected {first:?}, at {}",
                    quoted(text)
                )));
            }
        };
        self.tokens.push(token);
        Ok(first.len_utf8())
    }
}

fn two_character_operator(text: &str) -> Option<Token> {
    match text.get(..2)? {
        "//" => Some(Token::DoubleSlash),
        "**" => Some(Token::Operator('^')),
        "==" => Some(Token::Operator('=')),
        _ => None,
    }
}

/// How many of two backslashes to skip: both where they break a long line, and one where they are
/// a single backslash that was escaped.
fn skip_doubled_backslash(text: &str) -> Result<usize> {
    let after = &text[2..];
    if after.trim_start().starts_with(['+', '-', '&']) {
        return Ok(2);
    }
    if after.is_empty() || after.starts_with([' ', '\\']) {
        return Err(Error::input(format!(
            "unexpected two backslashes, at {}",
            quoted(text)
        )));
    }
    Ok(1)
}

/// The longest start of the text whose characters all pass the test.
fn leading(text: &str, test: impl Fn(char) -> bool) -> &str {
    let end = text.find(|c| !test(c)).unwrap_or(text.len());
    &text[..end]
}

fn first_word(text: &str) -> &str {
    leading(text, |c| c.is_alphanumeric() || c == '_')
}

/// The digit that a superscript shows.
fn lowered(superscript: char) -> Option<char> {
    let value = SUPERSCRIPTS.iter().position(|&c| c == superscript)?;
    char::from_digit(value as u32, 10)
}

fn number(digits: &str) -> Result<Token> {
    if digits.len() > limit::DIGITS {
        return Err(Error::input(format!(
            "a number has over {} digits, the limit",
            limit::DIGITS
        )));
    }
    Ok(Token::Number(digits.parse().expect("digits are a number")))
}

/// Whether text after a name looks like the 1 of `a1`, `a_1`, `a[1]` or `a(1)`.
fn starts_with_index(text: &str) -> bool {
    let Some(inside) = text.strip_prefix(['(', '[']) else {
        return text.starts_with(|c: char| c.is_ascii_digit() || c == '_');
    };
    let digits = leading(inside, |c| c.is_ascii_digit());
    !digits.is_empty() && inside[digits.len()..].starts_with([')', ']'])
}

/// Whether a known LaTeX command starts the text after a backslash.
pub fn is_latex_command(text: &str) -> bool {
    LatexCommand::read(text).is_ok()
}

struct LatexCommand {
    /// None for one that only sets the layout.
    token: Option<Token>,
    /// In bytes, without the backslash.
    length: usize,
}

impl LatexCommand {
    /// The command that starts the text after a backslash.
    fn read(text: &str) -> Result<Self> {
        // Thin spaces, and Magma's mark for a broken line.
        if text.starts_with([',', ';', '!', ':', ' ', '\n', '\r']) {
            return Ok(Self {
                token: None,
                length: 1,
            });
        }
        let word = leading(text, |c| c.is_ascii_alphabetic());
        let token = match word {
            "cdot" | "times" => Some(Token::Operator('*')),
            "frac" | "tfrac" | "dfrac" => Some(Token::Fraction),
            _ if LAYOUT_COMMANDS.contains(&word) => None,
            _ => return Err(Error::input(format!("unknown LaTeX command \\{word}"))),
        };
        Ok(Self {
            token,
            length: word.len(),
        })
    }
}
