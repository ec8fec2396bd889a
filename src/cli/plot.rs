use super::output::{self, Ending};
use satotate::report::{Figure, plot};
use satotate::{Error, Result, ResultsSoFar};
use std::path::PathBuf;

/// Draw the histograms of one curve, or the convergence of its moments, as SVG
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate plot results/tour fermat --out fermat.svg
  satotate plot results/tour fermat --figure convergence --coefficient 1 --out a1.svg
  satotate plot results/tour fermat --figure histograms,convergence > both.svg")]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// The name of the curve
    curve: String,
    /// A row of the picture for each
    #[arg(long, value_enum, value_delimiter = ',', default_value = "histograms")]
    figure: Vec<Figure>,
    /// A column for each: 1, 2 or 3, for a1, a2 or a3
    #[arg(long, value_name = "I", value_delimiter = ',', default_value = "1,2,3")]
    coefficient: Vec<usize>,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE.svg")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let extension = self.out.as_ref().and_then(|path| path.extension());
        if let Some(other) = extension.filter(|extension| !extension.eq_ignore_ascii_case("svg")) {
            return Err(Error::Input(format!(
                "the figure is SVG, not {}: name the file .svg. rsvg-convert and Inkscape make PDF or PNG of it",
                other.display()
            )));
        }
        let analysis = ResultsSoFar::open(&self.dir)?
            .record(&self.curve)?
            .analysis()?;
        let svg = plot(&analysis, &self.figure, &self.coefficient)? + "\n";
        match &self.out {
            Some(path) => output::at(path.display(), std::fs::write(path, svg))?,
            None => output::print(svg)?,
        }
        Ok(Ending::Success)
    }
}
