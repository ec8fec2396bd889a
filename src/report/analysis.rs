//! The answer of `identify`, for the terminal or as JSON.

use super::json::{ReasonJson, moments_json};
use super::listing::verdict_with_rivals;
use super::numbers::{HEADLINE, titled};
use super::pages::{Facts, moments};
use crate::identify::Analysis;
use crate::sato_tate::{Group, Match};
use crate::wording::format_bound;
use serde::Serialize;
use serde_json::Value;

pub(super) fn analysis_facts(analysis: &Analysis) -> Facts {
    let found = &analysis.identification;
    let mut facts = Facts::default();
    facts.add_if_any("equations", analysis.equations.as_ref());
    facts.add_if_any("field", analysis.field.as_ref());
    facts.add(
        "primes",
        format!(
            "{} below {}",
            analysis.summary.primes,
            format_bound(analysis.bound)
        ),
    );
    facts.add_if_any("group", analysis.group().map(titled));
    facts.add("verdict", verdict_with_rivals(found));
    facts.add_explanation(found);
    facts
}

/// The group, the verdict, the reason, the algebra, the field and a few moments.
pub fn analysis_page(analysis: &Analysis) -> String {
    let facts = analysis_facts(analysis);
    let moments = moments(&analysis.summary, &HEADLINE);
    if moments.is_empty() {
        return facts.to_string();
    }
    format!("{facts}\n{moments}")
}

#[derive(Serialize)]
struct AnalysisJson<'a> {
    label: Option<&'static str>,
    name: Option<&'static str>,
    verdict: &'static str,
    #[serde(flatten)]
    reasons: ReasonJson,
    equations: Option<&'a str>,
    field: Option<&'a str>,
    bound: u64,
    primes: u64,
    matches: &'a [Match],
    moments: Value,
}

/// One JSON object, on one line.
pub fn analysis_json(analysis: &Analysis) -> String {
    let found = &analysis.identification;
    let object = AnalysisJson {
        label: analysis.group().map(Group::label),
        name: analysis.group().map(Group::name),
        verdict: found.verdict.as_str(),
        reasons: ReasonJson::of(Some(found)),
        equations: analysis.equations.as_deref(),
        field: analysis.field.as_deref(),
        bound: analysis.bound,
        primes: analysis.summary.primes,
        matches: &found.matches,
        moments: moments_json(&analysis.summary),
    };
    serde_json::to_string(&object).expect("the keys are strings") + "\n"
}
