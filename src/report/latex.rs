//! Tables in LaTeX. They need no package.

use super::escape::for_latex;
use super::limits::written;
use super::numbers::{HEADLINE, rounded};
use crate::error::Result;
use crate::sato_tate::{Group, Monomial};
use crate::store::Record;
use std::io::Write;

const FOOT: &str = "\\hline\n\\end{tabular}\n";

fn line(cells: &[String]) -> String {
    format!("{} \\\\\n", cells.join(" & "))
}

fn head(alignment: &str, headings: &[String]) -> String {
    format!(
        "\\begin{{tabular}}{{{alignment}}}\n\\hline\n{}\\hline\n",
        line(headings)
    )
}

/// Empty for None.
fn mathematics(text: Option<String>) -> String {
    text.map_or(String::new(), |text| format!("${text}$"))
}

fn moment_name(Monomial(exponents): Monomial) -> String {
    let mut product = String::new();
    for (n, exponent) in (1..).zip(exponents) {
        match exponent {
            0 => {}
            1 => product += &format!("a_{n}"),
            _ => product += &format!("a_{n}^{{{exponent}}}"),
        }
    }
    format!("$M[{product}]$")
}

fn curve_line(record: &Record) -> String {
    let outcome = &record.outcome;
    let group = outcome.group();
    let mut cells = vec![for_latex(&record.curve), outcome.summary.primes.to_string()];
    for monomial in HEADLINE {
        cells.push(mathematics(
            outcome
                .summary
                .moment(monomial)
                .map(|found| rounded(found.value)),
        ));
    }
    cells.push(group.map_or("", Group::label).into());
    cells.push(mathematics(group.map(|group| {
        format!("\\mathrm{{{}}}", group.name().replace('x', "\\times "))
    })));
    cells.push(outcome.conclusion().into());
    line(&cells)
}

/// A row for each curve.
pub fn write_latex(
    records: impl Iterator<Item = Result<Record>>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut headings = vec!["curve".to_owned(), "primes".into()];
    headings.extend(HEADLINE.map(moment_name));
    headings.extend(["label", "group", "verdict"].map(String::from));
    written(out.write_all(head("lrrrrrlll", &headings).as_bytes()))?;
    for record in records {
        written(out.write_all(curve_line(&record?).as_bytes()))?;
    }
    written(out.write_all(FOOT.as_bytes()))
}

/// A row for each moment of one curve.
pub fn latex_moments(record: &Record) -> String {
    let group = record.outcome.group();
    let label = group.map_or("", Group::label).into();
    let mut table = head(
        "lrrr",
        &[
            "moment".into(),
            for_latex(&record.curve),
            "standard error".into(),
            label,
        ],
    );
    for (&monomial, found) in Monomial::all().iter().zip(&record.outcome.summary.moments) {
        let exact = group.and_then(|group| group.moment(monomial));
        table += &line(&[
            moment_name(monomial),
            mathematics(Some(rounded(found.value))),
            mathematics(found.standard_error.map(rounded)),
            mathematics(exact.map(|exact| exact.to_string())),
        ]);
    }
    table + FOOT
}
