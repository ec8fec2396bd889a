//! The journal: all that has been computed in a folder, in any order, found again by key.
//!
//! It has two files. A run adds to the one in `work`. Before that is deleted, whatever the new
//! tables do not hold is copied to the one in `kept`.

use super::atomic::sync_folder;
use super::frames::FrameFile;
use super::index::{Index, Label, Location, Retention};
use super::key::Key;
use super::paths::Paths;
use super::record::{Outcome, Status};
use super::segment::Segment;
use super::versions::Versions;
use crate::error::{AtPath, Error, Result};
use crate::lpoly::LPolynomial;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What is stored beyond the tables.
#[derive(Debug, Default)]
pub struct Surplus {
    /// Curves with L-polynomials, and the highest bound of those.
    pub curves: u64,
    pub bound: u64,
    /// Of candidates that are not singular.
    pub outcomes: u64,
    pub blocks: u64,
}

pub struct Journal {
    paths: Paths,
    work: FrameFile,
    kept: Option<FrameFile>,
    index: Mutex<Index>,
    /// A message for each file in which bytes had to be passed over.
    pub damage: Vec<String>,
}

fn encoded(label: Label, contents: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_stdvec(&(label, contents)).map_err(|error| Error::failure(error.to_string()))
}

/// None for a frame of a later program.
fn label_of(payload: &[u8]) -> Option<Label> {
    postcard::from_bytes(payload).ok()
}

impl Journal {
    /// L-polynomials in one frame.
    pub const CHUNK: usize = 1 << 13;
    /// The memory of one outcome or segment in the index: up to 36 bytes, in nodes two thirds full.
    pub const BYTES_PER_FRAME: u64 = 56;

    /// Opens the journal of a folder that this process has claimed.
    pub fn open(paths: &Paths) -> Result<Self> {
        let journal = Self::with(paths, FrameFile::create(&paths.work_journal())?)?;
        journal.work.cut_torn_tail()?;
        Ok(journal)
    }

    /// Opens the journal of a run that may be going on, to read only. None if there is no run.
    pub fn watch(paths: &Paths) -> Result<Option<Self>> {
        FrameFile::open(&paths.work_journal())?
            .map(|work| Self::with(paths, work))
            .transpose()
    }

    fn with(paths: &Paths, work: FrameFile) -> Result<Self> {
        let kept = FrameFile::open(&paths.kept_journal())?;
        let mut index = Index::default();
        let mut damage = Vec::new();
        for (file, is_kept) in [(kept.as_ref(), true), (Some(&work), false)] {
            let Some(file) = file else { continue };
            let damaged = file.scan(|place, payload| {
                match label_of(payload) {
                    None | Some(Label::Failure { .. }) => {}
                    Some(label) => index.note(label, place, is_kept),
                }
                Ok(())
            })?;
            if damaged > 0 {
                let path = file.path().display();
                damage.push(format!(
                    "{path} is damaged: {damaged} bytes are passed over, and the rest is used"
                ));
            }
        }
        Ok(Self {
            paths: paths.clone(),
            work,
            kept,
            index: Mutex::new(index),
            damage,
        })
    }

    fn index(&self) -> MutexGuard<'_, Index> {
        self.index.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn append(&self, label: Label, payload: &[u8]) -> Result<()> {
        let place = self.work.append(payload)?;
        self.index().note(label, place, false);
        Ok(())
    }

    fn read<T: DeserializeOwned>(&self, location: Location) -> Result<T> {
        let file = self
            .kept
            .as_ref()
            .filter(|_| location.is_kept)
            .unwrap_or(&self.work);
        let payload = file.read(location.place)?;
        let (_, contents): (Label, T) =
            postcard::from_bytes(&payload).map_err(|error| Error::damaged(file.path(), error))?;
        Ok(contents)
    }

    /// The number of outcomes, segments and blocks.
    pub fn frames(&self) -> u64 {
        let index = self.index();
        (index.outcomes.len() + index.segments.len() + index.blocks.len()) as u64
    }

    /// Waits until all is on the disk.
    pub fn sync(&self) -> Result<()> {
        self.work.sync()
    }

    /// Stores an outcome under a key from [`Versions::outcome_key`], in place of any earlier one.
    pub fn add_outcome(&self, key: Key, outcome: &Outcome) -> Result<()> {
        let label = if outcome.status == Status::Failed {
            Label::Failure { key }
        } else {
            Label::Outcome { key }
        };
        self.append(label, &encoded(label, outcome)?)
    }

    pub fn has_outcome(&self, key: Key) -> bool {
        self.index().outcomes.contains_key(&key)
    }

    pub fn outcome(&self, key: Key) -> Result<Option<Outcome>> {
        let location = self.index().outcomes.get(&key).copied();
        location.map(|location| self.read(location)).transpose()
    }

    /// Stores the numbers of the survivors of one block of a sieve.
    pub fn add_block(&self, key: Key, survivors: &[u64]) -> Result<()> {
        let label = Label::Block { key };
        self.append(label, &encoded(label, &survivors)?)
    }

    pub fn has_block(&self, key: Key) -> bool {
        self.index().blocks.contains_key(&key)
    }

    pub fn block(&self, key: Key) -> Result<Option<Vec<u64>>> {
        let location = self.index().blocks.get(&key).copied();
        location.map(|location| self.read(location)).transpose()
    }

    /// Stores L-polynomials under a key from [`Versions::curve_key`], unless they are there already.
    pub fn add_segment(&self, curve: Key, segment: &Segment, retention: Retention) -> Result<()> {
        let mut start = segment.range.start;
        let mut rest = &segment.polynomials[..];
        while start < segment.range.end {
            let (chunk, later) = rest.split_at(rest.len().min(Self::CHUNK));
            let end = later
                .first()
                .map_or(segment.range.end, |next| next.p().into());
            let label = Label::Segment {
                curve,
                first: start as u32,
                last: (end - 1) as u32,
                retention,
            };
            if self.index().lacks(label) {
                let rows: Vec<_> = chunk
                    .iter()
                    .map(|polynomial| (polynomial.p(), polynomial.coefficients()))
                    .collect();
                self.append(label, &encoded(label, &rows)?)?;
            }
            start = end;
            rest = later;
        }
        Ok(())
    }

    /// Stored L-polynomials of a curve from `start` on, if any reach back that far.
    pub fn segment_from(&self, curve: Key, start: u64) -> Result<Option<Segment>> {
        let Ok(start_number) = u32::try_from(start) else {
            return Ok(None);
        };
        let found = {
            let index = self.index();
            let earlier = index.segments.range((curve, 0)..=(curve, start_number));
            earlier
                .map(|(_, &location)| location)
                .rfind(|location| location.last >= start_number)
        };
        let Some(location) = found else {
            return Ok(None);
        };
        let rows: Vec<(u32, [i64; 3])> = self.read(location)?;
        let polynomials = rows
            .into_iter()
            .map(|(p, a)| LPolynomial::unchecked(p, a))
            .collect();
        let mut segment = Segment {
            range: start..u64::from(location.last) + 1,
            polynomials,
        };
        segment.start_at(start);
        Ok(Some(segment))
    }

    /// Where the first segment of a curve after `start` begins.
    pub fn next_segment_start(&self, curve: Key, start: u64) -> Option<u64> {
        self.index()
            .segments_of(curve)
            .map(|(first, _)| first)
            .find(|&first| first > start)
    }

    /// Whether all L-polynomials of a curve below `bound` are stored.
    pub fn covers(&self, curve: Key, bound: u64) -> bool {
        self.index().reach(curve, 0, |_| true) >= bound
    }

    /// Copies from the journal at `path`, which may be in use, what is wanted and not here yet.
    /// `wants_primes` is asked about a curve and the start of a segment.
    pub fn copy_from(
        &self,
        path: &Path,
        wants_outcome: impl Fn(Key) -> bool,
        wants_primes: impl Fn(Key, u64) -> bool,
    ) -> Result<()> {
        let Some(file) = FrameFile::open(path)? else {
            return Ok(());
        };
        file.scan(|_, payload| {
            let Some(label) = label_of(payload) else {
                return Ok(());
            };
            let is_wanted = match label {
                Label::Outcome { key } | Label::Block { key } => wants_outcome(key),
                Label::Failure { .. } => false,
                Label::Segment { curve, first, .. } => wants_primes(curve, first.into()),
            };
            let is_new = is_wanted && self.index().lacks(label);
            if is_new {
                self.append(label, payload)
            } else {
                Ok(())
            }
        })?;
        Ok(())
    }

    /// Notes that the new tables hold this outcome, or the survivors of this block.
    pub fn mark(&self, key: Key) {
        let index = &mut *self.index();
        if let Some(location) = index.outcomes.get_mut(&key).or(index.blocks.get_mut(&key)) {
            location.is_published = true;
        }
    }

    /// Notes that a curve is finished below `bound`, with its L-polynomials in the new tables or not.
    pub fn mark_segments(&self, curve: Key, bound: u64, are_in_tables: bool) {
        for (_, location) in self
            .index()
            .segments
            .range_mut((curve, 0)..=(curve, u32::MAX))
        {
            if u64::from(location.last) < bound && (are_in_tables || !location.is_lasting) {
                location.is_published = true;
            }
        }
    }

    /// Whether an outcome follows from L-polynomials in the new tables, as after a bound is raised.
    fn is_superseded(&self, outcome: &Outcome) -> bool {
        let curve = Versions::CURRENT.curve_key(&outcome.equations());
        let in_tables = |segment: &Location| segment.is_published && segment.is_lasting;
        outcome.status == Status::Complete
            && self.index().reach(curve, 0, in_tables) >= outcome.bound
    }

    /// Copies all that is not marked to the file in `kept`, and says what that file now adds to the tables.
    pub fn set_aside(self) -> Result<Surplus> {
        let mut surplus = Surplus::default();
        let mut destination = None;
        let mut keep = |location: &Location| {
            if location.is_kept {
                return Ok(());
            }
            let file = match &mut destination {
                Some(file) => file,
                none => none.insert(self.open_kept()?),
            };
            file.append(&self.work.read(location.place)?).map(drop)
        };

        let outcomes = std::mem::take(&mut self.index().outcomes);
        let is_left_over = |location: &&Location| location.is_lasting && !location.is_published;
        for location in outcomes.values().filter(is_left_over) {
            match self.read::<Outcome>(*location) {
                Ok(outcome) if self.is_superseded(&outcome) => (),
                // It took no work, and so is not worth a mention.
                Ok(outcome) if outcome.status == Status::Singular => keep(location)?,
                // That includes one that an earlier program encoded in another way.
                _ => {
                    keep(location)?;
                    surplus.outcomes += 1;
                }
            }
        }
        let blocks = std::mem::take(&mut self.index().blocks);
        for location in blocks.values().filter(|location| !location.is_published) {
            keep(location)?;
            surplus.blocks += 1;
        }
        let mut previous_curve = None;
        for (&(curve, _), location) in self
            .index()
            .segments
            .iter()
            .filter(|(_, location)| !location.is_published)
        {
            keep(location)?;
            surplus.curves += u64::from(previous_curve.replace(curve) != Some(curve));
            surplus.bound = surplus.bound.max(u64::from(location.last) + 1);
        }
        if let Some(file) = destination {
            file.sync()?;
            sync_folder(&self.paths.kept())?;
            sync_folder(&self.paths.private())?;
        }
        Ok(surplus)
    }

    fn open_kept(&self) -> Result<FrameFile> {
        std::fs::create_dir_all(self.paths.kept()).at(&self.paths.kept())?;
        let file = FrameFile::create(&self.paths.kept_journal())?;
        file.scan(|_, _| Ok(()))?;
        file.cut_torn_tail()?;
        Ok(file)
    }
}
