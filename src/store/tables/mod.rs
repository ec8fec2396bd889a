//! The Parquet tables, on polars: their schemas, and writing and reading them a row group at a time.

mod cell;
mod file;
mod reader;
mod row;
mod schema;
mod writer;

pub use cell::{Cell, Text};
pub use file::MAGIC as PARQUET_MAGIC;
pub use reader::{FrameReader, RowReader};
pub use row::{Columns, Row};
pub use schema::{
    ConvergenceRow, CurveRow, DensityRow, HistogramRow, LFunctionRow, LPolynomialRow, LastColumns,
    MatchRow, MomentRow, Table, is_part, part_name,
};
pub use writer::RowWriter;
