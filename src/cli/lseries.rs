use super::arguments::{CurveArguments, Machine};
use super::output::{self, Ending, written};
use satotate::units::parse_bound;
use satotate::{EulerFactor, Method, Observer, Result};
use std::io::{self, Write};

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
            let mut series = curve.l_series(self.terms, &self.euler, &options)?;
            let mut out = output::stdout();
            let mut next = 1;
            let mut reported = 0;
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
                written(progress.aside(|| write_rows(next, &coefficients, &mut out)))?;
                next += coefficients.len() as u64;
                progress.reach(series.progress());
            }
            progress.add_timings(series.timings());
            Ok(Ending::Success)
        })
    }
}
