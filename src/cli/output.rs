//! Data to standard output, messages to standard error.

use crate::error::{Error, Result};
use crate::report::for_terminal;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

pub fn stdout() -> BufWriter<io::Stdout> {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

pub fn written<T>(result: io::Result<T>) -> Result<T> {
    result.map_err(|source| Error::Io {
        place: "standard output".into(),
        source,
    })
}

pub fn print(text: impl Display) -> super::Outcome {
    let mut out = stdout();
    written(write!(out, "{text}").and_then(|()| out.flush())).map(|()| true)
}

/// Prints all that `produce` hands to its argument.
pub fn print_with(
    produce: impl FnOnce(&mut dyn FnMut(&str) -> Result<()>) -> Result<()>,
) -> Result<()> {
    let mut out = stdout();
    produce(&mut |text| written(out.write_all(text.as_bytes())))?;
    written(out.flush())
}

/// The command that started this process, to be typed again.
pub fn command_line() -> String {
    let words: Vec<String> = std::env::args_os()
        .map(|word| shell_word(&word.to_string_lossy()))
        .collect();
    words.join(" ")
}

/// One line. If standard error is closed, there is nobody to tell.
pub fn note(message: impl Display) {
    writeln!(io::stderr(), "{}", for_terminal(&message.to_string())).ok();
}

/// As [`note`], in red on a terminal.
pub fn alarm(message: &str) {
    let coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let (on, off) = if coloured {
        ("\x1b[1;31m", "\x1b[0m")
    } else {
        ("", "")
    };
    writeln!(io::stderr(), "{on}{}{off}", for_terminal(message)).ok();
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
