//! Writing a table in bounded memory. Row groups have a fixed size, so the same rows give the same bytes.

use super::row::Row;
use super::schema::Table;
use crate::error::{AtPath, Error, Result};
use polars::io::parquet::write::BatchedWriter;
use polars::prelude::{DataFrame, ParquetCompression, ParquetWriter, PolarsError, PolarsResult};
use std::fs::File;
use std::path::{Path, PathBuf};

/// Turns rows into a data frame.
type Framer<R> = Box<dyn Fn(&[R]) -> PolarsResult<DataFrame>>;

pub struct RowWriter<R> {
    path: PathBuf,
    file: File,
    writer: BatchedWriter<File>,
    framer: Framer<R>,
    /// The rows of the next row group. It is written when the list is full.
    pending: Vec<R>,
    rows_per_group: usize,
}

fn unwritable(path: &Path, error: PolarsError) -> Error {
    Error::failure(format!("cannot write {}: {error}", path.display()))
}

impl<R: Row> RowWriter<R> {
    pub fn create(path: PathBuf, table: Table) -> Result<Self> {
        Self::with_framer(path, table, Box::new(|rows| R::frame(rows.iter())))
    }
}

impl<R> RowWriter<R> {
    /// For rows whose columns are not all known when the program is compiled.
    pub fn with_framer(path: PathBuf, table: Table, framer: Framer<R>) -> Result<Self> {
        let file = File::create(&path).at(&path)?;
        let out = file.try_clone().at(&path)?;
        let settings = ParquetWriter::new(out)
            .with_compression(ParquetCompression::Zstd(None))
            .set_parallel(false);
        let writer = framer(&[]).and_then(|empty| settings.batched(empty.schema()));
        let writer = writer.map_err(|error| unwritable(&path, error))?;
        let rows_per_group = table.rows_per_group();
        Ok(Self {
            path,
            file,
            writer,
            framer,
            pending: Vec::with_capacity(rows_per_group),
            rows_per_group,
        })
    }

    pub fn push(&mut self, row: R) -> Result<()> {
        self.pending.push(row);
        if self.pending.len() == self.rows_per_group {
            self.write_group()
        } else {
            Ok(())
        }
    }

    fn write_group(&mut self) -> Result<()> {
        let frame = (self.framer)(&self.pending);
        self.pending.clear();
        frame
            .and_then(|frame| self.writer.write_batch(&frame))
            .map_err(|error| unwritable(&self.path, error))
    }

    /// Ends the file, and waits until it is on the disk.
    pub fn finish(mut self) -> Result<()> {
        self.write_group()?;
        self.writer
            .finish()
            .map_err(|error| unwritable(&self.path, error))?;
        self.file.sync_all().at(&self.path)
    }
}
