use crate::report::{for_terminal, html};
use crate::store::Results;
use std::path::PathBuf;

/// Write report.html in a results folder: one page with tables and plots, which needs no network
#[derive(clap::Args)]
#[command(after_help = "Example:\n  satotate report results/tour")]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        let path = html::write(&Results::open(&self.dir)?)?;
        super::output::print(format_args!("{}\n", for_terminal(&path.display().to_string())))
    }
}
