//! The command line: one file for each command, and no mathematics.
//!
//! It is part of the binary and of the Python module, not of the library, so it can use only the public API.

mod arguments;
mod command;
mod compare;
mod groups;
mod host;
mod identify;
mod interrupt;
mod lfunction;
mod lpolys;
mod lseries;
mod merge;
mod output;
mod overview;
mod plot;
mod progress;
mod prune;
mod report;
mod run;
mod show;
mod slurm;
mod submit;
mod verify;

pub use command::main;
pub use host::Host;
