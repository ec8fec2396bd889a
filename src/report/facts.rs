//! What is said of a verdict, in the same words by `identify`, `show` and the report.

use crate::sato_tate::{Identification, Verdict};
use rug::Integer;
use serde::Serialize;

const OLDER_METHOD: &str =
    "This verdict was made by an older method. Running the survey again renews it.";

/// A name and a value.
#[derive(Serialize)]
pub struct Fact {
    pub name: &'static str,
    pub value: String,
}

fn listed(items: &[impl ToString]) -> String {
    if items.is_empty() {
        return "none".into();
    }
    let texts: Vec<String> = items.iter().map(ToString::to_string).collect();
    texts.join(", ")
}

/// The reason, the algebra and the field.
pub fn explanation(found: &Identification) -> Vec<Fact> {
    let mut facts = Vec::new();
    let mut add = |name, value: String| facts.push(Fact { name, value });
    let Some(endomorphisms) = &found.endomorphisms else {
        add("reason", OLDER_METHOD.into());
        return facts;
    };
    let is_proved = found.verdict == Verdict::Proved;
    add("reason", found.reason.clone());
    let bound = if is_proved { "" } else { "at most " };
    add("endomorphisms", format!("{bound}{}", endomorphisms.algebra));
    add("open components", endomorphisms.open_components.clone());
    for automorphism in &endomorphisms.automorphisms {
        add("automorphism", automorphism.clone());
    }
    if let Some(group) = found.group() {
        add("component group", group.component_group_name().into());
    }
    let Some(field) = &found.endomorphism_field else {
        return facts;
    };
    let subfields: &[Integer] = &field.quadratic_subfields;
    let basis = if is_proved {
        ""
    } else {
        ", if the group is right"
    };
    let whole = match field.polynomial.as_deref() {
        Some("x") => "the base field".into(),
        Some(polynomial) => format!("Q[x]/({polynomial})"),
        None => "not abelian".into(),
    };
    add("endomorphism field", format!("{whole}{basis}"));
    if field.polynomial.as_deref() != Some("x") {
        add("quadratic subfields", listed(subfields));
    }
    facts
}
