use super::arguments::{CurveArguments, Machine};
use super::output::{self, written};
use crate::lpoly::{EulerFactor, Method};
use crate::survey::Observer;
use crate::units::parse_bound;
use std::io::Write;

/// Print the Dirichlet coefficients of one curve as CSV: n,c_n
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate lseries --equation 'y^2 = x^7 - x + 1' --terms 1e6
  satotate lseries --f '(3*X + Z)*(3*X^3 + 11*X^2*Z + 17*X*Z^2 + Z^3)' --g 'Y^2 + 4*X^2 - 2*X*Z + Z^2' \\
    --terms 1e5 --euler '2:(1+2T+2T^2)^2(1-T+2T^2)' --euler '3:(1+T)(1-T)^2' --euler '19:(1+T)^3'")]
pub struct Arguments {
    #[command(flatten)]
    curve: CurveArguments,
    /// Print c_n for n < N
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    terms: u64,
    /// The Euler factor L_p(T) at 2 or at a bad prime. Any that is not given is taken as 1
    #[arg(long, value_name = "P:POLYNOMIAL")]
    euler: Vec<EulerFactor>,
    #[command(flatten)]
    machine: Machine,
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        let curve = self.curve.curve()?;
        self.machine.run(Method::Half, |options, progress| {
            let mut series = curve.l_series(self.terms, &self.euler, &options)?;
            let (mut out, mut n, mut reported) = (output::stdout(), 1u64.., 0);
            written(writeln!(out, "n,c_n").and_then(|()| out.flush()))?;
            progress.begin_one();
            while let Some(coefficients) = series.next().transpose()? {
                // Said before the terms that it affects, in case the reader stops early.
                if let missing @ [_, ..] = &series.missing_factors()[reported..] {
                    progress.note(&format!(
                        "the Euler factor is taken as 1 at {}; --euler supplies it",
                        output::listed(missing)
                    ));
                    reported += missing.len();
                }
                written(progress.aside(|| {
                    coefficients
                        .iter()
                        .zip(&mut n)
                        .try_for_each(|(c, n)| writeln!(out, "{n},{c}"))?;
                    out.flush()
                }))?;
                progress.reach(series.progress());
            }
            progress.add_timings(series.timings());
            Ok(true)
        })
    }
}
