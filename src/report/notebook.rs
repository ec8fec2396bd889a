//! A verdict, an L-function or a results folder, as a piece of HTML for a notebook.

use super::analysis::analysis_facts;
use super::escape::for_html;
use super::figures::{Figure, GroupCount, group_counts, plot};
use super::lfunction::{CAVEAT, factor_table, l_function_facts};
use super::listing::listing;
use super::numbers::HEADLINE;
use super::pages::moments;
use super::tally::{Tally, sieve_lines};
use crate::curve::Curve;
use crate::error::Result;
use crate::identify::Analysis;
use crate::lfunction::LFunction;
use crate::store::{Detail, Results};

/// Curves that are listed, and groups that are drawn.
const MOST_ROWS: usize = 25;

/// A figure that shrinks to fit.
fn fitted(svg: &str) -> String {
    svg.replacen("<svg", "<svg style=\"max-width: 100%; height: auto\"", 1)
}

fn paragraph(text: impl AsRef<str>) -> String {
    format!("<p>{}</p>\n", for_html(text.as_ref()))
}

/// The classes keep MathJax away from a dollar in the user's text.
fn wrapped(html: &str) -> String {
    format!("<div class=\"tex2jax_ignore mathjax_ignore\">\n{html}</div>")
}

/// The verdict and its reason, a few moments, and the figures.
pub fn analysis_html(analysis: &Analysis) -> Result<String> {
    let mut html = analysis_facts(analysis).to_html();
    if analysis.summary.primes > 0 {
        html += &moments(&analysis.summary, &HEADLINE).to_html();
        let figures = [Figure::Histograms, Figure::Convergence];
        html += &fitted(&plot(analysis, &figures, &[1, 2, 3])?);
    }
    Ok(wrapped(&html))
}

/// The invariants and the bad factors.
pub fn l_function_html(curve: &Curve, found: &LFunction) -> String {
    let tables = l_function_facts(curve, found).to_html() + &factor_table(found).to_html();
    wrapped(&(tables + &paragraph(CAVEAT)))
}

/// The first curves, and a figure of how many have each of the rarest groups.
pub fn results_html(results: &Results) -> Result<String> {
    let tally = Tally::of(results)?;
    let mut html = format!("<h4>{}</h4>\n", for_html(results.name()));
    html.extend(sieve_lines(results).iter().map(paragraph));
    html += &paragraph(tally.totals());
    html.extend(tally.problem_lines().iter().map(paragraph));

    html += &listing(results.records_with(Detail::Moments)?.take(MOST_ROWS))?.to_html();
    if tally.candidates > MOST_ROWS as u64 {
        let all = tally.candidates;
        html += &paragraph(format!("These are the first {MOST_ROWS} of {all} curves."));
    }

    let mut groups = Vec::new();
    for (group, members) in tally.groups() {
        groups.push(GroupCount {
            name: group.name(),
            count: members.count,
        });
    }
    if !groups.is_empty() {
        html += &fitted(&group_counts(&groups[..groups.len().min(MOST_ROWS)])?);
    }
    if groups.len() > MOST_ROWS {
        let all = groups.len();
        html += &paragraph(format!("These are the rarest {MOST_ROWS} of {all} groups."));
    }
    Ok(wrapped(&html))
}
