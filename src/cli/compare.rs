use super::arguments::MemoryLimit;
use super::output;
use crate::error::{Error, Result};
use crate::report::READING_MEMORY;
use crate::report::compare::{Profile, RunIs, changes, run_against, side_by_side};
use crate::sato_tate::Group;
use crate::store::{Detail, Record, Results};
use crate::wording::quoted;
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
    #[command(flatten)]
    memory: MemoryLimit,
}

enum Side {
    Run(Results),
    One(Profile),
}

fn side(text: &str) -> Result<Side> {
    if Path::new(text).join("manifest.toml").exists() {
        return Results::open(Path::new(text)).map(Side::Run);
    }
    let mut splits = text
        .match_indices([':', '/'])
        .map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    if let Some((dir, curve)) =
        splits.find(|(dir, _)| !dir.as_os_str().is_empty() && dir.join("manifest.toml").exists())
    {
        return Profile::of_curve(&Results::open(dir)?.record(curve)?).map(Side::One);
    }
    match Group::find(text) {
        Ok(group) => Ok(Side::One(Profile::of_group(group))),
        Err(error) => Err(Error::input(format!(
            "{} is not a results folder or a curve as DIR:CURVE, and {error}",
            quoted(text)
        ))),
    }
}

/// The statistics of a run that has just one curve.
fn only_curve(results: &Results) -> Result<Option<Profile>> {
    let first_two: Vec<Record> = results
        .records_with(Detail::Moments)?
        .take(2)
        .collect::<Result<_>>()?;
    Ok(if let [only] = &first_two[..] {
        Profile::of_curve(only).ok()
    } else {
        None
    })
}

impl Arguments {
    pub fn run(self) -> super::Outcome {
        let memory = self.memory.bytes();
        if memory < READING_MEMORY {
            return Err(Error::memory("a comparison", READING_MEMORY, memory));
        }
        let a = side(&self.a)?;
        let b = side(&self.b)?;
        output::print_with(|print| match (a, b) {
            (Side::One(a), Side::One(b)) => print(&side_by_side(&a, &b)),
            (Side::Run(run), Side::One(b)) => match only_curve(&run)? {
                Some(a) => print(&side_by_side(&a, &b)),
                None => run_against(&run, &b, RunIs::A, print),
            },
            (Side::One(a), Side::Run(run)) => match only_curve(&run)? {
                Some(b) => print(&side_by_side(&a, &b)),
                None => run_against(&run, &a, RunIs::B, print),
            },
            (Side::Run(a), Side::Run(b)) => {
                changes(&a, &b, memory, print)?;
                match (only_curve(&a)?, only_curve(&b)?) {
                    (Some(a), Some(b)) => print(&format!("\n{}", side_by_side(&a, &b))),
                    _ => Ok(()),
                }
            }
        })?;
        Ok(true)
    }
}
