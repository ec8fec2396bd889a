//! A survey, once it has been read and checked.

use super::family::Family;
use super::parameter::Parameter;
use super::sieve::Sieve;
use crate::notation::Equations;
use crate::sato_tate::{Group, NumberField};
use crate::store::{Key, ParameterColumn, Source};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Characters of the survey's name that go into the name of its folder.
const LONGEST_FOLDER_NAME: usize = 60;

/// A checked survey: every curve in it is smooth, and every formula and list line can be read.
#[derive(Debug)]
pub struct Survey {
    pub(super) source: Source,
    pub(super) screen: bool,
    pub(super) stages: Vec<u64>,
    pub(super) keep_lpolys: bool,
    /// None unless it asks for L-functions.
    pub(super) conductor_limit: Option<u64>,
    pub(super) entries: Vec<Entry>,
    pub(super) parameter_columns: Vec<ParameterColumn>,
    pub(super) remarks: Vec<String>,
    /// The results folder that it was read from, if any.
    pub(super) origin: Option<PathBuf>,
}

/// A `[[curve]]`, `[[family]]` or `[[list]]`.
#[derive(Debug)]
pub(super) struct Entry {
    pub name: String,
    pub members: Members,
    /// The index in the survey of its first member.
    pub first: u64,
    pub count: u64,
    /// None unless it is a family or a list with `seek`.
    pub sieve: Option<Sieve>,
    pub bound: u64,
    pub field: Option<NumberField>,
    pub expect: Option<&'static Group>,
    /// Of all that a member's result depends on, apart from its parameters or its line.
    pub key: Key,
    /// The column of each parameter.
    pub columns: Vec<String>,
}

#[derive(Debug)]
pub(super) enum Members {
    One(Equations),
    Family(Box<Family>),
    /// The key in [`Source::lists`].
    List(String),
}

/// A family or a list, as reports see it.
pub struct Collection {
    pub name: String,
    /// Those of its members in the survey.
    pub indices: Range<u64>,
    /// The names of its parameters, and the column of each.
    pub parameters: Vec<String>,
    pub columns: Vec<String>,
}

impl Members {
    pub fn parameters(&self) -> &[Parameter] {
        match self {
            Self::Family(family) => &family.parameters,
            _ => &[],
        }
    }
}

impl Survey {
    /// The name.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// What was passed over in reading the lists, such as a header, or is in doubt.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// Its families and lists, in order.
    pub(crate) fn collections(&self) -> Vec<Collection> {
        let mut collections = Vec::new();
        for entry in self
            .entries
            .iter()
            .filter(|entry| !matches!(entry.members, Members::One(_)))
        {
            let parameters = entry.members.parameters().iter();
            collections.push(Collection {
                name: entry.name.clone(),
                indices: entry.first..entry.first + entry.count,
                parameters: parameters.map(|parameter| parameter.name.clone()).collect(),
                columns: entry.columns.clone(),
            });
        }
        collections
    }

    /// The number of candidates, before any sieve.
    pub fn count(&self) -> u64 {
        self.entries.iter().map(|entry| entry.count).sum()
    }

    /// `results/NAME`, with any character that a file name should not have replaced.
    pub fn default_folder(&self) -> PathBuf {
        let mut name = String::new();
        for c in self.name().chars().take(LONGEST_FOLDER_NAME) {
            let is_safe = c.is_alphanumeric() || !name.is_empty() && "-_.+ ".contains(c);
            name.push(if is_safe { c } else { '_' });
        }
        Path::new("results").join(name)
    }

    /// A digest of the text, the lists and the bound, to tell later whether a survey is still this one.
    pub fn fingerprint(&self) -> String {
        self.source.fingerprint().to_string()
    }
}
