//! Joining shards into the folder that one run would have made.

use super::Survey;
use super::run::import;
use crate::error::{Error, Result};
use crate::store::{Folder, Journal, Results};
use std::collections::BTreeMap;
use std::path::Path;

/// Merges all shards of one survey into `out`. Missing, repeated and foreign shards are refused.
pub fn merge(shards: &[impl AsRef<Path>], out: &Path) -> Result<Results> {
    let first =
        Results::unchecked(shards.first().ok_or_else(|| Error::input("there are no shards to merge"))?.as_ref())?;
    let (source, count) = (&first.manifest.survey, first.manifest.shard.map_or(0, |shard| shard.count()));
    let mut seen = BTreeMap::new();
    for dir in shards.iter().map(AsRef::as_ref) {
        let refuse = |cause: String| Err(Error::input(format!("{} {cause}", dir.display())));
        let manifest = Results::unchecked(dir)?.manifest;
        let Some(shard) = manifest.shard else { return refuse("is a whole run, not a shard".into()) };
        if manifest.survey != *source || shard.count() != count {
            let what = if manifest.survey == *source { "number of shards" } else { "survey, list or bound" };
            return refuse(format!("is a foreign shard: its {what} differs from that of {}", first.dir().display()));
        } else if let Some(other) = seen.insert(shard.number(), dir) {
            return refuse(format!("repeats shard {shard}, which is also {}", other.display()));
        }
    }
    let missing: Vec<_> = (1..=count)
        .filter(|number| !seen.contains_key(number))
        .take(20)
        .map(|number| format!("{number}/{count}"))
        .collect();
    if !missing.is_empty() {
        return Err(Error::input(format!(
            "{} of the {count} shards missing: {}",
            count as usize - seen.len(),
            missing.join(", ")
        )));
    }
    seen.values().try_for_each(|dir| Results::open(dir).map(drop))?;

    let survey = Survey::recorded(source, first.dir())?;
    let folder = Folder::claim(out, source, None)?;
    let journal = Journal::open(&folder.work())?;
    seen.values().try_for_each(|dir| import(&Results::unchecked(dir)?, &journal, |_| true))?;
    survey.publish(folder, &journal, None)?;
    Results::unchecked(out)
}
