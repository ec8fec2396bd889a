use super::arguments::Machine;
use super::interrupt;
use super::output::Ending;
use super::overview::overview;
use satotate::{MergeOptions, Method, Result, merge_with};
use std::path::PathBuf;

/// Join the shards of a survey into the folder that one run would have made
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  satotate merge results/family.shards/*-of-16 --out results/family"
)]
pub struct Arguments {
    /// The folders of all the shards
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The results folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// As `submit` gives it: refuse shards of any other survey than the one with this digest
    #[arg(long, value_name = "DIGEST")]
    submitted: Option<String>,
    #[command(flatten)]
    machine: Machine,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        self.machine.run(Method::Half, |compute, progress| {
            let message =
                "stopped. Nothing is lost: give the same command again to finish the merge";
            interrupt::on_stop(self.out.clone(), message.into());
            let mut options = MergeOptions::default();
            options.compute = compute;
            options.fingerprint = self.submitted.clone();
            let results = merge_with(&self.shards, &self.out, &options, progress)?;
            progress.clear();
            Ok(Ending::from_problems(overview(&results)?.problems))
        })
    }
}
