//! Two sets of moments side by side, and what changed between two runs.

use super::spool::{Spool, Ticket};
use super::terminal::titled;
use super::{
    HEADLINE, LongTable, READING_MEMORY, Table, deviation, exactly, for_terminal, rounded, signed,
};
use crate::error::{Error, Result};
use crate::sato_tate::{Estimate, Event, Group, Monomial};
use crate::store::{Detail, Key, Record, Results};
use crate::wording::format_bound;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A digest of the name and a ticket, in a map whose nodes are two thirds full, and the ticket again.
const BYTES_PER_CURVE: u64 = 80;

/// The statistics of a curve or of a group.
pub struct Profile {
    title: String,
    moments: Vec<Estimate>,
    densities: Vec<f64>,
}

impl Profile {
    pub fn of_group(group: &Group) -> Self {
        let density = |&event: &Event| {
            f64::from(group.density(event)[0]) / f64::from(group.density(event)[1])
        };
        let moments = group.moments().iter().copied().map(exactly).collect();
        Self {
            title: titled(group),
            moments,
            densities: Event::all().iter().map(density).collect(),
        }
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
        let title = format!(
            "curve {:?}, {} primes below {}",
            record.curve,
            summary.primes,
            format_bound(outcome.bound)
        );
        Ok(Self {
            title,
            moments: summary.moments.clone(),
            densities: summary.densities.clone(),
        })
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
    deviation(a, b).map_or_else(|| "differs".into(), signed)
}

pub fn side_by_side(a: &Profile, b: &Profile) -> String {
    let mut moments = Table::new(["moment", ">A", ">B", ">A − B", ">in standard errors"]);
    for ((monomial, &x), &y) in Monomial::all().iter().zip(&a.moments).zip(&b.moments) {
        moments.push([
            monomial.to_string(),
            shown(x),
            shown(y),
            rounded(x.value - y.value),
            shown_deviation(x, y),
        ]);
    }
    let mut densities = Table::new(["event", ">A", ">B"]);
    for ((event, x), y) in Event::all()
        .iter()
        .zip(&a.densities)
        .zip(&b.densities)
        .filter(|&((_, x), y)| x + y > 0.0)
    {
        densities.push([event.to_string(), format!("{x:.4}"), format!("{y:.4}")]);
    }
    let densities = if densities.is_empty() {
        String::new()
    } else {
        format!("\n{densities}")
    };
    format!(
        "A: {}\nB: {}\n\n{moments}{densities}",
        for_terminal(&a.title),
        for_terminal(&b.title)
    )
}

fn headline_table(last: &str) -> LongTable {
    let moments = HEADLINE
        .into_iter()
        .flat_map(|monomial| [format!(">{monomial} A"), ">B".into(), ">s.e.".into()]);
    LongTable::new(
        ["curve".into()]
            .into_iter()
            .chain(moments)
            .chain([last.into()]),
    )
}

/// The few moments that a table of curves shows. Empty if there are none.
fn headline(moments: &[Estimate]) -> Vec<Estimate> {
    HEADLINE
        .iter()
        .filter_map(|monomial| moments.get(monomial.index()?))
        .copied()
        .collect()
}

fn push_headline(
    table: &mut LongTable,
    curve: &str,
    [a, b]: [&[Estimate]; 2],
    last: String,
) -> Result<()> {
    let cells = (0..HEADLINE.len()).flat_map(|i| {
        let (x, y) = (a.get(i).copied(), b.get(i).copied());
        [
            x.map(shown),
            y.map(shown),
            x.zip(y).map(|(x, y)| shown_deviation(x, y)),
        ]
        .map(Option::unwrap_or_default)
    });
    table.push([curve.into()].into_iter().chain(cells).chain([last]))
}

/// Which side of a comparison a run is.
#[derive(Clone, Copy)]
pub enum RunIs {
    A,
    B,
}

impl RunIs {
    /// The two as A and B.
    fn in_order<T>(self, of_run: T, other: T) -> [T; 2] {
        match self {
            Self::A => [of_run, other],
            Self::B => [other, of_run],
        }
    }
}

/// Prints every curve of a run against one profile.
pub fn run_against(
    results: &Results,
    other: &Profile,
    side: RunIs,
    print: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let mut table = headline_table("group of the curve");
    let fixed = headline(&other.moments);
    for record in results.records_with(Detail::Moments)? {
        let record = record?;
        let own = headline(&record.outcome.summary.moments);
        let group = record
            .outcome
            .group()
            .map_or(record.outcome.conclusion().into(), titled);
        push_headline(
            &mut table,
            &record.curve,
            side.in_order(&own, &fixed),
            group,
        )?;
    }
    let title = format!("each curve of {}", results.dir().display());
    let [a, b] = side
        .in_order(&title, &other.title)
        .map(|title| for_terminal(title));
    print(&format!(
        "A: {a}\nB: {b}\nThe columns s.e. give A − B in standard errors.\n\n"
    ))?;
    table.print(print)
}

/// What is compared of a curve in two runs.
#[derive(Serialize, Deserialize)]
struct Digest {
    curve: String,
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
            curve: record.curve.clone(),
            equations: Key::of(format!(
                "{} over {}",
                outcome.equations(),
                outcome.field.as_deref().unwrap_or("Q")
            )),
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
        let facts = ["bound", "status", "group", "verdict"]
            .into_iter()
            .zip(self.facts.iter().zip(&new.facts));
        let facts = facts
            .filter(|(_, (a, b))| a != b)
            .map(|(what, (a, b))| format!("{what} {a} → {b}"));
        let mut changes: Vec<_> = (self.equations != new.equations)
            .then(|| "equations or field".into())
            .into_iter()
            .chain(facts)
            .collect();
        changes
            .extend((changes.is_empty() && self.moments != new.moments).then(|| "moments".into()));
        changes
    }
}

/// Prints the curves that were added, removed or changed from run A to run B.
pub fn changes(
    a: &Results,
    b: &Results,
    memory: u64,
    print: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let needed = READING_MEMORY + BYTES_PER_CURVE * a.records_with(Detail::Curves)?.count() as u64;
    if needed > memory {
        return Err(Error::memory("this comparison", needed, memory));
    }
    let mut spool = Spool::new();
    let mut unmatched: BTreeMap<Key, Ticket> = BTreeMap::new();
    for record in a.records_with(Detail::Moments)? {
        let record = record?;
        unmatched.insert(Key::of(&record.curve), spool.push(&Digest::of(&record))?);
    }

    let mut table = headline_table("change");
    let mut unchanged = 0;
    let mut changed = 0;
    let mut added = 0;
    for record in b.records_with(Detail::Moments)? {
        let new = Digest::of(&record?);
        let Some(ticket) = unmatched.remove(&Key::of(&new.curve)) else {
            added += 1;
            push_headline(
                &mut table,
                &new.curve,
                [&[], &new.moments],
                "added: only in B".into(),
            )?;
            continue;
        };
        let old = spool.get(ticket)?;
        let changes = old.changes_to(&new);
        if changes.is_empty() {
            unchanged += 1;
        } else {
            changed += 1;
            push_headline(
                &mut table,
                &new.curve,
                [&old.moments, &new.moments],
                changes.join("; "),
            )?;
        }
    }
    let mut removed: Vec<Ticket> = unmatched.into_values().collect();
    removed.sort_unstable();
    for &ticket in &removed {
        let old = spool.get(ticket)?;
        push_headline(
            &mut table,
            &old.curve,
            [&old.moments, &[]],
            "removed: only in A".into(),
        )?;
    }

    let [a, b] = [a, b].map(|results| for_terminal(&results.dir().display().to_string()));
    let removed = removed.len();
    print(&format!(
        "A: {a}\nB: {b}\n{unchanged} unchanged, {changed} changed, {added} added, {removed} removed.\n"
    ))?;
    if table.is_empty() {
        return Ok(());
    }
    print("The columns s.e. give A − B in standard errors, as if the runs shared no primes.\n\n")?;
    table.print(print)
}
