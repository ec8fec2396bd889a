//! Shards, and where their folders go.

use crate::error::{Error, Result};
use crate::wording::quoted;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::{Path, PathBuf};

const FOLDER_SUFFIX: &str = ".shards";
const OF_THE_PRIMES: &str = " of the primes";

/// One of several equal shares of a survey, written `2/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    number: u32,
    count: u32,
    splits_primes: bool,
}

impl Shard {
    /// Shard `number` of `count`, counting from 1.
    pub fn new(number: u32, count: u32) -> Result<Self> {
        if !(1..=count).contains(&number) {
            return Err(Error::input(format!(
                "there is no shard {number}/{count}: shards count from 1 to N"
            )));
        }
        Ok(Self {
            number,
            count,
            splits_primes: false,
        })
    }

    /// With true, the shard takes a range of the primes of every curve. Its tables are then empty,
    /// and its folder holds its work for the merge.
    pub fn splitting_primes(self, splits_primes: bool) -> Self {
        Self {
            splits_primes,
            ..self
        }
    }

    /// See [`Self::splitting_primes`].
    pub fn splits_primes(self) -> bool {
        self.splits_primes
    }

    /// Which shard this is.
    pub fn number(self) -> u32 {
        self.number
    }

    /// How many there are.
    pub fn count(self) -> u32 {
        self.count
    }

    /// Where the shards go that merge into `merged`: `results/NAME.shards`.
    pub fn parent_folder(merged: &Path) -> PathBuf {
        let mut name = merged.components().as_path().as_os_str().to_owned();
        name.push(FOLDER_SUFFIX);
        name.into()
    }

    /// Where this one goes: `results/NAME.shards/2-of-8`.
    pub fn folder(self, merged: &Path) -> PathBuf {
        Self::parent_folder(merged).join(format!("{}-of-{}", self.number, self.count))
    }

    /// The folder that a shard in `dir` merges into, if `dir` is in its usual place.
    pub(crate) fn merged_folder(dir: &Path) -> Option<PathBuf> {
        dir.parent()?
            .to_str()?
            .strip_suffix(FOLDER_SUFFIX)
            .map(PathBuf::from)
    }
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = || Error::input(format!("{} is not a shard such as 2/8", quoted(text)));
        let fraction = text.strip_suffix(OF_THE_PRIMES);
        let (number, count) = fraction
            .unwrap_or(text)
            .split_once('/')
            .ok_or_else(refusal)?;
        let number = number.trim().parse().map_err(|_| refusal())?;
        let count = count.trim().parse().map_err(|_| refusal())?;
        Ok(Self::new(number, count)?.splitting_primes(fraction.is_some()))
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
        let kind = if self.splits_primes {
            OF_THE_PRIMES
        } else {
            ""
        };
        write!(out, "{}/{}{kind}", self.number, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
