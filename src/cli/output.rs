//! Data to standard output, messages to standard error.

use super::host::Host;
use satotate::report::for_terminal;
use satotate::{Error, Result};
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

/// How a command ended that ran to its end.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Success,
    /// A curve failed, an expectation did, or `verify` found a difference.
    Objection,
}

impl Ending {
    pub fn from_problems(count: u64) -> Self {
        if count == 0 {
            Self::Success
        } else {
            Self::Objection
        }
    }
}

pub fn stdout() -> BufWriter<io::Stdout> {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

/// Names the place of an I/O error.
pub fn at<T>(place: impl Display, result: io::Result<T>) -> Result<T> {
    result.map_err(|source| Error::Io {
        place: place.to_string(),
        source,
    })
}

pub fn written<T>(result: io::Result<T>) -> Result<T> {
    at("standard output", result)
}

/// Hands standard output to `write`, and flushes it.
pub fn print_with<T>(write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut out = stdout();
    let value = write(&mut out)?;
    written(out.flush())?;
    Ok(value)
}

pub fn print(text: impl Display) -> Result<()> {
    print_with(|out| written(write!(out, "{text}")))
}

/// The command that started this process, to be typed again.
pub fn command_line() -> String {
    let words: Vec<String> = Host::get()
        .arguments
        .iter()
        .map(|word| shell_word(&word.to_string_lossy()))
        .collect();
    words.join(" ")
}

/// One line. If standard error is closed, there is nobody to tell.
pub fn note(message: impl Display) {
    writeln!(io::stderr(), "{}", for_terminal(&message.to_string())).ok();
}

/// Each line as a [`note`], in red on a terminal.
pub fn alarm(lines: &[String]) {
    let is_coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    for line in lines {
        if is_coloured {
            writeln!(io::stderr(), "\x1b[1;31m{}\x1b[0m", for_terminal(line)).ok();
        } else {
            note(line);
        }
    }
}

pub fn listed(primes: &[u32]) -> String {
    primes
        .iter()
        .map(u32::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}

/// A word that a POSIX shell takes as it is.
pub fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "/._-=:,".contains(c));
    if is_plain {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', "'\\''"))
    }
}
