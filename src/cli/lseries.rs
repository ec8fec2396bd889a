use super::arguments::{ConductorArguments, CurveArguments, Machine};
use super::output::{self, Ending, written};
use satotate::units::parse_bound;
use satotate::{EulerFactor, Method, Observer, Result};
use std::io::{self, Write};

/// Print the Dirichlet coefficients of one curve as CSV: n,c_n
///
/// Every factor is proved, except at 2 for a curve that is bad there. That one is taken as 1.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("search").args(["conductor", "limit"]).multiple(true).requires("complete"), after_help = "\
Examples:
  satotate lseries --equation 'y^2 = x^7 - x + 1' --terms 1e6
  satotate lseries --f 'X^4 + Y^4 + Z^4' --g 'X^2 + Y^2 + Z^2' --terms 1e5 --complete
  satotate lseries --equation '[x^5-x^4+x^3,x^4+1]' --terms 1e5 --euler '2:1+2T+2T^2'")]
pub struct Arguments {
    #[command(flatten)]
    curve: CurveArguments,
    /// Print c_n for n < N
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    terms: u64,
    /// The Euler factor L_p(T) at 2 or at a bad prime. It replaces the one that would be used
    #[arg(long, value_name = "P:POLYNOMIAL")]
    euler: Vec<EulerFactor>,
    /// Find the factor at 2 numerically, as `lfunction` does
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    conductor: ConductorArguments,
    #[command(flatten)]
    machine: Machine,
}

fn write_rows(first: u64, coefficients: &[i64], out: &mut impl Write) -> io::Result<()> {
    for (n, c) in (first..).zip(coefficients) {
        writeln!(out, "{n},{c}")?;
    }
    out.flush()
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let curve = self.curve.curve()?;
        self.machine.run(Method::Half, |options, progress| {
            let factors = if self.complete {
                curve.completed_factors(&self.conductor.options(&self.euler, options), progress)?
            } else {
                self.euler.clone()
            };
            if factors.len() > self.euler.len() {
                progress.note("the Euler factor at 2 is numerical, and conditional on the functional equation");
            }
            let mut series = curve.l_series(self.terms, &factors, &options)?;
            if !series.missing_factors().is_empty() {
                progress.note("the Euler factor is taken as 1 at 2; --euler supplies it, and --complete finds it");
            }
            let mut out = output::stdout();
            let mut next = 1;
            written(writeln!(out, "n,c_n").and_then(|()| out.flush()))?;
            progress.begin_one();
            while let Some(coefficients) = series.next().transpose()? {
                written(progress.aside(|| write_rows(next, &coefficients, &mut out)))?;
                next += coefficients.len() as u64;
                progress.reach(series.progress());
            }
            progress.add_timings(series.timings());
            Ok(Ending::Success)
        })
    }
}
