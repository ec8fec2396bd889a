//! `manifest.toml`: all that is needed to regenerate a folder, and the digests of its tables.

use super::atomic::write_atomically;
use super::key::Key;
use super::shard::Shard;
use super::tables::Table;
use super::versions::Versions;
use crate::error::{AtPath, Error, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Component, Path};
use std::{fs, io};

pub const FILE: &str = "manifest.toml";
/// Format 2 adds the last columns of `curves.parquet`, and sieves.
const FORMAT_VERSION: i64 = 2;

/// A survey as it was given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub name: String,
    /// The bound that replaces every bound in the text.
    pub bound: Option<u64>,
    pub text: String,
    /// The text of each list, by its `path`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub lists: BTreeMap<String, String>,
}

/// What the sieve did to one family or list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SieveCount {
    /// The name of the family or list.
    pub name: String,
    /// The letters of the identity components that were sought.
    pub sought: String,
    /// The members that were sieved: all, or those of one shard.
    pub members: u64,
    /// Those that are singular, or are proved to have none of the sought components. They have no row.
    pub dropped: u64,
    /// With these and the rows, a later run knows the survivors of each block.
    pub(crate) key: String,
    pub(crate) first_index: u64,
    pub(crate) whole: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    format_version: i64,
    program: String,
    program_version: String,
    /// False while the tables are absent or being replaced.
    pub complete: bool,
    pub shard: Option<Shard>,
    #[serde(default)]
    pub versions: Versions,
    /// SHA-256, by file name.
    pub digests: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sieves: Vec<SieveCount>,
    pub survey: Source,
}

impl Source {
    /// A digest of all of it.
    pub fn fingerprint(&self) -> Key {
        let bound = self.bound.map_or(String::new(), |bound| bound.to_string());
        let mut texts = vec![&self.name, &bound, &self.text];
        for (path, list) in &self.lists {
            texts.extend([path, list]);
        }
        Key::of(
            texts
                .into_iter()
                .flat_map(|text| Key::of(text).0)
                .collect::<Vec<u8>>(),
        )
    }
}

/// The error for a path with no manifest.
pub fn not_results(dir: &Path) -> Error {
    if dir.join(Table::Curves.path()).exists() {
        Error::input(format!(
            "{} has tables but no manifest.toml: running their survey into it mends that",
            dir.display()
        ))
    } else if dir.is_dir() {
        Error::input(format!(
            "{} is not a results folder: it has no manifest.toml",
            dir.display()
        ))
    } else {
        Error::input(format!("there is no folder {}", dir.display()))
    }
}

impl Manifest {
    pub fn unfinished(survey: Source, shard: Option<Shard>) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            program: env!("CARGO_PKG_NAME").into(),
            program_version: env!("CARGO_PKG_VERSION").into(),
            complete: false,
            shard,
            versions: Versions::CURRENT,
            digests: BTreeMap::new(),
            sieves: Vec::new(),
            survey,
        }
    }

    /// None if the folder has no manifest, or one that belongs to another program.
    pub fn read(dir: &Path) -> Result<Option<Self>> {
        let path = dir.join(FILE);
        let bytes = match fs::read(&path) {
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
                ) =>
            {
                return Ok(None);
            }
            other => other.at(&path)?,
        };
        // Git may have changed the line endings.
        let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        drop(bytes);
        if !text.contains("program = \"satotate\"") && !dir.join(Table::Curves.path()).exists() {
            return Ok(None);
        }
        let table: toml::Table = text
            .parse()
            .map_err(|error: toml::de::Error| Error::damaged(&path, error.message()))?;
        if let Some(version) = table
            .get("format_version")
            .and_then(toml::Value::as_integer)
            .filter(|&v| v > FORMAT_VERSION)
        {
            return Err(Error::input(format!(
                "{} has format version {version}: it needs a newer satotate",
                path.display()
            )));
        }
        let manifest: Self = table
            .try_into()
            .map_err(|error: toml::de::Error| Error::damaged(&path, error.message()))?;
        let is_inside = |file: &String| {
            Path::new(file)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        };
        if !manifest.digests.keys().all(is_inside)
            || manifest.complete && manifest.digests.is_empty()
        {
            return Err(Error::damaged(&path, "its list of tables is wrong"));
        }
        Ok(Some(manifest))
    }

    /// Writes it in `dir`, by way of a temporary file in `scratch`.
    pub fn write(&self, dir: &Path, scratch: &Path) -> Result<()> {
        let text = toml::to_string(self)
            .map_err(|error| Error::failure(format!("cannot write the manifest: {error}")))?;
        write_atomically(&dir.join(FILE), scratch, |out| {
            out.write_all(text.as_bytes()).at(dir)
        })
    }
}
