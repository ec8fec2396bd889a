use super::output::{self, Ending};
use satotate::Result;
use satotate::report::for_terminal;
use satotate::units::format_bytes;
use std::path::PathBuf;

/// Delete the L-polynomials and checkpoints that earlier runs set aside in a results folder
///
/// The tables do not change. A later run that needs what was deleted computes it again.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  satotate prune results/family\n  satotate prune results/family.shards/*-of-16"
)]
pub struct Arguments {
    /// The results folders
    #[arg(value_name = "DIR", required = true)]
    dirs: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        for dir in &self.dirs {
            let pruned = satotate::prune(dir)?;
            let dir = for_terminal(&dir.display().to_string());
            match pruned.bytes {
                0 => output::print(format_args!("{dir}: nothing is set aside\n"))?,
                bytes => output::print(format_args!("{dir}: freed {}\n", format_bytes(bytes)))?,
            }
            if pruned.has_unfinished_run {
                output::note(format_args!(
                    "{dir} also has the work of a stopped run, which is left in place"
                ));
            }
        }
        Ok(Ending::Success)
    }
}
