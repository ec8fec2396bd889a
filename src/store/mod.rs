//! A results folder: its Parquet tables, its manifest, and the private journals of computed work.

mod atomic;
mod checkpoints;
mod columns;
mod folder;
mod format1;
mod frames;
mod inspection;
mod journal;
mod key;
mod manifest;
mod paths;
mod read;
mod record;
mod results;
mod segment;
mod shard;
mod versions;
mod write;

pub use atomic::{remove_partial_files, write_atomically};
pub use checkpoints::Checkpoints;
pub use folder::{Contents, Folder, Pruned, prune};
pub use format1::migrate_unfinished_run;
pub use inspection::Inspection;
pub use journal::{Journal, Retention, Surplus};
pub use key::Key;
pub use manifest::{FILE as MANIFEST, Manifest, Source, not_results};
pub use paths::{Paths, names_in};
pub use read::{Detail, LPolynomialRows, Records};
pub use record::{Outcome, Record, Status};
pub use results::{Results, find_record, folder_of};
pub use segment::Segment;
pub use shard::Shard;
pub use versions::Versions;
pub use write::{ParameterColumn, Tables};
