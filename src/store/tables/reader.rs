//! Reading a table in bounded memory: as a stream of data frames, or of rows.

use super::row::Row;
use crate::error::{Error, Result};
use crate::threads::stop_if_asked;
use polars::io::parquet::read::FileMetadata;
use polars::prelude::{
    DataFrame, ParallelStrategy, ParquetReader, PolarsError, PolarsResult, SerReader,
};
use std::collections::VecDeque;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Rows that are decoded at a time, at most. The row groups of the first release are larger.
const ROWS_PER_FRAME: usize = 1 << 14;
/// Rows that become structs at a time.
const ROWS_AT_ONCE: usize = 1 << 9;

/// Runs a step of reading. An error of the system stays one, and anything else is damage.
fn attempt<T>(path: &Path, step: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    // polars may panic on altered bytes, and `verify` reads a file even if its digest is wrong.
    match catch_unwind(AssertUnwindSafe(step)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(PolarsError::IO { error, .. })) if error.raw_os_error().is_some() => {
            let source = std::io::Error::new(error.kind(), error.to_string());
            Err(Error::Io {
                place: path.display().to_string(),
                source,
            })
        }
        Ok(Err(error)) => Err(Error::damaged(path, error)),
        Err(_) => Err(Error::damaged(path, "it cannot be decoded")),
    }
}

/// An iterator over the data frames of one file. There is at least one, which may have no rows.
pub struct FrameReader {
    path: PathBuf,
    file: File,
    /// The footer, without its row groups.
    bare: FileMetadata,
    whole: Arc<FileMetadata>,
    /// None for all.
    columns: Option<Vec<String>>,
    group: usize,
    /// Within that row group.
    row: usize,
}

impl FrameReader {
    pub fn open(path: PathBuf, mut file: File) -> Result<Self> {
        let whole = attempt(&path, || {
            ParquetReader::new(&mut file).get_metadata().cloned()
        })?;
        let bare = FileMetadata {
            row_groups: Vec::new(),
            num_rows: 0,
            ..FileMetadata::clone(&whole)
        };
        Ok(Self {
            path,
            file,
            bare,
            whole,
            columns: None,
            group: 0,
            row: 0,
        })
    }

    /// Reads only these columns.
    pub fn select(self, columns: &[&str]) -> Self {
        Self {
            columns: Some(columns.iter().map(|name| name.to_string()).collect()),
            ..self
        }
    }

    pub fn height(&self) -> usize {
        self.whole.num_rows
    }

    pub fn column_names(&self) -> Vec<String> {
        self.whole
            .schema()
            .fields()
            .iter()
            .map(|field| field.name().to_string())
            .collect()
    }

    fn read(&mut self) -> Result<DataFrame> {
        stop_if_asked();
        // polars visits every row group of the footer that it is given, so it is given just one.
        let mut footer = self.bare.clone();
        if let Some(group) = self.whole.row_groups.get(self.group) {
            footer.num_rows = group.num_rows();
            footer.row_groups.push(group.clone());
        }
        let start = self.row;
        let count = (footer.num_rows - start).min(ROWS_PER_FRAME);
        self.row += count;
        if self.row == footer.num_rows {
            self.group += 1;
            self.row = 0;
        }

        let mut reader = ParquetReader::new(&mut self.file)
            .read_parallel(ParallelStrategy::None)
            .with_columns(self.columns.clone())
            .with_slice(Some((start, count)));
        reader.set_metadata(Arc::new(footer));
        attempt(&self.path, || reader.finish())
    }
}

impl Iterator for FrameReader {
    type Item = Result<DataFrame>;

    fn next(&mut self) -> Option<Result<DataFrame>> {
        let has_more = self.group < self.whole.row_groups.len().max(1);
        has_more.then(|| self.read())
    }
}

/// A cursor on the rows of one file.
pub struct RowReader<R> {
    frames: FrameReader,
    decode: fn(&DataFrame) -> PolarsResult<Vec<R>>,
    /// Read, and not yet turned into rows.
    frame: DataFrame,
    rows: VecDeque<R>,
}

impl<R: Row> RowReader<R> {
    pub fn open(path: PathBuf, file: File) -> Result<Self> {
        Self::with_decoder(FrameReader::open(path, file)?, R::rows)
    }

    /// Takes up to `most` rows, for as long as they are about `curve`.
    pub fn take_of(&mut self, curve: &str, most: usize) -> Result<Vec<R>> {
        let mut taken = Vec::new();
        while taken.len() < most && self.peek().is_some_and(|row| row.curve() == curve) {
            taken.extend(self.take()?);
        }
        Ok(taken)
    }
}

impl<R> RowReader<R> {
    pub fn with_decoder(
        frames: FrameReader,
        decode: fn(&DataFrame) -> PolarsResult<Vec<R>>,
    ) -> Result<Self> {
        let mut reader = Self {
            frames,
            decode,
            frame: DataFrame::empty(),
            rows: VecDeque::new(),
        };
        reader.refill()?;
        Ok(reader)
    }

    pub fn path(&self) -> &Path {
        &self.frames.path
    }

    fn refill(&mut self) -> Result<()> {
        while self.rows.is_empty() {
            if self.frame.height() == 0 {
                // The old frame goes before the next is read.
                self.frame = DataFrame::empty();
                let Some(frame) = self.frames.next() else {
                    break;
                };
                self.frame = frame?;
            }
            let (first, rest) = self
                .frame
                .split_at(ROWS_AT_ONCE.min(self.frame.height()) as i64);
            self.rows = attempt(self.path(), || (self.decode)(&first))?.into();
            self.frame = rest;
        }
        Ok(())
    }

    /// None at the end.
    pub fn peek(&self) -> Option<&R> {
        self.rows.front()
    }

    pub fn take(&mut self) -> Result<Option<R>> {
        let row = self.rows.pop_front();
        self.refill()?;
        Ok(row)
    }
}
