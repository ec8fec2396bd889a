//! All about one curve, or one group, for the terminal.

use super::escape::{for_html, for_terminal};
use super::facts::{Fact, explanation};
use super::listing::verdict;
use super::numbers::{
    HEADLINE, deviation, exactly, fixed, fraction, rounded, signed, titled, titled_label,
};
use super::table::TextTable;
use super::tally::CAVEAT;
use crate::sato_tate::{Event, Group, Identification, Monomial, Summary};
use crate::store::{Outcome, Record, Status};
use crate::wording::format_bound;
use std::fmt;

/// Rows of the ranking that are shown.
const MOST_RANKED: usize = 20;

const NAME_WIDTH: usize = 20;

/// Lines with a name and a value.
#[derive(Default)]
pub struct Facts(Vec<Fact>);

impl fmt::Display for Facts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for Fact { name, value } in &self.0 {
            writeln!(out, "{name:<NAME_WIDTH$}{value}")?;
        }
        Ok(())
    }
}

impl Facts {
    pub fn add(&mut self, name: &'static str, value: impl AsRef<str>) {
        let value = for_terminal(value.as_ref());
        self.0.push(Fact { name, value });
    }

    pub fn to_html(&self) -> String {
        let mut html = String::from("<table>\n");
        for Fact { name, value } in &self.0 {
            let value = for_html(value);
            html +=
                &format!("<tr><th>{name}</th><td style=\"text-align: left\">{value}</td></tr>\n");
        }
        html + "</table>\n"
    }

    /// The reason has a line for each sentence.
    pub fn add_explanation(&mut self, found: &Identification) {
        for Fact { name, value } in explanation(found) {
            for (i, sentence) in value.split_inclusive(". ").enumerate() {
                self.add(if i == 0 { name } else { "" }, sentence.trim_end());
            }
        }
    }

    pub fn add_if_any(&mut self, name: &'static str, value: Option<impl AsRef<str>>) {
        if let Some(value) = value {
            self.add(name, value);
        }
    }
}

/// None for a curve that was not given over a conic.
fn conic(outcome: &Outcome) -> Option<String> {
    outcome.g.as_ref()?;
    Some(
        match (outcome.pointless.as_deref()?, &outcome.obstructions) {
            (_, Some(places)) => format!("pointless, obstructed at {}", places.replace(',', ", ")),
            ("no", None) => "has a rational point".into(),
            _ => "not known to have a rational point".into(),
        },
    )
}

fn curve_facts(record: &Record) -> Facts {
    let outcome = &record.outcome;
    let mut facts = Facts::default();
    facts.add("curve", &record.curve);
    facts.add("equations", outcome.equations());
    facts.add_if_any("field", outcome.field.as_ref());
    facts.add_if_any("conic", conic(outcome));
    facts.add("status", outcome.status.as_str());
    facts.add_if_any("message", outcome.message.as_ref());
    if outcome.status == Status::Complete {
        let bound = format_bound(outcome.bound);
        let bad: Vec<String> = outcome.bad_primes.iter().map(u32::to_string).collect();
        let bad = if bad.is_empty() {
            "none".into()
        } else {
            bad.join(", ")
        };
        facts.add(
            "primes",
            format!("{} below {bound}", outcome.summary.primes),
        );
        facts.add("bad odd primes", format!("{bad} below {bound}"));
    }
    facts.add_if_any("group", outcome.group().map(titled));
    facts.add_if_any("expected", record.expect.as_deref().map(titled_label));
    if let Some(found) = outcome.identification() {
        facts.add("verdict", verdict(record));
        facts.add_explanation(found);
    }
    if let Some(found) = &outcome.l_function {
        facts.add_if_any("conductor", found.conductor.map(|n| n.to_string()));
        facts.add_if_any(
            "analytic rank",
            found.rank.map(|rank| format!("{rank} (numerical)")),
        );
    }
    facts.add_if_any("moduli", outcome.moduli.as_ref());
    facts.add_if_any(
        "trace hash",
        outcome.trace_hash.map(|hash| hash.to_string()),
    );
    facts
}

fn ranking(outcome: &Outcome) -> TextTable {
    let mut table = TextTable::new([">rank", "group", ">score", "consistent"]);
    let matches = outcome
        .identification()
        .map_or(&[][..], |found| &found.matches);
    for found in matches.iter().take(MOST_RANKED) {
        let consistent = if found.consistent { "yes" } else { "no" };
        table.push([
            found.rank.to_string(),
            titled_label(&found.label),
            fixed(found.score, 1),
            consistent.into(),
        ]);
    }
    table
}

/// These moments, beside the group's.
pub fn moments(summary: &Summary, monomials: &[Monomial]) -> TextTable {
    let mut table = TextTable::new([
        "moment",
        ">value",
        ">standard error",
        ">group",
        ">difference/s.e.",
    ]);
    let group = summary
        .identification
        .as_ref()
        .and_then(Identification::group);
    for &monomial in monomials {
        let Some(estimate) = summary.moment(monomial) else {
            continue;
        };
        let exact = group.and_then(|group| group.moment(monomial));
        let difference = exact.and_then(|exact| deviation(estimate, exactly(exact)));
        table.push([
            monomial.to_string(),
            rounded(estimate.value),
            estimate.standard_error.map(rounded).unwrap_or_default(),
            exact.map(|exact| exact.to_string()).unwrap_or_default(),
            difference.map(signed).unwrap_or_default(),
        ]);
    }
    table
}

fn densities(outcome: &Outcome) -> TextTable {
    let mut table = TextTable::new(["event", ">density", ">group"]);
    for (&event, &value) in Event::all().iter().zip(&outcome.summary.densities) {
        let exact = outcome.group().map(|group| group.density(event));
        if value > 0.0 || exact.is_some_and(|[numerator, _]| numerator > 0) {
            table.push([
                event.to_string(),
                format!("{value:.4}"),
                exact.map(fraction).unwrap_or_default(),
            ]);
        }
    }
    table
}

pub fn curve_page(record: &Record) -> String {
    let mut page = curve_facts(record).to_string();
    let outcome = &record.outcome;
    for table in [
        ranking(outcome),
        moments(&outcome.summary, Monomial::all()),
        densities(outcome),
    ] {
        if !table.is_empty() {
            page += &format!("\n{table}");
        }
    }
    page + &format!("\n{CAVEAT}\n")
}

/// A table with a row for each of the 410 groups.
pub fn group_listing() -> String {
    let mut headings: Vec<String> = ["label", "name", "identity component", "components"]
        .map(String::from)
        .into();
    headings.extend(HEADLINE.map(|monomial| format!(">{monomial}")));
    let mut table = TextTable::new(headings);
    for group in Group::all() {
        let mut cells: Vec<String> = [group.label(), group.name(), group.identity_component()]
            .map(String::from)
            .into();
        cells.push(component_group(group));
        cells.extend(
            HEADLINE.map(|monomial| group.moment(monomial).unwrap_or_default().to_string()),
        );
        table.push(cells);
    }
    table.to_string()
}

fn component_group(group: &Group) -> String {
    let [order, number] = group.component_group();
    format!("[{order}, {number}]")
}

/// The names and the exact statistics of one group.
pub fn group_page(group: &Group) -> String {
    let twin = Group::all()
        .iter()
        .find(|other| *other != group && other.same_distribution(group));
    let mut facts = Facts::default();
    facts.add("label", group.label());
    facts.add("name", group.name());
    facts.add("identity component", group.identity_component());
    facts.add(
        "component group",
        format!(
            "{}, which is {} among the small groups of GAP",
            group.component_group_name(),
            component_group(group)
        ),
    );
    facts.add_if_any("same distribution", twin.map(titled));

    let mut moments = TextTable::new(["moment", ">value"]);
    for (monomial, value) in Monomial::all().iter().zip(group.moments()) {
        moments.push([monomial.to_string(), value.to_string()]);
    }
    let mut densities = TextTable::new(["event", ">density"]);
    for &event in Event::all() {
        densities.push([event.to_string(), fraction(group.density(event))]);
    }
    format!("{facts}\n{moments}\n{densities}")
}
