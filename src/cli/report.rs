use super::interrupt;
use super::output::{self, Ending};
use super::overview::mention_unfinished_run;
use satotate::report::{for_terminal, write_html_so_far};
use satotate::{Result, ResultsSoFar};
use std::path::{Path, PathBuf};

const FILE: &str = "report.html";

/// Write one page with the tables and plots of a results folder, which needs no network
///
/// Of a run that has not finished, it shows the curves that are done.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  satotate report results/tour\n  satotate report results/tour --out tour.html"
)]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// The file to write, or a folder to write report.html in [default: DIR/report.html]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let results = ResultsSoFar::open(&self.dir)?;
        mention_unfinished_run(&results)?;
        let path = match &self.out {
            Some(out) if out.is_dir() => out.join(FILE),
            Some(out) => out.clone(),
            None => results.dir().join(FILE),
        };
        let dir = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        interrupt::on_stop(dir.into(), "stopped before the report was finished".into());
        write_html_so_far(&results, &path).inspect_err(|_| {
            if self.out.is_none() {
                output::note("--out FILE writes the report elsewhere");
            }
        })?;
        output::print(format_args!(
            "{}\n",
            for_terminal(&path.display().to_string())
        ))?;
        Ok(Ending::Success)
    }
}
