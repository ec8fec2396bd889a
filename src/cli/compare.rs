use super::output;
use crate::curve::parse::quoted;
use crate::error::{Error, Result};
use crate::report::compare::{Profile, changes, run_against, side_by_side};
use crate::sato_tate::Group;
use crate::store::{Record, Results};
use std::path::Path;

/// Put moments side by side, or say what changed between two runs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate compare results/tour:fermat results/tour:generic
  satotate compare results/tour:unitary 'N(U(3))'
  satotate compare results/tour results/tour-deeper")]
pub struct Arguments {
    /// A results folder, one curve in it as DIR:CURVE, or a group's label or name
    a: String,
    /// Likewise
    b: String,
}

enum Side {
    Run(Results),
    One(Profile),
}

fn side(text: &str) -> Result<Side> {
    if Path::new(text).join("manifest.toml").exists() {
        return Results::open(Path::new(text)).map(Side::Run);
    }
    let mut splits = text.match_indices([':', '/']).map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    if let Some((dir, curve)) =
        splits.find(|(dir, _)| !dir.as_os_str().is_empty() && dir.join("manifest.toml").exists())
    {
        return Profile::of_curve(&Results::open(dir)?.record(curve)?).map(Side::One);
    }
    let unknown =
        |_| Error::input(format!("{} is not a results folder, a curve as DIR:CURVE, or a group", quoted(text)));
    Group::find(text).map(|group| Side::One(Profile::of_group(group))).map_err(unknown)
}

/// The statistics of a run that has just one curve.
fn only_curve(results: &Results) -> Result<Option<Profile>> {
    let first_two: Vec<Record> = results.records()?.take(2).collect::<Result<_>>()?;
    Ok(if let [only] = &first_two[..] { Profile::of_curve(only).ok() } else { None })
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        output::print(match (side(&self.a)?, side(&self.b)?) {
            (Side::One(a), Side::One(b)) => side_by_side(&a, &b),
            (Side::Run(a), Side::One(b)) => {
                only_curve(&a)?.map_or_else(|| run_against(&a, &b, false), |a| Ok(side_by_side(&a, &b)))?
            }
            (Side::One(a), Side::Run(b)) => {
                only_curve(&b)?.map_or_else(|| run_against(&b, &a, true), |b| Ok(side_by_side(&a, &b)))?
            }
            (Side::Run(a), Side::Run(b)) => {
                let both = only_curve(&a)?.zip(only_curve(&b)?);
                changes(&a, &b)? + &both.map_or(String::new(), |(a, b)| format!("\n{}", side_by_side(&a, &b)))
            }
        })
    }
}
