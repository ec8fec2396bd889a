//! The key of a candidate: a digest of all that its result depends on, and of no name.
//!
//! Keys are stored in `curves.parquet`, so the texts here must never change.

use crate::sato_tate::NumberField;
use crate::store::Key;

/// The settings that an entry's results depend on.
pub struct Settings<'a> {
    pub field: Option<&'a NumberField>,
    pub bound: u64,
    pub screen: bool,
    pub stages: &'a [u64],
    pub keep_lpolys: bool,
    pub conductor_limit: Option<u64>,
}

/// `None`, or `Some("…")` with backslashes before what cannot stand between quotes.
fn optional(text: Option<&str>) -> String {
    let Some(text) = text else {
        return "None".into();
    };
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '"' | '\\' => escaped.extend(['\\', c]),
            '\t' => escaped += "\\t",
            '\r' => escaped += "\\r",
            '\n' => escaped += "\\n",
            _ if is_invisible(c) => escaped += &format!("\\u{{{:x}}}", u32::from(c)),
            _ => escaped.push(c),
        }
    }
    format!("Some(\"{escaped}\")")
}

/// The control characters, and the spaces and joiners that a formula may contain.
fn is_invisible(c: char) -> bool {
    matches!(c, '\0'..='\u{1f}' | '\u{7f}'..='\u{a0}' | '\u{1680}' | '\u{2000}'..='\u{200f}')
        || matches!(c, '\u{2028}'..='\u{202f}' | '\u{205f}'..='\u{206f}' | '\u{3000}' | '\u{feff}')
}

/// The equations of a family, as they were written.
pub fn family_equations(f: Option<&str>, g: Option<&str>, equation: Option<&str>) -> String {
    format!("({}, {}, {})", optional(f), optional(g), optional(equation))
}

/// What all members of an entry share. The equations of a list are the empty text.
pub fn of_entry(equations: &str, settings: &Settings) -> Key {
    let Settings {
        field,
        bound,
        screen,
        stages,
        keep_lpolys,
        conductor_limit,
    } = settings;
    let field = optional(field.map(NumberField::to_string).as_deref());
    let stages = stages
        .iter()
        .map(u64::to_string)
        .collect::<Vec<_>>()
        .join(", ");
    let limit = conductor_limit.map_or(String::new(), |limit| format!(" {limit}"));
    Key::of(format!(
        "{equations} {field} {bound} {screen} [{stages}] {keep_lpolys}{limit}"
    ))
}

/// `member` is its parameters, or its line of a list, or nothing for a single curve.
pub fn of_member(entry: Key, member: &str) -> Key {
    Key::of(format!("{entry}{member}"))
}
