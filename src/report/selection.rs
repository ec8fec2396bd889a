//! Choosing and ordering the curves of a folder.
//!
//! That is done on a data frame with only the few columns that it needs. The chosen records are
//! then streamed, and wait on the disk if they come before their turn.

use super::distinct::{self, Smallest};
use super::latex;
use super::limits::check_memory;
use super::spool::{Spool, Ticket};
use crate::error::{Error, Result};
use crate::machine::default_memory;
use crate::sato_tate::{Group, Monomial};
use crate::store::{Detail, Record, Status};
use crate::survey::{RecordStream, ResultsSoFar};
use crate::wording::{NearMatches, quoted};
use polars::prelude::*;
use std::collections::HashMap;
use std::ops::Range;

/// A row of the frame, its copy while it is sorted, and its ticket. Measured.
const BYTES_PER_ROW: u64 = 50;
/// And its name, if that is sorted by.
const BYTES_PER_NAME: u64 = 60;

const FILTERED_COLUMNS: [&str; 5] = ["curve", "index", "status", "pointless", "label"];

/// The order of the rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Order {
    /// As in the survey
    #[default]
    Survey,
    /// By name
    #[cfg_attr(feature = "cli", value(alias = "name"))]
    Curve,
    /// By identity component, and then by the number of components
    #[cfg_attr(feature = "cli", value(alias = "label"))]
    Group,
    /// The rarest groups first
    Rarity,
}

/// Which curves to show, and in what order. The default is all, as in the survey.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection {
    /// Only curves with one of these groups. Empty for any.
    pub groups: Vec<&'static Group>,
    /// No curves with these.
    pub except: Vec<&'static Group>,
    /// Only curves with this status.
    pub status: Option<Status>,
    /// Only curves whose conic has no rational point.
    pub only_pointless: bool,
    /// Only members of the families and lists with these names. Empty for any curve.
    pub families: Vec<String>,
    /// Only curves whose group has the identity component of one of these. Empty for any.
    pub components: Vec<&'static Group>,
    /// What a table in LaTeX shows. Empty for the usual columns.
    pub columns: Vec<latex::Column>,
    /// Its moments. Empty for the usual four.
    pub moments: Vec<Monomial>,
    /// Of the curves that are left, only the smallest of each isomorphism class over Q̄ and each group.
    pub only_distinct: bool,
    /// The order.
    pub order: Order,
    /// At most this many.
    pub limit: Option<usize>,
    /// The memory limit in bytes.
    pub memory: u64,
}

impl Default for Selection {
    fn default() -> Self {
        Self {
            groups: Vec::new(),
            except: Vec::new(),
            status: None,
            only_pointless: false,
            families: Vec::new(),
            components: Vec::new(),
            columns: Vec::new(),
            moments: Vec::new(),
            only_distinct: false,
            order: Order::Survey,
            limit: None,
            memory: default_memory(),
        }
    }
}

/// Where a column of text has one of these values. A null has none.
fn is_among<'a>(
    frame: &DataFrame,
    column: &str,
    values: impl IntoIterator<Item = &'a str>,
) -> Result<BooleanChunked> {
    let column = frame.column(column)?.str()?;
    let mut mask = BooleanChunked::full("mask".into(), false, column.len());
    for value in values {
        mask = mask | column.equal_missing(value);
    }
    Ok(mask)
}

/// The place of each label, by identity component and then by group of components.
fn places_of_groups() -> HashMap<&'static str, IdxSize> {
    let mut groups: Vec<&Group> = Group::all().iter().collect();
    groups.sort_by_key(|group| (group.letter(), group.component_group(), group.label()));
    groups.iter().map(|group| group.label()).zip(0..).collect()
}

/// For each row, how many rows have the same `place`. Null where that is.
fn counts_by_place(frame: &DataFrame) -> Result<Column> {
    let places = frame.column("place")?.idx()?;
    let mut counts = vec![0; Group::all().len()];
    for place in places.iter().flatten() {
        counts[place as usize] += 1;
    }
    let column: IdxCa = places
        .iter()
        .map(|place| Some(counts[place? as usize]))
        .collect();
    Ok(column.with_name("count".into()).into_column())
}

/// Where the `index` passes a test.
fn has_index(curves: &DataFrame, test: impl Fn(i64) -> bool) -> Result<BooleanChunked> {
    let indices = curves.column("index")?.i64()?.iter();
    Ok(indices.map(|index| index.is_some_and(&test)).collect())
}

impl Selection {
    /// The indices of the members of each chosen family.
    fn family_ranges(&self, results: &ResultsSoFar) -> Result<Vec<Range<u64>>> {
        if self.families.is_empty() {
            return Ok(Vec::new());
        }
        let collections = results.collections()?;
        let range_of = |name: &String| {
            let mut near = NearMatches::to(name);
            for collection in &collections {
                if collection.name == *name {
                    return Ok(collection.indices.clone());
                }
                near.consider(&collection.name);
            }
            Err(Error::input(format!(
                "the survey has no family or list {}{}",
                quoted(name),
                near.hint()
            )))
        };
        self.families.iter().map(range_of).collect()
    }

    /// The increasing indices of the smallest of each kind, among the curves that pass the filters.
    fn distinct_indices(
        &self,
        results: &ResultsSoFar,
        families: &[Range<u64>],
    ) -> Result<Vec<i64>> {
        if let Some(finished) = results.finished()
            && !finished.has_moduli()?
        {
            return Err(Error::input(
                "results of format 1 have no moduli: running the survey again adds them",
            ));
        }
        let mut smallest = Smallest::default();
        for curves in results.curve_frames(&[&FILTERED_COLUMNS[..], &distinct::COLUMNS].concat())? {
            let curves = curves?;
            smallest.consider(&curves.filter_seq(&self.mask(&curves, families)?)?)?;
            check_memory(
                "telling these curves apart",
                distinct::BYTES_PER_CLASS * smallest.classes(),
                self.memory,
            )?;
        }
        Ok(smallest.into_indices())
    }

    fn mask(&self, curves: &DataFrame, families: &[Range<u64>]) -> Result<BooleanChunked> {
        let has_group = |groups: &[&'static Group]| {
            is_among(curves, "label", groups.iter().map(|group| group.label()))
        };
        let mut mask = !has_group(&self.except)?;
        if !self.groups.is_empty() {
            mask = mask & has_group(&self.groups)?;
        }
        if !self.components.is_empty() {
            let is_chosen = |group: &&Group| {
                self.components
                    .iter()
                    .any(|other| other.letter() == group.letter())
            };
            mask = mask & has_group(&Group::all().iter().filter(is_chosen).collect::<Vec<_>>())?;
        }
        if !families.is_empty() {
            mask = mask
                & has_index(curves, |index| {
                    families.iter().any(|range| range.contains(&(index as u64)))
                })?;
        }
        if let Some(status) = self.status {
            mask = mask & is_among(curves, "status", [status.as_str()])?;
        }
        if self.only_pointless {
            mask = mask & is_among(curves, "pointless", ["yes"])?;
        }
        Ok(mask)
    }

    /// The `index` of each curve that passes the filters, and what the order depends on.
    fn filtered(&self, results: &ResultsSoFar) -> Result<DataFrame> {
        let is_by_name = self.order == Order::Curve;
        let row_bytes = BYTES_PER_ROW + if is_by_name { BYTES_PER_NAME } else { 0 };
        let places = places_of_groups();
        let mut all = DataFrame::empty();
        let mut count = 0;
        let families = self.family_ranges(results)?;
        let distinct = self
            .only_distinct
            .then(|| self.distinct_indices(results, &families))
            .transpose()?;
        for curves in results.curve_frames(&FILTERED_COLUMNS)? {
            let curves = curves?;
            let mask = match &distinct {
                Some(indices) => has_index(&curves, |index| indices.binary_search(&index).is_ok())?,
                None => self.mask(&curves, &families)?,
            };
            let kept = curves.filter_seq(&mask)?;
            let keys = match self.order {
                Order::Survey => kept.select(["index"])?,
                Order::Curve => kept.select(["index", "curve"])?,
                Order::Group | Order::Rarity => {
                    let labels = kept.column("label")?.str()?.iter();
                    let column: IdxCa = labels.map(|label| places.get(label?).copied()).collect();
                    kept.select(["index"])?
                        .hstack(&[column.with_name("place".into()).into_column()])?
                }
            };
            // Beyond the limit the rows are only counted, to say how much they need.
            count += keys.height() as u64;
            if check_memory("", count * row_bytes, self.memory).is_ok() {
                all.vstack_mut_owned(keys)?;
            }
        }
        check_memory("showing these curves", count * row_bytes, self.memory)?;
        Ok(all)
    }

    /// The places in the survey of the chosen curves, in the chosen order.
    fn indices(&self, results: &ResultsSoFar) -> Result<Vec<u64>> {
        let mut keys = self.filtered(results)?;
        if keys.height() == 0 {
            return Ok(Vec::new());
        }
        let sort_by: &[&str] = match self.order {
            Order::Survey => &[],
            Order::Curve => &["curve"],
            Order::Group => &["place", "index"],
            Order::Rarity => {
                keys.with_column(counts_by_place(&keys)?)?;
                &["count", "place", "index"]
            }
        };
        if !sort_by.is_empty() {
            // Curves with no group come last.
            keys = keys.sort(
                sort_by,
                SortMultipleOptions::new()
                    .with_nulls_last(true)
                    .with_multithreaded(false),
            )?;
        }
        let indices = keys.column("index")?.i64()?.iter().flatten();
        Ok(indices
            .take(self.limit.unwrap_or(usize::MAX))
            .map(|index| index as u64)
            .collect())
    }

    /// The chosen records in order, with their moments.
    pub(super) fn apply<'a>(&self, results: &'a ResultsSoFar) -> Result<RecordStream<'a>> {
        let indices = self.indices(results)?;
        if indices.is_sorted() {
            return Ok(Box::new(records_at(results, indices)?));
        }
        let mut arrival: Vec<usize> = (0..indices.len()).collect();
        arrival.sort_unstable_by_key(|&turn| indices[turn]);
        let records = records_at(results, arrival.iter().map(|&turn| indices[turn]).collect())?;

        let mut spool = Spool::new();
        let mut tickets = vec![Ticket::default(); indices.len()];
        for (turn, record) in arrival.into_iter().zip(records) {
            tickets[turn] = spool.push(&record?)?;
        }
        Ok(Box::new(
            tickets.into_iter().map(move |ticket| spool.get(ticket)),
        ))
    }
}

/// The records with these increasing indices. It reads no further than the last.
fn records_at(
    results: &ResultsSoFar,
    indices: Vec<u64>,
) -> Result<impl Iterator<Item = Result<Record>>> {
    let mut records = results.records_with(Detail::Moments)?;
    Ok(indices.into_iter().filter_map(move |index| {
        records.find(|record| match record {
            Ok(record) => record.index == index,
            Err(_) => true,
        })
    }))
}
