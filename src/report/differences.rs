//! A comparison as CSV, JSON or LaTeX: a row for each statistic, or for each curve and moment.

use super::csv::unwrapped;
use super::escape::for_spreadsheet;
use super::latex::{self, Cell, Entry, LatexTable};
use super::limits::written;
use super::numbers::{deviation, signed};
use super::show::Format;
use crate::error::{Error, Result};
use crate::sato_tate::{Estimate, Event, Monomial};
use serde::Serialize;
use std::io::Write;

const COLUMNS: [&str; 8] = [
    "curve",
    "statistic",
    "a",
    "a_standard_error",
    "b",
    "b_standard_error",
    "standard_errors_apart",
    "note",
];

#[derive(Clone, Copy)]
pub enum Statistic {
    Moment(Monomial),
    Density(Event),
}

pub struct Difference<'a> {
    /// None where the sides are single curves or groups.
    pub curve: Option<&'a str>,
    pub statistic: Statistic,
    pub a: Option<Estimate>,
    pub b: Option<Estimate>,
    /// What changed, or the group of the curve.
    pub note: &'a str,
}

/// With the names of [`COLUMNS`].
#[derive(Serialize)]
struct Row {
    curve: Option<String>,
    statistic: String,
    a: Option<f64>,
    a_standard_error: Option<f64>,
    b: Option<f64>,
    b_standard_error: Option<f64>,
    standard_errors_apart: Option<f64>,
    note: String,
}

pub enum Differences<'a> {
    Csv(Box<csv::Writer<&'a mut dyn Write>>),
    Json {
        out: &'a mut dyn Write,
        is_empty: bool,
    },
    Latex {
        table: LatexTable<'a>,
        last_curve: Option<String>,
    },
}

impl Difference<'_> {
    fn apart(&self) -> Option<f64> {
        deviation(self.a?, self.b?)
    }

    fn row(&self, as_text: fn(&str) -> String) -> Row {
        Row {
            curve: self.curve.map(as_text),
            statistic: match self.statistic {
                Statistic::Moment(monomial) => monomial.to_string(),
                Statistic::Density(event) => event.to_string(),
            },
            a: self.a.map(|a| a.value),
            a_standard_error: self.a.and_then(|a| a.standard_error),
            b: self.b.map(|b| b.value),
            b_standard_error: self.b.and_then(|b| b.standard_error),
            standard_errors_apart: self.apart(),
            note: as_text(self.note),
        }
    }

    /// A curve and its note are named only on the first of their rows.
    fn cells(&self, is_first: bool) -> Vec<Cell> {
        let once = |text: &str| latex::text(if is_first { text } else { "" });
        let mut cells: Vec<Cell> = self.curve.map(once).into_iter().collect();
        cells.push(match self.statistic {
            Statistic::Moment(monomial) => latex::moment(monomial),
            Statistic::Density(event) => latex::event(event),
        });
        cells.extend([self.a, self.b].map(|side| side.map(latex::estimate).unwrap_or_default()));
        cells.push(
            self.apart()
                .map(signed)
                .map(latex::number)
                .unwrap_or_default(),
        );
        cells.extend(self.curve.map(|_| once(self.note)));
        cells
    }
}

impl<'a> Differences<'a> {
    /// `has_curves` says whether a side is a whole run.
    pub fn new(format: Format, has_curves: bool, out: &'a mut dyn Write) -> Result<Self> {
        Ok(match format {
            Format::Json => {
                written(write!(out, "["))?;
                Self::Json {
                    out,
                    is_empty: true,
                }
            }
            Format::Latex => {
                let mut headings = vec![
                    ("", false),
                    ("A", false),
                    ("B", false),
                    ("(A − B)/s.e.", false),
                ];
                if has_curves {
                    headings.insert(0, ("curve", true));
                    headings.push(("", true));
                }
                let columns = headings
                    .into_iter()
                    .map(|(heading, is_text)| (latex::text(heading), is_text));
                Self::Latex {
                    table: LatexTable::new(columns.collect(), out),
                    last_curve: None,
                }
            }
            Format::Csv | Format::Table => {
                let mut writer = csv::WriterBuilder::new()
                    .has_headers(false)
                    .from_writer(out);
                written(writer.write_record(COLUMNS).map_err(unwrapped))?;
                Self::Csv(Box::new(writer))
            }
        })
    }

    pub fn push(&mut self, difference: &Difference) -> Result<()> {
        match self {
            Self::Csv(writer) => written(
                writer
                    .serialize(difference.row(for_spreadsheet))
                    .map_err(unwrapped),
            ),
            Self::Json { out, is_empty } => {
                let text = serde_json::to_string(&difference.row(str::to_owned))
                    .map_err(Error::failure)?;
                let separator = if std::mem::take(is_empty) { "" } else { "," };
                written(write!(out, "{separator}\n{text}"))
            }
            Self::Latex { table, last_curve } => {
                let is_first = last_curve.as_deref() != difference.curve;
                *last_curve = difference.curve.map(String::from);
                table.push(Entry::of(difference.cells(is_first)))
            }
        }
    }

    /// The titles say what A and B are.
    pub fn finish(self, [a, b]: [&str; 2]) -> Result<()> {
        match self {
            Self::Csv(mut writer) => written(writer.flush()),
            Self::Json { out, .. } => written(writeln!(out, "\n]")),
            Self::Latex { table, .. } => table.finish(&format!(
                "A: {}. B: {}. In parentheses is the standard error, in units of the last digit.",
                latex::title(a),
                latex::title(b)
            )),
        }
    }
}
