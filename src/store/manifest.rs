//! `manifest.toml`: all that is needed to regenerate a folder, and the digests of its tables.

use super::columns::damaged;
use super::folder::write_atomically;
use crate::curve::parse::quoted;
use crate::error::{AtPath, Error, Result};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::io::{self, BufRead};
use std::path::{Component, Path};
use std::{fmt, fs};

pub const FILE: &str = "manifest.toml";
const FORMAT_VERSION: i64 = 1;

/// One of several equal shares of a survey, written `2/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    /// Shard `number` of `count`, counting from 1.
    pub fn new(number: u32, count: u32) -> Result<Self> {
        let refusal = || Error::input(format!("there is no shard {number}/{count}: shards count from 1 to N"));
        (1..=count).contains(&number).then_some(Self { number, count }).ok_or_else(refusal)
    }

    /// Which shard this is.
    pub fn number(self) -> u32 {
        self.number
    }

    /// How many there are.
    pub fn count(self) -> u32 {
        self.count
    }
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts =
            text.split_once('/').and_then(|(number, count)| number.trim().parse().ok().zip(count.trim().parse().ok()));
        let (number, count) =
            parts.ok_or_else(|| Error::input(format!("{} is not a shard such as 2/8", quoted(text))))?;
        Self::new(number, count)
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

/// A survey as it was given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub name: String,
    /// From `--bound`.
    pub bound: Option<u64>,
    pub text: String,
    /// The text of each list, by its `path`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub lists: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    format_version: i64,
    program: String,
    program_version: String,
    /// False while the tables are absent or being replaced.
    pub complete: bool,
    pub shard: Option<Shard>,
    /// SHA-256, by file name.
    pub digests: BTreeMap<String, String>,
    pub survey: Source,
}

pub fn hexadecimal(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

pub fn digest_of(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher) = (io::BufReader::with_capacity(1 << 16, fs::File::open(path)?), Sha256::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        hasher.update(bytes);
        let length = bytes.len();
        file.consume(length);
    }
    Ok(hexadecimal(&hasher.finalize()))
}

impl Manifest {
    pub fn unfinished(survey: Source, shard: Option<Shard>) -> Self {
        let (program, program_version) = (env!("CARGO_PKG_NAME").into(), env!("CARGO_PKG_VERSION").into());
        Self {
            format_version: FORMAT_VERSION,
            program,
            program_version,
            complete: false,
            shard,
            digests: BTreeMap::new(),
            survey,
        }
    }

    /// None if the folder has no manifest, or one that belongs to another program.
    pub fn read(dir: &Path) -> Result<Option<Self>> {
        let path = dir.join(FILE);
        let bytes = match fs::read(&path) {
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            other => other.at(&path)?,
        };
        // Git may have changed the line endings.
        let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        if !text.contains("program = \"satotate\"") && !dir.join(super::write::CURVES.0).exists() {
            return Ok(None);
        }
        let table: toml::Table = text.parse().map_err(|error: toml::de::Error| damaged(&path, error.message()))?;
        if let Some(version) =
            table.get("format_version").and_then(toml::Value::as_integer).filter(|&v| v > FORMAT_VERSION)
        {
            return Err(Error::input(format!(
                "{} has format version {version}: it needs a newer satotate",
                path.display()
            )));
        }
        let manifest: Self = table.try_into().map_err(|error: toml::de::Error| damaged(&path, error.message()))?;
        let is_inside = |file: &String| Path::new(file).components().all(|part| matches!(part, Component::Normal(_)));
        if !manifest.digests.keys().all(is_inside) || manifest.complete && manifest.digests.is_empty() {
            return Err(damaged(&path, "its list of tables is wrong"));
        }
        Ok(Some(manifest))
    }

    /// Writes it in `dir`, by way of a temporary file in `scratch`.
    pub fn write(&self, dir: &Path, scratch: &Path) -> Result<()> {
        let text =
            toml::to_string(self).map_err(|error| Error::failure(format!("cannot write the manifest: {error}")))?;
        write_atomically(&dir.join(FILE), scratch, |out| out.write_all(text.as_bytes()).at(dir))
    }
}
