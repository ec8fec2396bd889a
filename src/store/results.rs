//! A finished results folder.

use super::inspection::Inspection;
use super::manifest::{self, Manifest};
use super::paths::names_in;
use super::read::{Detail, LPolynomialRows, Part, Records};
use super::record::Record;
use super::write::{LPOLYS, TABLES};
use crate::error::{AtPath, Error, Result};
use crate::wording::{NearMatches, quoted};
use std::fs::File;
use std::path::{Path, PathBuf};

/// A finished results folder.
#[derive(Debug)]
pub struct Results {
    dir: PathBuf,
    pub(crate) manifest: Manifest,
}

/// The folder, from its own path or from that of its manifest.
pub fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(dir) if path.ends_with(manifest::FILE) && path.is_file() => {
            if dir.as_os_str().is_empty() {
                Path::new(".")
            } else {
                dir
            }
        }
        _ => path,
    }
}

impl Results {
    /// Opens a folder, and checks every table against its digest.
    pub fn open(dir: &Path) -> Result<Self> {
        let results = Self::unchecked(dir)?;
        match results.damage()?.into_iter().next() {
            Some(damage) => Err(damage),
            None => Ok(results),
        }
    }

    pub(crate) fn unchecked(dir: &Path) -> Result<Self> {
        let dir = folder_of(dir);
        match Manifest::read(dir)? {
            Some(manifest) if manifest.complete => Ok(Self {
                dir: dir.into(),
                manifest,
            }),
            Some(_) => Err(Error::Unfinished { dir: dir.into() }),
            None => Err(manifest::not_results(dir)),
        }
    }

    /// An error for each table that is missing or altered.
    pub(crate) fn damage(&self) -> Result<Vec<Error>> {
        if !TABLES.iter().any(|(file, _)| self.dir.join(file).exists()) {
            return Err(Error::NoTables {
                dir: self.dir.clone(),
            });
        }
        Ok(Inspection::of(&self.dir, Some(&self.manifest))?.damage)
    }

    /// An error for each table of L-polynomials that the manifest does not list, but a glob would read.
    pub(crate) fn strays(&self) -> Result<Vec<Error>> {
        let mut strays = Vec::new();
        for name in names_in(&self.dir.join(LPOLYS.0))? {
            let name = format!("{}/{name}", LPOLYS.0);
            if name.ends_with(".parquet") && !self.manifest.digests.contains_key(&name) {
                strays.push(Error::failure(format!(
                    "{} is not in the manifest",
                    self.dir.join(name).display()
                )));
            }
        }
        Ok(strays)
    }

    /// The name of the survey.
    pub fn name(&self) -> &str {
        &self.manifest.survey.name
    }

    pub(crate) fn dir(&self) -> &Path {
        &self.dir
    }

    /// The candidates in the order of the survey, streamed.
    pub fn records(&self) -> Result<Records> {
        self.records_with(Detail::Everything)
    }

    pub(crate) fn records_with(&self, detail: Detail) -> Result<Records> {
        Records::open(&self.dir, detail, |name| File::open(self.dir.join(name)))
    }

    /// The candidate with this name.
    pub fn record(&self, curve: &str) -> Result<Record> {
        find_record(self.records()?, curve, &self.dir)
    }

    pub(crate) fn l_polynomials(&self) -> Result<LPolynomialRows> {
        let mut parts = Vec::new();
        for name in self
            .manifest
            .digests
            .keys()
            .filter(|name| name.starts_with(LPOLYS.0))
        {
            let path = self.dir.join(name);
            parts.push(Part {
                file: File::open(&path).at(&path)?,
                path,
                follows_gap: false,
            });
        }
        Ok(LPolynomialRows::new(parts))
    }
}

/// The record with this name among those of the folder `dir`.
pub fn find_record(
    records: impl Iterator<Item = Result<Record>>,
    curve: &str,
    dir: &Path,
) -> Result<Record> {
    let mut near = NearMatches::to(curve);
    for record in records {
        let record = record?;
        if record.curve == curve {
            return Ok(record);
        }
        near.consider(&record.curve);
    }
    Err(Error::input(format!(
        "{} has no curve {}{}",
        dir.display(),
        quoted(curve),
        near.hint()
    )))
}
