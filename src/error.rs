//! The one error type.

use crate::wording::format_bytes;
use std::fmt::Display;
use std::path::PathBuf;

/// What went wrong. Each variant prints as a message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A text or a value cannot be used. The message gives the place and the cause.
    #[error("{0}")]
    Input(String),
    /// The equations have the right shape, but are not those of a smooth curve of genus 3.
    #[error("{0}")]
    Singular(String),
    /// The work does not fit in the memory limit.
    #[error("{work} needs about {} of memory, and the limit is {}", format_bytes(*needed), format_bytes(*limit))]
    Memory {
        /// What was to be done.
        work: String,
        /// A limit that suffices, in bytes.
        needed: u64,
        /// The limit that was set.
        limit: u64,
    },
    /// Results cannot go into this folder, since it holds something else.
    #[error("{} {objection}", dir.display())]
    FolderTaken {
        /// The folder.
        dir: PathBuf,
        /// What it holds.
        objection: String,
    },
    /// Another process is writing this results folder.
    #[error("another run is using {}", dir.display())]
    FolderInUse {
        /// The folder.
        dir: PathBuf,
    },
    /// The folder has no finished tables yet.
    #[error("the run in {} has not finished: it is still going, or was stopped and can be started again", dir.display())]
    Unfinished {
        /// The folder.
        dir: PathBuf,
    },
    /// The folder has a manifest, and none of the tables that it lists.
    #[error("{} has a manifest and no tables, and this needs the Parquet files beside it", dir.display())]
    NoTables {
        /// The folder.
        dir: PathBuf,
    },
    /// A file of a results folder is missing, or is not as it was written.
    #[error("{} is damaged: {cause}", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// How that shows.
        cause: String,
    },
    /// A table of L-polynomials holds several curves, and none was chosen.
    #[error("{place} holds several curves: {names}")]
    SeveralCurves {
        /// The file.
        place: String,
        /// The first few of them.
        names: String,
    },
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
    /// [`Threads::stop`](crate::Threads::stop) was called.
    #[error("the work was stopped")]
    Stopped,
    /// Any other failure.
    #[error("{0}")]
    Failure(String),
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    pub(crate) fn memory(work: impl Into<String>, needed: u64, limit: u64) -> Self {
        // The message rounds the size. With this margin, what it says still suffices.
        let needed = needed + needed / 16;
        Self::Memory {
            work: work.into(),
            needed,
            limit,
        }
    }

    /// Whether the fault lies in what the user gave. The command line then exits with status 2.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::Input(_)
                | Self::Singular(_)
                | Self::Memory { .. }
                | Self::FolderTaken { .. }
                | Self::SeveralCurves { .. }
        )
    }

    /// Puts the place where the error arose before its message.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Singular(message) => Self::Singular(format!("{place}: {message}")),
            Self::Memory {
                work,
                needed,
                limit,
            } => Self::Memory {
                work: format!("{place}: {work}"),
                needed,
                limit,
            },
            other => Self::Failure(format!("{place}: {other}")),
        }
    }
}

#[cfg(feature = "tables")]
impl Error {
    pub(crate) fn failure(message: impl Display) -> Self {
        Self::Failure(message.to_string())
    }

    pub(crate) fn damaged(path: &std::path::Path, cause: impl Display) -> Self {
        Self::Damaged {
            path: path.into(),
            cause: cause.to_string(),
        }
    }
}

#[cfg(feature = "tables")]
impl From<polars::error::PolarsError> for Error {
    fn from(error: polars::error::PolarsError) -> Self {
        Self::failure(error)
    }
}

/// Names the file in an I/O error.
#[cfg(feature = "tables")]
pub(crate) trait AtPath<T> {
    fn at(self, path: &std::path::Path) -> Result<T>;
}

#[cfg(feature = "tables")]
impl<T, E: Into<std::io::Error>> AtPath<T> for Result<T, E> {
    fn at(self, path: &std::path::Path) -> Result<T> {
        self.map_err(|source| Error::Io {
            place: path.display().to_string(),
            source: source.into(),
        })
    }
}
