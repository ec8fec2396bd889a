use super::arguments::{AnyCurve, Machine};
use super::output::{self, Ending};
use satotate::report::{analysis_json, analysis_page};
use satotate::units::parse_bound;
use satotate::{Error, IdentifyOptions, Method, NumberField, Result, identify, read_l_polynomials};
use std::path::PathBuf;

/// Find the Sato–Tate group of one curve, and say why
///
/// It needs no file and writes none. Without --bound it takes primes until the verdict is firm.
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("source").required(true).args(["curve", "f", "equation", "lpolys"]),
    after_help = "\
Examples:
  satotate identify 'y^2 = x^7 + 2x'
  satotate identify --f 'X^4 + Y^4 + Z^4' --g 'X^2 + Y^2 + Z^2' --json
  satotate identify 'y^2 = x^7 + 1' --field 'x^2 + 7'
  satotate identify --lpolys quartic_lpdata.txt"
)]
pub struct Arguments {
    #[command(flatten)]
    curve: AnyCurve,
    /// The L-polynomials of any abelian threefold: CSV, Parquet, a file of smalljac, or a results folder
    #[arg(long, value_name = "FILE", conflicts_with = "g")]
    lpolys: Option<PathBuf>,
    /// The name of the curve to take from that file, if it has several
    #[arg(long = "curve", value_name = "NAME", requires = "lpolys", conflicts_with_all = ["curve", "equation", "f"])]
    name: Option<String>,
    /// Use just the primes below N
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    bound: Option<u64>,
    /// The base field, by a polynomial such as x^2 + 1 [default: Q]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    field: Option<NumberField>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: Machine,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        if let Some(bound) = self.bound.filter(|&bound| bound <= 3) {
            return Err(Error::Input(format!(
                "there is no odd prime below --bound {bound}"
            )));
        }
        let analysis = self.machine.run(Method::default(), |compute, progress| {
            let mut options = IdentifyOptions::default();
            options.compute = compute;
            options.bound = self.bound;
            options.field = self.field.clone();
            if let Some(path) = &self.lpolys {
                return identify(&read_l_polynomials(path, self.name.as_deref())?, &options);
            }
            let curve = self.curve.curve()?;
            progress.begin_one();
            curve.identify_with(&options, |stream| {
                progress.reach(stream.progress());
                Ok(())
            })
        })?;
        output::print(if self.json {
            analysis_json(&analysis)
        } else {
            analysis_page(&analysis)
        })?;
        Ok(Ending::Success)
    }
}
