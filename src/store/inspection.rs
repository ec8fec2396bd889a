//! Finding out which tables of a folder can be trusted, so that damage costs only the damaged file.

use super::key::digest_of;
use super::manifest::Manifest;
use super::parts::{LPolynomialRows, Part};
use super::paths::{names_in, open_if_present};
use super::read::{Detail, Records};
use super::tables::{Table, is_part, part_name};
use crate::error::{AtPath, Error, Result};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// A digest that differs from a file's in so few of its 64 digits was itself damaged, and still vouches for it.
const ALTERED_DIGITS: usize = 8;

/// Each file is held open, so that it stays the one that was checked even if a run replaces it.
pub struct Inspection {
    dir: PathBuf,
    intact: BTreeMap<String, File>,
    /// Tables that the manifest gives no digest for.
    unlisted: BTreeMap<String, File>,
    /// Files of L-polynomials that are missing or altered.
    damaged_parts: Vec<String>,
    /// Whether that table is there, or should be.
    has_l_functions: bool,
    /// An error for each file that does not have its digest.
    pub damage: Vec<Error>,
}

fn holds_polynomials(name: &str) -> bool {
    name.starts_with(Table::LPolynomials.path())
}

impl Inspection {
    /// Fails only if a file cannot be read, which is no reason to think it damaged.
    pub fn of(dir: &Path, manifest: Option<&Manifest>) -> Result<Self> {
        let no_digests = BTreeMap::new();
        let digests = manifest.map_or(&no_digests, |manifest| &manifest.digests);
        let mut names: Vec<String> = Table::SINGLE_FILES
            .iter()
            .map(|table| table.path().into())
            .collect();
        let parts = names_in(&dir.join(Table::LPolynomials.path()))?
            .into_iter()
            .filter(|name| is_part(name));
        names.extend(parts.map(|name| format!("{}/{name}", Table::LPolynomials.path())));
        names.extend(digests.keys().cloned());
        let optional = String::from(Table::LFunctions.path());
        let has_l_functions = match manifest {
            Some(manifest) if manifest.complete => digests.contains_key(&optional),
            _ => dir.join(&optional).exists(),
        };
        names.extend(has_l_functions.then_some(optional));
        names.sort();
        names.dedup();

        let mut found = Self {
            dir: dir.into(),
            intact: BTreeMap::new(),
            unlisted: BTreeMap::new(),
            damaged_parts: Vec::new(),
            has_l_functions,
            damage: Vec::new(),
        };
        for name in names {
            let file = open_if_present(&dir.join(&name))?;
            match digests.get(&name) {
                Some(expected) => found.check(name, file, expected)?,
                None => found.unlisted.extend(file.map(|file| (name, file))),
            }
        }
        Ok(found)
    }

    fn check(&mut self, name: String, file: Option<File>, expected: &str) -> Result<()> {
        let path = self.dir.join(&name);
        let Some(file) = file else {
            self.damage.push(Error::damaged(&path, "it is missing"));
            if holds_polynomials(&name) {
                self.damaged_parts.push(name);
            }
            return Ok(());
        };
        let digest = digest_of(&file).at(&path)?;
        if digest != expected {
            self.damage.push(Error::damaged(
                &path,
                "its digest is not the one in the manifest",
            ));
        }
        let agreeing = digest
            .bytes()
            .zip(expected.bytes())
            .filter(|(a, b)| a == b)
            .count();
        if agreeing + ALTERED_DIGITS >= digest.len() {
            self.intact.insert(name, file);
        } else if holds_polynomials(&name) {
            self.damaged_parts.push(name);
        }
        Ok(())
    }

    /// Whether there are tables with no digest, and every other table that is there is intact.
    pub fn has_unlisted(&self) -> bool {
        let is_there = |table: &Table| {
            self.intact.contains_key(table.path()) || self.unlisted.contains_key(table.path())
        };
        let is_altered = |name: &String| self.dir.join(name).exists();
        !self.unlisted.is_empty()
            && Table::SINGLE_FILES.iter().all(is_there)
            && !self.damaged_parts.iter().any(is_altered)
    }

    /// Trusts the tables that have no digest if `check` passes with them.
    pub fn admit_unlisted(&mut self, check: impl FnOnce(&Self) -> Result<bool>) -> Result<bool> {
        let names: Vec<String> = self.unlisted.keys().cloned().collect();
        self.intact.append(&mut self.unlisted);
        let passed = match check(self) {
            Err(Error::Damaged { .. }) => false,
            other => other?,
        };
        if !passed {
            self.unlisted = names
                .iter()
                .filter_map(|name| self.intact.remove_entry(name))
                .collect();
        }
        Ok(passed)
    }

    /// None if a table that they need is not intact.
    pub fn records(&self, detail: Detail) -> Result<Option<Records>> {
        if !detail
            .tables()
            .iter()
            .all(|table| self.intact.contains_key(table.path()))
        {
            return Ok(None);
        }
        let lacks_l_functions =
            self.has_l_functions && !self.intact.contains_key(Table::LFunctions.path());
        if detail == Detail::Everything && lacks_l_functions {
            return Ok(None);
        }
        let open = |name: &str| {
            self.intact
                .get(name)
                .ok_or(ErrorKind::NotFound)?
                .try_clone()
        };
        Records::open(&self.dir, detail, &open).map(Some)
    }

    /// Whether every file of L-polynomials is intact.
    pub fn has_all_parts(&self) -> bool {
        self.damaged_parts.is_empty() && !self.unlisted.keys().any(|name| holds_polynomials(name))
    }

    /// The rows of the intact files.
    pub fn l_polynomials(&self) -> Result<LPolynomialRows> {
        let mut parts = Vec::new();
        let mut expected = 0;
        for (name, file) in self
            .intact
            .iter()
            .filter(|(name, _)| holds_polynomials(name))
        {
            let path = self.dir.join(name);
            let follows_gap = *name != part_name(expected);
            expected = name
                .trim_matches(|c: char| !c.is_ascii_digit())
                .parse()
                .map_or(0, |number: usize| number + 1);
            parts.push(Part {
                file: file.try_clone().at(&path)?,
                path,
                follows_gap,
            });
        }
        Ok(LPolynomialRows::new(parts))
    }

    /// The files of L-polynomials that are there: all of them, or only those that cannot be trusted.
    pub fn parts(&self, with_intact: bool) -> Vec<PathBuf> {
        let intact = self.intact.keys().filter(|_| with_intact);
        let names = intact
            .chain(self.unlisted.keys())
            .chain(&self.damaged_parts);
        let paths = names
            .filter(|name| holds_polynomials(name))
            .map(|name| self.dir.join(name));
        paths.filter(|path| path.exists()).collect()
    }
}
