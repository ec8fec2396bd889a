//! The end of a run or a merge: writing the tables from the journal, and setting aside the rest.

use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::store::{Status, Surplus, TableWriters, Versions};
use crate::wording::{counted, format_bound};
use std::path::Path;

impl Workspace<'_> {
    /// Writes the tables, sets aside what they do not hold, and puts them in place.
    pub fn publish(self, options: &Options) -> Result<()> {
        let sieves = self.survey.sieve_counts(&self.scope, options)?;
        self.journal.sync()?;
        let staging = self.folder.staging()?;
        // On a full disk, give the space back.
        let files = self
            .write_tables(&staging)
            .inspect_err(|_| drop(self.folder.staging()))?;
        let surplus = self.journal.set_aside()?;
        let checkpoints = self.checkpoints.set_aside()?;
        for part in &self.unread_parts {
            self.folder.set_file_aside(part)?;
        }
        let kept = self.folder.paths.kept();
        let dir = self.folder.paths.dir.clone();
        self.folder.publish(
            &self.survey.source,
            self.scope.shard,
            sieves,
            &staging,
            &files,
        )?;
        if let Some(what) = describe(&surplus, checkpoints, self.unread_parts.len() as u64)
            && !self.scope.has_no_rows()
        {
            self.observer.note(&format!(
                "set aside in {}: {what}. Later runs use what is kept there, and `satotate prune {}` frees it",
                kept.display(),
                dir.display()
            ));
        }
        Ok(())
    }

    /// Writes them in the order of the survey, marks in the journal what they hold, and returns their names.
    fn write_tables(&self, staging: &Path) -> Result<Vec<String>> {
        let mut tables = TableWriters::create(
            staging,
            self.survey.parameter_columns.clone(),
            self.survey.conductor_limit.is_some(),
        )?;
        for candidate in self.survey.candidates(&self.scope) {
            let missing = || Error::failure(format!("there is no result for {:?}", candidate.name));
            let key = Versions::CURRENT.outcome_key(candidate.key);
            let outcome = self.journal.outcome(key)?.ok_or_else(missing)?;
            self.journal.mark(key);
            if outcome.status == Status::Complete {
                let curve = Versions::CURRENT.curve_key(&outcome.equations());
                let mut reached = 0;
                while self.survey.keep_lpolys && reached < outcome.bound {
                    let segment = self
                        .journal
                        .segment_from(curve, reached)?
                        .ok_or_else(missing)?;
                    let count = segment
                        .polynomials
                        .partition_point(|l| u64::from(l.p()) < outcome.bound);
                    tables.push_polynomials(&candidate.name, &segment.polynomials[..count])?;
                    reached = segment.range.end;
                }
                self.journal
                    .mark_segments(curve, outcome.bound, self.survey.keep_lpolys);
            }
            tables.push(candidate.record(outcome))?;
        }
        for (_, blocks) in self.survey.sieved_entries() {
            for block in blocks.in_shard(self.scope.shard) {
                self.journal.mark(blocks.key(block));
            }
        }
        tables.finish()
    }
}

/// None if there is nothing.
fn describe(surplus: &Surplus, checkpoints: u64, files: u64) -> Option<String> {
    let curves = counted(surplus.curves, "curve");
    let parts = [
        (
            surplus.curves,
            format!(
                "L-polynomials of {curves}, up to the bound {}",
                format_bound(surplus.bound)
            ),
        ),
        (
            surplus.outcomes,
            format!("the results of {}", counted(surplus.outcomes, "candidate")),
        ),
        (
            surplus.blocks,
            format!("{} of a sieve", counted(surplus.blocks, "block")),
        ),
        (checkpoints, counted(checkpoints, "checkpoint")),
        (
            files,
            format!(
                "{} of L-polynomials that could not be used",
                counted(files, "file")
            ),
        ),
    ];
    let present: Vec<String> = parts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(_, part)| part)
        .collect();
    (!present.is_empty()).then(|| present.join("; "))
}
