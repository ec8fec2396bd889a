//! Reading the tables as records, one candidate at a time. All tables are in the same order of curves.

use super::curves;
use super::l_functions::StoredLFunction;
use super::record::Record;
use super::tables::{
    Columns, ConvergenceRow, DensityRow, FrameReader, HistogramRow, LFunctionRow, MatchRow,
    MomentRow, Row, RowReader, Table,
};
use crate::error::{AtPath, Error, Result};
use crate::sato_tate::{BINS, Estimate, Match, RANGES, Snapshot, Summary};
use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

/// How much of each record to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// The row of `curves.parquet`.
    Curves,
    /// Also the ranking.
    Groups,
    /// Also the moments and the densities.
    Moments,
    /// Also the histograms, the convergence and any L-functions.
    Everything,
}

impl Detail {
    pub(super) fn tables(self) -> &'static [Table] {
        match self {
            Self::Curves => &[Table::Curves],
            Self::Groups => &[Table::Curves, Table::Matches],
            Self::Moments => &[
                Table::Curves,
                Table::Matches,
                Table::Moments,
                Table::Densities,
            ],
            Self::Everything => &Table::SINGLE_FILES,
        }
    }
}

/// Whether a folder has a `curves.parquet` with our columns.
pub fn has_table_of_curves(dir: &Path) -> bool {
    Records::open(dir, Detail::Curves, &|name| File::open(dir.join(name))).is_ok()
}

/// An iterator over the records of a folder.
pub struct Records {
    curves: RowReader<Record>,
    // Each of these is None if it is not wanted.
    matches: Option<RowReader<MatchRow>>,
    moments: Option<RowReader<MomentRow>>,
    densities: Option<RowReader<DensityRow>>,
    histograms: Option<RowReader<HistogramRow>>,
    convergence: Option<RowReader<ConvergenceRow>>,
    l_functions: Option<RowReader<LFunctionRow>>,
}

struct Opener<'a> {
    dir: &'a Path,
    detail: Detail,
    open: &'a dyn Fn(&str) -> std::io::Result<File>,
}

impl Opener<'_> {
    fn frames(&self, table: Table) -> Result<FrameReader> {
        let path = self.dir.join(table.path());
        let file = (self.open)(table.path()).at(&path)?;
        FrameReader::open(path, file)
    }

    fn l_functions(&self) -> Result<Option<RowReader<LFunctionRow>>> {
        if self.detail < Detail::Everything {
            return Ok(None);
        }
        match self.frames(Table::LFunctions) {
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::NotFound => Ok(None),
            frames => RowReader::with_decoder(frames?, LFunctionRow::rows).map(Some),
        }
    }

    fn if_wanted<R: Row>(&self, table: Table) -> Result<Option<RowReader<R>>> {
        if !self.detail.tables().contains(&table) {
            return Ok(None);
        }
        RowReader::with_decoder(self.frames(table)?, R::rows).map(Some)
    }
}

/// The next rows of a table, if they are about `curve` and the table is wanted.
fn rows_of<R: Row>(table: &mut Option<RowReader<R>>, curve: &str) -> Result<Vec<R>> {
    match table {
        Some(table) => table.take_of(curve, usize::MAX),
        None => Ok(Vec::new()),
    }
}

impl Records {
    /// `open` takes the name of a file in `dir`.
    pub(super) fn open(
        dir: &Path,
        detail: Detail,
        open: &dyn Fn(&str) -> std::io::Result<File>,
    ) -> Result<Self> {
        let opener = Opener { dir, detail, open };
        Ok(Self {
            curves: RowReader::with_decoder(opener.frames(Table::Curves)?, curves::records)?,
            matches: opener.if_wanted(Table::Matches)?,
            moments: opener.if_wanted(Table::Moments)?,
            densities: opener.if_wanted(Table::Densities)?,
            histograms: opener.if_wanted(Table::Histograms)?,
            convergence: opener.if_wanted(Table::Convergence)?,
            l_functions: opener.l_functions()?,
        })
    }

    fn read(&mut self) -> Result<Option<Record>> {
        let Some(mut record) = self.curves.take()? else {
            return Ok(None);
        };
        let curve = &record.curve;
        let summary = &mut record.outcome.summary;

        let matches = rows_of(&mut self.matches, curve)?
            .into_iter()
            .map(|row| Match {
                label: row.label.to_string(),
                rank: row.rank,
                score: row.score,
                consistent: row.consistent,
            });
        if let Some(identification) = &mut summary.identification {
            identification.matches = matches.collect();
        }
        let estimate = |row: MomentRow| Estimate {
            value: row.value,
            standard_error: row.standard_error,
        };
        summary.moments = rows_of(&mut self.moments, curve)?
            .into_iter()
            .map(estimate)
            .collect();
        summary.densities = rows_of(&mut self.densities, curve)?
            .iter()
            .map(|row| row.value)
            .collect();
        self.read_histograms(curve, summary)?;

        let snapshot = |rows: &[ConvergenceRow; 3]| Snapshot {
            bound: rows[0].bound,
            values: rows.each_ref().map(|row| row.value),
        };
        summary.snapshots = rows_of(&mut self.convergence, curve)?
            .as_chunks()
            .0
            .iter()
            .map(snapshot)
            .collect();
        record.outcome.l_function = rows_of(&mut self.l_functions, curve)?
            .pop()
            .map(StoredLFunction::from_row);
        Ok(Some(record))
    }

    /// The table has only the occupied bins, and a summary has them all.
    fn read_histograms(&mut self, curve: &str, summary: &mut Summary) -> Result<()> {
        let Some(table) = &mut self.histograms else {
            return Ok(());
        };
        if summary.primes > 0 {
            summary.histograms = vec![0; RANGES.len() * BINS];
        }
        for row in table.take_of(curve, usize::MAX)? {
            let histogram = summary
                .histograms
                .chunks_mut(BINS)
                .nth(usize::from(row.coefficient).wrapping_sub(1));
            let count = histogram.and_then(|counts| counts.get_mut(usize::from(row.bin)));
            *count.ok_or_else(|| {
                Error::damaged(table.path(), format_args!("{curve:?} has no such bin"))
            })? = row.count;
        }
        Ok(())
    }
}

impl Iterator for Records {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Result<Record>> {
        self.read().transpose()
    }
}
