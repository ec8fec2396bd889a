//! The steps that a run and a merge share: gather what is known into the journal, compute what it
//! lacks, write the tables from it, and set aside the rest.

use super::budget::Budget;
use super::candidates::Candidate;
use super::definition::Survey;
use super::import::{Import, Needs, Wanted};
use super::job::{Ending, Workshop, effort_of};
use super::observer::Observer;
use super::options::RunOptions;
use super::relatives::Relative;
use super::workers;
use crate::error::{Error, Result};
use crate::store::{
    Checkpoints, Contents, Folder, Inspection, Journal, MANIFEST, Shard, Status, Surplus,
    TableWriters, Versions, migrate_unfinished_run,
};
use crate::wording::counted;
use crate::wording::format_bound;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

pub(super) struct Workspace<'a> {
    survey: &'a Survey,
    shard: Option<Shard>,
    observer: &'a dyn Observer,
    folder: Folder,
    pub journal: Journal,
    checkpoints: Checkpoints,
    /// Files of L-polynomials that could not be copied to the journal, and so must not be replaced.
    unread_parts: Vec<PathBuf>,
}

impl<'a> Workspace<'a> {
    /// Starts work in a claimed folder, with all that it holds in the journal.
    pub fn open(
        survey: &'a Survey,
        shard: Option<Shard>,
        folder: Folder,
        contents: Contents,
        mut tables: Inspection,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        let dir = &folder.paths.dir;
        if !folder.is_locked {
            observer.note(&format!(
                "the file system of {} has no locks: start only one run there",
                dir.display()
            ));
        }
        folder.start_work()?;
        let mut journal = Journal::open(&folder.paths)?;
        let checkpoints = Checkpoints::open(&folder.paths)?;
        let migrated = migrate_unfinished_run(&folder, &journal, &checkpoints)?;
        for message in journal.damage.iter().chain(&migrated) {
            observer.note(message);
        }
        let manifest = contents.manifest();
        if manifest.is_some_and(|manifest| !manifest.complete && manifest.survey != survey.source) {
            // Other shards look for the work of another survey only in `kept`, so all is copied there.
            journal.set_aside()?;
            journal = Journal::open(&folder.paths)?;
        }

        let lost_manifest = if let Contents::Unlabelled(damage) = &contents {
            Some(damage)
        } else {
            None
        };
        for damage in lost_manifest.into_iter().chain(&tables.damage) {
            observer.note(&format!(
                "{damage}; it is made again, and the other files are used"
            ));
        }
        let was_copied = Import {
            dir,
            manifest,
            journal: &journal,
            wanted: &Wanted::Successes,
        }
        .run(&mut tables)?;
        journal.sync()?;
        if lost_manifest.is_some() && dir.join(MANIFEST).exists() {
            folder.set_file_aside(&dir.join(MANIFEST))?;
        }
        if !manifest.is_some_and(|manifest| manifest.complete) {
            folder.label_unfinished(&survey.source, shard)?;
        }
        Ok(Self {
            survey,
            shard,
            observer,
            unread_parts: tables.parts(!was_copied),
            folder,
            journal,
            checkpoints,
        })
    }

    /// The jobs that the journal has no results for.
    fn jobs_left(&self) -> impl Iterator<Item = Result<Vec<Candidate<'a>>>> + Send {
        let without_done = |job: Vec<Candidate<'a>>| {
            let mut left = Vec::new();
            for candidate in job {
                if self
                    .survey
                    .stored_outcome(&self.journal, &candidate)?
                    .is_none()
                {
                    left.push(candidate);
                }
            }
            Ok(left)
        };
        self.survey
            .jobs(self.shard)
            .map(without_done)
            .filter(|job| !job.as_ref().is_ok_and(Vec::is_empty))
    }

    /// Copies what other folders have of the results that are still missing.
    pub fn take_from(&self, relatives: &[Relative]) -> Result<()> {
        if relatives.is_empty() {
            return Ok(());
        }
        let mut needs = Needs::default();
        for job in self.jobs_left() {
            for candidate in job? {
                needs
                    .outcomes
                    .insert(Versions::CURRENT.outcome_key(candidate.key));
                if let Ok(equations) = candidate.equations() {
                    let bound = needs
                        .curves
                        .entry(Versions::CURRENT.curve_key(&equations.to_string()))
                        .or_default();
                    *bound = candidate.entry.bound.max(*bound);
                }
            }
        }
        if needs.outcomes.is_empty() {
            return Ok(());
        }
        let wanted = Wanted::Only(needs);
        for relative in relatives {
            // That folder is not ours to mend. If our own cannot be written, the next step fails too.
            if let Err(error) = relative.copy_into(&self.journal, &self.checkpoints, &wanted) {
                self.observer.note(&format!(
                    "some results in {} are not used: {error}",
                    relative.dir().display()
                ));
            }
        }
        Ok(())
    }

    /// Computes every candidate that has no result.
    pub fn compute(&self, budget: &Budget, options: &RunOptions) -> Result<()> {
        let total = self.survey.count_in(self.shard);
        let mut left = 0;
        let mut effort = 0.0;
        for job in self.jobs_left() {
            let job = job?;
            left += job.len() as u64;
            effort += effort_of(&job);
        }
        if left < total {
            self.observer.note(&format!(
                "{} of {total} candidates are done already; computing {left}",
                total - left
            ));
        }
        self.observer.begin(left);
        self.observer.expect_effort(effort);
        if left > 0 && self.compute_within(budget, options)? {
            self.compute_within(&budget.undivided(), options)?;
        }
        Ok(())
    }

    /// Returns whether any job needs more than a share of this budget, and was left.
    fn compute_within(&self, budget: &Budget, options: &RunOptions) -> Result<bool> {
        let workshop = Workshop {
            survey: self.survey,
            journal: &self.journal,
            checkpoints: &self.checkpoints,
            observer: self.observer,
            budget,
            options: options.compute,
            checkpoint_interval: options.checkpoint_interval,
        };
        let any_postponed = AtomicBool::new(false);
        let reusing = AtomicU64::new(0);
        let computed = AtomicU64::new(0);
        workers::for_each(budget.workers, self.jobs_left(), |job| {
            let job = job?;
            match workshop.run(&job)? {
                Ending::Postponed => any_postponed.store(true, Relaxed),
                Ending::Done {
                    used_stored_polynomials,
                    computed_polynomials,
                } => {
                    reusing.fetch_add(
                        if used_stored_polynomials {
                            job.len() as u64
                        } else {
                            0
                        },
                        Relaxed,
                    );
                    computed.fetch_add(computed_polynomials, Relaxed);
                }
            }
            Ok(())
        })?;
        if let reusing @ 1.. = reusing.into_inner() {
            let reusing = counted(reusing, "candidate");
            let computed = counted(computed.into_inner(), "more L-polynomial");
            self.observer.note(&format!(
                "{reusing} started from stored L-polynomials; computed {computed}"
            ));
        }
        Ok(any_postponed.into_inner())
    }

    /// Writes the tables, sets aside what they do not hold, and puts them in place.
    pub fn publish(self) -> Result<()> {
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
        self.folder
            .publish(&self.survey.source, self.shard, &staging, &files)?;
        if let Some(what) = describe(&surplus, checkpoints, self.unread_parts.len() as u64) {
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
        let mut tables = TableWriters::create(staging, self.survey.parameter_columns.clone())?;
        for candidate in self.survey.candidates(self.shard) {
            let missing = || Error::failure(format!("there is no result for {:?}", candidate.name));
            let key = Versions::CURRENT.outcome_key(candidate.key);
            let outcome = self.journal.outcome(key)?.ok_or_else(missing)?;
            self.journal.mark_outcome(key);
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
