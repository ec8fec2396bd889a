//! Moments side by side: of two curves or groups, or of each curve of a run and one other.

use super::changes::write_changes;
use super::escape::for_terminal;
use super::headlines::{Headlines, headline, shown, shown_deviation};
use super::limits::{check_memory, written};
use super::numbers::{exactly, group_or_conclusion, rounded, titled};
use super::table::TextTable;
use crate::error::{Error, Result};
use crate::sato_tate::{Estimate, Event, Group, Monomial};
use crate::store::{Detail, Record, Results};
use crate::wording::format_bound;
use std::io::Write;

/// One side of a comparison.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Side<'a> {
    /// All curves of a folder.
    Run(&'a Results),
    /// One curve.
    Curve(&'a Record),
    /// The exact statistics of a group.
    Group(&'a Group),
}

/// The statistics of a curve or of a group.
struct Profile {
    title: String,
    moments: Vec<Estimate>,
    densities: Vec<f64>,
}

impl Profile {
    fn of_group(group: &Group) -> Self {
        let density = |&event: &Event| {
            let [numerator, denominator] = group.density(event);
            f64::from(numerator) / f64::from(denominator)
        };
        let moments = group.moments().iter().copied().map(exactly).collect();
        Self {
            title: titled(group),
            moments,
            densities: Event::all().iter().map(density).collect(),
        }
    }

    fn of_curve(record: &Record) -> Result<Self> {
        let Record { curve, outcome, .. } = record;
        let summary = &outcome.summary;
        if summary.moments.is_empty() {
            let status = outcome.status.as_str();
            return Err(Error::input(format!(
                "curve {curve:?} has no moments: it is {status}, with no primes"
            )));
        }
        let title = format!(
            "curve {curve:?}, {} primes below {}",
            summary.primes,
            format_bound(outcome.bound)
        );
        Ok(Self {
            title,
            moments: summary.moments.clone(),
            densities: summary.densities.clone(),
        })
    }

    /// A run has one only if it has just one curve, with moments.
    fn of(side: Side) -> Result<Option<Self>> {
        match side {
            Side::Group(group) => Ok(Some(Self::of_group(group))),
            Side::Curve(record) => Self::of_curve(record).map(Some),
            Side::Run(results) => {
                let first_two: Vec<Record> = results
                    .records_with(Detail::Moments)?
                    .take(2)
                    .collect::<Result<_>>()?;
                Ok(if let [only] = &first_two[..] {
                    Self::of_curve(only).ok()
                } else {
                    None
                })
            }
        }
    }
}

/// Writes the moments of A and B side by side. For two runs, it writes what changed from A to B.
/// `memory` is the limit in bytes.
pub fn write_comparison(a: Side, b: Side, memory: u64, out: &mut dyn Write) -> Result<()> {
    check_memory("a comparison", 0, memory)?;
    let profiles = (Profile::of(a)?, Profile::of(b)?);
    if let (Side::Run(a), Side::Run(b)) = (a, b) {
        write_changes(a, b, memory, out)?;
        if let (Some(_), Some(_)) = profiles {
            written(writeln!(out))?;
        }
    }
    match (a, b, profiles) {
        (_, _, (Some(a), Some(b))) => written(out.write_all(side_by_side(&a, &b).as_bytes())),
        (Side::Run(_), Side::Run(_), _) => Ok(()),
        (Side::Run(run), _, (_, Some(other))) => write_run_against(run, &other, RunIs::A, out),
        (_, Side::Run(run), (Some(other), _)) => write_run_against(run, &other, RunIs::B, out),
        _ => Ok(()),
    }
}

fn side_by_side(a: &Profile, b: &Profile) -> String {
    let mut moments = TextTable::new(["moment", ">A", ">B", ">A − B", ">in standard errors"]);
    for ((monomial, &x), &y) in Monomial::all().iter().zip(&a.moments).zip(&b.moments) {
        moments.push([
            monomial.to_string(),
            shown(x),
            shown(y),
            rounded(x.value - y.value),
            shown_deviation(x, y),
        ]);
    }
    let mut densities = TextTable::new(["event", ">A", ">B"]);
    for ((event, x), y) in Event::all().iter().zip(&a.densities).zip(&b.densities) {
        if x + y > 0.0 {
            densities.push([event.to_string(), format!("{x:.4}"), format!("{y:.4}")]);
        }
    }
    let densities = if densities.is_empty() {
        String::new()
    } else {
        format!("\n{densities}")
    };
    format!(
        "A: {}\nB: {}\n\n{moments}{densities}",
        for_terminal(&a.title),
        for_terminal(&b.title)
    )
}

#[derive(Clone, Copy)]
enum RunIs {
    A,
    B,
}

impl RunIs {
    /// The two as A and B.
    fn in_order<T>(self, of_run: T, other: T) -> [T; 2] {
        match self {
            Self::A => [of_run, other],
            Self::B => [other, of_run],
        }
    }
}

fn write_run_against(
    results: &Results,
    other: &Profile,
    side: RunIs,
    out: &mut dyn Write,
) -> Result<()> {
    let mut table = Headlines::new("group of the curve");
    let fixed = headline(&other.moments);
    for record in results.records_with(Detail::Moments)? {
        let record = record?;
        let own = headline(&record.outcome.summary.moments);
        let [a, b] = side.in_order(&own, &fixed);
        table.push(&record.curve, a, b, group_or_conclusion(&record.outcome))?;
    }
    let title = format!("each curve of {}", results.dir().display());
    let [a, b] = side
        .in_order(&title, &other.title)
        .map(|title| for_terminal(title));
    written(write!(
        out,
        "A: {a}\nB: {b}\nThe columns s.e. give A − B in standard errors.\n\n"
    ))?;
    table.0.write(out)
}
