//! Taking results from the folders that belong together: `NAME` and each `NAME.shards/I-of-N`.
//!
//! An edit can move every candidate to another shard. The other folders are read with no lock,
//! while their own runs may go on. A run copies its tables to its journal before it replaces them,
//! and that journal's surplus to `kept` before it deletes it. So reading in that same order misses nothing.

use super::definition::Survey;
use super::import::{Import, Wanted};
use crate::error::Result;
use crate::store::{Checkpoints, Contents, Inspection, Journal, Paths, Shard, Status, names_in};
use std::path::{Path, PathBuf};

/// Another folder that may hold some of what a run needs.
pub(super) struct Relative {
    dir: PathBuf,
    /// Whether it is another shard of this very run, so that only what it set aside is of use.
    is_partner: bool,
}

impl Relative {
    pub fn at(dir: &Path) -> Self {
        Self {
            dir: dir.into(),
            is_partner: false,
        }
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    pub fn copy_into(
        &self,
        journal: &Journal,
        checkpoints: &Checkpoints,
        wanted: &Wanted,
    ) -> Result<()> {
        let paths = Paths::of(&self.dir);
        let mut journals = vec![paths.kept_journal()];
        if !self.is_partner {
            let contents = Contents::of(&self.dir)?;
            let manifest = contents.manifest();
            if manifest.is_none_or(|manifest| manifest.complete) {
                Import {
                    dir: &self.dir,
                    manifest,
                    journal,
                    wanted,
                }
                .run(&mut Inspection::of(&self.dir, manifest)?)?;
            }
            journals.insert(0, paths.work_journal());
        }
        for path in journals {
            let wants_outcome = |key| wanted.includes_outcome(key, Status::Complete);
            journal.copy_from(&path, wants_outcome, |curve, start| {
                wanted.includes_primes(curve, start)
            })?;
        }
        checkpoints.copy_from(&paths, |curve| wanted.includes_primes(curve, 0))
    }
}

impl Survey {
    /// The relatives of `dir` that are worth reading. One that cannot be looked at is left out.
    pub(super) fn relatives(&self, dir: &Path, shard: Option<Shard>) -> Vec<Relative> {
        let Ok(dir) = std::path::absolute(dir) else {
            return Vec::new();
        };
        let merged = if shard.is_some() {
            Shard::merged_folder(&dir)
        } else {
            Some(dir.clone())
        };
        let Some(merged) = merged else {
            return Vec::new();
        };
        let parent = Shard::parent_folder(&merged);
        let mut folders = vec![merged];
        folders.extend(
            names_in(&parent)
                .unwrap_or_default()
                .into_iter()
                .map(|name| parent.join(name)),
        );

        let mut relatives = Vec::new();
        for other in folders.into_iter().filter(|other| *other != dir) {
            let is_partner = match Contents::of(&other) {
                Ok(Contents::Results(manifest)) => {
                    let kind = |shard: Shard| (shard.count(), shard.splits_primes());
                    let is_of_same_kind =
                        shard.is_some() && manifest.shard.map(kind) == shard.map(kind);
                    is_of_same_kind && manifest.survey == self.source
                }
                Ok(Contents::Unlabelled(_)) => false,
                _ => continue,
            };
            // What a partner keeps of the primes is its own share.
            let may_have_ours =
                !shard.is_some_and(Shard::splits_primes) && Paths::of(&other).kept().exists();
            if !is_partner || may_have_ours {
                relatives.push(Relative {
                    dir: other,
                    is_partner,
                });
            }
        }
        relatives
    }
}
