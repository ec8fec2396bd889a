//! The steps that a run and a merge share: gather what is known into the journal, and compute
//! what it lacks.

use super::budget::Budget;
use super::candidates::{Candidate, Share};
use super::definition::{Members, Survey};
use super::import::{Import, Needs, Wanted};
use super::job::{Ending, JobContext, effort_of};
use super::options::RunOptions;
use super::relatives::Relative;
use super::scope::Scope;
use super::twists::KnownTwists;
use super::workers;
use crate::error::Result;
use crate::lpoly::effort;
use crate::observer::Observer;
use crate::store::{
    Checkpoints, Contents, Folder, Inspection, Journal, MANIFEST, Shard, Versions,
    migrate_unfinished_run,
};
use crate::wording::counted;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

pub(super) struct Workspace<'a> {
    pub survey: &'a Survey,
    /// It has the survivors once [`Workspace::sieve`] has run.
    pub scope: Scope,
    pub observer: &'a dyn Observer,
    pub folder: Folder,
    pub journal: Journal,
    pub checkpoints: Checkpoints,
    /// Files of L-polynomials that could not be copied to the journal, and so must not be replaced.
    pub unread_parts: Vec<PathBuf>,
}

/// The work that the journal has no results for.
#[derive(Clone, Copy)]
pub(super) struct Remaining {
    pub candidates: u64,
    effort: f64,
}

impl Remaining {
    fn add(&mut self, job: &[Candidate]) {
        self.candidates += job.len() as u64;
        self.effort += effort_of(job);
    }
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

        if manifest.is_some_and(|manifest| manifest.versions.verdicts < Versions::CURRENT.verdicts)
        {
            observer.note("the verdicts here were made by an older method: they are renewed, from the L-polynomials that were kept");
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
            scope: Scope::before_sieve(shard),
            observer,
            unread_parts: tables.parts(!was_copied),
            folder,
            journal,
            checkpoints,
        })
    }

    /// The jobs that the journal has no results for.
    fn jobs_left(&self) -> impl Iterator<Item = Result<Vec<Candidate<'_>>>> + Send {
        let without_done = |job: Vec<_>| {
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
            .jobs(&self.scope)
            .map(without_done)
            .filter(|job| !job.as_ref().is_ok_and(Vec::is_empty))
    }

    /// Copies what other folders have of the results that are still missing.
    pub fn take_from(&self, relatives: &[Relative]) -> Result<()> {
        if relatives.is_empty() {
            return Ok(());
        }
        let mut needs = Needs::default();
        needs
            .outcomes
            .extend(self.survey.missing_blocks(self.scope.shard, &self.journal));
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

    /// Counts what is still to compute.
    pub fn remaining(&self) -> Result<Remaining> {
        let mut remaining = Remaining {
            candidates: 0,
            effort: 0.0,
        };
        if self.journal.frames() == 0 {
            for Share { entry, count } in self.survey.shares(&self.scope) {
                // Single curves may share their work, so only those are counted job by job.
                if !matches!(entry.members, Members::One(_)) {
                    remaining.candidates += count;
                    remaining.effort += count as f64 * effort::whole(entry.bound);
                }
            }
            let is_single = |job: &Vec<Candidate>| matches!(job[0].entry.members, Members::One(_));
            self.survey
                .jobs(&self.scope)
                .take_while(is_single)
                .for_each(|job| remaining.add(&job));
        } else {
            for job in self.jobs_left() {
                remaining.add(&job?);
            }
        }
        Ok(remaining)
    }

    /// Computes every candidate that has no result.
    pub fn compute(
        &self,
        remaining: Remaining,
        budget: &Budget,
        options: &RunOptions,
    ) -> Result<()> {
        let total = self.survey.count_in(&self.scope);
        let Remaining {
            candidates: left,
            effort,
        } = remaining;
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
        let context = JobContext {
            survey: self.survey,
            journal: &self.journal,
            checkpoints: &self.checkpoints,
            observer: self.observer,
            budget,
            options: options.compute,
            checkpoint_interval: options.checkpoint_interval,
            twists: KnownTwists::default(),
            of_primes: options.shard.filter(|shard| shard.splits_primes()),
        };
        let any_postponed = AtomicBool::new(false);
        let reusing = AtomicU64::new(0);
        let computed = AtomicU64::new(0);
        workers::for_each(budget.workers, self.jobs_left(), |job| {
            let job = job?;
            match context.run(&job)? {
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
}
