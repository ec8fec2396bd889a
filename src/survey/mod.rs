//! Surveys: reading them, running them, and checking their results.

mod budget;
mod candidates;
mod computation;
mod definition;
mod family;
mod file;
mod forecast;
mod grid;
mod import;
mod job;
mod keys;
mod merge;
mod options;
mod parameter;
mod publish;
mod relatives;
mod run;
mod scope;
mod sieve;
mod so_far;
mod split;
mod twists;
mod verify;
mod workers;
mod workspace;

pub use definition::{Collection, Survey};
pub use file::decode_text;
pub use forecast::Forecast;
pub use merge::{MergeOptions, merge, merge_with};
pub use options::RunOptions;
pub use so_far::{RecordStream, ResultsSoFar};
pub use verify::{Verification, VerifyOptions, verify};
