//! The names of the variables in a text, and changing them to x, y, z and w.

use super::sparse::VARIABLES;
use std::ops::Range;

/// One variable where it stands: a letter, perhaps with an index as in `x0`, `x_{0}` or `x[1]`.
struct Occurrence {
    place: Range<usize>,
    /// The letter and the digits of the index. `X` and `x` are the same variable.
    name: String,
}

/// The length of the index that starts the text, or 0.
fn index_length(text: &str) -> usize {
    for (open, close) in [("", ""), ("_{", "}"), ("_", ""), ("[", "]"), (".", "")] {
        let Some(rest) = text.strip_prefix(open) else {
            continue;
        };
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        if digits > 0 && rest[digits..].starts_with(close) {
            return open.len() + digits + close.len();
        }
    }
    0
}

/// The length of the longest parameter that starts the text. LaTeX writes `a_1` as `a_{1}`.
fn parameter_length(text: &str, parameters: &[String]) -> Option<usize> {
    let length_of = |name: &String| {
        if text.starts_with(name.as_str()) {
            return Some(name.len());
        }
        let (letter, index) = name.split_once('_')?;
        let braced = format!("{letter}_{{{index}}}");
        text.starts_with(&braced).then_some(braced.len())
    };
    parameters.iter().filter_map(length_of).max()
}

fn occurrences(text: &str, parameters: &[String]) -> Vec<Occurrence> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let after = at + c.len_utf8();
        if c == '\\' {
            // A LaTeX command, or a Greek parameter.
            at = after
                + text[after..]
                    .bytes()
                    .take_while(u8::is_ascii_alphabetic)
                    .count();
        } else if !c.is_alphabetic() {
            at = after;
        } else if let Some(length) = parameter_length(&text[at..], parameters) {
            at += length;
        } else {
            let end = after + index_length(&text[after..]);
            let lower = c.to_ascii_lowercase();
            let mut name = String::from(if VARIABLES.contains(&lower) { lower } else { c });
            name.extend(text[after..end].chars().filter(char::is_ascii_digit));
            found.push(Occurrence {
                place: at..end,
                name,
            });
            at = end;
        }
    }
    found
}

/// The distinct variables, in alphabetical order.
pub fn variables(text: &str, parameters: &[String]) -> Vec<String> {
    let mut names: Vec<String> = occurrences(text, parameters)
        .into_iter()
        .map(|found| found.name)
        .collect();
    // By length first, so that x9 comes before x10.
    names.sort_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));
    names.dedup();
    names
}

/// Whether every name is one of these letters.
pub fn are_among(names: &[String], letters: &str) -> bool {
    names
        .iter()
        .all(|name| name.len() == 1 && letters.contains(name.as_str()))
}

/// Whether the names are one letter with different indices.
pub fn are_indexed(names: &[String]) -> bool {
    names
        .iter()
        .all(|name| name.len() > 1 && name.chars().next() == names[0].chars().next())
}

/// Whether a word is a product of parameters and of x, y, z, w.
pub fn is_known(word: &str, parameters: &[String]) -> bool {
    are_among(&variables(word, parameters), "xyzw")
}

/// The names that are to become x, y, z and w, in that order. There may be fewer than four.
pub struct Renaming(pub Vec<String>);

impl Renaming {
    pub fn apply(&self, text: &str, parameters: &[String]) -> String {
        let mut renamed = String::new();
        let mut copied = 0;
        for Occurrence { place, name } in occurrences(text, parameters) {
            if let Some(position) = self.0.iter().position(|old| *old == name) {
                renamed.push_str(&text[copied..place.start]);
                renamed.extend([' ', VARIABLES[position]]);
                copied = place.end;
            }
        }
        renamed + &text[copied..]
    }
}
