use std::path::PathBuf;

/// Join the shards of a survey into the folder that one run would have made
#[derive(clap::Args)]
#[command(after_help = "Example:\n  satotate merge results/family.shards/*-of-16 --out results/family")]
pub struct Arguments {
    /// The folders of all the shards
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The results folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        super::show::overview(&crate::survey::merge(&self.shards, &self.out)?)
    }
}
