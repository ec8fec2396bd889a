//! Writing a table in bounded memory. Row groups have a fixed size, so the same rows give the same bytes.

use super::file::ParquetFile;
use super::row::Row;
use super::schema::Table;
use crate::error::{AtPath, Error, Result};
use crate::threads::stop_if_asked;
use polars::prelude::{CompatLevel, DataFrame, DataType, PolarsError, PolarsResult, SchemaExt};
use polars_parquet::write::{
    CompressionOptions, Encoding, StatisticsOptions, Version, WriteOptions,
};
use std::fs::File;
use std::path::{Path, PathBuf};

/// Turns rows into a data frame.
type Framer<R> = Box<dyn Fn(&[R]) -> PolarsResult<DataFrame>>;

pub struct RowWriter<R> {
    path: PathBuf,
    table: Table,
    file: ParquetFile,
    framer: Framer<R>,
    /// The rows of the next row group.
    pending: Vec<R>,
}

fn unwritable(path: &Path, error: PolarsError) -> Error {
    Error::failure(format!("cannot write {}: {error}", path.display()))
}

fn write_options(table: Table) -> WriteOptions {
    // The range of each row group lets a query skip to one curve. Only the largest table is worth that.
    let has_ranges = table == Table::LPolynomials;
    WriteOptions {
        statistics: if has_ranges {
            StatisticsOptions::default()
        } else {
            StatisticsOptions::empty()
        },
        compression: CompressionOptions::Zstd(None),
        version: Version::V1,
        data_page_size: None,
    }
}

/// By default polars builds a dictionary for every column. That takes most of the time of writing,
/// and zstd finds the same repetitions.
fn encoding(table: Table, column: &DataType) -> Encoding {
    match (table, column) {
        (Table::LPolynomials, DataType::Int64) => Encoding::DeltaBinaryPacked,
        _ => Encoding::Plain,
    }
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
        let empty = framer(&[])?;
        let schema = empty.schema().to_arrow(CompatLevel::newest());
        let file = ParquetFile::create(file, &empty, schema, write_options(table))
            .map_err(|error| unwritable(&path, error))?;
        Ok(Self {
            path,
            table,
            file,
            framer,
            pending: Vec::with_capacity(table.rows_per_group()),
        })
    }

    pub fn push(&mut self, row: R) -> Result<()> {
        self.pending.push(row);
        if self.pending.len() == self.table.rows_per_group() {
            self.write_group()
                .map_err(|error| unwritable(&self.path, error))?;
        }
        Ok(())
    }

    fn write_group(&mut self) -> PolarsResult<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        stop_if_asked();
        let frame = (self.framer)(&self.pending)?;
        self.pending.clear();
        let columns = frame.columns().iter();
        let encodings: Vec<Encoding> = columns
            .map(|column| encoding(self.table, column.dtype()))
            .collect();
        self.file.append(&frame, &encodings)
    }

    /// Ends the file, and waits until it is on the disk.
    pub fn finish(mut self) -> Result<()> {
        let ended = self.write_group().and_then(|()| self.file.finish());
        ended.map_err(|error| unwritable(&self.path, error))
    }
}
