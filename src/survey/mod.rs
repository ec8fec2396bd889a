//! Surveys: reading them, running them, and checking their results.

mod candidates;
mod checkpoint;
mod computation;
mod estimate;
mod family;
mod file;
mod list;
mod merge;
mod run;
mod text;
mod verify;
mod workers;

pub use estimate::Forecast;
pub use merge::merge;
pub use run::{Observer, RunOptions};
pub use verify::{Verification, VerifyOptions, verify};

use crate::curve::Equations;
use crate::error::{Error, Result};
use crate::sato_tate::{Group, NumberField};
use crate::store::Source;
use family::Family;
use std::path::{Path, PathBuf};

/// A checked survey: every curve in it is smooth, and every formula and list line can be read.
#[derive(Debug)]
pub struct Survey {
    source: Source,
    screen: bool,
    stages: Vec<u64>,
    keep_lpolys: bool,
    entries: Vec<Entry>,
}

/// A `[[curve]]`, `[[family]]` or `[[list]]`.
#[derive(Debug)]
struct Entry {
    name: String,
    members: Members,
    count: u64,
    bound: u64,
    field: Option<NumberField>,
    expect: Option<&'static Group>,
    /// All that a member's result depends on, apart from its parameters or its line.
    identity: String,
}

#[derive(Debug)]
enum Members {
    One(Equations),
    Family(Box<Family>),
    /// The key in [`Source::lists`].
    List(String),
}

impl Survey {
    /// Reads a survey file and its lists. `bound` replaces every bound in it.
    pub fn open(path: &Path, bound: Option<u64>) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let source = Source { name, bound, text: text::read(path)?, ..Source::default() };
        let beside = |list: &str| path.parent().unwrap_or(Path::new("")).join(list);
        file::parse(source, &path.display().to_string(), &|list| {
            Ok((beside(list).display().to_string(), text::read(&beside(list))?))
        })
    }

    /// The survey in a manifest.
    fn recorded(source: &Source, dir: &Path) -> Result<Self> {
        let list = |path: &str| {
            let text = source.lists.get(path).ok_or_else(|| Error::input("the list is not in the manifest"))?;
            Ok((path.to_owned(), text.clone()))
        };
        let bare =
            Source { name: source.name.clone(), bound: source.bound, text: source.text.clone(), ..Source::default() };
        file::parse(bare, "its survey", &list)
            .map_err(|error| Error::failure(format!("the manifest of {} is damaged: {error}", dir.display())))
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The number of candidates.
    pub fn count(&self) -> u64 {
        self.entries.iter().map(|entry| entry.count).sum()
    }

    /// `results/NAME`, with any character that a file name should not have replaced.
    pub fn default_folder(&self) -> PathBuf {
        let safe = |(i, c): (usize, char)| if c.is_alphanumeric() || i > 0 && "-_.+ ".contains(c) { c } else { '_' };
        Path::new("results").join(self.name().chars().take(60).enumerate().map(safe).collect::<String>())
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }
}
