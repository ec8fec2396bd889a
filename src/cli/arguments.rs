//! Arguments that several commands share.

use super::host::Host;
use super::output;
use super::progress::Progress;
use satotate::rug::Integer;
use satotate::units::{parse_bound, parse_bytes, parse_positive};
use satotate::{
    Backend, Curve, Error, EulerFactor, LFunctionOptions, Method, Options, Result, Shard, Stage,
    Survey, Threads, default_memory, peak_memory,
};
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct CurveArguments {
    /// The quartic f(X,Y,Z) in w² = f
    #[arg(
        long,
        requires = "g",
        allow_hyphen_values = true,
        required_unless_present = "equation"
    )]
    f: Option<String>,
    /// The conic g(X,Y,Z)
    #[arg(long, requires = "f", allow_hyphen_values = true)]
    g: Option<String>,
    /// The whole curve, such as y² + q(x)y = r(x) or `[r,q]`, instead of --f and --g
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

/// As [`CurveArguments`], and the curve may also stand with no flag. The command says which are required.
#[derive(clap::Args)]
pub struct AnyCurve {
    /// The whole curve, such as y² + q(x)y = r(x) or `[r,q]`
    curve: Option<String>,
    /// The quartic f(X,Y,Z) in w² = f
    #[arg(long, requires = "g", allow_hyphen_values = true)]
    f: Option<String>,
    /// The conic g(X,Y,Z)
    #[arg(long, requires = "f", conflicts_with_all = ["curve", "equation"], allow_hyphen_values = true)]
    g: Option<String>,
    /// The same as CURVE. It may start with a minus sign
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    equation: Option<String>,
}

impl AnyCurve {
    pub fn curve(&self) -> Result<Curve> {
        if let (Some(f), Some(g)) = (&self.f, &self.g) {
            return Curve::from_conic(f, g);
        }
        let text = self.curve.as_ref().or(self.equation.as_ref());
        let text = text.map_or("", String::as_str);
        Curve::from_equation(text).map_err(|error| {
            if std::path::Path::new(text).exists() {
                return Error::Input(format!(
                    "{text} is a path, not a curve: `identify --lpolys` reads L-polynomials, and `satotate run` a survey"
                ));
            }
            error
        })
    }
}

#[derive(clap::Args)]
pub struct ConductorArguments {
    /// The conductor, if you know it. The discriminant then need not factor
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    conductor: Option<Integer>,
    /// Test no larger conductor. The work grows as its square root [default: 1e16]
    #[arg(long, value_name = "N", value_parser = LFunctionOptions::parse_limit)]
    limit: Option<u64>,
}

impl ConductorArguments {
    pub fn options(&self, factors: &[EulerFactor], compute: Options) -> LFunctionOptions {
        let mut options = LFunctionOptions::default();
        options.compute = compute;
        options.factors = factors.into();
        options.conductor = self.conductor.clone();
        options.limit = self.limit.unwrap_or(options.limit);
        options
    }
}

#[derive(clap::Args)]
pub struct SurveyArguments {
    /// The survey file, or a results folder to take the survey from
    #[arg(value_name = "SURVEY.toml | DIR")]
    pub path: PathBuf,
    /// The results folder [default: results/NAME, or DIR itself]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Use the primes below N for every curve, whatever the survey says
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    pub bound: Option<u64>,
}

pub struct OpenedSurvey {
    pub survey: Survey,
    /// The shard, if the survey is from the folder of one.
    pub shard: Option<Shard>,
    pub default_folder: PathBuf,
}

impl SurveyArguments {
    pub fn open(&self) -> Result<OpenedSurvey> {
        if let Some(bound) = self.bound.filter(|&bound| bound <= 3) {
            return Err(Error::Input(format!(
                "there is no odd prime below --bound {bound}"
            )));
        }
        if let Some(dir) = Survey::results_folder_at(&self.path) {
            let (survey, shard) = Survey::of_results(dir, self.bound)?;
            return Ok(OpenedSurvey {
                survey,
                shard,
                default_folder: dir.into(),
            });
        }
        let survey = Survey::open(&self.path, self.bound)?;
        survey.remarks().iter().for_each(output::note);
        Ok(OpenedSurvey {
            default_folder: survey.default_folder(),
            survey,
            shard: None,
        })
    }
}

#[derive(clap::Args)]
pub struct MemoryLimit {
    /// The memory limit, such as 8G [default: half of what there is]
    #[arg(long = "memory", value_name = "SIZE", value_parser = parse_bytes)]
    pub limit_in_bytes: Option<u64>,
}

impl MemoryLimit {
    pub fn bytes(&self) -> u64 {
        Host::get().left_of(self.limit_in_bytes.unwrap_or_else(default_memory))
    }
}

#[derive(clap::Args)]
pub struct Resources {
    /// Threads to use, as far as the memory allows [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub memory: MemoryLimit,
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
    pub fn run<T: Send>(
        &self,
        method: Method,
        work: impl FnOnce(Options, &Progress) -> Result<T> + Send,
    ) -> Result<T> {
        let mut options = Options::default();
        options.method = method;
        options.memory = self.resources.memory.bytes();
        options.backend = self.backend.unwrap_or_default();
        let threads =
            Threads::new(self.resources.threads.unwrap_or(0).into()).within_memory(options.memory);
        let start = Instant::now();
        let progress = Progress::new();
        let result = threads.install(|| work(options, &progress));
        progress.clear();
        let result = result?;
        if self.timings {
            let timings = progress.timings();
            let seconds = |&stage: &Stage| {
                format!(" {}={:.4}", stage.name(), timings.of(stage).as_secs_f64())
            };
            let stages: String = Stage::ALL.iter().map(seconds).collect();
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
