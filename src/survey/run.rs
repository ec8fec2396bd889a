//! Running a survey into a folder: compute what the journal lacks, then write the tables from it.

use super::candidates::Candidate;
use super::checkpoint::Trail;
use super::computation::Computation;
use super::{Survey, workers};
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::store::{Entry, Folder, Journal, Results, Shard, Status, Tables};
use std::path::Path;
use std::time::Duration;

/// Choices for a run. Only the shard affects the tables.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The memory limit here is for the whole run.
    pub compute: Options,
    /// The share of the survey to run. None for all of it.
    pub shard: Option<Shard>,
    /// The least time between two checkpoints of one curve.
    pub checkpoint_interval: Duration,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self { compute: Options::default(), shard: None, checkpoint_interval: Duration::from_secs(30) }
    }
}

/// Hears of progress. `()` ignores it.
pub trait Observer: Sync {
    /// The work is this many candidates.
    fn begin(&self, _candidates: u64) {}
    /// This many more are done, perhaps a fraction of one.
    fn advance(&self, _candidates: f64) {}
    /// A message for the user.
    fn note(&self, _message: &str) {}
}

impl Observer for () {}

impl Survey {
    /// Runs the survey into `dir`. What is there already, finished or not, is not computed again.
    pub fn run(&self, dir: &Path, options: &RunOptions, observer: &dyn Observer) -> Result<Results> {
        let budget = self.budget(options)?;
        let folder = Folder::claim(dir, &self.source, options.shard)?;
        let journal = Journal::open(&folder.work())?;
        if let Some(previous) = folder.previous_survey() {
            match Results::open(dir) {
                Ok(results) if *previous == self.source && !results.has_failures()? => {
                    observer.note("the results are up to date");
                    return folder.tidy().map(|()| results);
                }
                Ok(results) => import(&results, &journal, |status| status != Status::Failed)?,
                Err(damage) => observer.note(&format!("{damage}; the results are computed again")),
            }
        }

        let total = self.count_in(options.shard);
        let to_do = |mut job: Vec<_>| {
            job.retain(|candidate: &Candidate| !journal.contains(candidate.key));
            (!job.is_empty()).then_some(job)
        };
        let left = if journal.is_empty() {
            total
        } else {
            self.jobs(options.shard).filter_map(to_do).map(|job| job.len() as u64).sum()
        };
        if left < total {
            observer.note(&format!("{} of {total} candidates are done already; computing {left}", total - left));
        }
        observer.begin(left);
        let (work, options) =
            (folder.work(), RunOptions { compute: Options { memory: budget.each, ..options.compute }, ..*options });
        workers::for_each(budget.workers, self.jobs(options.shard).filter_map(to_do), |job| {
            self.compute(&job, &journal, &work, &options, observer)
        })?;
        self.publish(folder, &journal, options.shard)?;
        Results::unchecked(dir)
    }

    fn compute(
        &self,
        job: &[Candidate],
        journal: &Journal,
        work: &Path,
        options: &RunOptions,
        observer: &dyn Observer,
    ) -> Result<()> {
        let mut computation = Computation::new(self, job, &options.compute);
        let curve = computation.curve.as_ref().filter(|_| computation.target().is_some());
        let mut trail = curve.map(|curve| Trail::new(journal, work, curve.clone()));
        let (bound, mut shown) = (job.iter().map(|candidate| candidate.entry.bound).max().unwrap_or(1), 0);
        let mut progress = |reached: u64| {
            observer.advance(job.len() as f64 * (reached - shown) as f64 / bound as f64);
            shown = reached;
        };
        let (mut failure, mut chunks) = (None, Vec::new());
        if let Some(trail) = &mut trail {
            if trail.replay(&mut computation, &options.compute)? {
                observer.note(&format!("curve {:?} carries on from p = {}", job[0].name, computation.reached));
            }
            failure = trail.follow(&mut computation, options, &mut progress)?.err();
            chunks = if self.keep_lpolys { trail.stored()? } else { chunks };
        }
        for (candidate, outcome) in job.iter().zip(computation.outcomes(failure.as_ref())) {
            let chunks = if outcome.status == Status::Complete { chunks.clone() } else { Vec::new() };
            journal.add(Entry { key: candidate.key, outcome, chunks })?;
        }
        trail.into_iter().for_each(Trail::close);
        progress(bound);
        Ok(())
    }

    /// Writes the tables in the order of the survey, and puts them in place.
    pub(super) fn publish(&self, folder: Folder, journal: &Journal, shard: Option<Shard>) -> Result<()> {
        journal.sync()?;
        let staging = folder.staging()?;
        let write = || {
            let mut tables = Tables::create(&staging, self.parameter_columns())?;
            for candidate in self.candidates(shard) {
                let missing = || Error::failure(format!("there is no result for {:?}", candidate.name));
                let Entry { outcome, chunks, .. } = journal.entry(candidate.key).ok_or_else(missing)?;
                for chunk in chunks {
                    let polynomials = journal.polynomials(chunk)?;
                    let mut kept = polynomials.iter().filter(|l| u64::from(l.p()) < outcome.bound);
                    kept.try_for_each(|polynomial| tables.push_polynomial(&candidate.name, polynomial))?;
                }
                tables.push(&candidate.record(outcome))?;
            }
            tables.finish()
        };
        // On a full disk, give the space back.
        let files = write().inspect_err(|_| drop(folder.staging()))?;
        folder.publish(&staging, &files)
    }
}

/// Copies finished results into a journal.
pub(super) fn import(results: &Results, journal: &Journal, wanted: impl Fn(Status) -> bool) -> Result<()> {
    let mut rows = results.l_polynomials();
    for record in results.records()? {
        let (record, mut chunks) = (record?, Vec::new());
        let is_new = wanted(record.outcome.status) && !journal.contains(record.key);
        while let polynomials @ [_, ..] = &rows.more_of(&record.curve)?[..] {
            chunks.extend(is_new.then(|| journal.add_polynomials(polynomials)).transpose()?);
        }
        if is_new {
            journal.add(Entry { key: record.key, outcome: record.outcome, chunks })?;
        }
    }
    Ok(())
}
