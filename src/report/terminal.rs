//! What `run`, `show` and `groups` print.

use super::{HEADLINE, LongTable, Table, deviation, exactly, fixed, for_terminal, rounded, signed};
use crate::error::Result;
use crate::sato_tate::{Event, Group, Monomial, Verdict};
use crate::store::{Outcome, Record, Status};
use crate::wording::format_bound;
use std::collections::BTreeMap;

const CAVEAT: &str =
    "Groups are statistical matches, not proofs, unless the verdict is \"proved\".";

pub fn titled(group: &Group) -> String {
    format!("{} {}", group.label(), group.name())
}

fn titled_label(label: &str) -> String {
    Group::find(label).map_or_else(|_| label.into(), titled)
}

fn verdict(record: &Record) -> String {
    let outcome = &record.outcome;
    let others = outcome
        .identification()
        .filter(|found| matches!(found.verdict, Verdict::Tie | Verdict::Undecided));
    let verdict = match others
        .map(|found| found.consistent().skip(1).collect::<Vec<_>>())
        .as_deref()
    {
        Some([other]) => format!("{} with {other}", outcome.conclusion()),
        Some(others) => format!("{} among {}", outcome.conclusion(), others.len() + 1),
        None => outcome.conclusion().into(),
    };
    if record.contradicts_expectation() {
        verdict + ", NOT AS EXPECTED"
    } else {
        verdict
    }
}

/// A row for each curve.
pub struct Listing(pub LongTable);

impl Listing {
    pub fn new() -> Self {
        let moments = HEADLINE.map(|monomial| format!(">{monomial}"));
        let headings = ["curve", ">bound", ">primes"]
            .into_iter()
            .chain(moments.iter().map(String::as_str));
        Self(LongTable::new(
            headings.chain(["label", "group", "verdict"]),
        ))
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        let (outcome, group) = (&record.outcome, record.outcome.group());
        let sizes = [
            format_bound(outcome.bound),
            outcome.summary.primes.to_string(),
        ];
        let sizes = sizes.map(|size| {
            if outcome.status == Status::Complete {
                size
            } else {
                String::new()
            }
        });
        let moments = HEADLINE.map(|monomial| {
            outcome
                .summary
                .moment(monomial)
                .map_or(String::new(), |found| rounded(found.value))
        });
        let names = [
            group.map_or("", Group::label).into(),
            group.map_or("", Group::name).into(),
            verdict(record),
        ];
        self.0.push(
            [record.curve.clone()]
                .into_iter()
                .chain(sizes)
                .chain(moments)
                .chain(names),
        )
    }
}

/// Counts over any number of curves, and the first few that went wrong.
#[derive(Default)]
pub struct Tally {
    pub candidates: u64,
    conclusions: BTreeMap<&'static str, u64>,
    groups: BTreeMap<&'static str, u64>,
    /// Curves whose computation failed.
    pub failures: u64,
    /// Those, and the curves that contradict what was expected.
    pub problems: u64,
    examples: Vec<String>,
}

impl Tally {
    pub fn push(&mut self, record: &Record) {
        self.candidates += 1;
        self.failures += u64::from(record.outcome.status == Status::Failed);
        *self
            .conclusions
            .entry(record.outcome.conclusion())
            .or_default() += 1;
        if let Some(group) = record.outcome.group() {
            *self.groups.entry(group.label()).or_default() += 1;
        }
        if let Some(problem) = problem(record) {
            self.problems += 1;
            self.examples
                .extend((self.examples.len() < 20).then_some(problem));
        }
    }

    /// The groups that occur, rare ones first.
    pub fn by_group(&self) -> Table {
        let mut groups: Vec<_> = self.groups.iter().collect();
        groups.sort_by_key(|&(_, count)| count);
        let mut table = Table::new([">curves", "group"]);
        groups
            .into_iter()
            .for_each(|(label, count)| table.push([count.to_string(), titled_label(label)]));
        table
    }

    pub fn totals(&self) -> String {
        let counts: Vec<_> = self
            .conclusions
            .iter()
            .map(|(conclusion, count)| format!("{count} {conclusion}"))
            .collect();
        if counts.is_empty() {
            "No curves.".into()
        } else {
            format!("Verdicts: {}. {CAVEAT}", counts.join(", "))
        }
    }

    /// A line for each failed expectation and each failed curve.
    pub fn problem_lines(&self) -> impl Iterator<Item = String> {
        let unlisted = self.problems - self.examples.len() as u64;
        self.examples
            .iter()
            .cloned()
            .chain((unlisted > 0).then(|| format!("… and {unlisted} more")))
    }
}

fn problem(record: &Record) -> Option<String> {
    let outcome = &record.outcome;
    if outcome.status == Status::Failed {
        return Some(format!(
            "FAILED: curve {:?}: {}",
            record.curve,
            outcome.message.as_deref().unwrap_or_default()
        ));
    }
    let expected = titled_label(
        record
            .expect
            .as_ref()
            .filter(|_| record.contradicts_expectation())?,
    );
    let found = outcome.group().map_or(outcome.conclusion().into(), titled);
    Some(format!(
        "EXPECTATION FAILED: curve {:?}: expected {expected}, found {found}",
        record.curve
    ))
}

fn facts(rows: impl IntoIterator<Item = (&'static str, Option<String>)>) -> String {
    rows.into_iter()
        .filter_map(|(name, value)| Some(format!("{name:<20}{}\n", for_terminal(&value?))))
        .collect()
}

fn conic(outcome: &Outcome) -> Option<String> {
    outcome
        .g
        .as_ref()
        .and(outcome.pointless.as_deref())
        .map(|pointless| match (pointless, &outcome.obstructions) {
            (_, Some(places)) => format!("pointless, obstructed at {}", places.replace(',', ", ")),
            ("no", _) => "has a rational point".into(),
            _ => "not known to have a rational point".into(),
        })
}

pub fn fraction([numerator, denominator]: [u32; 2]) -> String {
    if denominator == 1 {
        numerator.to_string()
    } else {
        format!("{numerator}/{denominator}")
    }
}

/// All about one curve.
pub fn curve_page(record: &Record) -> String {
    let (outcome, summary, group) = (
        &record.outcome,
        &record.outcome.summary,
        record.outcome.group(),
    );
    let complete = |text: String| (outcome.status == Status::Complete).then_some(text);
    let bad: Vec<_> = outcome.bad_primes.iter().map(u32::to_string).collect();
    let bad = if bad.is_empty() {
        "none".into()
    } else {
        bad.join(", ")
    };
    let mut page = facts([
        ("curve", Some(record.curve.clone())),
        ("equations", Some(outcome.equations())),
        ("field", outcome.field.clone()),
        ("conic", conic(outcome)),
        ("status", Some(outcome.status.as_str().into())),
        ("message", outcome.message.clone()),
        (
            "primes",
            complete(format!(
                "{} below {}",
                summary.primes,
                format_bound(outcome.bound)
            )),
        ),
        (
            "bad odd primes",
            complete(format!("{bad} below {}", format_bound(outcome.bound))),
        ),
        ("group", group.map(titled)),
        ("expected", record.expect.as_deref().map(titled_label)),
        ("verdict", outcome.identification().map(|_| verdict(record))),
    ]);

    let mut ranking = Table::new([">rank", "group", ">score", "consistent"]);
    for found in outcome
        .identification()
        .iter()
        .flat_map(|found| found.matches.iter().take(20))
    {
        let consistent = if found.consistent { "yes" } else { "no" };
        ranking.push([
            found.rank.to_string(),
            titled_label(&found.label),
            fixed(found.score, 1),
            consistent.into(),
        ]);
    }
    let mut moments = Table::new([
        "moment",
        ">value",
        ">standard error",
        ">group",
        ">difference/s.e.",
    ]);
    for (i, (monomial, &estimate)) in Monomial::all().iter().zip(&summary.moments).enumerate() {
        let exact = group.map(|group| group.moments()[i]);
        let difference = exact
            .and_then(|exact| deviation(estimate, exactly(exact)))
            .map(signed);
        let optional = [
            estimate.standard_error.map(rounded),
            exact.map(|exact| exact.to_string()),
            difference,
        ];
        moments.push(
            [monomial.to_string(), rounded(estimate.value)]
                .into_iter()
                .chain(optional.map(Option::unwrap_or_default)),
        );
    }
    let mut densities = Table::new(["event", ">density", ">group"]);
    for (&event, &value) in Event::all().iter().zip(&summary.densities) {
        let exact = group.map(|group| group.density(event));
        if value > 0.0 || exact.is_some_and(|[numerator, _]| numerator > 0) {
            densities.push([
                event.to_string(),
                format!("{value:.4}"),
                exact.map(fraction).unwrap_or_default(),
            ]);
        }
    }
    page.extend(
        [ranking, moments, densities]
            .iter()
            .filter(|table| !table.is_empty())
            .map(|table| format!("\n{table}")),
    );
    page + &format!("\n{CAVEAT}\n")
}

pub fn group_listing() -> Table {
    let moments = HEADLINE.map(|monomial| format!(">{monomial}"));
    let mut table = Table::new(
        ["label", "name", "identity component", "components"]
            .into_iter()
            .chain(moments.iter().map(String::as_str)),
    );
    for group in Group::all() {
        let moments =
            HEADLINE.map(|monomial| group.moment(monomial).unwrap_or_default().to_string());
        let names = [group.label(), group.name(), group.identity_component()].map(String::from);
        table.push(
            names
                .into_iter()
                .chain([format!("{:?}", group.component_group())])
                .chain(moments),
        );
    }
    table
}

pub fn group_page(group: &Group) -> String {
    let twin = Group::all()
        .iter()
        .find(|other| *other != group && other.same_distribution(group));
    let page = facts([
        ("label", Some(group.label().into())),
        ("name", Some(group.name().into())),
        (
            "identity component",
            Some(group.identity_component().into()),
        ),
        (
            "component group",
            Some(format!(
                "{:?}, as GAP numbers small groups",
                group.component_group()
            )),
        ),
        ("same distribution", twin.map(titled)),
    ]);
    let (mut moments, mut densities) = (
        Table::new(["moment", ">value"]),
        Table::new(["event", ">density"]),
    );
    Monomial::all()
        .iter()
        .zip(group.moments())
        .for_each(|(monomial, value)| moments.push([monomial.to_string(), value.to_string()]));
    Event::all()
        .iter()
        .for_each(|&event| densities.push([event.to_string(), fraction(group.density(event))]));
    format!("{page}\n{moments}\n{densities}")
}
