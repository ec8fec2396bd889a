//! Curves as CSV, JSON and LaTeX, and groups as JSON.

use super::escape::{for_latex, for_spreadsheet};
use super::terminal::fraction;
use super::{HEADLINE, rounded};
use crate::sato_tate::{Estimate, Event, Group, Monomial};
use crate::store::Record;
use serde_json::{Map, Value, json};
use std::io::{Result, Write};

/// The columns of `curves.parquet`, without the parameters.
fn columns(record: &Record) -> Map<String, Value> {
    let (outcome, group) = (&record.outcome, record.outcome.group());
    let values = [
        json!(record.curve),
        json!(outcome.f),
        json!(outcome.g),
        json!(outcome.equation),
        json!(outcome.field),
        json!(outcome.bound),
        json!(outcome.status.as_str()),
        json!(outcome.message),
        json!(outcome.summary.primes),
        json!(outcome.bad_primes),
        json!(outcome.witnesses),
        json!(outcome.pointless),
        json!(outcome.obstructions),
        json!(group.map(Group::label)),
        json!(group.map(Group::name)),
        json!(outcome.identification().map(|found| found.verdict.as_str())),
        json!(record.expect),
    ];
    COLUMNS.split(' ').map(String::from).zip(values).collect()
}

const COLUMNS: &str = "curve f g equation field bound status message primes bad_primes witnesses pointless obstructions label name verdict expect";

/// A row for each curve, with its parameters and every moment.
pub struct Csv<W: Write> {
    out: csv::Writer<W>,
    parameters: Vec<String>,
}

fn unwrapped(error: csv::Error) -> std::io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => std::io::Error::other(format!("{other:?}")),
    }
}

impl<W: Write> Csv<W> {
    pub fn new(out: W, parameters: Vec<String>) -> Result<Self> {
        let mut out = csv::Writer::from_writer(out);
        let moments = Monomial::all()
            .iter()
            .flat_map(|monomial| [monomial.to_string(), format!("{monomial} standard error")]);
        let moments: Vec<String> = moments.collect();
        // A parameter such as a2 has the name of a moment.
        let heading = |parameter: &String| {
            let mut name = parameter.clone();
            while moments.contains(&name) || name != *parameter && parameters.contains(&name) {
                name = format!("parameter_{name}");
            }
            name
        };
        let mut headings: Vec<String> = COLUMNS.split(' ').map(String::from).collect();
        headings.extend(parameters.iter().map(heading));
        headings.extend(moments);
        out.write_record(headings).map_err(unwrapped)?;
        Ok(Self { out, parameters })
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        let cells = columns(record).into_iter().map(|(_, value)| match value {
            Value::Null => String::new(),
            Value::String(text) => for_spreadsheet(&text),
            Value::Array(items) => items
                .iter()
                .map(Value::to_string)
                .collect::<Vec<_>>()
                .join(" "),
            other => other.to_string(),
        });
        let value_of = |column: &String| {
            record
                .parameters
                .iter()
                .find(|(name, _)| name == column)
                .map(|(_, value)| for_spreadsheet(value))
        };
        let moments = (0..Monomial::all().len()).map(|i| record.outcome.summary.moments.get(i));
        let numbers = moments.flat_map(|found| {
            [
                found.map(|found| found.value),
                found.and_then(|found| found.standard_error),
            ]
        });
        let optional = self
            .parameters
            .iter()
            .map(value_of)
            .chain(numbers.map(|x| x.map(|x| x.to_string())));
        self.out
            .write_record(cells.chain(optional.map(Option::unwrap_or_default)))
            .map_err(unwrapped)
    }

    pub fn finish(mut self) -> Result<()> {
        self.out.flush()
    }
}

pub fn curve_json(record: &Record) -> Value {
    let (mut object, summary) = (columns(record), &record.outcome.summary);
    let moments = Monomial::all().iter().zip(&summary.moments).map(|(Monomial([i, j, k]), estimate)| {
        json!({ "i": i, "j": j, "k": k, "value": estimate.value, "standard_error": estimate.standard_error })
    });
    let densities = Event::all()
        .iter()
        .zip(&summary.densities)
        .map(|(event, value)| json!({ "event": event.to_string(), "value": value }));
    object.insert(
        "parameters".into(),
        record.parameters.iter().cloned().collect(),
    );
    object.insert("moments".into(), moments.collect());
    object.insert("densities".into(), densities.collect());
    object.insert(
        "matches".into(),
        summary
            .identification
            .iter()
            .flat_map(|found| &found.matches)
            .map(|found| json!(found))
            .collect(),
    );
    object.into()
}

pub fn group_json(group: &Group) -> Value {
    let simplex = Monomial::all()
        .iter()
        .zip(group.moments())
        .filter(|(monomial, _)| monomial.in_simplex());
    let powers = |axis: usize| {
        (1..=12).map(move |e| {
            group.moment(Monomial(std::array::from_fn(
                |i| if i == axis { e } else { 0 },
            )))
        })
    };
    json!({
        "label": group.label(),
        "name": group.name(),
        "identity_component": group.identity_component(),
        "component_group": group.component_group(),
        "simplex": simplex.map(|(_, moment)| moment).collect::<Vec<_>>(),
        "a1_moments": powers(0).collect::<Vec<_>>(),
        "a2_moments": powers(1).collect::<Vec<_>>(),
        "a3_moments": powers(2).collect::<Vec<_>>(),
        "densities": Event::all().iter().map(|&event| fraction(group.density(event))).collect::<Vec<_>>(),
    })
}

/// A JSON list, an item to a line, written as the items come.
pub struct JsonList<W: Write>(W, bool);

impl<W: Write> JsonList<W> {
    pub fn new(mut out: W) -> Result<Self> {
        out.write_all(b"[").map(|()| Self(out, false))
    }

    pub fn push(&mut self, item: &Value) -> Result<()> {
        write!(
            self.0,
            "{}\n{item}",
            if std::mem::replace(&mut self.1, true) {
                ","
            } else {
                ""
            }
        )
    }

    pub fn finish(mut self) -> Result<()> {
        self.0.write_all(b"\n]\n")
    }
}

fn latex_moment(Monomial(exponents): Monomial) -> String {
    let factor = |(n, e): (usize, usize)| {
        if e == 1 {
            format!("a_{n}")
        } else {
            format!("a_{n}^{{{e}}}")
        }
    };
    format!(
        "$M[{}]$",
        (1..)
            .zip(exponents)
            .filter(|&(_, e)| e > 0)
            .map(factor)
            .collect::<String>()
    )
}

fn tabular(columns: &str, headings: &str) -> String {
    format!("\\begin{{tabular}}{{{columns}}}\n\\hline\n{headings} \\\\\n\\hline\n")
}

/// The start of a table of curves. It needs no package.
pub fn latex_head() -> String {
    tabular(
        "lrrrrrlll",
        &format!(
            "curve & primes & {} & label & group & verdict",
            HEADLINE.map(latex_moment).join(" & ")
        ),
    )
}

/// The whole table of one curve's moments.
pub fn latex_moments(record: &Record) -> String {
    let (summary, group) = (&record.outcome.summary, record.outcome.group());
    let row = |(&monomial, found): (&Monomial, &Estimate)| {
        let exact = group
            .and_then(|group| group.moment(monomial))
            .map(|exact| exact.to_string());
        let cells = [
            Some(rounded(found.value)),
            found.standard_error.map(rounded),
            exact,
        ];
        format!(
            "{} & {} \\\\\n",
            latex_moment(monomial),
            cells
                .map(|cell| cell.map_or(String::new(), |x| format!("${x}$")))
                .join(" & ")
        )
    };
    let headings = format!(
        "moment & {} & standard error & {}",
        for_latex(&record.curve),
        group.map_or("", Group::label)
    );
    tabular("lrrr", &headings)
        + &Monomial::all()
            .iter()
            .zip(&summary.moments)
            .map(row)
            .collect::<String>()
        + LATEX_FOOT
}

pub const LATEX_FOOT: &str = "\\hline\n\\end{tabular}\n";

pub fn latex_row(record: &Record) -> String {
    let (outcome, group) = (&record.outcome, record.outcome.group());
    let moments = HEADLINE.map(|monomial| {
        outcome
            .summary
            .moment(monomial)
            .map_or(String::new(), |found| format!("${}$", rounded(found.value)))
    });
    let name = group.map_or(String::new(), |group| {
        format!("$\\mathrm{{{}}}$", group.name().replace('x', "\\times "))
    });
    let (curve, primes, label) = (
        for_latex(&record.curve),
        outcome.summary.primes,
        group.map_or("", Group::label),
    );
    format!(
        "{curve} & {primes} & {} & {label} & {name} & {} \\\\\n",
        moments.join(" & "),
        outcome.conclusion()
    )
}
