use super::arguments::Machine;
use super::output::{self, Ending};
use satotate::units::parse_bound;
use satotate::{Method, Result, VerifyOptions, verify};
use std::path::PathBuf;

/// Compute results again from their manifest alone, and compare
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate verify results/tour
  satotate verify results/atlas --sample 5 --method paper")]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// Check only this many curves, chosen at random
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,
    /// The seed of that choice
    #[arg(long, default_value_t = 0, requires = "sample")]
    seed: u64,
    /// Check only the L-polynomials at primes below N
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    below: Option<u64>,
    /// The algorithm to check with
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    #[command(flatten)]
    machine: Machine,
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let found = self.machine.run(self.method, |compute, progress| {
            let mut options = VerifyOptions::default();
            options.compute = compute;
            options.sample = self.sample;
            options.seed = self.seed;
            options.below = self.below;
            verify(&self.dir, &options, progress)
        })?;
        if !found.differences.is_empty() {
            output::alarm(&found.differences);
            return Ok(Ending::Objection);
        }
        if found.sieved > 0 {
            output::note(format_args!(
                "the slow route agrees with the sieve on {} members",
                found.sieved
            ));
        }
        output::print(format_args!(
            "verified: {} curves and {} L-polynomials agree\n",
            found.candidates, found.polynomials
        ))?;
        Ok(Ending::Success)
    }
}
