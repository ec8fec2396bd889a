use super::arguments::{Machine, SurveyArguments};
use super::interrupt;
use super::output::{self, Ending};
use super::overview::overview;
use super::progress::Progress;
use satotate::units::{format_bytes, format_seconds};
use satotate::{Error, Forecast, Method, Options, Result, RunOptions, Shard};
use std::time::Duration;

/// Run a survey, carry on with one that was stopped, or extend a results folder
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate run surveys/tour.toml
  satotate run results/family --bound 2^18
  satotate run family.toml --bound 2^20 --memory 8G --dry-run
  satotate run family.toml --shard 3/16
  satotate run one-curve.toml --shard 3/8 --split-primes")]
pub struct Arguments {
    #[command(flatten)]
    survey: SurveyArguments,
    /// Run share I of N, counting from 1. The default folder is then results/NAME.shards/I-of-N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// With --shard: share the primes of each curve among the shards, not the curves
    #[arg(long, requires = "shard")]
    split_primes: bool,
    /// Count the candidates and estimate time, memory and disk. Write nothing
    #[arg(long)]
    dry_run: bool,
    /// The least time between two checkpoints of one long curve
    #[arg(long, value_name = "SECONDS", default_value_t = RunOptions::default().checkpoint_interval.as_secs())]
    checkpoint: u64,
    /// As `submit` gives it: refuse a survey that no longer has this digest, and leave `expect` to the merge
    #[arg(long, value_name = "DIGEST")]
    submitted: Option<String>,
    #[command(flatten)]
    machine: Machine,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        self.machine.run(Method::Half, |compute, progress| {
            self.run_with(compute, progress)
        })
    }

    fn run_with(&self, compute: Options, progress: &Progress) -> Result<Ending> {
        let opened = self.survey.open()?;
        let survey = &opened.survey;
        if self
            .submitted
            .as_ref()
            .is_some_and(|digest| *digest != survey.fingerprint())
        {
            let path = self.survey.path.display();
            return Err(Error::Input(format!(
                "{path} or a list of it has changed since it was submitted: submit it again"
            )));
        }
        let mut options = RunOptions::default();
        options.compute = compute;
        options.shard = self
            .shard
            .map(|shard| shard.splitting_primes(self.split_primes))
            .or(opened.shard);
        options.checkpoint_interval = Duration::from_secs(self.checkpoint);
        if self.dry_run {
            return print_forecast(&survey.forecast(&options)?);
        }

        let dir = match (&self.survey.out, self.shard) {
            (Some(out), _) => out.clone(),
            (None, Some(shard)) if opened.shard.is_none() => shard.folder(&opened.default_folder),
            (None, _) => opened.default_folder.clone(),
        };
        let message = format!(
            "stopped. The finished curves, and the primes so far of long ones, are saved in {}. To go on: {}",
            dir.display(),
            output::command_line()
        );
        interrupt::on_stop(dir.clone(), message);
        let results = survey.run(&dir, &options, progress)?;
        progress.clear();
        if options.shard.is_some_and(Shard::splits_primes) {
            output::note(format_args!(
                "This share of the primes is in {}. `satotate merge` makes the tables.",
                dir.display()
            ));
            return Ok(Ending::Success);
        }
        let tally = overview(&results)?;
        let problems = if self.submitted.is_some() {
            tally.failures
        } else {
            tally.problems
        };
        Ok(Ending::from_problems(problems))
    }
}

fn print_forecast(forecast: &Forecast) -> Result<Ending> {
    let mut lines = vec![format!("candidates  {}", forecast.candidates)];
    if forecast.sieved > 0 {
        let survivors = match forecast.survivors {
            0 => "too few survive for a trial to meet any".into(),
            count => format!("about {count} survive"),
        };
        lines.push(format!(
            "sieved      {}, of which {survivors}",
            forecast.sieved
        ));
    }
    let threads = match rayon::current_num_threads() {
        1 => "1 thread".into(),
        count => format!("{count} threads"),
    };
    lines.extend([
        format!(
            "time        about {} on {threads}",
            format_seconds(forecast.seconds)
        ),
        format!("memory      about {}", format_bytes(forecast.memory)),
        format!(
            "disk        about {}, and three times that while running",
            format_bytes(forecast.disk)
        ),
    ]);
    output::print(lines.join("\n") + "\n")?;
    Ok(Ending::Success)
}
