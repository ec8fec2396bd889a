//! Parquet files, written and read a row at a time in bounded memory.

use crate::error::{Error, Result};
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::{ColumnDescriptor, ColumnPath};
use std::fs::File;
use std::path::{Path, PathBuf};

/// A row group holds about this many cells.
const GROUP_CELLS: usize = 1 << 17;
/// Rows that a reader decodes at a time.
const READ_ROWS: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Integer,
    Float,
    Flag,
    Text,
    Integers,
}

#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    Null,
    Integer(i64),
    Float(f64),
    Flag(bool),
    Text(&'a str),
    Integers(&'a [u32]),
}

impl<'a> From<Option<&'a str>> for Cell<'a> {
    fn from(text: Option<&'a str>) -> Self {
        text.map_or(Self::Null, Self::Text)
    }
}

/// One column of a row group, as Parquet has it: the values that are present, and their levels.
#[derive(Default)]
struct Column {
    integers: Vec<i64>,
    floats: Vec<f64>,
    flags: Vec<bool>,
    texts: Vec<ByteArray>,
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
}

impl Column {
    fn push(&mut self, cell: Cell) {
        match cell {
            Cell::Null => return self.definitions.push(0),
            Cell::Integer(n) => self.integers.push(n),
            Cell::Float(x) => self.floats.push(x),
            Cell::Flag(flag) => self.flags.push(flag),
            Cell::Text(text) => {
                // A curve's name comes many times in a row, and the copies share its bytes.
                let last = self
                    .texts
                    .last()
                    .filter(|last| last.data() == text.as_bytes());
                self.texts
                    .push(last.cloned().unwrap_or_else(|| text.into()));
            }
            Cell::Integers(list) => {
                self.integers.extend(list.iter().map(|&n| i64::from(n)));
                self.repetitions
                    .extend((0..list.len().max(1)).map(|i| i16::from(i > 0)));
                return self.definitions.extend(std::iter::repeat_n(
                    i16::from(!list.is_empty()),
                    list.len().max(1),
                ));
            }
        }
        self.definitions.push(1);
    }
}

pub struct TableWriter {
    path: PathBuf,
    file: SerializedFileWriter<File>,
    columns: Vec<(Kind, Column)>,
    pub rows: usize,
}

impl TableWriter {
    /// Column names are identifiers.
    pub fn create(path: PathBuf, columns: &[(&str, Kind)]) -> Result<Self> {
        let field = |&(name, kind): &(&str, Kind)| match kind {
            Kind::Integer => format!("optional int64 {name};"),
            Kind::Float => format!("optional double {name};"),
            Kind::Flag => format!("optional boolean {name};"),
            Kind::Text => format!("optional binary {name} (STRING);"),
            Kind::Integers => {
                format!(
                    "required group {name} (LIST) {{ repeated group list {{ required int64 element; }} }}"
                )
            }
        };
        let mut properties =
            WriterProperties::builder().set_compression(Compression::ZSTD(ZstdLevel::default()));
        // These hardly repeat, and their differences are short.
        for column in ["index", "p", "a1", "a2", "a3"]
            .into_iter()
            .filter(|name| columns.contains(&(name, Kind::Integer)))
        {
            properties = properties
                .set_column_dictionary_enabled(ColumnPath::from(column), false)
                .set_column_encoding(ColumnPath::from(column), Encoding::DELTA_BINARY_PACKED);
        }
        let open = || {
            let schema = parse_message_type(&format!(
                "message table {{ {} }}",
                columns.iter().map(field).collect::<String>()
            ))?;
            SerializedFileWriter::new(
                File::create(&path)?,
                schema.into(),
                properties.build().into(),
            )
        };
        let file = open().map_err(|error| unwritable(&path, error))?;
        Ok(Self {
            path,
            file,
            columns: columns
                .iter()
                .map(|&(_, kind)| (kind, Column::default()))
                .collect(),
            rows: 0,
        })
    }

    pub fn push(&mut self, row: &[Cell]) -> Result<()> {
        self.columns
            .iter_mut()
            .zip(row)
            .for_each(|((_, column), &cell)| column.push(cell));
        self.rows += 1;
        if self.columns[0].1.definitions.len() * self.columns.len() >= GROUP_CELLS {
            self.write_group()
                .map_err(|error| unwritable(&self.path, error))?;
        }
        Ok(())
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        let mut group = self.file.next_row_group()?;
        for (kind, column) in &mut self.columns {
            let Some(mut out) = group.next_column()? else {
                break;
            };
            let column = std::mem::take(column);
            let levels = Some(&column.definitions[..]);
            match kind {
                Kind::Integer => {
                    out.typed::<Int64Type>()
                        .write_batch(&column.integers, levels, None)
                }
                Kind::Float => out
                    .typed::<DoubleType>()
                    .write_batch(&column.floats, levels, None),
                Kind::Flag => out
                    .typed::<BoolType>()
                    .write_batch(&column.flags, levels, None),
                Kind::Text => out
                    .typed::<ByteArrayType>()
                    .write_batch(&column.texts, levels, None),
                Kind::Integers => out.typed::<Int64Type>().write_batch(
                    &column.integers,
                    levels,
                    Some(&column.repetitions),
                ),
            }?;
            out.close()?;
        }
        group.close().map(drop)
    }

    /// Ends the file, and waits until it is on the disk.
    pub fn finish(mut self) -> Result<()> {
        let mut close = || {
            if !self.columns[0].1.definitions.is_empty() {
                self.write_group()?;
            }
            self.file.finish()?;
            Ok(self.file.inner().sync_all()?)
        };
        close().map_err(|error| unwritable(&self.path, error))
    }
}

fn unwritable(path: &Path, error: ParquetError) -> Error {
    let cause = match error {
        ParquetError::External(cause) => cause.to_string(),
        other => other.to_string(),
    };
    Error::failure(format!("cannot write {}: {cause}", path.display()))
}

/// An error of the system stays one, so that it is not taken for damage.
fn unreadable(path: &Path, error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => match cause.downcast::<std::io::Error>() {
            Ok(source) if source.raw_os_error().is_some() => Error::Io {
                place: path.display().to_string(),
                source: *source,
            },
            Ok(other) => Error::damaged(path, other),
            Err(other) => Error::damaged(path, other),
        },
        other => Error::damaged(path, other),
    }
}

/// A cursor on the rows of a table.
pub struct TableReader {
    path: PathBuf,
    file: SerializedFileReader<File>,
    pub names: Vec<String>,
    next_group: usize,
    /// The readers of the present row group, and the rows that they have left.
    readers: Vec<ColumnReader>,
    rows_left: usize,
    /// Each column, with where the values of each row start.
    columns: Vec<(Column, Vec<u32>)>,
    row: usize,
    rows: usize,
}

fn read_values<T: DataType>(
    from: &mut ColumnReaderImpl<T>,
    rows: usize,
    column: &mut Column,
) -> Result<Vec<T::T>, ParquetError> {
    let mut values = Vec::new();
    from.read_records(
        rows,
        Some(&mut column.definitions),
        Some(&mut column.repetitions),
        &mut values,
    )?;
    Ok(values)
}

fn read_column(
    reader: &mut ColumnReader,
    about: &ColumnDescriptor,
    rows: usize,
) -> Result<(Column, Vec<u32>), ParquetError> {
    let mut column = Column::default();
    match reader {
        ColumnReader::Int64ColumnReader(from) => {
            column.integers = read_values(from, rows, &mut column)?
        }
        ColumnReader::DoubleColumnReader(from) => {
            column.floats = read_values(from, rows, &mut column)?
        }
        ColumnReader::BoolColumnReader(from) => {
            column.flags = read_values(from, rows, &mut column)?
        }
        ColumnReader::ByteArrayColumnReader(from) => {
            column.texts = read_values(from, rows, &mut column)?
        }
        _ => {
            return Err(ParquetError::General(format!(
                "column {} has the wrong type",
                about.name()
            )));
        }
    }
    let (mut starts, mut present) = (Vec::with_capacity(rows + 1), 0);
    for i in 0..column.definitions.len().max(rows) {
        starts
            .extend((column.repetitions.get(i).is_none_or(|&level| level == 0)).then_some(present));
        present += u32::from(
            column
                .definitions
                .get(i)
                .is_none_or(|&level| level == about.max_def_level()),
        );
    }
    starts.resize(rows + 1, present);
    Ok((column, starts))
}

impl TableReader {
    /// The table must start with these columns.
    pub fn open(path: PathBuf, file: File, expected: &[(&str, Kind)]) -> Result<Self> {
        let file = SerializedFileReader::new(file).map_err(|error| unreadable(&path, error))?;
        let schema = file.metadata().file_metadata().schema_descr();
        let names: Vec<String> = schema
            .columns()
            .iter()
            .map(|column| column.path().parts()[0].clone())
            .collect();
        if !names
            .iter()
            .take(expected.len())
            .eq(expected.iter().map(|(name, _)| name))
        {
            return Err(Error::damaged(
                &path,
                "its columns are not those of this table",
            ));
        }
        let mut reader = Self {
            path,
            file,
            names,
            next_group: 0,
            readers: Vec::new(),
            rows_left: 0,
            columns: Vec::new(),
            row: 0,
            rows: 0,
        };
        reader.load()?;
        Ok(reader)
    }

    fn load(&mut self) -> Result<()> {
        if self.at_end() {
            self.read_rows()
                .map_err(|error| unreadable(&self.path, error))
        } else {
            Ok(())
        }
    }

    fn read_rows(&mut self) -> Result<(), ParquetError> {
        while self.rows_left == 0 && self.next_group < self.file.num_row_groups() {
            let group = self.file.get_row_group(self.next_group)?;
            self.readers.clear();
            for column in 0..group.num_columns() {
                self.readers.push(group.get_column_reader(column)?);
            }
            self.rows_left = group.metadata().num_rows() as usize;
            self.next_group += 1;
        }
        self.row = 0;
        self.rows = self.rows_left.min(READ_ROWS);
        self.rows_left -= self.rows;
        self.columns.clear();
        let schema = self.file.metadata().file_metadata().schema_descr();
        for (reader, about) in self.readers.iter_mut().zip(schema.columns()) {
            self.columns.push(read_column(reader, about, self.rows)?);
        }
        Ok(())
    }

    pub fn at_end(&self) -> bool {
        self.row >= self.rows
    }

    pub fn advance(&mut self) -> Result<()> {
        self.row += 1;
        self.load()
    }

    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.path, cause)
    }

    /// The values of the current row in one column: none for a null, and several for a list.
    fn values<'a, T>(&'a self, column: usize, of: impl Fn(&'a Column) -> &'a Vec<T>) -> &'a [T] {
        let (column, starts) = &self.columns[column];
        of(column)
            .get(starts[self.row] as usize..starts[self.row + 1] as usize)
            .unwrap_or_default()
    }

    pub fn integers(&self, column: usize) -> &[i64] {
        self.values(column, |column| &column.integers)
    }

    pub fn float(&self, column: usize) -> Option<f64> {
        self.values(column, |column| &column.floats)
            .first()
            .copied()
    }

    pub fn flag(&self, column: usize) -> Option<bool> {
        self.values(column, |column| &column.flags).first().copied()
    }

    pub fn text(&self, column: usize) -> Option<&str> {
        self.values(column, |column| &column.texts)
            .first()?
            .as_utf8()
            .ok()
    }

    /// Reads the rows that come next and have `curve` in their first column.
    pub fn rows_of<T>(
        &mut self,
        curve: &str,
        most: usize,
        read: impl Fn(&Self) -> Option<T>,
    ) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        while rows.len() < most && self.is_at(curve) {
            rows.push(
                read(self).ok_or_else(|| {
                    self.damaged(format_args!("a value is missing for {curve:?}"))
                })?,
            );
            self.advance()?;
        }
        Ok(rows)
    }

    fn is_at(&self, curve: &str) -> bool {
        !self.at_end()
            && self
                .values(0, |column| &column.texts)
                .first()
                .is_some_and(|name| name.data() == curve.as_bytes())
    }
}
