//! Reading the tables as records, one candidate at a time.

use super::columns::TableReader;
use super::journal::Journal;
use super::record::{Outcome, Record, Status};
use super::write::{
    CONVERGENCE, CURVES, DENSITIES, HISTOGRAMS, LPOLYS, Layout, MATCHES, MOMENTS, TABLES,
};
use crate::error::{AtPath, Result};
use crate::lpoly::LPolynomial;
use crate::sato_tate::{BINS, Estimate, Identification, Match, Snapshot, Summary, Verdict};
use std::collections::VecDeque;
use std::fs::File;
use std::path::{Path, PathBuf};

/// How much of each record to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// The row of `curves.parquet`.
    Curves,
    /// Also the ranking.
    Groups,
    /// Also the moments and the densities.
    Moments,
    /// Also the histograms and the convergence.
    Everything,
}

impl Detail {
    pub(super) fn tables(self) -> &'static [Layout] {
        match self {
            Self::Curves => &[CURVES],
            Self::Groups => &[CURVES, MATCHES],
            Self::Moments => &[CURVES, MATCHES, MOMENTS, DENSITIES],
            Self::Everything => &TABLES,
        }
    }
}

/// Whether a folder has a `curves.parquet` with our columns.
pub fn has_table_of_curves(dir: &Path) -> bool {
    Records::open(dir, Detail::Curves, |name| File::open(dir.join(name))).is_ok()
}

/// An iterator over the records of a folder.
pub struct Records {
    curves: TableReader,
    matches: Option<TableReader>,
    moments: Option<[TableReader; 2]>,
    plots: Option<[TableReader; 2]>,
}

fn integer(row: &TableReader, column: usize) -> Option<i64> {
    row.integers(column).first().copied()
}

impl Records {
    pub(super) fn open(
        dir: &Path,
        detail: Detail,
        open: impl Fn(&str) -> std::io::Result<File>,
    ) -> Result<Self> {
        let table = |(name, columns): Layout| {
            let path = dir.join(name);
            let file = open(name).at(&path)?;
            TableReader::open(path, file, columns)
        };
        let mut records = Self {
            curves: table(CURVES)?,
            matches: None,
            moments: None,
            plots: None,
        };
        if detail >= Detail::Groups {
            records.matches = Some(table(MATCHES)?);
        }
        if detail >= Detail::Moments {
            records.moments = Some([table(MOMENTS)?, table(DENSITIES)?]);
        }
        if detail >= Detail::Everything {
            records.plots = Some([table(HISTOGRAMS)?, table(CONVERGENCE)?]);
        }
        Ok(records)
    }

    pub(crate) fn parameter_columns(&self) -> Vec<String> {
        self.curves.names[CURVES.1.len()..].to_vec()
    }

    /// The current row of `curves.parquet`, in the order of [`CURVES`].
    fn curve_row(&self) -> Option<Record> {
        let row = &self.curves;
        let text = |column: usize| row.text(column).map(String::from);
        let count = |column: usize| integer(row, column).map(|n| n as u64);
        let primes = |column: usize| row.integers(column).iter().map(|&p| p as u32).collect();
        let verdict = Verdict::ALL
            .into_iter()
            .find(|verdict| row.text(17) == Some(verdict.as_str()));
        let identification = verdict.map(|verdict| Identification {
            verdict,
            matches: Vec::new(),
        });
        let parameter = |column: usize| {
            Some((
                row.names[column].clone(),
                text(column).or(integer(row, column).map(|n| n.to_string()))?,
            ))
        };
        let outcome = Outcome {
            f: text(2),
            g: text(3),
            equation: text(4),
            field: text(5),
            bound: count(6)?,
            status: Status::ALL
                .into_iter()
                .find(|status| row.text(7) == Some(status.as_str()))?,
            message: text(8),
            summary: Summary {
                primes: count(9)?,
                ideals: count(10)?,
                identification,
                ..Summary::default()
            },
            bad_primes: primes(11),
            witnesses: primes(12),
            pointless: text(13),
            obstructions: text(14),
        };
        let parameters = (CURVES.1.len()..row.names.len())
            .filter_map(parameter)
            .collect();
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
        let mut record = self
            .curve_row()
            .ok_or_else(|| self.curves.damaged("a value is missing"))?;
        self.curves.advance()?;
        let (curve, summary, all) = (&record.curve, &mut record.outcome.summary, usize::MAX);
        if let Some(table) = &mut self.matches {
            let matches = table.rows_of(curve, all, |row| {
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
        }
        if let Some([moments, densities]) = &mut self.moments {
            summary.moments = moments.rows_of(curve, all, |row| {
                Some(Estimate {
                    value: row.float(4)?,
                    standard_error: row.float(5),
                })
            })?;
            summary.densities = densities.rows_of(curve, all, |row| row.float(2))?;
        }
        if let Some([histograms, convergence]) = self.plots.as_mut().filter(|_| summary.primes > 0)
        {
            let bin = |row: &TableReader| {
                let index =
                    usize::try_from((integer(row, 1)? - 1) * BINS as i64 + integer(row, 2)?).ok();
                index.filter(|&index| index < 3 * BINS).zip(integer(row, 4))
            };
            summary.histograms = vec![0; 3 * BINS];
            histograms
                .rows_of(curve, all, bin)?
                .into_iter()
                .for_each(|(index, count)| summary.histograms[index] = count as u64);
            let points =
                convergence.rows_of(curve, all, |row| integer(row, 1).zip(row.float(5)))?;
            let snapshot = |three: &[(i64, f64); 3]| Snapshot {
                bound: three[0].0 as u64,
                values: three.map(|(_, value)| value),
            };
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

/// One file of L-polynomials.
pub(super) struct Part {
    pub path: PathBuf,
    pub file: File,
    /// Whether the file before it is lost.
    pub follows_gap: bool,
}

/// Consecutive rows of one curve.
pub struct Rows {
    pub polynomials: Vec<LPolynomial>,
    /// Whether rows just before these may be lost.
    pub follow_gap: bool,
}

/// A cursor on the L-polynomials, which are in the same order of curves as the records.
pub struct LPolynomialRows {
    unopened: VecDeque<Part>,
    current: Option<TableReader>,
    is_after_gap: bool,
}

impl LPolynomialRows {
    pub(super) fn new(parts: Vec<Part>) -> Self {
        Self {
            unopened: parts.into(),
            current: None,
            is_after_gap: false,
        }
    }

    pub fn at_end(&mut self) -> Result<bool> {
        while self.current.as_ref().is_none_or(TableReader::at_end) {
            let Some(part) = self.unopened.pop_front() else {
                return Ok(true);
            };
            self.is_after_gap |= part.follows_gap;
            self.current = Some(TableReader::open(part.path, part.file, LPOLYS.1)?);
        }
        Ok(false)
    }

    /// Some more rows of `curve`, if it is next in the table.
    pub fn more_of(&mut self, curve: &str) -> Result<Option<Rows>> {
        self.at_end()?;
        let Some(table) = &mut self.current else {
            return Ok(None);
        };
        let polynomials = table.rows_of(curve, Journal::CHUNK, |row| {
            Some(LPolynomial::unchecked(
                integer(row, 1)? as u32,
                [integer(row, 2)?, integer(row, 3)?, integer(row, 4)?],
            ))
        })?;
        if polynomials.is_empty() {
            return Ok(None);
        }
        Ok(Some(Rows {
            polynomials,
            follow_gap: std::mem::take(&mut self.is_after_gap),
        }))
    }
}
