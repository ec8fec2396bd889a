//! Figures as SVG, with no browser.
//!
//! The report draws a curve only when it is opened, as it may hold 10^5 of them. So the drawing is
//! in JavaScript, and here QuickJS runs the same scripts.

use super::page_data::{About, GroupPlots, Plots};
use crate::error::{Error, Result};
use crate::identify::Analysis;
use rquickjs::{CatchResultExt, Context, Runtime};
use serde::Serialize;
use std::collections::BTreeSet;

pub(super) const SCRIPTS: &str = concat!(
    "\"use strict\";\n",
    include_str!("mathematics.js"),
    include_str!("svg.js"),
    include_str!("plots.js")
);

/// A kind of figure. There is one of each kind for each of a1, a2 and a3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Figure {
    /// The normalised coefficient, against the density of the group
    Histograms,
    /// Its second moment as the bound grows, with a band of two standard errors
    Convergence,
}

#[derive(Serialize)]
struct CurveData<'a> {
    about: About,
    plots: Plots<'a>,
    group: Option<GroupPlots>,
}

#[derive(Serialize)]
struct Sheet<'a> {
    curve: CurveData<'a>,
    figures: &'a [Figure],
    /// From 0.
    coefficients: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct GroupCount {
    pub name: &'static str,
    pub count: u64,
}

/// Calls a function of `plots.js`.
fn draw(function: &str, argument: &impl Serialize) -> Result<String> {
    let argument = serde_json::to_string(argument).map_err(Error::failure)?;
    let runtime = Runtime::new().map_err(Error::failure)?;
    let context = Context::full(&runtime).map_err(Error::failure)?;
    context.with(|scope| {
        let svg = scope.eval(format!("{SCRIPTS}\n{function}({argument})"));
        svg.catch(&scope)
            .map_err(|error| Error::failure(format!("cannot draw the figure: {error}")))
    })
}

/// One SVG file, with a row for each of `figures` and a column for each of `coefficients`: 1, 2 or 3.
pub fn plot(analysis: &Analysis, figures: &[Figure], coefficients: &[usize]) -> Result<String> {
    if figures.is_empty() || coefficients.is_empty() {
        return Err(Error::input("no figure is chosen"));
    }
    if let Some(other) = coefficients.iter().find(|i| !(1..=3).contains(*i)) {
        return Err(Error::input(format!(
            "there is no coefficient {other}: choose 1, 2 or 3"
        )));
    }
    if analysis.summary.primes == 0 {
        return Err(Error::input("there are no primes to plot"));
    }
    let sheet = Sheet {
        curve: CurveData {
            about: About::new(0, &BTreeSet::new()),
            plots: Plots::of(&analysis.summary),
            group: analysis.group().map(GroupPlots::of),
        },
        figures,
        coefficients: coefficients.iter().map(|i| i - 1).collect(),
    };
    draw("curveSheet", &sheet)
}

pub(super) fn group_counts(groups: &[GroupCount]) -> Result<String> {
    draw("groupCounts", &groups)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_moment_is_marked_only_if_it_is_far_off() {
        let points = json!([{ "bound": 512, "value": 1.4 }, { "bound": 1024, "value": 1.5 }]);
        let figure = |error: f64| {
            let data = json!({ "title": "", "points": points, "error": error, "limit": 1 });
            draw("convergence", &data).unwrap()
        };
        assert!(figure(0.1).contains("far off: 5.0 standard errors"));
        assert!(!figure(0.2).contains("far off"));
    }
}
