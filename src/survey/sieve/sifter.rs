//! Sieving some members of one entry: by the tables where there are any, and then by the slow route.

use super::criterion::{TYPICAL_MEMBERS, survives};
use super::tables::Tables;
use crate::endomorphisms::Letters;
use crate::error::Result;
use crate::lpoly::Options;
use crate::notation::{Equations, list};
use crate::survey::definition::{Entry, Members, Survey};
use crate::survey::family::Family;
use crate::survey::grid::{Cursor, ResiduesOfGrid, residue};
use crate::threads::stop_if_asked;
use rug::Integer;
use std::ops::Range;

/// Consecutive members of an entry, ready to hand to a thread.
pub struct Stretch<'s> {
    pub numbers: Range<u64>,
    contents: Contents<'s>,
}

enum Contents<'s> {
    /// The numbers are those of the grid.
    Grid(&'s Family),
    /// The point of the grid for each member of a sample.
    Draws(&'s Family, Vec<Integer>),
    Lines(Vec<&'s str>),
}

/// Gives the contents of one range after another.
type Cutter<'s> = Box<dyn FnMut(&Range<u64>) -> Contents<'s> + Send + 's>;

/// Hears how the members fare. Only a forecast listens.
pub trait Trace {
    /// A member has come to the prime at this position.
    fn reach(&mut self, _position: usize) {}
    /// Runs the computing of an entry for that prime.
    fn fill<T>(&mut self, _position: usize, work: impl FnOnce() -> T) -> T {
        work()
    }
    /// Runs the slow route.
    fn slow<T>(&mut self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl Trace for () {}

/// Cuts increasing, disjoint ranges out of an iterator.
fn cut<T>(mut items: impl Iterator<Item = T>) -> impl FnMut(&Range<u64>) -> Vec<T> {
    let mut position = 0;
    move |range| {
        let skipped = range.start - std::mem::replace(&mut position, range.end);
        items
            .by_ref()
            .skip(skipped as usize)
            .take((range.end - range.start) as usize)
            .collect()
    }
}

impl Survey {
    /// The members in each of some increasing, disjoint ranges.
    pub(super) fn stretches<'s>(
        &'s self,
        entry: &'s Entry,
        ranges: impl Iterator<Item = Range<u64>> + Send + 's,
    ) -> impl Iterator<Item = Stretch<'s>> + Send {
        let mut contents_of: Cutter<'s> = match &entry.members {
            Members::Family(family) if family.sampling.is_none() => {
                Box::new(|_| Contents::Grid(family))
            }
            Members::Family(family) => {
                let mut draws = cut(family.points());
                Box::new(move |range| Contents::Draws(family, draws(range)))
            }
            Members::List(path) => {
                let mut lines = cut(list::lines(&self.source.lists[path]).map(|line| line.text));
                Box::new(move |range| Contents::Lines(lines(range)))
            }
            Members::One(_) => unreachable!("a single curve is never sieved"),
        };
        ranges.map(move |numbers| Stretch {
            contents: contents_of(&numbers),
            numbers,
        })
    }

    /// The letters that the sieve of an entry seeks.
    pub(in crate::survey) fn sought(&self, entry: &Entry, options: &Options) -> Result<Letters> {
        let typical = || match &entry.members {
            Members::Family(family) => {
                let values =
                    (0..TYPICAL_MEMBERS).map(|number| family.member(family.draw(0, number)));
                values.map(|values| family.template.at(&values)).collect()
            }
            _ => {
                let step = entry.count.div_ceil(TYPICAL_MEMBERS) as usize;
                let candidates = self.members(entry, (0..entry.count).step_by(step));
                candidates.map(|candidate| candidate.equations()).collect()
            }
        };
        entry
            .sieve
            .as_ref()
            .map_or(Ok(Letters::all()), |sieve| sieve.sought(typical, options))
    }
}

impl Stretch<'_> {
    fn equations(&self, number: u64) -> Result<Equations> {
        let offset = (number - self.numbers.start) as usize;
        match &self.contents {
            Contents::Grid(family) => family.template.at(&family.member(number.into())),
            Contents::Draws(family, points) => {
                family.template.at(&family.member(points[offset].clone()))
            }
            Contents::Lines(lines) => list::equations(lines[offset]),
        }
    }
}

pub struct Sifter<'s> {
    sought: Letters,
    options: Options,
    pub tables: Option<Tables<'s>>,
    /// For each prime of the tables, where the family is a whole grid.
    grids: Vec<ResiduesOfGrid>,
}

impl<'s> Sifter<'s> {
    /// With no tables.
    pub fn slow(sought: Letters, options: &Options) -> Self {
        Self {
            sought,
            options: *options,
            tables: None,
            grids: Vec::new(),
        }
    }

    /// With the tables that pay for so many members, in `options.memory`.
    pub fn new(entry: &'s Entry, sought: Letters, members: u64, options: &Options) -> Self {
        let mut sifter = Self::slow(sought, options);
        if let Members::Family(family) = &entry.members {
            sifter.tables = Tables::new(family, sought, members, options);
            let primes = sifter.tables.iter().flat_map(|tables| &tables.primes);
            sifter.grids = primes
                .map(|prime| ResiduesOfGrid::new(family, prime.field))
                .collect();
        }
        sifter
    }

    /// Hands the number of each survivor to `keep`, in order.
    pub fn sift(
        &self,
        stretch: &Stretch,
        trace: &mut impl Trace,
        mut keep: impl FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        let mut residues = Vec::new();
        let mut cursor = None;
        for (offset, number) in stretch.numbers.clone().enumerate() {
            stop_if_asked();
            let is_open = match (&self.tables, &stretch.contents) {
                (Some(tables), Contents::Grid(family)) => {
                    let cursor = cursor.get_or_insert_with(|| Cursor::new(family, number));
                    let reduce = |position: usize, out: &mut Vec<u32>| {
                        self.grids[position].write(cursor, out)
                    };
                    let is_open = passes(tables, &mut residues, trace, reduce)?;
                    cursor.advance();
                    is_open
                }
                (Some(tables), Contents::Draws(family, points)) => {
                    let values = family.member(points[offset].clone());
                    let reduce = |position: usize, out: &mut Vec<u32>| {
                        let field = tables.primes[position].field;
                        out.extend(values.iter().map_while(|value| residue(value, field)));
                        out.len() == values.len()
                    };
                    passes(tables, &mut residues, trace, reduce)?
                }
                _ => true,
            };
            if is_open
                && trace.slow(|| survives(stretch.equations(number), self.sought, &self.options))?
            {
                keep(number)?;
            }
        }
        Ok(())
    }
}

/// Whether the tables leave a sought algebra open. `reduce` writes the member's residues modulo the
/// prime at a position, and says whether it has any: a denominator may vanish there.
#[inline]
fn passes(
    tables: &Tables,
    residues: &mut Vec<u32>,
    trace: &mut impl Trace,
    reduce: impl Fn(usize, &mut Vec<u32>) -> bool,
) -> Result<bool> {
    let mut signature = tables.start;
    for (position, prime) in tables.primes.iter().enumerate() {
        residues.clear();
        if !reduce(position, residues) {
            continue;
        }
        trace.reach(position);
        let is_open = match tables.look_up(prime, residues) {
            Some(known) => signature.narrow(known),
            None => signature.narrow(&trace.fill(position, || tables.fill(prime, residues))?),
        };
        if !is_open {
            return Ok(false);
        }
    }
    Ok(true)
}
