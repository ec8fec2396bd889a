use super::arguments::{CurveArguments, Machine};
use super::output::{self, Ending, written};
use satotate::units::{format_seconds, parse_bound};
use satotate::{Error, LPolynomial, Method, Observer, Result};
use std::io::{self, Write};

/// Print the L-polynomials of one curve as CSV: p,a1,a2,a3
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate lpolys --equation 'y^2 = x^7 - x + 1' --bound 2^16
  satotate lpolys --f 'X^4 + Y^4 + Z^4' --g 'X^2 + Y^2 + Z^2' --from 999000 --bound 1e6")]
pub struct Arguments {
    #[command(flatten)]
    curve: CurveArguments,
    /// Use the primes below N: 65536, 2^16 and 1e6 all work
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    bound: u64,
    /// Start at the first prime that is at least M
    #[arg(long, value_name = "M", value_parser = parse_bound, default_value = "0", hide_default_value = true)]
    from: u64,
    /// The algorithm. The output is the same
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    #[command(flatten)]
    machine: Machine,
}

fn write_rows(polynomials: &[LPolynomial], out: &mut impl Write) -> io::Result<()> {
    for polynomial in polynomials {
        let [a1, a2, a3] = polynomial.coefficients();
        writeln!(out, "{},{a1},{a2},{a3}", polynomial.p())?;
    }
    out.flush()
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let curve = self.curve.curve()?;
        if self.from > self.bound {
            return Err(Error::Input(format!(
                "--from {} is above --bound {}",
                self.from, self.bound
            )));
        }
        self.machine.run(self.method, |options, progress| {
            let mut batches = curve.l_polynomials(self.from..self.bound, &options)?;
            let schedule = batches.schedule();
            if schedule.passes > 1 {
                progress.note(&format!(
                    "working in {} passes, to fit the memory: about {}, or {:.1} times as long as with more",
                    schedule.passes,
                    format_seconds(batches.estimate_seconds()?),
                    schedule.slowdown
                ));
            }
            let mut out = output::stdout();
            let mut bad_primes = Vec::new();
            written(writeln!(out, "p,a1,a2,a3").and_then(|()| out.flush()))?;
            progress.begin_one();
            while let Some(batch) = batches.next().transpose()? {
                written(progress.aside(|| write_rows(&batch.polynomials, &mut out)))?;
                progress.reach(batches.progress());
                bad_primes.extend(batch.bad_primes);
            }
            if !bad_primes.is_empty() {
                progress.note(&format!("bad primes: {}", output::listed(&bad_primes)));
            }
            progress.add_timings(batches.timings());
            Ok(Ending::Success)
        })
    }
}
