//! What changed between two runs. Curves are matched by a join on their names.

use super::headlines::{Receiver, chosen};
use super::limits::check_memory;
use super::spool::Spool;
use crate::error::Result;
use crate::sato_tate::{Estimate, Group, Monomial};
use crate::store::{Detail, Record, Results};
use crate::wording::format_bound;
use polars::prelude::*;
use serde::{Deserialize, Serialize};

/// A name in a data frame, its share of the join, and a ticket. Measured.
const BYTES_PER_CURVE: u64 = 60;
/// The code and the threads of a join. Measured.
const JOIN_MEMORY: u64 = 9 << 20;

/// What is compared of a curve in two runs.
#[derive(Serialize, Deserialize)]
struct Compared {
    curve: String,
    equations: String,
    field: Option<String>,
    bound: String,
    status: String,
    group: String,
    verdict: String,
    moments: Vec<Estimate>,
}

impl Compared {
    fn of(record: Record, monomials: &[Monomial]) -> Self {
        let outcome = record.outcome;
        Self {
            curve: record.curve,
            equations: outcome.equations(),
            bound: format_bound(outcome.bound),
            status: outcome.status.as_str().into(),
            group: outcome.group().map_or("none", Group::label).into(),
            verdict: outcome.conclusion().into(),
            moments: chosen(monomials, &outcome.summary.moments),
            field: outcome.field,
        }
    }

    fn changes_to(&self, new: &Self) -> Vec<String> {
        let mut changes = Vec::new();
        if self.equations != new.equations || self.field != new.field {
            changes.push("equations or field".into());
        }
        let mut note = |what: &str, old: &str, new: &str| {
            if old != new {
                changes.push(format!("{what} {old} → {new}"));
            }
        };
        note("bound", &self.bound, &new.bound);
        note("status", &self.status, &new.status);
        note("group", &self.group, &new.group);
        note("verdict", &self.verdict, &new.verdict);
        if changes.is_empty() && self.moments != new.moments {
            changes.push("moments".into());
        }
        changes
    }
}

/// The column `curve`, with the number of each row in a column of this name.
fn names(results: &Results, row_column: &str) -> Result<DataFrame> {
    let mut names = DataFrame::empty();
    for frame in results.curve_frames()?.select(&["curve"]) {
        names.vstack_mut_owned(frame?)?;
    }
    Ok(names.with_row_index(row_column.into(), None)?)
}

/// For each row of B, the row of A with the same name, if there is one.
fn partners(a: &Results, b: &Results, memory: u64) -> Result<Vec<Option<IdxSize>>> {
    let curves = a.curve_frames()?.height() + b.curve_frames()?.height();
    let for_rows = BYTES_PER_CURVE * curves as u64;
    check_memory("this comparison", for_rows, memory)?;
    let of_a = names(a, "in_a")?;
    let of_b = names(b, "in_b")?;
    // Two runs of one survey need no join.
    if of_a
        .column("curve")?
        .str()?
        .iter()
        .eq(of_b.column("curve")?.str()?.iter())
    {
        return Ok((0..of_b.height() as IdxSize).map(Some).collect());
    }
    check_memory("this comparison", JOIN_MEMORY + for_rows, memory)?;
    let joined = of_b.left_join(&of_a, ["curve"], ["curve"])?;
    let in_a = joined.column("in_a")?.idx()?;
    let in_b = joined.column("in_b")?.idx()?;
    let mut partners = vec![None; joined.height()];
    for (row_of_b, row_of_a) in in_b.iter().flatten().zip(in_a.iter()) {
        partners[row_of_b as usize] = row_of_a;
    }
    Ok(partners)
}

/// Hands on the curves that were added, removed or changed from run A to run B, and returns a line that counts them.
pub fn changes(
    a: &Results,
    b: &Results,
    monomials: &[Monomial],
    memory: u64,
    receive: &mut Receiver,
) -> Result<String> {
    let partners = partners(a, b, memory)?;

    // Each ticket is taken when its curve is met in B.
    let mut spool = Spool::new();
    let mut tickets = Vec::new();
    for record in a.records_with(Detail::Moments)? {
        tickets.push(Some(spool.push(&Compared::of(record?, monomials))?));
    }

    let mut unchanged = 0;
    let mut changed = 0;
    let mut added = 0;
    for (record, partner) in b.records_with(Detail::Moments)?.zip(partners) {
        let new = Compared::of(record?, monomials);
        let Some(ticket) = partner.and_then(|row| tickets[row as usize].take()) else {
            added += 1;
            receive(&new.curve, &[], &new.moments, "added: only in B".into())?;
            continue;
        };
        let old = spool.get(ticket)?;
        let changes = old.changes_to(&new);
        if changes.is_empty() {
            unchanged += 1;
        } else {
            changed += 1;
            receive(&new.curve, &old.moments, &new.moments, changes.join("; "))?;
        }
    }
    let mut removed = 0;
    for ticket in tickets.into_iter().flatten() {
        let old = spool.get(ticket)?;
        removed += 1;
        receive(&old.curve, &old.moments, &[], "removed: only in A".into())?;
    }

    Ok(format!(
        "{unchanged} unchanged, {changed} changed, {added} added, {removed} removed."
    ))
}
