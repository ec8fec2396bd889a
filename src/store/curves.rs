//! Between a record and its row of `curves.parquet`, which has a column for each parameter.

use super::record::{Outcome, Record, Status};
use super::tables::{Cell, Columns, CurveRow, LastColumns};
use crate::sato_tate::{Summary, Verdict};
use polars::prelude::{DataFrame, DataType, PolarsResult, polars_err};

/// The column of one parameter name, which all families that use the name share.
#[derive(Clone, Debug)]
pub struct ParameterColumn {
    pub name: String,
    /// Whether every value fits a 64-bit integer. If not, the column is text.
    pub integral: bool,
}

impl ParameterColumn {
    /// The parameter's own name, with `parameter_` before it until it is free. Databases ignore case.
    pub fn name_for(parameter: &str, all_parameters: &[&str]) -> String {
        let is_among =
            |names: &[&str], name: &str| names.iter().any(|other| other.eq_ignore_ascii_case(name));
        if !is_among(CurveRow::COLUMNS, parameter) && !is_among(LastColumns::COLUMNS, parameter) {
            return parameter.into();
        }
        let mut name = format!("parameter_{parameter}");
        while is_among(all_parameters, &name) {
            name = format!("parameter_{name}");
        }
        name
    }
}

/// A column of a stored table that holds a parameter.
pub(super) struct StoredParameter {
    column: String,
    /// The column that it gets today. Format 1 left names free that are now taken.
    pub name: String,
}

pub fn has_last_columns(columns: &[String]) -> bool {
    let last_columns = &columns[columns.len().saturating_sub(LastColumns::COLUMNS.len())..];
    last_columns == LastColumns::COLUMNS
}

pub(super) fn stored_parameters(columns: &[String]) -> Vec<StoredParameter> {
    let mut names: Vec<&str> = columns.iter().map(String::as_str).collect();
    if has_last_columns(columns) {
        names.truncate(names.len() - LastColumns::COLUMNS.len());
    }
    names.retain(|name| !CurveRow::COLUMNS.contains(name));
    let stored = |column: &&str| StoredParameter {
        column: column.to_string(),
        name: ParameterColumn::name_for(column, &names),
    };
    names.iter().map(stored).collect()
}

/// A whole row.
pub struct CurveWithParameters {
    fixed: CurveRow,
    last: LastColumns,
    /// The name of each column that has a value, and the value.
    parameters: Vec<(String, String)>,
}

impl From<Record> for CurveWithParameters {
    fn from(record: Record) -> Self {
        let outcome = record.outcome;
        let group = outcome.group();
        let last = LastColumns::of(&outcome);
        let fixed = CurveRow {
            curve: record.curve,
            index: record.index,
            verdict: outcome
                .identification()
                .map(|found| found.verdict.as_str().into()),
            f: outcome.f,
            g: outcome.g,
            equation: outcome.equation,
            field: outcome.field,
            bound: outcome.bound,
            status: outcome.status.as_str().into(),
            message: outcome.message,
            primes: outcome.summary.primes,
            ideals: outcome.summary.ideals,
            bad_primes: outcome.bad_primes,
            witnesses: outcome.witnesses,
            pointless: outcome.pointless,
            obstructions: outcome.obstructions,
            label: group.map(|group| group.label().into()),
            name: group.map(|group| group.name().into()),
            expect: record.expect,
            key: record.key.to_string(),
        };
        Self {
            fixed,
            last,
            parameters: record.parameters,
        }
    }
}

impl CurveWithParameters {
    fn parameter(&self, column: &str) -> Option<&String> {
        self.parameters
            .iter()
            .find(|(name, _)| name == column)
            .map(|(_, value)| value)
    }

    pub fn frame(rows: &[Self], parameters: &[ParameterColumn]) -> PolarsResult<DataFrame> {
        let mut frame = CurveRow::frame(rows.iter().map(|row| &row.fixed))?;
        for ParameterColumn { name, integral } in parameters {
            let values = rows.iter().map(|row| row.parameter(name));
            let column = if *integral {
                let integers: Vec<Option<i64>> = values.map(|value| value?.parse().ok()).collect();
                Cell::column(name, integers.iter())
            } else {
                let texts: Vec<Option<String>> = values.map(|value| value.cloned()).collect();
                Cell::column(name, texts.iter())
            };
            frame.with_column(column)?;
        }
        let last = LastColumns::frame(rows.iter().map(|row| &row.last))?;
        frame.hstack(last.columns())
    }
}

/// The records of a frame, without what the other tables hold.
pub(super) fn records(frame: &DataFrame) -> PolarsResult<Vec<Record>> {
    let columns: Vec<String> = frame
        .columns()
        .iter()
        .map(|column| column.name().to_string())
        .collect();
    let mut last = Vec::new();
    if has_last_columns(&columns) {
        last = LastColumns::rows(frame)?;
    }
    last.resize_with(frame.height(), LastColumns::default);
    let mut records = Vec::new();
    for (row, last) in CurveRow::rows(frame)?.into_iter().zip(last) {
        records.push(record(row, last)?);
    }

    for parameter in stored_parameters(&columns) {
        let column = frame.column(&parameter.column)?;
        let values: Vec<Option<String>> = if *column.dtype() == DataType::Int64 {
            let integers = Option::<i64>::cells(column)?;
            integers
                .into_iter()
                .map(|n| n.map(|n| n.to_string()))
                .collect()
        } else {
            Cell::cells(column)?
        };
        for (record, value) in records.iter_mut().zip(values) {
            if let Some(value) = value {
                record.parameters.push((parameter.name.clone(), value));
            }
        }
    }
    Ok(records)
}

fn record(row: CurveRow, last: LastColumns) -> PolarsResult<Record> {
    let unknown = |column: &str| polars_err!(ComputeError: "the {} of {:?} cannot be read", column, row.curve);
    let status = Status::ALL
        .into_iter()
        .find(|status| *status.as_str() == *row.status);
    let status = status.ok_or_else(|| unknown("status"))?;
    let key = row.key.parse().map_err(|_| unknown("key"))?;
    let verdict = Verdict::ALL
        .into_iter()
        .find(|verdict| row.verdict.as_deref() == Some(verdict.as_str()));
    let moduli = last.moduli.clone();
    let trace_hash = last.trace_hash;
    let identification = verdict
        .map(|verdict| {
            last.into_identification(verdict)
                .ok_or_else(|| unknown("quadratic_subfields"))
        })
        .transpose()?;
    let outcome = Outcome {
        l_function: None,
        f: row.f,
        g: row.g,
        equation: row.equation,
        field: row.field,
        bound: row.bound,
        status,
        message: row.message,
        bad_primes: row.bad_primes,
        witnesses: row.witnesses,
        pointless: row.pointless,
        obstructions: row.obstructions,
        summary: Summary {
            primes: row.primes,
            ideals: row.ideals,
            identification,
            ..Summary::default()
        },
        moduli,
        trace_hash,
    };
    Ok(Record {
        index: row.index,
        curve: row.curve,
        parameters: Vec::new(),
        expect: row.expect,
        outcome,
        key,
    })
}
