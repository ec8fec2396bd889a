//! Comments in a list. Two of their marks are also mathematics: Oscar writes fractions with `//`,
//! and LaTeX that has passed through a program has `\\` for each backslash.

use super::brackets::depth_after;
use super::tokens::is_latex_command;
use std::cell::LazyCell;

/// A line without its comment.
pub struct Uncommented<'a> {
    pub text: &'a str,
    pub doubt: Option<Doubt<'a>>,
}

/// The rest of a line, from a mark that could be read either way.
#[derive(Clone, Copy)]
pub enum Doubt<'a> {
    TakenAsComment(&'a str),
    TakenAsCurve(&'a str),
}

enum Mark {
    Mathematics,
    LikelyMathematics,
    LikelyComment,
    Comment,
}

/// What there is in the rest of the line.
struct Ahead {
    has_words: bool,
    has_letters: bool,
}

impl Ahead {
    /// A number alone, such as a discriminant, is a likely comment. Terms with a variable are not.
    fn guess(&self) -> Mark {
        if self.has_letters && !self.has_words {
            Mark::LikelyMathematics
        } else {
            Mark::LikelyComment
        }
    }
}

pub fn uncommented(line: &str) -> Uncommented<'_> {
    let line = line.split('#').next().unwrap_or(line);
    let words_end = LazyCell::new(|| end_of_last_word(line));
    let last_letter = LazyCell::new(|| line.rfind(char::is_alphabetic).unwrap_or(0));
    let mut doubt = None;
    let mut depth = 0;
    for (at, c) in line.char_indices() {
        depth = depth_after(depth, c);
        let (before, rest) = line.split_at(at);
        let ahead = || Ahead {
            has_words: at < *words_end,
            has_letters: at < *last_letter,
        };
        let mark = if let Some(after) = rest.strip_prefix("//") {
            two_slashes(before, after, depth > 0, ahead())
        } else if let Some(after) = rest.strip_prefix("\\\\") {
            two_backslashes(before, after, ahead())
        } else {
            continue;
        };
        match mark {
            Mark::Mathematics => {}
            Mark::LikelyMathematics => doubt = Some(Doubt::TakenAsCurve(rest)),
            Mark::LikelyComment => {
                return Uncommented {
                    text: before,
                    doubt: Some(Doubt::TakenAsComment(rest)),
                };
            }
            Mark::Comment => {
                return Uncommented {
                    text: before,
                    doubt,
                };
            }
        }
    }
    Uncommented { text: line, doubt }
}

/// Whether two letters or more start the text, and are not a product of the usual variables.
fn starts_with_word(text: &str) -> bool {
    let letters = || text.chars().take_while(|c| c.is_alphabetic());
    letters().count() > 1 && !letters().all(|c| "xyzwXYZW".contains(c))
}

/// Where the last word ends that is not a LaTeX command.
fn end_of_last_word(line: &str) -> usize {
    let mut end = 0;
    let mut start = 0;
    for piece in line.split_inclusive(|c: char| !c.is_alphabetic()) {
        if starts_with_word(piece) && !line[..start].ends_with('\\') {
            end = start + piece.trim_end_matches(|c: char| !c.is_alphabetic()).len();
        }
        start += piece.len();
    }
    end
}

fn two_slashes(before: &str, after: &str, in_brackets: bool, ahead: Ahead) -> Mark {
    let ends_operand = |text: &str| text.ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let starts_operand =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "(-".contains(c));
    let is_ordinal = starts_with_word(
        after
            .trim_start()
            .trim_start_matches(|c: char| c.is_ascii_digit()),
    );
    if !ends_operand(before.trim_end()) || !starts_operand(after.trim_start()) || is_ordinal {
        Mark::Comment
    } else if in_brackets || ends_operand(before) && starts_operand(after) {
        Mark::Mathematics
    } else {
        ahead.guess()
    }
}

fn two_backslashes(before: &str, after: &str, ahead: Ahead) -> Mark {
    // In `\\right one` the command is a word of a sentence.
    let after_command = after.trim_start_matches(char::is_alphabetic);
    let is_sentence =
        after_command.starts_with(' ') && starts_with_word(after_command.trim_start());
    if is_latex_command(after) && !after.starts_with(' ') && !is_sentence {
        Mark::Mathematics
    } else if before.trim_end().is_empty() || after.trim_start().is_empty() {
        Mark::Comment
    } else if after.trim_start().starts_with(['+', '-', '&']) {
        // LaTeX breaks a long formula so.
        ahead.guess()
    } else if ahead.has_words {
        Mark::Comment
    } else {
        Mark::LikelyComment
    }
}
