//! What the page says of each family and list, and where each curve lies in its family.

use super::tally::Members;
use crate::error::Result;
use crate::store::{Record, SieveCount};
use crate::survey::{Collection, ResultsSoFar};
use rug::Rational;
use serde::Serialize;
use std::collections::BTreeSet;

/// The family of a curve, by its position in the list of [`FamilyData`], and its parameters in order.
#[derive(Serialize)]
pub struct Position {
    family: usize,
    /// One that is too large for a double is null.
    values: Vec<f64>,
}

/// The counts of one family or list.
#[derive(Serialize)]
pub struct FamilyData {
    name: String,
    parameters: Vec<String>,
    rows: u64,
    distinct: Option<u64>,
    groups: usize,
    /// None without a sieve.
    sought: Option<String>,
    dropped: u64,
}

struct Counter {
    collection: Collection,
    members: Members,
    labels: BTreeSet<&'static str>,
}

pub struct Families(Vec<Counter>);

impl Families {
    pub fn of(results: &ResultsSoFar) -> Result<Self> {
        let counter = |collection| Counter {
            collection,
            members: Members::default(),
            labels: BTreeSet::new(),
        };
        Ok(Self(
            results.collections()?.into_iter().map(counter).collect(),
        ))
    }

    /// Counts a curve, and says where it lies. None for a single curve.
    pub fn place(&mut self, record: &Record) -> Option<Position> {
        let family = self
            .0
            .partition_point(|counter| counter.collection.indices.end <= record.index);
        let counter = self
            .0
            .get_mut(family)
            .filter(|counter| counter.collection.indices.contains(&record.index))?;
        counter.members.push(record.outcome.moduli.as_deref());
        counter
            .labels
            .extend(record.outcome.group().map(|group| group.label()));
        let value = |column: &String| {
            let text = record.parameters.iter().find(|(name, _)| name == column);
            let number = text.and_then(|(_, text)| text.parse::<Rational>().ok());
            number.map_or(f64::NAN, |number| number.to_f64())
        };
        let values = counter.collection.columns.iter().map(value).collect();
        Some(Position { family, values })
    }

    pub fn into_data(self, sieves: &[SieveCount]) -> Vec<FamilyData> {
        let data = |Counter {
                        collection,
                        members,
                        labels,
                    }| {
            let sieve = sieves.iter().find(|sieve| sieve.name == collection.name);
            FamilyData {
                name: collection.name,
                parameters: collection.parameters,
                rows: members.count,
                distinct: members.distinct(),
                groups: labels.len(),
                sought: sieve.map(|sieve| sieve.sought.clone()),
                dropped: sieve.map_or(0, |sieve| sieve.dropped),
            }
        };
        self.0.into_iter().map(data).collect()
    }
}
