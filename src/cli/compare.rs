use super::arguments::MemoryLimit;
use super::output::{self, Ending};
use satotate::report::{CompareOptions, Format, Side, write_comparison_with};
use satotate::{Error, Group, Monomial, Record, Result, Results};
use std::path::Path;

/// Put moments side by side, or say what changed between two runs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate compare results/tour:fermat results/tour:generic
  satotate compare results/tour:unitary 'N(U(3))' --format latex --moments 'a1^2,a1^4,a2'
  satotate compare results/tour results/tour-deeper")]
pub struct Arguments {
    /// A results folder, one curve in it as DIR:CURVE, or a group's label or name
    a: String,
    /// Likewise
    b: String,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Only these moments, such as a1^2,a1^4,a1^2*a2
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    moments: Vec<Monomial>,
    #[command(flatten)]
    memory: MemoryLimit,
}

/// What one argument names.
enum Subject {
    Run(Box<Results>),
    Curve(Box<Record>),
    Group(&'static Group),
}

fn is_results(dir: &str) -> bool {
    !dir.is_empty() && Path::new(dir).join("manifest.toml").exists()
}

impl Subject {
    fn named(text: &str) -> Result<Self> {
        if is_results(text) {
            return Ok(Self::Run(Box::new(Results::open(Path::new(text))?)));
        }
        // The name of a curve may itself have colons and slashes.
        for (at, _) in text.match_indices([':', '/']) {
            if is_results(&text[..at]) {
                let record = Results::open(Path::new(&text[..at]))?.record(&text[at + 1..])?;
                return Ok(Self::Curve(Box::new(record)));
            }
        }
        let unknown = |error| {
            Error::Input(format!(
                "{text:?} is not a results folder or a curve as DIR:CURVE, and {error}"
            ))
        };
        Group::find(text).map(Self::Group).map_err(unknown)
    }

    fn side(&self) -> Side<'_> {
        match self {
            Self::Run(results) => Side::Run(results),
            Self::Curve(record) => Side::Curve(record),
            Self::Group(group) => Side::Group(group),
        }
    }
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let a = Subject::named(&self.a)?;
        let b = Subject::named(&self.b)?;
        let mut options = CompareOptions::default();
        options.format = self.format;
        options.moments = self.moments;
        options.memory = self.memory.bytes();
        output::print_with(|out| write_comparison_with(a.side(), b.side(), &options, out))?;
        Ok(Ending::Success)
    }
}
