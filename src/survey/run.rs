//! Running a survey into a folder.

use super::budget::{Demand, FRAMES_PER_CANDIDATE};
use super::definition::Survey;
use super::options::RunOptions;
use super::relatives::Relative;
use super::scope::Scope;
use super::workspace::Workspace;
use crate::error::Result;
use crate::observer::Observer;
use crate::store::{Detail, Folder, Inspection, Manifest, Results, Shard, Status, Table, Versions};
use std::path::Path;

impl Survey {
    /// Runs the survey into `dir`. What is there already, finished or not, is not computed again,
    /// and what the new tables do not hold is set aside in the folder.
    pub fn run(
        &self,
        dir: &Path,
        options: &RunOptions,
        observer: &dyn Observer,
    ) -> Result<Results> {
        let shard = options.shard;
        self.check_memory(shard, &options.compute)?;
        let (folder, contents) = Folder::claim(dir, self.name(), shard)?;
        let tables = Inspection::of(dir, contents.manifest())?;
        if let Some(manifest) = contents.manifest()
            && self.is_held_by(manifest, &tables)?
        {
            observer.note("the results are up to date");
            if !folder.has_work()? {
                return Results::unchecked(dir);
            }
        }

        let mut workspace = Workspace::open(self, shard, folder, contents, tables, observer)?;
        // A share of the primes is one of every curve, and only the tables leave the curves out.
        if workspace.scope.has_no_rows() {
            workspace.scope = Scope::before_sieve(None);
        }
        let is_extension =
            workspace.journal.frames() > 0 && dir.join(Table::Curves.path()).exists();
        let mut relatives = self.relatives(dir, shard);
        relatives.extend(
            self.origin
                .as_deref()
                .filter(|origin| *origin != dir)
                .map(Relative::at),
        );
        workspace.take_from(&relatives)?;
        if self.sieved_entries().next().is_some() {
            workspace.sieve(&options.compute)?;
            // Only now is it known which of their results are wanted.
            workspace.take_from(&relatives)?;
        }
        let remaining = workspace.remaining()?;
        let frames = workspace.journal.frames() + FRAMES_PER_CANDIDATE * remaining.candidates;
        let budget = self.budget(
            &workspace.scope,
            &Demand {
                frames,
                reads_tables: is_extension,
                ..Demand::default()
            },
            &options.compute,
        )?;
        workspace.compute(remaining, &budget, options)?;
        if shard.is_some_and(Shard::splits_primes) {
            workspace.scope = Scope::before_sieve(shard);
        }
        workspace.publish(&options.compute)?;
        Results::unchecked(dir)
    }

    /// Fails if a run into `dir` would be refused, because that holds something else.
    pub fn check_folder(&self, dir: &Path, shard: Option<Shard>) -> Result<()> {
        Folder::check(dir, self.name(), shard).map(drop)
    }

    /// Whether `dir` holds finished results of this very survey, with no damage and no failed curve.
    /// It fails if a run into `dir` would be refused.
    pub fn is_finished_in(&self, dir: &Path, shard: Option<Shard>) -> Result<bool> {
        match Folder::check(dir, self.name(), shard)?.manifest() {
            Some(manifest) if manifest.survey == self.source => {
                self.is_held_by(manifest, &Inspection::of(dir, Some(manifest))?)
            }
            _ => Ok(false),
        }
    }

    fn is_held_by(&self, manifest: &Manifest, tables: &Inspection) -> Result<bool> {
        let is_current = manifest.complete
            && manifest.survey == self.source
            && manifest.versions == Versions::CURRENT;
        // A sieve of another version has another key.
        let sieves = self.entries.iter().filter_map(|entry| entry.sieve.as_ref());
        let has_our_sieves = sieves
            .map(|sieve| sieve.key.to_string())
            .eq(manifest.sieves.iter().map(|count| count.key.clone()));
        if !is_current
            || !has_our_sieves
            || !tables.damage.is_empty()
            || tables.records(Detail::Everything)?.is_none()
        {
            return Ok(false);
        }
        let Some(mut records) = tables.records(Detail::Curves)? else {
            return Ok(false);
        };
        // The same text may be read differently than when the tables were made.
        let scope = self.scope_in_tables(manifest, || {
            Ok(tables.records(Detail::Curves)?.into_iter().flatten())
        })?;
        for candidate in self.candidates(&scope) {
            let Some(record) = records.next().transpose()? else {
                return Ok(false);
            };
            let outcome = &record.outcome;
            if record.key != candidate.key
                || outcome.status == Status::Failed
                || !candidate.was_read_as(outcome)
            {
                return Ok(false);
            }
        }
        Ok(records.next().is_none())
    }
}
