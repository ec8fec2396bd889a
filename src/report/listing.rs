//! The table with a row for each curve, as `run` and `show` print it.

use super::numbers::{HEADLINE, rounded};
use super::table::{LongTable, TextTable};
use crate::error::Result;
use crate::sato_tate::{Group, Identification, Verdict};
use crate::store::{Record, Status};
use crate::wording::format_bound;
use std::io::Write;

/// The verdict, with the other groups that it leaves open.
pub fn verdict_with_rivals(found: &Identification) -> String {
    let verdict = found.verdict.as_str();
    if !matches!(found.verdict, Verdict::Tie | Verdict::Undecided) {
        return verdict.into();
    }
    let consistent: Vec<&str> = found.consistent().collect();
    match consistent[..] {
        [_, other] => format!("{verdict} with {other}"),
        _ => format!("{verdict} among {}", consistent.len()),
    }
}

/// That, or else the status, and whether it is a surprise.
pub fn verdict(record: &Record) -> String {
    let mut text = match record.outcome.identification() {
        Some(found) => verdict_with_rivals(found),
        None => record.outcome.status.as_str().into(),
    };
    if record.contradicts_expectation() {
        text += ", NOT AS EXPECTED";
    }
    text
}

fn cells(record: &Record) -> Vec<String> {
    let outcome = &record.outcome;
    let mut cells = vec![record.curve.clone()];
    if outcome.status == Status::Complete {
        cells.extend([
            format_bound(outcome.bound),
            outcome.summary.primes.to_string(),
        ]);
    } else {
        cells.extend([String::new(), String::new()]);
    }
    for monomial in HEADLINE {
        cells.push(
            outcome
                .summary
                .moment(monomial)
                .map_or(String::new(), |found| rounded(found.value)),
        );
    }
    let group = outcome.group();
    cells.push(group.map_or("", Group::label).into());
    cells.push(group.map_or("", Group::name).into());
    cells.push(verdict(record));
    cells
}

fn headings() -> Vec<String> {
    let mut headings: Vec<String> = ["curve", ">bound", ">primes"].map(String::from).into();
    headings.extend(HEADLINE.map(|monomial| format!(">{monomial}")));
    headings.extend(["label", "group", "verdict"].map(String::from));
    headings
}

/// For a few curves.
pub fn listing(records: impl Iterator<Item = Result<Record>>) -> Result<TextTable> {
    let mut table = TextTable::new(headings());
    for record in records {
        table.push(cells(&record?));
    }
    Ok(table)
}

pub fn write_listing(
    records: impl Iterator<Item = Result<Record>>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut table = LongTable::new(headings());
    for record in records {
        table.push(cells(&record?))?;
    }
    table.write(out)
}
