//! Where things are in the private part of a results folder.
//!
//! ```text
//! .satotate/lock     held by the run that writes the folder
//! .satotate/work/    the journal and checkpoints of a run; gone once its tables are in place
//! .satotate/kept/    what the tables no longer hold; only `prune` deletes it
//! ```

use crate::error::{AtPath, Result};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub const PRIVATE: &str = ".satotate";
/// The number is that of the layout of its frames.
const JOURNAL: &str = "journal-2";

#[derive(Clone, Debug)]
pub struct Paths {
    pub dir: PathBuf,
}

impl Paths {
    pub fn of(dir: &Path) -> Self {
        Self { dir: dir.into() }
    }

    pub fn private(&self) -> PathBuf {
        self.dir.join(PRIVATE)
    }

    pub fn lock(&self) -> PathBuf {
        self.private().join("lock")
    }

    pub fn work(&self) -> PathBuf {
        self.private().join("work")
    }

    pub fn kept(&self) -> PathBuf {
        self.private().join("kept")
    }

    pub fn work_journal(&self) -> PathBuf {
        self.work().join(JOURNAL)
    }

    pub fn kept_journal(&self) -> PathBuf {
        self.kept().join(JOURNAL)
    }
}

/// The names in a folder, sorted. None if there is no such folder.
pub fn names_in(dir: &Path) -> Result<Vec<String>> {
    let entries = match std::fs::read_dir(dir) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(Vec::new());
        }
        other => other.at(dir)?,
    };
    let mut names = Vec::new();
    for entry in entries {
        names.push(entry.at(dir)?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    Ok(names)
}

/// None if there is no such file. Any other failure is an error, and never taken for absence.
pub fn open_if_present(path: &Path) -> Result<Option<std::fs::File>> {
    match std::fs::File::open(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        other => other.map(Some).at(path),
    }
}
