//! Joining shards into the folder that one run would have made.

use super::budget::{Budget, Demand};
use super::definition::Survey;
use super::import::{Import, Wanted};
use super::options::RunOptions;
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::observer::Observer;
use crate::store::{Folder, Inspection, Manifest, Paths, Results, Shard};
use std::collections::BTreeMap;
use std::path::Path;

/// Missing shards that a message names.
const MOST_NAMED: usize = 20;

/// Choices for a merge.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MergeOptions {
    /// For whatever the shards hold in an outdated version, which is computed again.
    pub compute: Options,
    /// Refuse the shards unless this is the [`Survey::fingerprint`] of their survey.
    pub fingerprint: Option<String>,
}

/// Merges all shards of one survey into `out`. Missing, repeated and foreign shards are refused.
pub fn merge(shards: &[impl AsRef<Path>], out: &Path) -> Result<Results> {
    merge_with(shards, out, &MergeOptions::default(), &())
}

/// As [`merge`], with choices and an observer.
pub fn merge_with(
    shards: &[impl AsRef<Path>],
    out: &Path,
    options: &MergeOptions,
    observer: &dyn Observer,
) -> Result<Results> {
    let dirs: Vec<&Path> = shards.iter().map(AsRef::as_ref).collect();
    let first = Results::unchecked(
        dirs.first()
            .ok_or_else(|| Error::input("there are no shards to merge"))?,
    )?;
    check_set(&dirs, &first)?;
    let survey = Survey::recorded(&first.manifest.survey, first.dir())?;
    if options
        .fingerprint
        .as_ref()
        .is_some_and(|submitted| *submitted != survey.fingerprint())
    {
        let dir = first.dir().display();
        return Err(Error::input(format!(
            "{dir} holds another survey, list or bound than the one that was submitted"
        )));
    }
    drop(first);
    for dir in &dirs {
        Results::open(dir)?;
    }

    let (folder, contents) = Folder::claim(out, survey.name(), None)?;
    let tables = Inspection::of(out, contents.manifest())?;
    let mut workspace = Workspace::open(&survey, None, folder, contents, tables, observer)?;
    for dir in dirs {
        let shard = Results::unchecked(dir)?;
        let dir = shard.dir();
        let manifest = Some(&shard.manifest);
        let mut tables = Inspection::of(dir, manifest)?;
        if shard.manifest.survey != survey.source || !tables.damage.is_empty() {
            return Err(Error::failure(format!(
                "{} changed during the merge",
                dir.display()
            )));
        }
        Import {
            dir,
            manifest,
            journal: &workspace.journal,
            wanted: &Wanted::Everything,
        }
        .run(&mut tables)?;
        if shard.manifest.shard.is_some_and(Shard::splits_primes) {
            workspace
                .journal
                .copy_from(&Paths::of(dir).kept_journal(), |_| true, |_, _| true)?;
        }
    }
    workspace.sieve(&options.compute)?;
    let scope = &workspace.scope;
    // A merge seldom computes, so it is not refused for what a whole curve would need.
    let fixed = survey.fixed_memory(scope, &Demand::default());
    let one_at_a_time = Budget {
        workers: 1,
        limit: options.compute.memory,
        fixed,
        peak: fixed,
    };
    let budget = survey
        .budget(scope, &Demand::default(), &options.compute)
        .unwrap_or(one_at_a_time);
    workspace.compute(
        workspace.remaining()?,
        &budget,
        &RunOptions {
            compute: options.compute,
            ..RunOptions::default()
        },
    )?;
    workspace.publish(&options.compute)?;
    Results::unchecked(out)
}

/// Fails unless the folders are the shards of the first one's survey, each once.
fn check_set(dirs: &[&Path], first: &Results) -> Result<()> {
    let count = first.manifest.shard.map_or(0, Shard::count);
    let mut seen = BTreeMap::new();
    for dir in dirs {
        let refuse = |cause: String| Err(Error::input(format!("{} {cause}", dir.display())));
        let foreign = |what: &str| {
            format!(
                "is a foreign shard: its {what} differs from that of {}",
                first.dir().display()
            )
        };
        let Manifest { shard, survey, .. } = Results::unchecked(dir)?.manifest;
        let Some(shard) = shard else {
            return refuse("is a whole run, not a shard".into());
        };
        if survey != first.manifest.survey {
            return refuse(foreign("survey, list or bound"));
        } else if shard.count() != count {
            return refuse(foreign("number of shards"));
        } else if Some(shard.splits_primes()) != first.manifest.shard.map(Shard::splits_primes) {
            return refuse(foreign("way of sharing, by curves or by primes,"));
        } else if let Some(other) = seen.insert(shard.number(), dir) {
            return refuse(format!(
                "repeats shard {shard}, which is also {}",
                other.display()
            ));
        }
    }
    let missing = (1..=count).filter(|number| !seen.contains_key(number));
    let named: Vec<String> = missing
        .take(MOST_NAMED)
        .map(|number| format!("{number}/{count}"))
        .collect();
    if named.is_empty() {
        return Ok(());
    }
    Err(Error::input(format!(
        "{} of the {count} shards missing: {}",
        count as usize - seen.len(),
        named.join(", ")
    )))
}
