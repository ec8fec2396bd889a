//! Arguments that several commands share.

use super::output;
use crate::arith::lanes::Backend;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lpoly::{Method, Options};
use crate::stopwatch::Stage;
use crate::survey::Survey;
use crate::units::{parse_bound, parse_bytes};
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct CurveArguments {
    /// The quartic f(X,Y,Z) in w² = f
    #[arg(long, requires = "g", allow_hyphen_values = true, required_unless_present = "equation")]
    f: Option<String>,
    /// The conic g(X,Y,Z)
    #[arg(long, requires = "f", allow_hyphen_values = true)]
    g: Option<String>,
    /// The curve as y² + q(x)y = r(x), instead of --f and --g
    #[arg(long, value_name = "E", conflicts_with_all = ["f", "g"], allow_hyphen_values = true)]
    equation: Option<String>,
}

impl CurveArguments {
    pub fn curve(&self) -> Result<Curve> {
        match (&self.f, &self.g) {
            (Some(f), Some(g)) => Curve::from_conic(f, g),
            _ => Curve::from_equation(self.equation.as_deref().unwrap_or_default()),
        }
    }
}

#[derive(clap::Args)]
pub struct SurveyArguments {
    /// The survey file
    #[arg(value_name = "SURVEY.toml")]
    pub path: PathBuf,
    /// The results folder [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Use the primes below N for every curve, whatever the survey says
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    pub bound: Option<u64>,
}

impl SurveyArguments {
    pub fn open(&self) -> Result<Survey> {
        if let Some(bound) = self.bound.filter(|&bound| bound <= 3) {
            return Err(Error::input(format!("there is no odd prime below --bound {bound}")));
        }
        Survey::open(&self.path, self.bound)
    }
}

/// Where shard `number` of `count` goes by default, beside the folder that they merge into.
pub fn shard_folder(merged: &std::path::Path, number: impl std::fmt::Display, count: u32) -> PathBuf {
    let mut name = merged.components().as_path().as_os_str().to_owned();
    name.push(".shards");
    PathBuf::from(name).join(format!("{number}-of-{count}"))
}

#[derive(clap::Args)]
pub struct Resources {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The memory limit, such as 8G [default: half of what there is]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub memory: Option<u64>,
}

#[derive(clap::Args)]
pub struct Machine {
    #[command(flatten)]
    resources: Resources,
    /// The vector instructions: avx512, avx2 or portable [default: the fastest here]
    #[arg(long, value_name = "NAME", env = "SATOTATE_BACKEND", value_parser = Backend::named)]
    backend: Option<Backend>,
    /// At the end, print the seconds of each stage and the peak memory
    #[arg(long)]
    timings: bool,
}

impl Machine {
    /// Runs `work` on a pool of the chosen threads.
    pub fn run<T: Send>(&self, method: Method, work: impl FnOnce(Options) -> Result<T> + Send) -> Result<T> {
        let defaults = Options::default();
        let options = Options {
            method,
            memory: self.resources.memory.unwrap_or(defaults.memory),
            backend: self.backend.unwrap_or(defaults.backend),
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.resources.threads.unwrap_or(0).into())
            .stack_size(16 << 20)
            .build();
        let (pool, start) =
            (pool.map_err(|error| Error::failure(format!("cannot start the threads: {error}")))?, Instant::now());
        let result = pool.install(|| work(options))?;
        if self.timings {
            let stages =
                Stage::ALL.map(|(stage, name)| format!(" {name}={:.4}", stage.elapsed().as_secs_f64())).concat();
            let peak = peak_memory().map_or(String::new(), |bytes| format!(" peak_memory={bytes}"));
            output::note(format_args!(
                "timings: total={:.4}{stages}{peak} backend={}",
                start.elapsed().as_secs_f64(),
                options.backend.name()
            ));
        }
        Ok(result)
    }
}

/// The largest resident size so far, where the system tells.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}
