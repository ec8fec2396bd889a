//! Looking at a run that is still going, or was stopped.

use super::Survey;
use crate::error::Result;
use crate::store::{Journal, Manifest, Paths, Record, Shard, folder_of};
use std::path::Path;

/// The candidates that a run had finished when it was opened. Looking does not disturb the run.
pub struct UnfinishedRun {
    survey: Survey,
    shard: Option<Shard>,
    journal: Journal,
}

impl UnfinishedRun {
    /// None unless the folder has a run of this program that has not yet written its tables.
    pub fn open(dir: &Path) -> Result<Option<Self>> {
        let dir = folder_of(dir);
        let Some(manifest) = Manifest::read(dir)?.filter(|manifest| !manifest.complete) else {
            return Ok(None);
        };
        let Some(journal) = Journal::watch(&Paths::of(dir))? else {
            return Ok(None);
        };
        Ok(Some(Self {
            survey: Survey::recorded(&manifest.survey, dir)?,
            shard: manifest.shard,
            journal,
        }))
    }

    /// The number of candidates, finished or not.
    pub fn count(&self) -> u64 {
        self.survey.count_in(self.shard)
    }

    /// The names of the columns that the parameters will have.
    pub fn parameter_columns(&self) -> Vec<String> {
        self.survey
            .parameter_columns
            .iter()
            .map(|column| column.name.clone())
            .collect()
    }

    /// The finished candidates, in the order of the survey.
    pub fn records(&self) -> impl Iterator<Item = Result<Record>> {
        self.survey.candidates(self.shard).filter_map(|candidate| {
            let outcome = self
                .survey
                .stored_outcome(&self.journal, &candidate)
                .transpose()?;
            Some(outcome.map(|outcome| candidate.record(outcome)))
        })
    }
}
