//! The tables of `show`: an entry for each curve, or a row for each moment of one.

use super::mathematics::{FAR_OFF, equations, group, marked_estimate, moment, number};
use super::table::{Cell, Entry, LatexTable};
use super::text::text;
use crate::error::{Error, Result};
use crate::report::numbers::HEADLINE;
use crate::sato_tate::{Group, Monomial};
use crate::store::{Outcome, Record};
use crate::wording::format_bound;
use std::io::Write;

/// What a table of curves in LaTeX can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Column {
    /// The name
    Curve,
    /// On a line of their own
    Equations,
    /// The bound on the primes
    Bound,
    /// How many were used
    Primes,
    /// The name of the group
    Group,
    /// Its label in the LMFDB
    Label,
    /// Proved, identified, …
    Verdict,
    /// A column for each moment
    Moments,
    /// The group and its exact moments, on a line under the curve's
    Exact,
}

impl Column {
    const USUAL: [Self; 7] = [
        Self::Curve,
        Self::Verdict,
        Self::Primes,
        Self::Moments,
        Self::Exact,
        Self::Label,
        Self::Equations,
    ];
}

struct Layout<'a> {
    chosen: &'a [Column],
    /// Those that are columns indeed.
    columns: Vec<Column>,
    moments: &'a [Monomial],
}

fn note() -> String {
    format!(
        "In parentheses is the standard error, in units of the last digit. \
         A star marks a moment that is over {FAR_OFF} standard errors from the group's."
    )
}

fn exact_moment(group: Option<&Group>, monomial: Monomial) -> Cell {
    group
        .and_then(|group| group.moment(monomial))
        .map(number)
        .unwrap_or_default()
}

fn own_moment(outcome: &Outcome, monomial: Monomial) -> Cell {
    let exact = outcome.group().and_then(|group| group.moment(monomial));
    outcome
        .summary
        .moment(monomial)
        .map(|found| marked_estimate(found, exact))
        .unwrap_or_default()
}

/// With the base field, if that is not Q.
fn equations_of(outcome: &Outcome) -> Cell {
    let mut cell = equations(&outcome.equations());
    if let Some(polynomial) = &outcome.field {
        let field = equations(polynomial);
        cell.latex += &format!(", over the field of {}", field.latex);
        cell.width += field.width + text(", over the field of ").width;
    }
    cell
}

impl<'a> Layout<'a> {
    fn new(chosen: &'a [Column], moments: &'a [Monomial]) -> Result<Self> {
        let chosen = if chosen.is_empty() {
            &Column::USUAL
        } else {
            chosen
        };
        let has_exact = chosen.contains(&Column::Exact);
        let is_column = |column: &Column| match column {
            Column::Equations | Column::Exact => false,
            Column::Group | Column::Label => !has_exact,
            _ => true,
        };
        let columns: Vec<Column> = chosen.iter().copied().filter(is_column).collect();
        if has_exact && (!columns.contains(&Column::Moments) || columns[0] == Column::Moments) {
            return Err(Error::input(
                "`exact` needs the column `moments`, and one before it such as `curve`",
            ));
        }
        if columns.is_empty() {
            return Err(Error::input(
                "the table needs a column beside the equations, such as `curve`",
            ));
        }
        let moments = if moments.is_empty() {
            &HEADLINE
        } else {
            moments
        };
        Ok(Self {
            chosen,
            columns,
            moments,
        })
    }

    /// A cell for each column, and for each moment.
    fn row<T>(&self, plain: impl Fn(Column) -> T, of_moment: impl Fn(Monomial) -> T) -> Vec<T> {
        let cells = |&column: &Column| match column {
            Column::Moments => self.moments.iter().copied().map(&of_moment).collect(),
            _ => vec![plain(column)],
        };
        self.columns.iter().flat_map(cells).collect()
    }

    fn headings(&self) -> Vec<(Cell, bool)> {
        let plain = |column| {
            (
                text(&format!("{column:?}").to_lowercase()),
                !matches!(column, Column::Bound | Column::Primes),
            )
        };
        self.row(plain, |monomial| (moment(monomial), false))
    }

    fn entry(&self, record: &Record) -> Entry {
        let outcome = &record.outcome;
        let found = outcome.group();
        let plain = |column| match column {
            Column::Curve => text(&record.curve),
            Column::Bound => equations(&format_bound(outcome.bound)),
            Column::Primes => number(outcome.summary.primes),
            Column::Group => found.map(group).unwrap_or_default(),
            Column::Label => text(found.map_or("", Group::label)),
            _ => text(outcome.conclusion()),
        };
        let mut entry = Entry::of(self.row(plain, |monomial| own_moment(outcome, monomial)));
        if let Some(found) = found.filter(|_| self.chosen.contains(&Column::Exact)) {
            let mut row = self.row(
                |_| Cell::default(),
                |monomial| exact_moment(Some(found), monomial),
            );
            row[0] = group(found);
            if self.chosen.contains(&Column::Label) {
                self.place_label(found, &mut row);
            }
            entry.rows.push(row);
        }
        entry.footer = self
            .chosen
            .contains(&Column::Equations)
            .then(|| equations_of(outcome));
        entry
    }

    /// Beside the name of the group: in the next column if that is free.
    fn place_label(&self, found: &Group, row: &mut [Cell]) {
        let label = text(found.label());
        if self.columns[1] == Column::Moments {
            row[0].latex += &format!(", {}", label.latex);
            row[0].width += label.width + text(", ").width;
        } else {
            row[1] = label;
        }
    }
}

/// An entry for each curve. With no `columns` or `moments`, the usual ones.
pub fn write_latex(
    records: impl Iterator<Item = Result<Record>>,
    columns: &[Column],
    moments: &[Monomial],
    out: &mut dyn Write,
) -> Result<()> {
    let layout = Layout::new(columns, moments)?;
    let mut table = LatexTable::new(layout.headings(), out);
    for record in records {
        table.push(layout.entry(&record?))?;
    }
    let mut notes = Vec::new();
    if layout.chosen.contains(&Column::Exact) {
        notes.push("Under each curve are its group and that group's exact moments.".into());
    }
    if layout.columns.contains(&Column::Moments) {
        notes.push(note());
    }
    table.finish(&notes.join(" "))
}

/// A row for each of these moments of one curve, or else for each of all, beside the group's.
pub fn write_latex_moments(
    record: &Record,
    moments: &[Monomial],
    out: &mut dyn Write,
) -> Result<()> {
    let outcome = &record.outcome;
    let found = outcome.group();
    let columns = vec![
        (text("moment"), true),
        (text("curve"), false),
        (found.map(group).unwrap_or_default(), false),
    ];
    let mut table = LatexTable::new(columns, out);
    for &monomial in if moments.is_empty() {
        Monomial::all()
    } else {
        moments
    } {
        if outcome.summary.moment(monomial).is_some() {
            table.push(Entry::of(vec![
                moment(monomial),
                own_moment(outcome, monomial),
                exact_moment(found, monomial),
            ]))?;
        }
    }
    let label = found.map_or(String::new(), |group| format!(", {}", group.label()));
    table.finish(&format!(
        "{}: {}. {} primes; {}{label}. {}",
        text(&record.curve).latex,
        equations_of(outcome).latex,
        outcome.summary.primes,
        outcome.conclusion(),
        note()
    ))
}
