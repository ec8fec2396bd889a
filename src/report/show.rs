//! Writing the curves of a folder in any format.

use super::csv::write_csv;
use super::json::write_curves_json;
use super::latex::{write_latex, write_latex_moments};
use super::limits::written;
use super::listing::write_listing;
use super::pages::curve_page;
use super::selection::Selection;
use super::tally::Tally;
use crate::error::Result;
use crate::store::{Detail, Record, Results};
use crate::survey::ResultsSoFar;
use std::io::Write;

/// An overview of more curves than this counts them by group, and does not list them.
const MOST_LISTED: u64 = 40;

/// The form of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns
    Table,
    /// Values separated by commas
    Csv,
    /// A list of objects
    Json,
    /// Tables that fit a page of amsart, and need no package
    Latex,
}

fn write_records(
    results: &ResultsSoFar,
    records: impl Iterator<Item = Result<Record>>,
    selection: &Selection,
    format: Format,
    out: &mut dyn Write,
) -> Result<()> {
    match format {
        Format::Table => write_listing(records, out),
        Format::Csv => write_csv(records, &results.parameter_columns()?, out),
        Format::Json => write_curves_json(records, out),
        Format::Latex => write_latex(records, &selection.columns, &selection.moments, out),
    }
}

/// Writes a row for each of the selected curves, and counts them.
pub fn write_curves(
    results: &ResultsSoFar,
    selection: &Selection,
    format: Format,
    out: &mut dyn Write,
) -> Result<Tally> {
    let mut tally = Tally::default();
    let records = selection.apply(results)?.inspect(|record| {
        if let Ok(record) = record {
            tally.push(record);
        }
    });
    write_records(results, records, selection, format, out)?;
    Ok(tally)
}

/// Writes all about the curve with this name, and counts it.
pub fn write_curve(
    results: &ResultsSoFar,
    curve: &str,
    format: Format,
    out: &mut dyn Write,
) -> Result<Tally> {
    let record = results.record(curve)?;
    let mut tally = Tally::default();
    tally.push(&record);
    match format {
        Format::Table => written(out.write_all(curve_page(&record).as_bytes()))?,
        Format::Latex => write_latex_moments(&record, &[], out)?,
        Format::Csv | Format::Json => write_records(
            results,
            std::iter::once(Ok(record)),
            &Selection::default(),
            format,
            out,
        )?,
    }
    Ok(tally)
}

/// Lists the curves if they are few, and else says how many have each group. It counts them all.
pub fn write_overview(results: &Results, out: &mut dyn Write) -> Result<Tally> {
    let tally = Tally::of(results)?;
    match tally.candidates {
        0 => (),
        1..=MOST_LISTED => write_listing(results.records_with(Detail::Moments)?, out)?,
        _ => written(write!(out, "{}", tally.by_group()))?,
    }
    Ok(tally)
}
