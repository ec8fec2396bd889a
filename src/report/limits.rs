//! The memory that reading a folder takes, and errors in writing a report.

use crate::error::{Error, Result};

/// The program, the catalogue of groups, and one row group of each table that is being read. Measured.
const READING_MEMORY: u64 = 44 << 20;

/// Fails unless reading fits in `limit`, with this many bytes for the rows.
pub fn check_memory(work: &str, for_rows: u64, limit: u64) -> Result<()> {
    let needed = READING_MEMORY + for_rows;
    if needed > limit {
        Err(Error::memory(work, needed, limit))
    } else {
        Ok(())
    }
}

/// Names the place of an error in writing to the caller's stream.
pub fn written<T>(result: std::io::Result<T>) -> Result<T> {
    result.map_err(|source| Error::Io {
        place: "the output".into(),
        source,
    })
}
