//! The process that the command runs in: its own, or a Python interpreter.

use satotate::Error;
use std::ffi::OsString;
use std::sync::OnceLock;

static HOST: OnceLock<Host> = OnceLock::new();
/// The memory limit as the user knows it.
static WHOLE_LIMIT: OnceLock<u64> = OnceLock::new();

pub struct Host {
    /// The name of the command, and then what the user typed after it.
    pub arguments: Vec<OsString>,
    /// The words that start the command again, from any folder. None for the present executable.
    pub launcher: Option<Vec<OsString>>,
    /// Bytes that were resident before the command started, and that count against `--memory`.
    pub memory: u64,
}

impl Host {
    pub(super) fn install(self) -> &'static Self {
        HOST.get_or_init(|| self)
    }

    pub(super) fn get() -> &'static Self {
        HOST.get().expect("`main` installs it first")
    }

    /// What is left of the user's limit for the work.
    pub(super) fn left_of(&self, limit: u64) -> u64 {
        WHOLE_LIMIT.set(limit).ok();
        limit.saturating_sub(self.memory)
    }

    /// Makes the sizes in a lack of memory those of the whole process.
    pub(super) fn counted_in(&self, mut error: Error) -> Error {
        if let Error::Memory { needed, limit, .. } = &mut error {
            *needed += self.memory;
            *limit = *WHOLE_LIMIT.get().unwrap_or(limit);
        }
        error
    }
}
