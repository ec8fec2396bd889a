//! Curves and groups as JSON.

use super::limits::written;
use super::numbers::fraction;
use crate::error::{Error, Result};
use crate::sato_tate::{Event, Group, Identification, Monomial, Summary};
use crate::store::{Key, LastColumns, Outcome, Record};
use serde::Serialize;
use serde_json::value::RawValue;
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

/// The columns of `curves.parquet` that explain a verdict, with lists as lists.
#[derive(Serialize)]
pub struct ReasonJson {
    reason: Option<String>,
    open_components: Option<String>,
    endomorphisms: Option<String>,
    proof_primes: Vec<u32>,
    automorphisms: Vec<String>,
    component_group: Option<String>,
    /// Integers of any size.
    quadratic_subfields: Option<Box<RawValue>>,
    endomorphism_field: Option<String>,
}

impl ReasonJson {
    pub fn of(found: Option<&Identification>) -> Self {
        let columns = found.map(LastColumns::of_verdict).unwrap_or_default();
        let endomorphisms = found.and_then(|found| found.endomorphisms.as_ref());
        let as_list = |numbers: String| RawValue::from_string(format!("[{numbers}]")).ok();
        Self {
            reason: columns.reason,
            open_components: columns.open_components,
            endomorphisms: columns.endomorphisms,
            proof_primes: columns.proof_primes,
            automorphisms: endomorphisms.map_or(Vec::new(), |known| known.automorphisms.clone()),
            component_group: columns.component_group,
            quadratic_subfields: columns.quadratic_subfields.and_then(as_list),
            endomorphism_field: columns.endomorphism_field,
        }
    }
}

pub fn moments_json(summary: &Summary) -> Value {
    let mut moments = Vec::new();
    for (Monomial([i, j, k]), estimate) in Monomial::all().iter().zip(&summary.moments) {
        let error = estimate.standard_error;
        moments.push(
            json!({ "i": i, "j": j, "k": k, "value": estimate.value, "standard_error": error }),
        );
    }
    moments.into()
}

#[derive(Serialize)]
struct CurveJson {
    #[serde(flatten)]
    first: Map<String, Value>,
    #[serde(flatten)]
    reasons: ReasonJson,
}

fn curve_json(record: &Record) -> CurveJson {
    let summary = &record.outcome.summary;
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
    object.insert("moments".into(), moments_json(summary));
    object.insert("densities".into(), densities.collect());
    object.insert("matches".into(), json!(matches));
    object.insert("moduli".into(), json!(record.outcome.moduli));
    object.insert("trace_hash".into(), json!(record.outcome.trace_hash));
    CurveJson {
        first: object,
        reasons: ReasonJson::of(summary.identification.as_ref()),
    }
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
        "component_group_name": group.component_group_name(),
        "simplex": simplex.map(|&monomial| group.moment(monomial)).collect::<Value>(),
        "a1_moments": powers(|e| [e, 0, 0]),
        "a2_moments": powers(|e| [0, e, 0]),
        "a3_moments": powers(|e| [0, 0, e]),
        "densities": Event::all().iter().map(|&event| fraction(group.density(event))).collect::<Value>(),
    })
}

/// A list with an item on each line, written as the items come.
fn write_list(
    items: impl Iterator<Item = Result<impl Serialize>>,
    out: &mut dyn Write,
) -> Result<()> {
    written(write!(out, "["))?;
    let mut separator = "";
    for item in items {
        let text = serde_json::to_string(&item?).map_err(Error::failure)?;
        written(write!(out, "{separator}\n{text}"))?;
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
