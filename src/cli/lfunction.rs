use super::arguments::{AnyCurve, ConductorArguments, Machine};
use super::output::{self, Ending};
use satotate::report::{l_function_json, l_function_page, terms_for_pari, write_gp};
use satotate::units::parse_bound;
use satotate::{Doubt, Error, EulerFactor, Method, Observer, Result};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For people
    Table,
    /// One object
    Json,
    /// A file for PARI, to be used as lfuncreate(read("FILE"))
    Gp,
}

/// Find the conductor, the bad Euler factors, the root number and the analytic rank of one curve
///
/// All is proved at the odd primes, and at 2 if the curve is good there. The rest is numerical, and
/// conditional on the functional equation. The status is 1 if anything is left undecided.
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("source").required(true).args(["curve", "f", "equation"]),
    after_help = "\
Examples:
  satotate lfunction 'y^2 = x^8 + 14x^4 + 1'
  satotate lfunction --f 'X^4 + Y^4 + Z^4' --g 'X^2 + Y^2 + Z^2' --json
  satotate lfunction '[x^5-x^4+x^3,x^4+1]' --format gp > curve.gp"
)]
pub struct Arguments {
    #[command(flatten)]
    curve: AnyCurve,
    /// The Euler factor L_p(T) at 2 or at a bad prime, in place of the one that would be found
    #[arg(long, value_name = "P:POLYNOMIAL")]
    euler: Vec<EulerFactor>,
    #[command(flatten)]
    conductor: ConductorArguments,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// With --format gp, write c_n for n < N [default: for 38 digits, or fewer if that is slow]
    #[arg(long, value_name = "N", value_parser = parse_bound)]
    terms: Option<u64>,
    #[command(flatten)]
    machine: Machine,
}

/// What to type next.
fn advice(doubt: &Doubt) -> &'static str {
    match doubt {
        Doubt::Unfactored { .. } => "; --conductor supplies it",
        Doubt::AboveLimit { .. } | Doubt::ExponentAboveLimit { .. } => {
            "; --limit raises that, up to 4e17"
        }
        Doubt::Rivals(..) => "; --euler and --conductor settle it",
        _ => "",
    }
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let curve = self.curve.curve()?;
        let format = if self.json { Format::Json } else { self.format };
        if self
            .terms
            .is_some_and(|terms| format != Format::Gp || terms < 2)
        {
            return Err(Error::Input(
                "--terms goes with --format gp, and is at least 2".into(),
            ));
        }
        self.machine.run(Method::Half, |compute, progress| {
            let found =
                curve.l_function(&self.conductor.options(&self.euler, compute), progress)?;
            progress.clear();
            match format {
                Format::Table => output::print(l_function_page(&curve, &found))?,
                Format::Json => output::print(l_function_json(&curve, &found))?,
                Format::Gp if found.root_number.is_some() => {
                    let terms = self.terms.unwrap_or(terms_for_pari(&found));
                    let series = curve.l_series(terms, found.unproved_factors(), &compute)?;
                    output::print_with(|out| write_gp(&curve, &found, series, out))?;
                }
                Format::Gp => {}
            }
            let Some(doubt) = &found.doubt else {
                return Ok(Ending::Success);
            };
            progress.note(&format!("{doubt}{}", advice(doubt)));
            Ok(Ending::Objection)
        })
    }
}
