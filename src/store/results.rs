//! A finished results folder.

use super::curves::{has_last_columns, stored_parameters};
use super::inspection::Inspection;
use super::manifest::{self, Manifest, SieveCount};
use super::parts::{LPolynomialRows, Part};
use super::paths::{Paths, names_in};
use super::read::{Detail, Records};
use super::record::Record;
use super::tables::{FrameReader, Table};
use crate::error::{AtPath, Error, Result};
use crate::lpoly::LPolynomial;
use crate::wording::{NearMatches, quoted};
use polars::prelude::DataFrame;
use std::fs::File;
use std::path::{Path, PathBuf};

/// A finished results folder.
#[derive(Clone, Debug)]
pub struct Results {
    dir: PathBuf,
    pub(crate) manifest: Manifest,
}

/// The folder, from its own path or from that of its manifest.
pub fn folder_of(path: &Path) -> &Path {
    if !path.ends_with(manifest::FILE) || !path.is_file() {
        return path;
    }
    match path.parent() {
        Some(dir) if !dir.as_os_str().is_empty() => dir,
        _ => Path::new("."),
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
        if !Table::SINGLE_FILES
            .iter()
            .any(|table| self.dir.join(table.path()).exists())
        {
            return Err(Error::NoTables {
                dir: self.dir.clone(),
            });
        }
        Ok(Inspection::of(&self.dir, Some(&self.manifest))?.damage)
    }

    /// An error for each table of L-polynomials that the manifest does not list, but a glob would read.
    pub(crate) fn strays(&self) -> Result<Vec<Error>> {
        let folder = Table::LPolynomials.path();
        let mut strays = Vec::new();
        for name in names_in(&self.dir.join(folder))? {
            let name = format!("{folder}/{name}");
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

    /// What the sieve did to each family or list that has `seek`.
    pub fn sieves(&self) -> &[SieveCount] {
        &self.manifest.sieves
    }

    /// The folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Whether a run has started in the folder since these results were written, and has not finished.
    pub fn has_later_run(&self) -> bool {
        Paths::of(&self.dir).work().exists()
    }

    /// A whole table in memory.
    pub fn table(&self, table: Table) -> Result<DataFrame> {
        if self.files_of(table).is_empty() {
            let cause = "only a survey with `lfunction = true` has it";
            return Err(Error::input(format!(
                "{} has no {}: {cause}",
                self.dir.display(),
                table.path()
            )));
        }
        let mut whole = DataFrame::empty();
        for frame in self.frames(table) {
            whole.vstack_mut_owned(frame?)?;
        }
        Ok(whole)
    }

    /// A table of any size, as consecutive data frames of at most a few megabytes each.
    pub fn frames(&self, table: Table) -> impl Iterator<Item = Result<DataFrame>> + use<> {
        self.files_of(table)
            .into_iter()
            .flat_map(|path| -> Box<dyn Iterator<Item = _> + Send> {
                match File::open(&path)
                    .at(&path)
                    .and_then(|file| FrameReader::open(path, file))
                {
                    Ok(frames) => Box::new(frames),
                    Err(error) => Box::new(std::iter::once(Err(error))),
                }
            })
    }

    fn files_of(&self, table: Table) -> Vec<PathBuf> {
        let names = self
            .manifest
            .digests
            .keys()
            .filter(|name| name.starts_with(table.path()));
        names.map(|name| self.dir.join(name)).collect()
    }

    pub(crate) fn curve_frames(&self) -> Result<FrameReader> {
        let path = self.dir.join(Table::Curves.path());
        let file = File::open(&path).at(&path)?;
        FrameReader::open(path, file)
    }

    /// False for format 1.
    pub(crate) fn has_moduli(&self) -> Result<bool> {
        Ok(has_last_columns(&self.curve_frames()?.column_names()))
    }

    pub(crate) fn parameter_columns(&self) -> Result<Vec<String>> {
        let parameters = stored_parameters(&self.curve_frames()?.column_names());
        Ok(parameters
            .into_iter()
            .map(|parameter| parameter.name)
            .collect())
    }

    /// The candidates in the order of the survey, streamed.
    pub fn records(&self) -> Result<Records> {
        self.records_with(Detail::Everything)
    }

    pub(crate) fn records_with(&self, detail: Detail) -> Result<Records> {
        Records::open(&self.dir, detail, &|name| File::open(self.dir.join(name)))
    }

    /// The candidate with this name.
    pub fn record(&self, curve: &str) -> Result<Record> {
        let is_member = |sieve: &&SieveCount| {
            curve
                .strip_prefix(&sieve.name)
                .is_some_and(|rest| rest.starts_with(':'))
        };
        find_record(self.records()?, curve, &self.dir).map_err(|error| {
            match self.sieves().iter().find(is_member) {
                Some(sieve) if error.is_bad_input() => Error::input(format!(
                    "{} has no curve {}. If that is a member of {}, the sieve dropped it",
                    self.dir.display(),
                    quoted(curve),
                    quoted(&sieve.name)
                )),
                _ => error,
            }
        })
    }

    /// The stored L-polynomials of one curve, in order. There are none unless it is complete and they were kept.
    pub fn l_polynomials(&self, curve: &str) -> Result<Vec<LPolynomial>> {
        find_record(self.records_with(Detail::Curves)?, curve, &self.dir)?;
        let mut rows = self.polynomial_rows()?;
        let mut found = Vec::new();
        while let Some(next) = rows.next_curve()?.map(String::from) {
            if next != curve && !found.is_empty() {
                break;
            }
            if let Some(more) = rows.more_of(&next)?
                && next == curve
            {
                found.extend(more.polynomials);
            }
        }
        Ok(found)
    }

    pub(crate) fn polynomial_rows(&self) -> Result<LPolynomialRows> {
        let mut parts = Vec::new();
        for path in self.files_of(Table::LPolynomials) {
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
