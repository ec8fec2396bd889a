//! A Parquet file that grows by a row group at a time.
//!
//! The writer of polars keeps 4 kB for each column of each row group until the file ends, which is
//! 30 MB for 10^5 curves. So it writes each group as a file of its own, in memory. We append the
//! data, and keep only the group's entry in the footer.

use polars::prelude::{ArrowSchema, CompatLevel, DataFrame, PolarsResult};
use polars_parquet::write::{
    Encoding, FileWriter, ThriftFileMetadata, WriteOptions, row_group_iter, write_metadata_sidecar,
};
use std::fs::File;
use std::io::Write;

/// How a Parquet file starts and ends.
pub const MAGIC: &[u8] = b"PAR1";

pub struct ParquetFile {
    file: File,
    /// The bytes after the magic ones.
    data_length: i64,
    schema: ArrowSchema,
    options: WriteOptions,
    footer: ThriftFileMetadata,
}

/// A whole Parquet file in memory.
struct Piece {
    bytes: Vec<u8>,
    footer: ThriftFileMetadata,
}

impl Piece {
    fn new(
        frame: &DataFrame,
        encodings: &[Encoding],
        schema: &ArrowSchema,
        options: WriteOptions,
    ) -> PolarsResult<Self> {
        let mut writer = FileWriter::try_new(Vec::new(), schema.clone(), options)?;
        let groups = frame.iter_chunks(CompatLevel::newest(), false);
        for arrays in groups.filter(|arrays| arrays.height() > 0) {
            let rows = arrays.height() as u64;
            let encodings = encodings.iter().map(|&encoding| vec![encoding]).collect();
            let fields = writer.parquet_schema().fields().to_vec();
            writer.write(rows, row_group_iter(arrays, encodings, fields, options))?;
        }
        writer.end(None)?;
        let (bytes, footer) = writer.into_inner_and_metadata();
        Ok(Self { bytes, footer })
    }

    /// The data end where the indexes of the pages begin.
    fn data(&self) -> &[u8] {
        let columns = self
            .footer
            .row_groups
            .iter()
            .flat_map(|group| &group.columns);
        let indexes =
            columns.flat_map(|column| [column.column_index_offset, column.offset_index_offset]);
        let end = indexes
            .flatten()
            .min()
            .map_or(MAGIC.len(), |end| end as usize);
        &self.bytes[MAGIC.len()..end]
    }
}

impl ParquetFile {
    /// `empty` has the columns and no rows.
    pub fn create(
        mut file: File,
        empty: &DataFrame,
        schema: ArrowSchema,
        options: WriteOptions,
    ) -> PolarsResult<Self> {
        file.write_all(MAGIC)?;
        Ok(Self {
            file,
            data_length: 0,
            footer: Piece::new(empty, &[], &schema, options)?.footer,
            schema,
            options,
        })
    }

    /// Writes a frame, with an encoding for each column.
    pub fn append(&mut self, frame: &DataFrame, encodings: &[Encoding]) -> PolarsResult<()> {
        let piece = Piece::new(frame, encodings, &self.schema, self.options)?;
        let shift = self.data_length;
        self.file.write_all(piece.data())?;
        self.data_length += piece.data().len() as i64;

        for mut group in piece.footer.row_groups {
            group.ordinal = self.footer.row_groups.len().try_into().ok();
            group.file_offset = group.file_offset.map(|offset| offset + shift);
            for column in &mut group.columns {
                column.file_offset += shift;
                column.column_index_offset = None;
                column.column_index_length = None;
                column.offset_index_offset = None;
                column.offset_index_length = None;
                if let Some(pages) = &mut column.meta_data {
                    pages.data_page_offset += shift;
                    pages.dictionary_page_offset =
                        pages.dictionary_page_offset.map(|offset| offset + shift);
                }
            }
            group.columns.shrink_to_fit();
            self.footer.num_rows += group.num_rows;
            self.footer.row_groups.push(group);
        }
        Ok(())
    }

    /// Writes the footer, and waits until all is on the disk.
    pub fn finish(mut self) -> PolarsResult<()> {
        let mut footer_alone = Vec::new();
        write_metadata_sidecar(&mut footer_alone, &self.footer)?;
        self.file.write_all(&footer_alone[MAGIC.len()..])?;
        Ok(self.file.sync_all()?)
    }
}
