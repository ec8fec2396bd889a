//! A results folder: its Parquet tables, its manifest, and the journal of a run in progress.

mod columns;
mod folder;
mod journal;
mod manifest;
mod read;
mod record;
mod write;

pub use folder::{Folder, write_atomically};
pub use journal::{Entry, Journal, Key};
pub use manifest::{Shard, Source};
pub use read::{Detail, Records, Results};
pub use record::{Outcome, Record, Status};
pub use write::{ParameterColumn, Tables};
