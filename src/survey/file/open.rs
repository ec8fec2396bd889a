//! The ways to get a survey: from a file, from a text, or from a results folder.

use super::build::{ListText, build};
use super::text;
use crate::error::{Error, Result};
use crate::store::{Manifest, Shard, Source, folder_of, not_results};
use crate::survey::definition::Survey;
use std::path::Path;
use std::str::FromStr;

fn list_in(dir: &Path, path: &str) -> Result<ListText> {
    let path = dir.join(path);
    Ok(ListText {
        file: path.display().to_string(),
        text: text::read(&path)?,
    })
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
        let dir = path.parent().unwrap_or(Path::new(""));
        build(source, &path.display().to_string(), &|list| {
            list_in(dir, list)
        })
    }

    /// The folder, if `path` is a folder or the manifest of one, and so no survey file.
    pub fn results_folder_at(path: &Path) -> Option<&Path> {
        let dir = folder_of(path);
        // A survey file may itself be called manifest.toml.
        let is_manifest = dir != path && matches!(Manifest::read(dir), Ok(Some(_)));
        (path.is_dir() || is_manifest).then_some(dir)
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

    /// The survey in the manifest of `dir`.
    pub(crate) fn recorded(source: &Source, dir: &Path) -> Result<Self> {
        let recorded_list = |path: &str| match source.lists.get(path) {
            Some(text) => Ok(ListText {
                file: path.into(),
                text: text.clone(),
            }),
            None => Err(Error::input("the list is not in the manifest")),
        };
        let without_lists = Source {
            name: source.name.clone(),
            bound: source.bound,
            text: source.text.clone(),
            ..Source::default()
        };
        build(without_lists, "its survey", &recorded_list).map_err(|error| {
            Error::failure(format!(
                "the survey in the manifest of {} cannot be read: {error}",
                dir.display()
            ))
        })
    }
}

/// Reads the text of a survey file. Its name is `survey` unless it gives one, and the paths of its
/// lists are relative to the working directory.
impl FromStr for Survey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let source = Source {
            name: "survey".into(),
            text: text::normalised(text),
            ..Source::default()
        };
        build(source, "survey", &|list| list_in(Path::new(""), list))
    }
}
