//! Comments in a list. Two of their marks are also mathematics: Oscar writes fractions with `//`,
//! and LaTeX that has passed through a program has `\\` for each backslash.

use super::brackets::depth_after;
use super::tokens::is_latex_command;
use std::cell::LazyCell;

/// A line without its comment.
pub struct Uncommented<'a> {
    pub text: &'a str,
    /// The comment, if it could also be read as more of the curve.
    pub doubtful: Option<&'a str>,
}

enum Mark {
    Mathematics,
    Comment,
    Doubtful,
}

/// What there is in the rest of the line.
struct Ahead {
    has_words: bool,
    has_signs: bool,
}

pub fn uncommented(line: &str) -> Uncommented<'_> {
    let words_end = LazyCell::new(|| end_of_last_word(line));
    let signs_end = LazyCell::new(|| line.rfind(['^', '*', '+']).unwrap_or(0));
    let mut depth = 0;
    for (at, c) in line.char_indices() {
        depth = depth_after(depth, c);
        let (before, rest) = line.split_at(at);
        let ahead = || Ahead { has_words: at < *words_end, has_signs: at < *signs_end };
        let mark = if c == '#' {
            Mark::Comment
        } else if let Some(after) = rest.strip_prefix("//") {
            two_slashes(before, after, depth > 0, ahead())
        } else if let Some(after) = rest.strip_prefix("\\\\") {
            two_backslashes(before, after, ahead().has_words)
        } else {
            continue;
        };
        match mark {
            Mark::Mathematics => {}
            Mark::Comment => return Uncommented { text: before, doubtful: None },
            Mark::Doubtful => return Uncommented { text: before, doubtful: Some(rest) },
        }
    }
    Uncommented { text: line, doubtful: None }
}

/// Where the last word before any further comment ends. A word has two letters or more, and is not
/// a product of the usual variables or a LaTeX command.
fn end_of_last_word(line: &str) -> usize {
    let line = line.split('#').next().unwrap_or(line);
    let mut end = 0;
    let mut start = 0;
    for piece in line.split_inclusive(|c: char| !c.is_alphabetic()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
        let is_product = word.chars().all(|c| "xyzwXYZW".contains(c));
        if word.chars().count() > 1 && !is_product && !line[..start].ends_with('\\') {
            end = start + word.len();
        }
        start += piece.len();
    }
    end
}

fn two_slashes(before: &str, after: &str, in_brackets: bool, ahead: Ahead) -> Mark {
    let ends_operand = |text: &str| text.ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let starts_operand = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "(-".contains(c));
    if !ends_operand(before.trim_end()) || !starts_operand(after.trim_start()) {
        return Mark::Comment;
    }
    let is_tight = ends_operand(before) && starts_operand(after);
    if is_tight || in_brackets || ahead.has_signs && !ahead.has_words {
        Mark::Mathematics
    } else if ahead.has_words && !ahead.has_signs {
        Mark::Comment
    } else {
        Mark::Doubtful
    }
}

fn two_backslashes(before: &str, after: &str, has_words: bool) -> Mark {
    let is_line_break = after.trim_start().starts_with(['+', '-', '&']) && !has_words;
    if is_latex_command(after) && !after.starts_with(' ') {
        Mark::Mathematics
    } else if before.trim().is_empty() {
        Mark::Comment
    } else if is_line_break {
        Mark::Mathematics
    } else if has_words || after.trim().is_empty() {
        Mark::Comment
    } else {
        Mark::Doubtful
    }
}
