//! The results of a folder whose run may still be going, or may have been stopped.

use super::definition::{Collection, Survey};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::store::{
    CurveWithParameters, Detail, Journal, Manifest, Paths, Record, Results, find_record, folder_of,
};
use polars::prelude::DataFrame;
use std::path::{Path, PathBuf};

/// Rows in one data frame of an unfinished run.
const ROWS_PER_FRAME: usize = 1 << 11;

pub type RecordStream<'a> = Box<dyn Iterator<Item = Result<Record>> + 'a>;
type FrameStream<'a> = Box<dyn Iterator<Item = Result<DataFrame>> + 'a>;

/// The candidates that were finished when the folder was opened. Looking does not disturb a run.
pub struct ResultsSoFar(State);

enum State {
    Finished(Box<Results>),
    Unfinished(Box<UnfinishedRun>),
}

struct UnfinishedRun {
    dir: PathBuf,
    survey: Survey,
    scope: Scope,
    journal: Journal,
}

impl UnfinishedRun {
    fn records(&self) -> impl Iterator<Item = Result<Record>> {
        self.survey.candidates(&self.scope).filter_map(|candidate| {
            let outcome = self
                .survey
                .stored_outcome(&self.journal, &candidate)
                .transpose()?;
            Some(outcome.map(|outcome| candidate.record(outcome)))
        })
    }
}

impl From<Results> for ResultsSoFar {
    fn from(results: Results) -> Self {
        Self(State::Finished(Box::new(results)))
    }
}

impl ResultsSoFar {
    /// Opens the tables of a folder, or else the journal of its run.
    pub fn open(dir: &Path) -> Result<Self> {
        let dir = folder_of(dir);
        let unfinished = match Results::open(dir) {
            Err(unfinished @ Error::Unfinished { .. }) => unfinished,
            other => return other.map(Self::from),
        };
        let (Some(manifest), Some(journal)) =
            (Manifest::read(dir)?, Journal::watch(&Paths::of(dir))?)
        else {
            return Err(unfinished);
        };
        let survey = Survey::recorded(&manifest.survey, dir)?;
        Ok(Self(State::Unfinished(Box::new(UnfinishedRun {
            dir: dir.into(),
            scope: survey.scope_in_journal(manifest.shard, &journal)?,
            survey,
            journal,
        }))))
    }

    /// The tables, if they have been written.
    pub fn finished(&self) -> Option<&Results> {
        match &self.0 {
            State::Finished(results) => Some(results),
            State::Unfinished(_) => None,
        }
    }

    /// The folder.
    pub fn dir(&self) -> &Path {
        match &self.0 {
            State::Finished(results) => results.dir(),
            State::Unfinished(run) => &run.dir,
        }
    }

    /// The name of the survey.
    pub fn name(&self) -> &str {
        match &self.0 {
            State::Finished(results) => results.name(),
            State::Unfinished(run) => run.survey.name(),
        }
    }

    /// The number of candidates, finished or not. Of a sieve, it counts the survivors so far.
    pub fn candidates(&self) -> Result<u64> {
        match &self.0 {
            State::Finished(results) => Ok(results.curve_frames()?.height() as u64),
            State::Unfinished(run) => Ok(run.survey.count_in(&run.scope)),
        }
    }

    /// The finished candidates, in the order of the survey.
    pub fn records(&self) -> Result<impl Iterator<Item = Result<Record>>> {
        self.records_with(Detail::Everything)
    }

    /// The finished candidate with this name.
    pub fn record(&self, curve: &str) -> Result<Record> {
        match &self.0 {
            State::Finished(results) => results.record(curve),
            State::Unfinished(run) => find_record(run.records(), curve, &run.dir),
        }
    }

    pub(crate) fn records_with(&self, detail: Detail) -> Result<RecordStream<'_>> {
        match &self.0 {
            State::Finished(results) => Ok(Box::new(results.records_with(detail)?)),
            State::Unfinished(run) => Ok(Box::new(run.records())),
        }
    }

    /// The table of curves in pieces, with at least these columns.
    pub(crate) fn curve_frames(&self, columns: &[&str]) -> Result<FrameStream<'_>> {
        let run = match &self.0 {
            State::Finished(results) => {
                return Ok(Box::new(results.curve_frames()?.select(columns)));
            }
            State::Unfinished(run) => run,
        };
        let mut rows = run
            .records()
            .map(|record| record.map(CurveWithParameters::from))
            .peekable();
        Ok(Box::new(std::iter::from_fn(move || {
            rows.peek()?;
            let some: Result<Vec<_>> = rows.by_ref().take(ROWS_PER_FRAME).collect();
            Some(some.and_then(|some| Ok(CurveWithParameters::frame(&some, &[])?)))
        })))
    }

    pub(crate) fn collections(&self) -> Result<Vec<Collection>> {
        match &self.0 {
            State::Finished(results) => {
                Ok(Survey::recorded(&results.manifest.survey, results.dir())?.collections())
            }
            State::Unfinished(run) => Ok(run.survey.collections()),
        }
    }

    pub(crate) fn parameter_columns(&self) -> Result<Vec<String>> {
        match &self.0 {
            State::Finished(results) => results.parameter_columns(),
            State::Unfinished(run) => Ok(run
                .survey
                .parameter_columns
                .iter()
                .map(|column| column.name.clone())
                .collect()),
        }
    }
}
