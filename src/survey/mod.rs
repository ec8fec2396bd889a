//! Surveys: reading them, running them, and checking their results.

mod budget;
mod candidates;
mod computation;
mod family;
mod file;
mod forecast;
mod import;
mod job;
mod keys;
mod merge;
mod observer;
mod relatives;
mod run;
mod text;
mod unfinished;
mod verify;
mod workers;
mod workspace;

pub use forecast::Forecast;
pub use merge::{MergeOptions, merge, merge_with};
pub use observer::Observer;
pub use run::RunOptions;
pub use unfinished::UnfinishedRun;
pub use verify::{Verification, VerifyOptions, verify};

use crate::error::{Error, Result};
use crate::notation::Equations;
use crate::sato_tate::{Group, NumberField};
use crate::store::{Key, Manifest, ParameterColumn, Shard, Source, folder_of, not_results};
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
    parameter_columns: Vec<ParameterColumn>,
    remarks: Vec<String>,
    /// The results folder that it was read from, if any.
    origin: Option<PathBuf>,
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
    key: Key,
    /// The column of each parameter.
    columns: Vec<String>,
}

#[derive(Debug)]
enum Members {
    One(Equations),
    Family(Box<Family>),
    /// The key in [`Source::lists`].
    List(String),
}

impl Members {
    fn parameters(&self) -> &[family::Parameter] {
        if let Self::Family(family) = self {
            &family.parameters
        } else {
            &[]
        }
    }
}

impl Survey {
    /// Reads a survey file and its lists. `bound` replaces every bound in it.
    pub fn open(path: &Path, bound: Option<u64>) -> Result<Self> {
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let source = Source {
            name,
            bound,
            text: text::read(path)?,
            ..Source::default()
        };
        let beside = |list: &str| path.parent().unwrap_or(Path::new("")).join(list);
        file::parse(source, &path.display().to_string(), &|list| {
            Ok((
                beside(list).display().to_string(),
                text::read(&beside(list))?,
            ))
        })
    }

    /// The survey that a results folder records, and the shard that the folder holds.
    /// `bound` replaces every bound in it.
    pub fn of_results(dir: &Path, bound: Option<u64>) -> Result<(Self, Option<Shard>)> {
        let dir = folder_of(dir);
        let mut manifest = Manifest::read(dir)?.ok_or_else(|| not_results(dir))?;
        manifest.survey.bound = bound.or(manifest.survey.bound);
        let survey = Self {
            origin: Some(dir.into()),
            ..Self::recorded(&manifest.survey, dir)?
        };
        Ok((survey, manifest.shard))
    }

    /// The survey in a manifest.
    fn recorded(source: &Source, dir: &Path) -> Result<Self> {
        let list = |path: &str| {
            let text = source
                .lists
                .get(path)
                .ok_or_else(|| Error::input("the list is not in the manifest"))?;
            Ok((path.to_owned(), text.clone()))
        };
        let bare = Source {
            name: source.name.clone(),
            bound: source.bound,
            text: source.text.clone(),
            ..Source::default()
        };
        file::parse(bare, "its survey", &list).map_err(|error| {
            Error::failure(format!(
                "the survey in the manifest of {} cannot be read: {error}",
                dir.display()
            ))
        })
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// What was passed over in reading the lists, such as a header, or is in doubt.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The number of candidates.
    pub fn count(&self) -> u64 {
        self.entries.iter().map(|entry| entry.count).sum()
    }

    /// `results/NAME`, with any character that a file name should not have replaced.
    pub fn default_folder(&self) -> PathBuf {
        let safe = |(i, c): (usize, char)| {
            if c.is_alphanumeric() || i > 0 && "-_.+ ".contains(c) {
                c
            } else {
                '_'
            }
        };
        Path::new("results").join(
            self.name()
                .chars()
                .take(60)
                .enumerate()
                .map(safe)
                .collect::<String>(),
        )
    }

    /// A digest of the text, the lists and the bound, to tell later whether a survey is still this one.
    pub fn fingerprint(&self) -> String {
        self.source.fingerprint().to_string()
    }
}
