//! Reading a finished results folder.

use super::columns::{TableReader, damaged};
use super::journal::Journal;
use super::manifest::{Manifest, digest_of};
use super::record::{Outcome, Record, Status};
use super::write::{CONVERGENCE, CURVES, DENSITIES, HISTOGRAMS, LPOLYS, Layout, MATCHES, MOMENTS};
use crate::curve::parse::quoted;
use crate::error::{Error, Result};
use crate::lpoly::LPolynomial;
use crate::sato_tate::{BINS, Estimate, Identification, Match, Snapshot, Summary, Verdict};
use std::path::{Path, PathBuf};

/// A finished results folder.
#[derive(Debug)]
pub struct Results {
    dir: PathBuf,
    pub(crate) manifest: Manifest,
}

/// How much of each record to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// The row of `curves.parquet`, and the ranking.
    Groups,
    /// Also the moments and the densities.
    Moments,
    /// Also the histograms and the convergence.
    Everything,
}

impl Results {
    /// Opens a folder, and checks every table against its digest.
    pub fn open(dir: &Path) -> Result<Self> {
        let results = Self::unchecked(dir)?;
        results.damage().into_iter().next().map_or(Ok(results), Err)
    }

    pub(crate) fn unchecked(dir: &Path) -> Result<Self> {
        match Manifest::read(dir)? {
            Some(manifest) if manifest.complete => Ok(Self { dir: dir.into(), manifest }),
            Some(_) => Err(Error::failure(format!(
                "the run in {} has not finished: it is still going, or was stopped and can be started again",
                dir.display()
            ))),
            None if dir.is_dir() => {
                Err(Error::input(format!("{} is not a results folder: it has no manifest.toml", dir.display())))
            }
            None => Err(Error::input(format!("there is no folder {}", dir.display()))),
        }
    }

    /// An error for each table that is missing or altered.
    pub(crate) fn damage(&self) -> Vec<Error> {
        let check = |(file, expected): (&String, &String)| {
            let path = self.dir.join(file);
            match digest_of(&path) {
                Ok(digest) if digest == *expected => None,
                Ok(_) => Some(damaged(&path, "its digest is not the one in the manifest")),
                Err(error) => Some(damaged(&path, error)),
            }
        };
        self.manifest.digests.iter().filter_map(check).collect()
    }

    /// An error for each table of L-polynomials that the manifest does not list, but a glob would read.
    pub(crate) fn strays(&self) -> Vec<Error> {
        let files = std::fs::read_dir(self.dir.join(LPOLYS.0)).into_iter().flatten().flatten();
        let names = files.map(|entry| format!("{}/{}", LPOLYS.0, entry.file_name().to_string_lossy()));
        let unlisted = names.filter(|name| name.ends_with(".parquet") && !self.manifest.digests.contains_key(name));
        unlisted
            .map(|name| Error::failure(format!("{} is not in the manifest", self.dir.join(name).display())))
            .collect()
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
        let table = |(file, columns): Layout| TableReader::open(self.dir.join(file), columns);
        let pair =
            |needed: Detail, a, b| (detail >= needed).then(|| Ok::<_, Error>([table(a)?, table(b)?])).transpose();
        Ok(Records {
            curves: table(CURVES)?,
            matches: table(MATCHES)?,
            moments: pair(Detail::Moments, MOMENTS, DENSITIES)?,
            plots: pair(Detail::Everything, HISTOGRAMS, CONVERGENCE)?,
        })
    }

    pub(crate) fn has_failures(&self) -> Result<bool> {
        self.records_with(Detail::Groups)?
            .try_fold(false, |any, record| Ok(any || record?.outcome.status == Status::Failed))
    }

    /// The candidate with this name.
    pub fn record(&self, curve: &str) -> Result<Record> {
        let found = self.records()?.find(|record| record.as_ref().map_or(true, |record| record.curve == curve));
        found.unwrap_or_else(|| Err(Error::input(format!("{} has no curve {}", self.dir.display(), quoted(curve)))))
    }

    pub(crate) fn l_polynomials(&self) -> LPolynomialRows {
        let parts = self.manifest.digests.keys().rev().filter(|file| file.starts_with(LPOLYS.0));
        LPolynomialRows { parts: parts.map(|file| self.dir.join(file)).collect(), part: None }
    }
}

/// An iterator over the records of a folder.
pub struct Records {
    curves: TableReader,
    matches: TableReader,
    moments: Option<[TableReader; 2]>,
    plots: Option<[TableReader; 2]>,
}

fn integer(row: &TableReader, column: usize) -> Option<i64> {
    row.integers(column).first().copied()
}

impl Records {
    pub(crate) fn parameter_columns(&self) -> Vec<String> {
        self.curves.names[CURVES.1.len()..].to_vec()
    }

    /// The current row of `curves.parquet`, in the order of [`CURVES`].
    fn curve_row(&self) -> Option<Record> {
        let row = &self.curves;
        let text = |column: usize| row.text(column).map(String::from);
        let count = |column: usize| integer(row, column).map(|n| n as u64);
        let primes = |column: usize| row.integers(column).iter().map(|&p| p as u32).collect();
        let verdict = Verdict::ALL.into_iter().find(|verdict| row.text(17) == Some(verdict.as_str()));
        let identification = verdict.map(|verdict| Identification { verdict, matches: Vec::new() });
        let parameter = |column: usize| {
            Some((row.names[column].clone(), text(column).or(integer(row, column).map(|n| n.to_string()))?))
        };
        let outcome = Outcome {
            f: text(2),
            g: text(3),
            equation: text(4),
            field: text(5),
            bound: count(6)?,
            status: Status::ALL.into_iter().find(|status| row.text(7) == Some(status.as_str()))?,
            message: text(8),
            summary: Summary { primes: count(9)?, ideals: count(10)?, identification, ..Summary::default() },
            bad_primes: primes(11),
            witnesses: primes(12),
            pointless: text(13),
            obstructions: text(14),
        };
        let parameters = (CURVES.1.len()..row.names.len()).filter_map(parameter).collect();
        Some(Record {
            curve: text(0)?,
            index: count(1)?,
            expect: text(18),
            key: row.text(19)?.parse().ok()?,
            parameters,
            outcome,
        })
    }

    fn read(&mut self) -> Result<Record> {
        let mut record = self.curve_row().ok_or_else(|| self.curves.damaged("a value is missing"))?;
        self.curves.advance()?;
        let (curve, summary, all) = (&record.curve, &mut record.outcome.summary, usize::MAX);
        let matches = self.matches.rows_of(curve, all, |row| {
            Some(Match {
                rank: integer(row, 1)? as u32,
                label: row.text(2)?.into(),
                score: row.float(4)?,
                consistent: row.flag(5)?,
            })
        })?;
        if let Some(identification) = &mut summary.identification {
            identification.matches = matches;
        }
        if let Some([moments, densities]) = &mut self.moments {
            summary.moments = moments
                .rows_of(curve, all, |row| Some(Estimate { value: row.float(4)?, standard_error: row.float(5) }))?;
            summary.densities = densities.rows_of(curve, all, |row| row.float(2))?;
        }
        if let Some([histograms, convergence]) = self.plots.as_mut().filter(|_| summary.primes > 0) {
            let bin = |row: &TableReader| {
                let index = usize::try_from((integer(row, 1)? - 1) * BINS as i64 + integer(row, 2)?).ok();
                index.filter(|&index| index < 3 * BINS).zip(integer(row, 4))
            };
            summary.histograms = vec![0; 3 * BINS];
            histograms
                .rows_of(curve, all, bin)?
                .into_iter()
                .for_each(|(index, count)| summary.histograms[index] = count as u64);
            let points = convergence.rows_of(curve, all, |row| integer(row, 1).zip(row.float(5)))?;
            let snapshot =
                |three: &[(i64, f64); 3]| Snapshot { bound: three[0].0 as u64, values: three.map(|(_, value)| value) };
            summary.snapshots = points.as_chunks().0.iter().map(snapshot).collect();
        }
        Ok(record)
    }
}

impl Iterator for Records {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Result<Record>> {
        (!self.curves.at_end()).then(|| self.read())
    }
}

/// A cursor on the L-polynomials, which are in the same order of curves as the records.
pub struct LPolynomialRows {
    /// Those still to open, last first.
    parts: Vec<PathBuf>,
    part: Option<TableReader>,
}

impl LPolynomialRows {
    /// Some more rows of `curve`, if it is next in the table. Empty when it has no more.
    pub fn more_of(&mut self, curve: &str) -> Result<Vec<LPolynomial>> {
        while let Some(path) = self.parts.pop_if(|_| self.part.as_ref().is_none_or(TableReader::at_end)) {
            self.part = Some(TableReader::open(path, LPOLYS.1)?);
        }
        let read = |row: &TableReader| {
            Some(LPolynomial::new(integer(row, 1)? as u32, [integer(row, 2)?, integer(row, 3)?, integer(row, 4)?]))
        };
        self.part.as_mut().map_or(Ok(Vec::new()), |part| part.rows_of(curve, Journal::CHUNK, read))
    }
}
