//! `report.html`: one page that needs no network.
//!
//! The table's rows are one block of JSON. The plots' data are in many small blocks, and the page
//! parses one only when a curve in it is opened, so that it stays quick for large surveys.

use super::HEADLINE;
use super::escape::{for_html, for_script};
use crate::error::{AtPath, Result};
use crate::sato_tate::{BINS, Event, Group, Monomial, RANGES, Snapshot};
use crate::store::{Record, Results, write_atomically};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

const BLOCK: usize = 200;
/// The moments up to weight 6.
const MOMENTS: usize = 13;
/// The events on one coefficient: a1 = 0, the five values of a2, and a3 = 0.
const MASSES: usize = 7;
const RANKED: usize = 8;

/// To four significant digits, which keeps the page small.
fn short(x: f64) -> Value {
    let x: f64 = format!("{x:.3e}").parse().unwrap_or(x);
    if x.fract() == 0.0 && x.abs() < 1e15 {
        json!(x as i64)
    } else {
        json!(x)
    }
}

fn row(record: &Record) -> Value {
    let outcome = &record.outcome;
    let moments = HEADLINE.map(|monomial| {
        outcome
            .summary
            .moment(monomial)
            .map(|found| short(found.value))
    });
    let (label, missed) = (
        outcome.group().map(Group::label),
        u8::from(record.contradicts_expectation()),
    );
    json!([
        record.curve,
        outcome.equations(),
        label,
        outcome.conclusion(),
        missed,
        outcome.pointless,
        outcome.summary.primes,
        moments
    ])
}

fn detail(record: &Record) -> Value {
    let (outcome, summary) = (&record.outcome, &record.outcome.summary);
    // Each histogram is its first occupied bin, and the counts from there to the last.
    let histogram = |counts: &[u64]| {
        let first = counts.iter().position(|&count| count > 0).unwrap_or(0);
        json!([
            first,
            counts[first
                ..counts
                    .iter()
                    .rposition(|&count| count > 0)
                    .map_or(0, |last| last + 1)]
        ])
    };
    let matches = summary
        .identification
        .iter()
        .flat_map(|found| found.matches.iter().take(RANKED));
    let plots = (summary.primes > 0).then(|| {
        json!([
            summary.ideals,
            summary
                .histograms
                .chunks(BINS)
                .map(histogram)
                .collect::<Value>(),
            summary
                .densities
                .iter()
                .take(MASSES)
                .map(|&x| short(x))
                .collect::<Value>(),
            summary
                .moments
                .iter()
                .take(MOMENTS)
                .map(|found| json!([short(found.value), found.standard_error.map(short)]))
                .collect::<Value>(),
            summary
                .snapshots
                .iter()
                .map(|snapshot| json!([snapshot.bound, snapshot.values.map(short)]))
                .collect::<Value>(),
        ])
    });
    let matches: Value = matches
        .map(|found| {
            json!([
                found.rank,
                found.label,
                short(found.score),
                u8::from(found.consistent)
            ])
        })
        .collect();
    json!([
        outcome.bound,
        outcome.field,
        outcome.message,
        outcome.bad_primes,
        outcome.obstructions,
        record.expect,
        matches,
        plots
    ])
}

fn group_entry(group: &Group, plotted: bool) -> Value {
    let plots = plotted.then(|| {
        json!({
            "profile": group.profile().map(|bins| bins.into_iter().map(short).collect::<Value>()),
            "masses": Event::all()[..MASSES].iter().map(|&event| group.density(event)).collect::<Vec<_>>(),
            "moments": group.moments()[..MOMENTS],
            "limits": Snapshot::MONOMIALS.map(|monomial| group.moment(monomial)),
        })
    });
    json!({ "name": group.name(), "identity": group.identity_component(), "plots": plots })
}

fn block(out: &mut dyn Write, id: &str, value: &Value) -> std::io::Result<()> {
    writeln!(
        out,
        "<script type=\"application/json\" id=\"{id}\">{}</script>",
        for_script(value)
    )
}

/// Writes the page by way of a file in `scratch`. A device or a pipe is written directly.
pub fn write(results: &Results, path: &Path, scratch: &Path) -> Result<()> {
    let is_special = path.starts_with("/dev") || path.exists() && !path.is_file();
    if !is_special {
        return write_atomically(path, scratch, |out| write_page(results, out, path));
    }
    let mut out = BufWriter::new(File::create(path).at(path)?);
    write_page(results, &mut out, path)?;
    out.flush().at(path)
}

fn write_page(results: &Results, out: &mut dyn Write, path: &Path) -> Result<()> {
    let head = include_str!("page.html").replace("/* style */", include_str!("page.css"));
    out.write_all(
        head.replace("{{title}}", &for_html(results.name()))
            .as_bytes(),
    )
    .at(path)?;

    let (mut records, mut plotted) = (results.records()?.peekable(), BTreeSet::new());
    let mut blocks = 0;
    while records.peek().is_some() {
        let some: Vec<_> = records.by_ref().take(BLOCK).collect::<Result<_>>()?;
        for record in some
            .iter()
            .filter(|record| record.outcome.summary.primes > 0)
        {
            plotted.extend(record.outcome.group().map(Group::label));
        }
        block(
            out,
            &format!("rows-{blocks}"),
            &some.iter().map(row).collect(),
        )
        .at(path)?;
        block(
            out,
            &format!("details-{blocks}"),
            &some.iter().map(detail).collect(),
        )
        .at(path)?;
        blocks += 1;
    }

    let entry = |group: &Group| {
        (
            group.label(),
            group_entry(group, plotted.contains(group.label())),
        )
    };
    let names = |monomials: &[Monomial]| {
        monomials
            .iter()
            .map(|monomial| monomial.0)
            .collect::<Vec<_>>()
    };
    let about = json!({
        "blocks": blocks,
        "block": BLOCK,
        "bins": BINS,
        "ranges": RANGES,
        "headline": names(&HEADLINE),
        "moments": names(&Monomial::all()[..MOMENTS]),
        "followed": names(&Snapshot::MONOMIALS),
        "events": Event::all()[..MASSES].iter().map(|event| event.0).collect::<Vec<_>>(),
        "groups": Group::all().par_iter().map(entry).collect::<BTreeMap<_, _>>(),
    });
    block(out, "about", &about).at(path)?;
    writeln!(
        out,
        "<script>\n{}{}</script>\n</body>\n</html>",
        include_str!("plots.js"),
        include_str!("page.js")
    )
    .at(path)
}
