//! Two sets of moments side by side, and what changed between two runs.

use super::terminal::titled;
use super::{HEADLINE, Table, deviation, exactly, for_terminal, rounded};
use crate::error::{Error, Result};
use crate::sato_tate::{Estimate, Event, Group, Monomial};
use crate::store::{Detail, Key, Record, Results};
use crate::units::format_bound;
use std::collections::HashMap;

/// The statistics of a curve or of a group.
pub struct Profile {
    title: String,
    moments: Vec<Estimate>,
    densities: Vec<f64>,
}

impl Profile {
    pub fn of_group(group: &Group) -> Self {
        let density = |&event: &Event| f64::from(group.density(event)[0]) / f64::from(group.density(event)[1]);
        let moments = group.moments().iter().copied().map(exactly).collect();
        Self { title: titled(group), moments, densities: Event::all().iter().map(density).collect() }
    }

    pub fn of_curve(record: &Record) -> Result<Self> {
        let (outcome, summary) = (&record.outcome, &record.outcome.summary);
        if summary.moments.is_empty() {
            return Err(Error::input(format!(
                "curve {:?} has no moments: it is {}, with no primes",
                record.curve,
                outcome.status.as_str()
            )));
        }
        let title =
            format!("curve {:?}, {} primes below {}", record.curve, summary.primes, format_bound(outcome.bound));
        Ok(Self { title, moments: summary.moments.clone(), densities: summary.densities.clone() })
    }
}

fn shown(estimate: Estimate) -> String {
    if estimate.standard_error == Some(0.0) && estimate.value.fract() == 0.0 {
        estimate.value.to_string()
    } else {
        rounded(estimate.value)
    }
}

fn shown_deviation(a: Estimate, b: Estimate) -> String {
    deviation(a, b).map_or_else(|| "differs".into(), |z| format!("{z:+.1}"))
}

pub fn side_by_side(a: &Profile, b: &Profile) -> String {
    let mut moments = Table::new(["moment", ">A", ">B", ">A − B", ">in standard errors"]);
    for ((monomial, &x), &y) in Monomial::all().iter().zip(&a.moments).zip(&b.moments) {
        moments.push([monomial.to_string(), shown(x), shown(y), rounded(x.value - y.value), shown_deviation(x, y)]);
    }
    let mut densities = Table::new(["event", ">A", ">B"]);
    for ((event, x), y) in Event::all().iter().zip(&a.densities).zip(&b.densities).filter(|&((_, x), y)| x + y > 0.0) {
        densities.push([event.to_string(), format!("{x:.4}"), format!("{y:.4}")]);
    }
    let densities = if densities.is_empty() { String::new() } else { format!("\n{densities}") };
    format!("A: {}\nB: {}\n\n{moments}{densities}", for_terminal(&a.title), for_terminal(&b.title))
}

fn headline_table(last: &str) -> Table {
    let moments = HEADLINE.into_iter().flat_map(|monomial| [format!(">{monomial} A"), ">B".into(), ">s.e.".into()]);
    Table::new(["curve".into()].into_iter().chain(moments).chain([last.into()]))
}

/// The few moments that a table of curves shows. Empty if there are none.
fn headline(moments: &[Estimate]) -> Vec<Estimate> {
    HEADLINE.iter().filter_map(|monomial| moments.get(monomial.index()?)).copied().collect()
}

fn push_headline(table: &mut Table, curve: &str, [a, b]: [&[Estimate]; 2], last: String) {
    let cells = (0..HEADLINE.len()).flat_map(|i| {
        let (x, y) = (a.get(i).copied(), b.get(i).copied());
        [x.map(shown), y.map(shown), x.zip(y).map(|(x, y)| shown_deviation(x, y))].map(Option::unwrap_or_default)
    });
    table.push([curve.into()].into_iter().chain(cells).chain([last]));
}

/// Every curve of a run against one profile, which is side A if `first`.
pub fn run_against(results: &Results, other: &Profile, first: bool) -> Result<String> {
    let (mut table, fixed) = (headline_table("group of the curve"), headline(&other.moments));
    for record in results.records_with(Detail::Moments)? {
        let record = record?;
        let own = headline(&record.outcome.summary.moments);
        let group = record.outcome.group().map_or(record.outcome.conclusion().into(), titled);
        push_headline(&mut table, &record.curve, if first { [&fixed, &own] } else { [&own, &fixed] }, group);
    }
    let mut titles =
        [format!("each curve of {}", results.dir().display()), other.title.clone()].map(|title| for_terminal(&title));
    titles.rotate_left(first.into());
    Ok(format!("A: {}\nB: {}\nThe columns s.e. give A − B in standard errors.\n\n{table}", titles[0], titles[1]))
}

/// What is compared of a curve in two runs.
struct Digest {
    index: u64,
    /// Of the equations with the field.
    equations: Key,
    /// The bound, the status, the group and the verdict.
    facts: [String; 4],
    moments: Vec<Estimate>,
}

impl Digest {
    fn of(record: &Record) -> Self {
        let outcome = &record.outcome;
        let label = outcome.group().map_or("none", Group::label);
        Self {
            index: record.index,
            equations: Key::of(format!("{} {:?}", outcome.equations(), outcome.field)),
            facts: [
                format_bound(outcome.bound),
                outcome.status.as_str().into(),
                label.into(),
                outcome.conclusion().into(),
            ],
            moments: headline(&outcome.summary.moments),
        }
    }

    fn changes_to(&self, new: &Self) -> Vec<String> {
        let facts = ["bound", "status", "group", "verdict"].into_iter().zip(self.facts.iter().zip(&new.facts));
        let facts = facts.filter(|(_, (a, b))| a != b).map(|(what, (a, b))| format!("{what} {a} → {b}"));
        let mut changes: Vec<_> =
            (self.equations != new.equations).then(|| "equations or field".into()).into_iter().chain(facts).collect();
        changes.extend((changes.is_empty() && self.moments != new.moments).then(|| "moments".into()));
        changes
    }
}

/// The curves that were added, removed or changed from run A to run B.
pub fn changes(a: &Results, b: &Results) -> Result<String> {
    let digests =
        a.records_with(Detail::Moments)?.map(|record| record.map(|record| (record.curve.clone(), Digest::of(&record))));
    let mut old: HashMap<String, Digest> = digests.collect::<Result<_>>()?;
    let (mut table, [mut same, mut changed, mut added]) = (headline_table("change"), [0; 3]);
    for record in b.records_with(Detail::Moments)? {
        let record = record?;
        let (new, before) = (Digest::of(&record), old.remove(&record.curve));
        let (count, change) = match before.as_ref().map(|before| before.changes_to(&new)) {
            Some(changes) if changes.is_empty() => (&mut same, None),
            Some(changes) => (&mut changed, Some(changes.join("; "))),
            None => (&mut added, Some("added: only in B".into())),
        };
        *count += 1;
        if let Some(change) = change {
            push_headline(
                &mut table,
                &record.curve,
                [before.as_ref().map_or(&[], |before| &before.moments), &new.moments],
                change,
            );
        }
    }
    let mut removed: Vec<_> = old.into_iter().collect();
    removed.sort_by_key(|(_, digest)| digest.index);
    for (curve, digest) in &removed {
        push_headline(&mut table, curve, [&digest.moments, &[]], "removed: only in A".into());
    }
    let [a, b] = [a, b].map(|results| for_terminal(&results.dir().display().to_string()));
    let note = "The columns s.e. give A − B in standard errors, as if the runs shared no primes.";
    let table = if table.is_empty() { String::new() } else { format!("{note}\n\n{table}") };
    Ok(format!(
        "A: {a}\nB: {b}\n{same} unchanged, {changed} changed, {added} added, {} removed.\n{table}",
        removed.len()
    ))
}
