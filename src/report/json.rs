//! Curves and groups as JSON.

use super::limits::written;
use super::numbers::fraction;
use crate::error::Result;
use crate::sato_tate::{Event, Group, Monomial};
use crate::store::{Key, Outcome, Record};
use serde_json::{Map, Value, json};
use std::io::Write;

/// Powers of a single coefficient are listed up to this.
const HIGHEST_POWER: usize = 12;

/// The columns of `curves.parquet` that an export has, in order, without the parameters.
pub fn columns(record: &Record) -> Map<String, Value> {
    let outcome = &record.outcome;
    let group = outcome.group();
    let columns = json!({
        "curve": record.curve,
        "f": outcome.f,
        "g": outcome.g,
        "equation": outcome.equation,
        "field": outcome.field,
        "bound": outcome.bound,
        "status": outcome.status.as_str(),
        "message": outcome.message,
        "primes": outcome.summary.primes,
        "bad_primes": outcome.bad_primes,
        "witnesses": outcome.witnesses,
        "pointless": outcome.pointless,
        "obstructions": outcome.obstructions,
        "label": group.map(Group::label),
        "name": group.map(Group::name),
        "verdict": outcome.identification().map(|found| found.verdict.as_str()),
        "expect": record.expect,
    });
    match columns {
        Value::Object(columns) => columns,
        _ => Map::new(),
    }
}

pub fn column_names() -> Vec<String> {
    let outcome = Outcome::default();
    let blank = Record {
        index: 0,
        curve: String::new(),
        parameters: Vec::new(),
        expect: None,
        outcome,
        key: Key([0; 16]),
    };
    columns(&blank).keys().cloned().collect()
}

fn curve_json(record: &Record) -> Value {
    let summary = &record.outcome.summary;
    let moments = Monomial::all().iter().zip(&summary.moments).map(|(Monomial([i, j, k]), estimate)| {
        json!({ "i": i, "j": j, "k": k, "value": estimate.value, "standard_error": estimate.standard_error })
    });
    let events = Event::all().iter().zip(&summary.densities);
    let densities =
        events.map(|(event, value)| json!({ "event": event.to_string(), "value": value }));
    let matches = summary
        .identification
        .as_ref()
        .map_or(&[][..], |found| &found.matches);

    let mut object = columns(record);
    object.insert(
        "parameters".into(),
        record.parameters.iter().cloned().collect(),
    );
    object.insert("moments".into(), moments.collect());
    object.insert("densities".into(), densities.collect());
    object.insert("matches".into(), json!(matches));
    object.into()
}

fn group_json(group: &Group) -> Value {
    let simplex = Monomial::all()
        .iter()
        .filter(|monomial| monomial.in_simplex());
    let powers = |monomial: fn(usize) -> [usize; 3]| -> Value {
        (1..=HIGHEST_POWER)
            .map(|exponent| group.moment(Monomial(monomial(exponent))))
            .collect()
    };
    json!({
        "label": group.label(),
        "name": group.name(),
        "identity_component": group.identity_component(),
        "component_group": group.component_group(),
        "simplex": simplex.map(|&monomial| group.moment(monomial)).collect::<Value>(),
        "a1_moments": powers(|e| [e, 0, 0]),
        "a2_moments": powers(|e| [0, e, 0]),
        "a3_moments": powers(|e| [0, 0, e]),
        "densities": Event::all().iter().map(|&event| fraction(group.density(event))).collect::<Value>(),
    })
}

/// A list with an item on each line, written as the items come.
fn write_list(items: impl Iterator<Item = Result<Value>>, out: &mut dyn Write) -> Result<()> {
    written(write!(out, "["))?;
    let mut separator = "";
    for item in items {
        written(write!(out, "{separator}\n{}", item?))?;
        separator = ",";
    }
    written(writeln!(out, "\n]"))
}

pub fn write_curves_json(
    records: impl Iterator<Item = Result<Record>>,
    out: &mut dyn Write,
) -> Result<()> {
    write_list(records.map(|record| Ok(curve_json(&record?))), out)
}

/// A JSON list of these groups, with all their moments and densities.
pub fn write_groups_json(groups: &[Group], out: &mut dyn Write) -> Result<()> {
    write_list(groups.iter().map(|group| Ok(group_json(group))), out)
}
