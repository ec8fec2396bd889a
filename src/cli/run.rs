use super::arguments::{Machine, SurveyArguments, shard_folder};
use super::progress::Progress;
use super::{output, show};
use crate::lpoly::Method;
use crate::store::Shard;
use crate::survey::RunOptions;
use crate::units::{format_bytes, format_seconds};
use std::time::Duration;

/// Run a survey, or carry on with one that was stopped
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate run surveys/tour.toml
  satotate run family.toml --bound 2^20 --memory 8G --dry-run
  satotate run family.toml --shard 3/16")]
pub struct Arguments {
    #[command(flatten)]
    survey: SurveyArguments,
    /// Run share I of N, counting from 1. The default folder is then results/NAME.shards/I-of-N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Count the candidates and estimate time, memory and disk. Write nothing
    #[arg(long)]
    dry_run: bool,
    /// The least time between two checkpoints of one long curve
    #[arg(long, value_name = "SECONDS", default_value_t = RunOptions::default().checkpoint_interval.as_secs())]
    checkpoint: u64,
    #[command(flatten)]
    machine: Machine,
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        self.machine.run(Method::Half, |compute| {
            let survey = self.survey.open()?;
            let options = RunOptions { compute, shard: self.shard, checkpoint_interval: Duration::from_secs(self.checkpoint) };
            if self.dry_run {
                let forecast = survey.forecast(&options)?;
                return output::print(format_args!(
                    "candidates  {}\ntime        about {} on {} threads\nmemory      about {}\ndisk        about {}, and three times that while running\n",
                    forecast.candidates,
                    format_seconds(forecast.seconds),
                    rayon::current_num_threads(),
                    format_bytes(forecast.memory),
                    format_bytes(forecast.disk),
                ));
            }
            let merged = survey.default_folder();
            let default = self.shard.map_or(merged.clone(), |shard| shard_folder(&merged, shard.number(), shard.count()));
            let results = survey.run(self.survey.out.as_ref().unwrap_or(&default), &options, &Progress::new(true))?;
            show::overview(&results)
        })
    }
}
