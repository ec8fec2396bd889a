//! Files with a curve on each line.

use super::brackets::{depth_after, inside, split};
use super::comments::{Doubt, uncommented};
use super::equations::Equations;
use super::template::Template;
use super::wrappers::{Fields, Named, only_makes_ring};
use crate::error::{Error, Result};
use crate::wording::{counted, quoted};
use rayon::prelude::*;

/// Lines that are checked at a time.
const LINES_AT_ONCE: usize = 4096;
const ONE_LINE: &str = "Each curve must be on one line; in Magma, SetColumns(0) stops the wrapping";

const NO_COLUMNS: &str = "A list has no columns: write a pair as [r,q], and a label before a colon";

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
    doubt: Option<Doubt<'a>>,
}

fn filled_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..).zip(text.lines()).filter_map(|(number, whole)| {
        let line = uncommented(whole);
        // A spreadsheet quotes a line that has commas, and may pad it with more.
        let text = line.text.trim_start_matches('\u{feff}').trim();
        let text = text
            .trim_end_matches([',', ';', ' ', '\t'])
            .trim_matches('"')
            .trim();
        // With a digit after it, % starts a result of PARI's.
        let is_comment = text
            .strip_prefix('%')
            .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        let is_markup = text.starts_with("```") || text == "sep=";
        let is_filled = !text.is_empty() && !is_comment && !is_markup;
        is_filled.then_some(Line {
            number,
            text,
            doubt: line.doubt,
        })
    })
}

/// The lines that hold curves.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut lines = filled_lines(text)
        .filter(|line| !only_makes_ring(line.text))
        .peekable();
    lines.next_if(|line| is_header(line.text));
    lines
}

/// A header has words or placeholders. It is no curve, and no attempt at one.
fn is_header(line: &str) -> bool {
    let is_placeholder = |name: char| {
        ["(x)", "(X,Y,Z)", "(x,y,z)"]
            .iter()
            .any(|of| line.contains(&format!("{name}{of}")))
    };
    let has_placeholder = "fghqr".chars().any(is_placeholder);
    let has_word = line
        .chars()
        .any(|c| c.is_alphabetic() && !"xyzwXYZW".contains(c));
    let has_sign = line.contains(['^', '*', '=', '+'])
        || line.chars().any(|c| c.is_numeric() && !c.is_ascii());
    let looks_like_header = has_placeholder || has_word && !has_sign;

    let compact = line.replace([' ', '{'], "").replace("**", "^");
    let follows_variable =
        |(at, _): (usize, &str)| !compact[..at].ends_with("10") && !compact[..at].ends_with('2');
    let is_in_line = |power: &&str| compact.match_indices(*power).any(follows_variable);
    let has_high_power = ["^4", "^7", "^8", "⁴", "⁷", "⁸"].iter().any(is_in_line);
    let numbers = compact
        .split([',', '[', ']'])
        .filter(|cell| cell.parse::<i64>().is_ok())
        .count();
    let has_coefficients = line.contains('[') && numbers > 3;
    let is_curve = equations(line).is_ok_and(|equations| equations.check_degree().is_ok());
    looks_like_header && !has_high_power && !has_coefficients && !is_curve
}

/// Reads the text of one line.
pub fn equations(line: &str) -> Result<Equations> {
    let curve = Fields::of(line).curve;
    if may_lack_comma(curve) {
        return Err(Error::input(format!(
            "{} has a space where a comma may be meant: write , or *",
            quoted(curve)
        )));
    }
    if has_columns(curve) {
        return Err(Error::input(format!(
            "{} has a tab between two cells. {NO_COLUMNS}",
            quoted(curve)
        )));
    }
    let equations = Template::curve(curve, &[]).and_then(|template| template.at(&[]));
    let equations = equations.map_err(|error| match error {
        Error::Input(cause) if is_unfinished(curve) => Error::input(format!(
            "{cause}. Does the curve go on in the next line? {ONE_LINE}"
        )),
        Error::Input(cause) if split(curve, &[',']).len() > 1 => {
            Error::input(format!("{cause}. {NO_COLUMNS}"))
        }
        other => other,
    })?;
    // A low degree makes an equation singular. In a bare polynomial it more likely shows a fragment.
    if let Err(Error::Singular(cause)) = equations.check_degree()
        && !Named::of(curve, &[]).value.contains(['=', ',', ';', '\t'])
    {
        let question = "Is a comma missing, or does the line above go on here?";
        return Err(Error::input(format!("{cause}. {question} {ONE_LINE}")));
    }
    Ok(equations)
}

/// Whether it is like `[x^7+x x^4+1]`, which could be a product or a pair.
fn may_lack_comma(text: &str) -> bool {
    let Some(inner) = inside(text, '[', ']').filter(|inner| !inner.contains([',', ';', '\t', '=']))
    else {
        return false;
    };
    let words: Vec<&str> = inner.split_whitespace().collect();
    words
        .windows(2)
        .any(|pair| could_be_two_values(pair[0], pair[1]))
}

/// Whether a tab outside brackets parts two cells, which would be read as a product or a sum.
fn has_columns(text: &str) -> bool {
    let mut cells = split(text, &['\t']);
    cells.retain(|cell| !cell.is_empty());
    cells
        .windows(2)
        .any(|pair| could_be_two_values(pair[0], pair[1]))
}

fn could_be_two_values(first: &str, second: &str) -> bool {
    let second = second.strip_prefix('-').unwrap_or(second);
    first.ends_with(|c: char| c.is_alphanumeric() || ")]\"".contains(c))
        && second.starts_with(|c: char| c.is_alphanumeric() || "([\"".contains(c))
}

fn is_unfinished(text: &str) -> bool {
    text.ends_with(['+', '-', '−', '*', '/', '^', '=', '\\'])
        || text.chars().fold(0, depth_after) > 0
}

/// A list in which every line can be read.
pub struct Checked {
    pub count: u64,
    /// What was passed over or is in doubt, for the user to hear.
    pub remarks: Vec<String>,
}

/// Counts the curves, or names the first line that cannot be read. A singular curve can be.
pub fn check(file: &str, name: &str, text: &str) -> Result<Checked> {
    let fault =
        |line: &Line| match equations(line.text).and_then(|equations| equations.check_degree()) {
            Err(error @ Error::Input(_)) => {
                let curve = quoted(&format!("{name}:{}", line.number));
                Some(error.within(format_args!("{file}:{}: curve {curve}", line.number)))
            }
            _ => None,
        };
    let mut count = 0;
    let mut rest = lines(text).peekable();
    while rest.peek().is_some() {
        let some: Vec<Line> = rest.by_ref().take(LINES_AT_ONCE).collect();
        if let Some(error) = some.par_iter().find_map_first(fault) {
            return Err(error);
        }
        count += some.len() as u64;
    }
    let remarks = remarks(file, text);
    if count == 0 {
        let why: String = remarks.iter().map(|remark| format!("; {remark}")).collect();
        return Err(Error::input(format!("{file} has no curves{why}")));
    }
    Ok(Checked { count, remarks })
}

fn remarks(file: &str, text: &str) -> Vec<String> {
    let mut remarks = Vec::new();
    if let Some(ring) = filled_lines(text).find(|line| only_makes_ring(line.text)) {
        remarks.push(format!(
            "{file}:{}: skipped, as is any line that only makes a ring",
            ring.number
        ));
    }
    if let Some(header) = filled_lines(text)
        .find(|line| !only_makes_ring(line.text))
        .filter(|line| is_header(line.text))
    {
        remarks.push(format!(
            "{file}:{}: skipped as a header: {}",
            header.number,
            quoted(header.text)
        ));
    }
    // Each kind of doubt is told once, at its first line.
    let mut tell = |doubt: fn(&Line) -> Option<String>| {
        let mut found = lines(text).filter_map(|line| Some((line.number, doubt(&line)?)));
        if let Some((number, first)) = found.next() {
            let others = match found.count() as u64 {
                0 => String::new(),
                count => format!("; likewise on {}", counted(count, "later line")),
            };
            remarks.push(format!("{file}:{number}: {first}{others}"));
        }
    };
    tell(|line| match line.doubt? {
        Doubt::TakenAsComment(rest) => Some(format!(
            "{} is read as a comment, not as part of the curve",
            quoted(rest)
        )),
        Doubt::TakenAsCurve(_) => None,
    });
    tell(|line| match line.doubt? {
        Doubt::TakenAsCurve(rest) => Some(format!(
            "{} is read as part of the curve; # starts a comment",
            quoted(rest)
        )),
        Doubt::TakenAsComment(_) => None,
    });
    tell(|line| {
        Fields::of(line.text)
            .has_more
            .then(|| "the fields after the curve are not used".into())
    });
    tell(|line| {
        let seems_to_continue = line.text.starts_with('+') || line.text.starts_with("- ");
        seems_to_continue.then(|| "it starts with a sign, but is read as a curve of its own".into())
    });
    remarks
}
