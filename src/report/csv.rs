//! Curves as CSV: a row for each, with its parameters, every moment, and the reason for its verdict.

use super::escape::for_spreadsheet;
use super::json::{column_names, columns};
use super::limits::written;
use crate::error::Result;
use crate::sato_tate::Monomial;
use crate::store::{Columns, LastColumns, Record};
use serde_json::Value;
use std::io::{self, Write};

fn headings(parameters: &[String]) -> Vec<String> {
    let mut of_moments = Vec::new();
    for monomial in Monomial::all() {
        of_moments.extend([monomial.to_string(), format!("{monomial} standard error")]);
    }
    let mut headings = column_names();
    for parameter in parameters {
        // A parameter such as a2 has the name of a moment.
        let mut name = parameter.clone();
        while of_moments.contains(&name) || name != *parameter && parameters.contains(&name) {
            name = format!("parameter_{name}");
        }
        headings.push(name);
    }
    headings.extend(of_moments);
    headings.extend(LastColumns::COLUMNS.iter().map(|name| name.to_string()));
    headings
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => for_spreadsheet(text),
        Value::Array(items) => items
            .iter()
            .map(Value::to_string)
            .collect::<Vec<_>>()
            .join(" "),
        other => other.to_string(),
    }
}

fn cells(record: &Record, parameters: &[String]) -> Vec<String> {
    let mut cells: Vec<String> = columns(record).values().map(cell).collect();
    for column in parameters {
        let found = record.parameters.iter().find(|(name, _)| name == column);
        cells.push(found.map_or(String::new(), |(_, value)| for_spreadsheet(value)));
    }
    let number = |x: Option<f64>| x.map_or(String::new(), |x| x.to_string());
    for i in 0..Monomial::all().len() {
        let estimate = record.outcome.summary.moments.get(i);
        cells.push(number(estimate.map(|estimate| estimate.value)));
        cells.push(number(
            estimate.and_then(|estimate| estimate.standard_error),
        ));
    }
    cells.extend(
        last_cells(LastColumns::of(&record.outcome))
            .iter()
            .map(cell),
    );
    cells
}

/// In the order of their columns.
fn last_cells(columns: LastColumns) -> [Value; LastColumns::COLUMNS.len()] {
    [
        columns.reason.into(),
        columns.open_components.into(),
        columns.endomorphisms.into(),
        columns.proof_primes.into(),
        columns.automorphisms.into(),
        columns.component_group.into(),
        columns.quadratic_subfields.into(),
        columns.endomorphism_field.into(),
        columns.moduli.into(),
        columns.trace_hash.into(),
    ]
}

/// The system's own error, so that a closed pipe is still seen as one.
pub fn unwrapped(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

pub fn write_csv(
    records: impl Iterator<Item = Result<Record>>,
    parameters: &[String],
    out: &mut dyn Write,
) -> Result<()> {
    let mut out = csv::Writer::from_writer(out);
    written(out.write_record(headings(parameters)).map_err(unwrapped))?;
    for record in records {
        written(
            out.write_record(cells(&record?, parameters))
                .map_err(unwrapped),
        )?;
    }
    written(out.flush())
}
