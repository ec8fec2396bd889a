//! What the scripts read. Each struct becomes a JSON object with the same names.

use super::facts::{Fact, explanation};
use super::families::Position;
use super::numbers::HEADLINE;
use crate::sato_tate::{BINS, Event, Group, Monomial, RANGES, Snapshot, Summary};
use crate::store::Record;
use rayon::prelude::*;
use serde::{Serialize, Serializer};
use std::collections::{BTreeMap, BTreeSet};

/// Curves in one block of JSON.
pub const CURVES_PER_BLOCK: usize = 200;
/// The moments up to weight 6.
const MOMENTS: usize = 13;
/// The events on one coefficient: a1 = 0, the five values of a2, and a3 = 0.
const POINT_MASSES: usize = 7;
const RANKED: usize = 8;

/// A number that is written with four significant digits, which keeps the page small.
#[derive(Clone, Copy)]
struct Short(f64);

impl Serialize for Short {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let x: f64 = format!("{:.3e}", self.0).parse().unwrap_or(self.0);
        if x == x as i64 as f64 {
            out.serialize_i64(x as i64)
        } else {
            out.serialize_f64(x)
        }
    }
}

/// A curve in the table.
#[derive(Serialize)]
pub struct Row<'a> {
    name: &'a str,
    equations: String,
    label: Option<&'a str>,
    verdict: &'a str,
    /// Whether it contradicts what was expected.
    missed: bool,
    pointless: Option<&'a str>,
    primes: u64,
    /// Those of [`About::headline`].
    moments: [Option<Short>; HEADLINE.len()],
    #[serde(flatten)]
    position: Option<Position>,
}

impl<'a> Row<'a> {
    pub fn of(record: &'a Record, position: Option<Position>) -> Self {
        let outcome = &record.outcome;
        Self {
            position,
            name: &record.curve,
            equations: outcome.equations(),
            label: outcome.group().map(Group::label),
            verdict: outcome.conclusion(),
            missed: record.contradicts_expectation(),
            pointless: outcome.pointless.as_deref(),
            primes: outcome.summary.primes,
            moments: HEADLINE.map(|monomial| {
                outcome
                    .summary
                    .moment(monomial)
                    .map(|found| Short(found.value))
            }),
        }
    }
}

/// What is shown when a curve is opened.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Details<'a> {
    bound: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    bad_primes: &'a [u32],
    #[serde(skip_serializing_if = "Option::is_none")]
    obstructions: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<&'a str>,
    explanation: Vec<Fact>,
    matches: Vec<Ranked<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plots: Option<Plots<'a>>,
}

#[derive(Serialize)]
struct Ranked<'a> {
    rank: u32,
    label: &'a str,
    score: Short,
    consistent: bool,
}

#[derive(Serialize)]
pub struct Plots<'a> {
    primes: u64,
    ideals: u64,
    histograms: Vec<Histogram<'a>>,
    /// Those of [`About::events`].
    densities: Vec<Short>,
    /// Those of [`About::moments`], and their standard errors.
    moments: Vec<Short>,
    errors: Vec<Option<Short>>,
    /// The bounds of the snapshots, and at each the moments of [`About::followed`].
    bounds: Vec<u64>,
    snapshots: Vec<[Short; 3]>,
}

/// The counts from the first occupied bin to the last.
#[derive(Serialize)]
struct Histogram<'a> {
    first: usize,
    counts: &'a [u64],
}

impl<'a> Histogram<'a> {
    fn of(counts: &'a [u64]) -> Self {
        let first = counts.iter().position(|&count| count > 0).unwrap_or(0);
        let end = counts
            .iter()
            .rposition(|&count| count > 0)
            .map_or(0, |last| last + 1);
        Self {
            first,
            counts: &counts[first..end],
        }
    }
}

impl<'a> Plots<'a> {
    pub fn of(summary: &'a Summary) -> Self {
        let moments = || summary.moments.iter().take(MOMENTS);
        Self {
            primes: summary.primes,
            ideals: summary.ideals,
            histograms: summary.histograms.chunks(BINS).map(Histogram::of).collect(),
            densities: summary
                .densities
                .iter()
                .take(POINT_MASSES)
                .copied()
                .map(Short)
                .collect(),
            moments: moments().map(|found| Short(found.value)).collect(),
            errors: moments()
                .map(|found| found.standard_error.map(Short))
                .collect(),
            bounds: summary
                .snapshots
                .iter()
                .map(|snapshot| snapshot.bound)
                .collect(),
            snapshots: summary
                .snapshots
                .iter()
                .map(|snapshot| snapshot.values.map(Short))
                .collect(),
        }
    }
}

impl<'a> Details<'a> {
    pub fn of(record: &'a Record) -> Self {
        let outcome = &record.outcome;
        let matches = outcome
            .identification()
            .map_or(&[][..], |found| &found.matches);
        let ranked = matches.iter().take(RANKED).map(|found| Ranked {
            rank: found.rank,
            label: &found.label,
            score: Short(found.score),
            consistent: found.consistent,
        });
        Self {
            bound: outcome.bound,
            field: outcome.field.as_deref(),
            message: outcome.message.as_deref(),
            bad_primes: &outcome.bad_primes,
            obstructions: outcome.obstructions.as_deref(),
            expected: record.expect.as_deref(),
            explanation: outcome.identification().map_or(Vec::new(), explanation),
            matches: ranked.collect(),
            plots: (outcome.summary.primes > 0).then(|| Plots::of(&outcome.summary)),
        }
    }
}

/// What all curves share.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct About {
    blocks: usize,
    curves_per_block: usize,
    bins: usize,
    ranges: [[f64; 2]; 3],
    // A monomial is its three exponents, and an event is the value of each coefficient or null.
    headline: Vec<[usize; 3]>,
    moments: Vec<[usize; 3]>,
    followed: Vec<[usize; 3]>,
    events: Vec<[Option<i64>; 3]>,
    /// By label.
    groups: BTreeMap<&'static str, GroupData>,
}

#[derive(Serialize)]
struct GroupData {
    name: &'static str,
    identity: &'static str,
    plots: Option<GroupPlots>,
}

/// The exact counterparts of [`Plots`].
#[derive(Serialize)]
pub struct GroupPlots {
    name: &'static str,
    profile: [Vec<Short>; 3],
    densities: Vec<f64>,
    moments: Vec<i64>,
    limits: [Option<i64>; 3],
}

impl GroupPlots {
    pub fn of(group: &Group) -> Self {
        let density = |&event: &Event| {
            let [numerator, denominator] = group.density(event);
            f64::from(numerator) / f64::from(denominator)
        };
        Self {
            name: group.name(),
            profile: group
                .profile()
                .map(|bins| bins.into_iter().map(Short).collect()),
            densities: Event::all()[..POINT_MASSES].iter().map(density).collect(),
            moments: group.moments()[..MOMENTS].to_vec(),
            limits: Snapshot::MONOMIALS.map(|monomial| group.moment(monomial)),
        }
    }
}

impl About {
    /// `plotted` has the labels of the groups that some curve is drawn against.
    pub fn new(blocks: usize, plotted: &BTreeSet<&str>) -> Self {
        let exponents =
            |monomials: &[Monomial]| monomials.iter().map(|monomial| monomial.0).collect();
        let labelled = |group: &'static Group| {
            let plots = plotted
                .contains(group.label())
                .then(|| GroupPlots::of(group));
            (
                group.label(),
                GroupData {
                    name: group.name(),
                    identity: group.identity_component(),
                    plots,
                },
            )
        };
        Self {
            blocks,
            curves_per_block: CURVES_PER_BLOCK,
            bins: BINS,
            ranges: RANGES,
            headline: exponents(&HEADLINE),
            moments: exponents(&Monomial::all()[..MOMENTS]),
            followed: exponents(&Snapshot::MONOMIALS),
            events: Event::all()[..POINT_MASSES]
                .iter()
                .map(|event| event.0)
                .collect(),
            groups: Group::all().par_iter().map(labelled).collect(),
        }
    }
}
