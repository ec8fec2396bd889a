//! The module `satotate._native`: conversions around the public API, and no mathematics.
//!
//! The classes that users see, and their documentation, are in `python/satotate`.

#![forbid(unsafe_code)]

mod analysis;
#[path = "../../src/cli/mod.rs"]
mod cli;
mod curve;
mod frame;
mod group;
mod lfunction;
mod survey;
mod work;

use pyo3::prelude::*;
use std::ffi::OsString;

/// Runs the `satotate` command, and returns its exit status.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    let host = cli::Host {
        arguments,
        launcher: Some(launcher),
        memory: satotate::peak_memory().unwrap_or(0),
    };
    py.detach(|| cli::main(host))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        analysis::{Analysis, identify_file, identify_rows},
        command,
        curve::{Curve, Stream},
        frame::Frame,
        group::{Group, all_groups},
        lfunction::LFunction,
        survey::{Results, run_path, run_tables},
        work::{Work, wait_for_stopped_work},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
