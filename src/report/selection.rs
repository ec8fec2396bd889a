//! Choosing and ordering the curves of a folder, in memory that hardly grows with them.

use super::READING_MEMORY;
use super::spool::{Spool, Ticket};
use crate::error::Error;
use crate::error::Result;
use crate::sato_tate::Group;
use crate::store::{Detail, Record, Status};
use std::collections::HashMap;

/// A row while it is sorted, and its ticket afterwards, in lists that grow by doubling.
const BYTES_PER_ROW: u64 = 96;

pub type RecordStream<'a> = Box<dyn Iterator<Item = Result<Record>> + 'a>;

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Order {
    /// As in the survey
    Survey,
    /// By name
    #[value(alias = "name")]
    Curve,
    /// By identity component, and then by the number of components
    #[value(alias = "label")]
    Group,
    /// The rarest groups first
    Rarity,
}

pub struct Selection {
    /// Empty for any group.
    pub groups: Vec<&'static Group>,
    pub except: Vec<&'static Group>,
    pub status: Option<Status>,
    pub only_pointless: bool,
    pub order: Order,
    pub limit: usize,
    pub memory: u64,
}

/// What the order depends on.
struct SortRow {
    index: u64,
    group: Option<&'static Group>,
    /// Empty unless the order is by name.
    name: Box<str>,
}

impl Selection {
    fn keeps(&self, record: &Record) -> bool {
        let outcome = &record.outcome;
        let is_among =
            |groups: &[&Group]| outcome.group().is_some_and(|group| groups.contains(&group));
        (self.groups.is_empty() || is_among(&self.groups))
            && !is_among(&self.except)
            && self.status.is_none_or(|status| status == outcome.status)
            && (!self.only_pointless || outcome.pointless.as_deref() == Some("yes"))
    }

    /// The chosen records in order, with their moments. `read` streams all records, and may be called twice.
    pub fn apply<'a>(
        &'a self,
        read: impl Fn(Detail) -> Result<RecordStream<'a>>,
    ) -> Result<RecordStream<'a>> {
        self.check_memory(0)?;
        if self.order == Order::Survey {
            let kept = read(Detail::Moments)?
                .filter(|record| record.as_ref().map_or(true, |record| self.keeps(record)));
            return Ok(Box::new(kept.take(self.limit)));
        }
        let order = self.sorted_indices(read(Detail::Groups)?)?;

        // The records come in the order of the survey, and wait in a spool for their turn.
        let mut positions: Vec<usize> = (0..order.len()).collect();
        positions.sort_unstable_by_key(|&position| order[position]);
        let mut positions = positions.into_iter().peekable();
        let mut spool = Spool::new();
        let mut tickets = vec![Ticket::default(); order.len()];
        let mut records = read(Detail::Moments)?;
        while positions.peek().is_some()
            && let Some(record) = records.next().transpose()?
        {
            if let Some(position) = positions.next_if(|&position| order[position] == record.index) {
                tickets[position] = spool.push(&record)?;
            }
        }
        Ok(Box::new(
            tickets.into_iter().map(move |ticket| spool.get(ticket)),
        ))
    }

    fn check_memory(&self, for_rows: u64) -> Result<()> {
        let needed = READING_MEMORY + for_rows;
        if needed > self.memory {
            Err(Error::memory("showing these curves", needed, self.memory))
        } else {
            Ok(())
        }
    }

    fn sorted_indices(&self, records: RecordStream) -> Result<Vec<u64>> {
        let mut rows = Vec::new();
        let mut counts: HashMap<Option<&str>, u64> = HashMap::new();
        let mut memory = 0;
        for record in records {
            let record = record?;
            if !self.keeps(&record) {
                continue;
            }
            let group = record.outcome.group();
            *counts.entry(group.map(Group::label)).or_default() += 1;
            let name = if self.order == Order::Curve {
                record.curve.into()
            } else {
                Box::<str>::default()
            };
            memory += BYTES_PER_ROW + name.len() as u64;
            // Beyond the limit the rows are only counted, to say how much they need.
            if READING_MEMORY + memory <= self.memory {
                rows.push(SortRow {
                    index: record.index,
                    group,
                    name,
                });
            }
        }
        self.check_memory(memory)?;

        let mut groups: Vec<&Group> = Group::all()
            .iter()
            .filter(|g| counts.contains_key(&Some(g.label())))
            .collect();
        groups.sort_by_key(|group| {
            let rarity = if self.order == Order::Rarity {
                counts[&Some(group.label())]
            } else {
                0
            };
            (
                rarity,
                group.label().split('.').nth(2),
                group.component_group(),
                group.label(),
            )
        });
        let ranks: HashMap<&str, usize> =
            groups.iter().map(|group| group.label()).zip(0..).collect();
        if self.order == Order::Curve {
            rows.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        } else {
            // Curves with no group come last.
            rows.sort_unstable_by_key(|row| {
                (
                    row.group.map_or(usize::MAX, |group| ranks[group.label()]),
                    row.index,
                )
            });
        }
        Ok(rows.iter().take(self.limit).map(|row| row.index).collect())
    }
}
