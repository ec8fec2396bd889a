//! The report: one page that needs no network.
//!
//! Its data are in many small blocks of JSON. The page parses the details of a block only when a
//! curve in it is opened, so that it stays quick for large surveys.

use super::escape::{for_html, for_script};
use super::families::Families;
use super::figures;
use super::page_data::{About, CURVES_PER_BLOCK, Details, Row};
use crate::error::{AtPath, Result};
use crate::sato_tate::Group;
use crate::store::{Record, Results, write_atomically};
use crate::survey::ResultsSoFar;
use serde::Serialize;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Writes the page with the tables and plots of some results. A file appears whole or not at all.
pub fn write_html(results: &Results, path: &Path) -> Result<()> {
    write_html_so_far(&results.clone().into(), path)
}

/// As [`write_html`], also for a run that has not finished.
pub fn write_html_so_far(results: &ResultsSoFar, path: &Path) -> Result<()> {
    let is_device = path.starts_with("/dev") || path.exists() && !path.is_file();
    if is_device {
        let mut out = BufWriter::new(File::create(path).at(path)?);
        write_page(results, &mut out, path)?;
        return out.flush().at(path);
    }
    let absolute = std::path::absolute(path).at(path)?;
    let dir = absolute.parent().unwrap_or(&absolute);
    write_atomically(path, dir, |out| write_page(results, out, path))
}

fn write_block(out: &mut dyn Write, id: &str, data: &impl Serialize) -> io::Result<()> {
    let json = for_script(&serde_json::to_string(data)?);
    writeln!(
        out,
        "<script type=\"application/json\" id=\"{id}\">{json}</script>"
    )
}

fn write_page(results: &ResultsSoFar, out: &mut dyn Write, path: &Path) -> Result<()> {
    let head = include_str!("page.html").replace("/* style */", include_str!("page.css"));
    out.write_all(
        head.replace("{{title}}", &for_html(results.name()))
            .as_bytes(),
    )
    .at(path)?;

    let mut records = results.records()?.peekable();
    let mut plotted = BTreeSet::new();
    let mut families = Families::of(results)?;
    let mut blocks = 0;
    while records.peek().is_some() {
        let some: Vec<Record> = records
            .by_ref()
            .take(CURVES_PER_BLOCK)
            .collect::<Result<_>>()?;
        let with_plots = some
            .iter()
            .filter(|record| record.outcome.summary.primes > 0);
        plotted.extend(
            with_plots
                .filter_map(|record| record.outcome.group())
                .map(Group::label),
        );
        let rows: Vec<Row> = some
            .iter()
            .map(|record| Row::of(record, families.place(record)))
            .collect();
        let details: Vec<Details> = some.iter().map(Details::of).collect();
        write_block(out, &format!("rows-{blocks}"), &rows).at(path)?;
        write_block(out, &format!("details-{blocks}"), &details).at(path)?;
        blocks += 1;
    }
    write_block(out, "about", &About::new(blocks, &plotted)).at(path)?;
    let sieves = results.finished().map_or(&[][..], Results::sieves);
    write_block(out, "families", &families.into_data(sieves)).at(path)?;
    let unfinished = results
        .finished()
        .is_none()
        .then(|| results.candidates())
        .transpose()?;
    write_block(out, "unfinished", &unfinished).at(path)?;

    let scripts = [
        figures::SCRIPTS,
        include_str!("map.js"),
        include_str!("elements.js"),
        include_str!("curve.js"),
        include_str!("page.js"),
    ]
    .concat();
    writeln!(out, "<script>\n{scripts}</script>\n</body>\n</html>").at(path)
}
