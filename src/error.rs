//! The one error type.

use std::fmt::Display;
use std::path::Path;

/// What went wrong, in a message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be used. The command line exits with status 2.
    #[error("{0}")]
    Input(String),
    /// The equations have the right shape, but are not those of a smooth curve of genus 3.
    #[error("{0}")]
    Singular(String),
    /// A built-in check failed at this prime, so no L-polynomial is given for it.
    #[error("at p = {p}: {cause}. This is a bug or a hardware fault; please report it")]
    Check {
        /// The prime.
        p: u32,
        /// The check that failed.
        cause: &'static str,
    },
    /// Reading or writing failed.
    #[error("{place}: {source}")]
    Io {
        /// The file or stream.
        place: String,
        /// What the system said.
        source: std::io::Error,
    },
    /// Any other failure, such as a damaged table.
    #[error("{0}")]
    Failure(String),
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    pub(crate) fn failure(message: impl Into<String>) -> Self {
        Self::Failure(message.into())
    }

    pub(crate) fn damaged(path: &Path, cause: impl Display) -> Self {
        Self::Failure(format!("{} is damaged: {cause}", path.display()))
    }

    /// Whether the fault lies in what the user gave.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Singular(_))
    }

    /// Puts the place where the error arose before its message.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Singular(message) => Self::Singular(format!("{place}: {message}")),
            other => Self::Failure(format!("{place}: {other}")),
        }
    }
}

/// Names the file in an I/O error.
pub(crate) trait AtPath<T> {
    fn at(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<std::io::Error>> AtPath<T> for Result<T, E> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|source| Error::Io { place: path.display().to_string(), source: source.into() })
    }
}
