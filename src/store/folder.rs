//! Taking a folder for a run, and putting finished tables into it.
//!
//! The tables are renamed into place while the manifest says that they are incomplete, and the
//! journal of the run is deleted only afterwards. So whenever a run stops, either the tables or
//! the journal hold all that was computed.

use super::atomic::sync_folder;
use super::key::digest_of;
use super::manifest::{self, Manifest, SieveCount, Source};
use super::paths::{PRIVATE, Paths, names_in};
use super::read::has_table_of_curves;
use super::shard::Shard;
use super::tables::{Table, is_part};
use crate::error::{AtPath, Error, Result};
use crate::wording::quoted;
use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// ENOLCK, from NFS with no lock service, and ENOTSUPP, from some parallel file systems.
const NO_LOCKS: [i32; 2] = [37, 524];

/// What is at the path of a results folder.
pub enum Contents {
    /// Nothing, or an empty folder.
    Nothing,
    Results(Box<Manifest>),
    /// Results whose manifest is missing or cannot be read, for this reason.
    Unlabelled(Error),
    /// Something that is not ours.
    Foreign,
}

impl Contents {
    pub fn of(dir: &Path) -> Result<Self> {
        let fault = match Manifest::read(dir) {
            Ok(Some(manifest)) => return Ok(Self::Results(Box::new(manifest))),
            Ok(None) => Error::damaged(
                &dir.join(manifest::FILE),
                "it is missing or is not satotate's",
            ),
            Err(damage @ Error::Damaged { .. }) => damage,
            Err(other) => return Err(other),
        };
        let is_empty = dir.is_dir() && names_in(dir)?.iter().all(|name| name == PRIVATE);
        if is_empty || !dir.exists() {
            Ok(Self::Nothing)
        } else if Paths::of(dir).lock().exists() || has_table_of_curves(dir) {
            Ok(Self::Unlabelled(fault))
        } else {
            Ok(Self::Foreign)
        }
    }

    pub fn manifest(&self) -> Option<&Manifest> {
        match self {
            Self::Results(manifest) => Some(manifest),
            _ => None,
        }
    }
}

/// A folder that this process alone may write to.
pub struct Folder {
    pub paths: Paths,
    /// False where the file system has no locks, so that nothing keeps a second run out.
    pub is_locked: bool,
    lock: File,
}

impl Drop for Folder {
    /// Closing the file is not enough: a child that any thread has forked shares it, and with it the lock.
    fn drop(&mut self) {
        self.lock.unlock().ok();
    }
}

impl Folder {
    /// Fails unless the folder is new, empty, or holds results under the same name and shard.
    pub fn check(dir: &Path, name: &str, shard: Option<Shard>) -> Result<Contents> {
        let whole_or = |shard: Option<Shard>| {
            shard.map_or("the whole survey".into(), |shard| format!("shard {shard}"))
        };
        let objection = match Contents::of(dir)? {
            Contents::Results(found) if found.survey.name != name => {
                format!("holds another survey, {}", quoted(&found.survey.name))
            }
            Contents::Results(found) if found.shard != shard => {
                format!("holds {}, not {}", whole_or(found.shard), whole_or(shard))
            }
            Contents::Foreign => "exists and is not a results folder".into(),
            contents => return Ok(contents),
        };
        Err(Error::FolderTaken {
            dir: dir.into(),
            objection,
        })
    }

    /// Locks the folder for a run, and says what it holds.
    pub fn claim(dir: &Path, name: &str, shard: Option<Shard>) -> Result<(Self, Contents)> {
        Self::check(dir, name, shard)?;
        let folder = Self::lock(dir)?;
        let contents = Self::check(dir, name, shard)?;
        let ignored = folder.paths.private().join(".gitignore");
        fs::write(&ignored, "*\n").at(&ignored)?;
        Ok((folder, contents))
    }

    fn lock(dir: &Path) -> Result<Self> {
        let paths = Paths::of(dir);
        fs::create_dir_all(paths.private()).at(dir)?;
        // The lock file is never deleted: that would let two processes lock two different files.
        let lock = File::options()
            .create(true)
            .append(true)
            .open(paths.lock())
            .at(&paths.lock())?;
        let has_no_locks = |error: &std::io::Error| {
            error.kind() == ErrorKind::Unsupported
                || error
                    .raw_os_error()
                    .is_some_and(|code| NO_LOCKS.contains(&code))
        };
        let is_locked = match lock.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => {
                return Err(Error::FolderInUse { dir: dir.into() });
            }
            Err(TryLockError::Error(error)) if has_no_locks(&error) => false,
            Err(TryLockError::Error(error)) => return Err(error).at(&paths.lock()),
        };
        Ok(Self {
            paths,
            is_locked,
            lock,
        })
    }

    /// Whether a run has started here and has not finished.
    pub fn has_work(&self) -> Result<bool> {
        Ok(!names_in(&self.paths.work())?.is_empty())
    }

    pub fn start_work(&self) -> Result<()> {
        fs::create_dir_all(self.paths.work()).at(&self.paths.work())
    }

    /// Says in the manifest that the folder is being filled with this survey.
    pub fn label_unfinished(&self, survey: &Source, shard: Option<Shard>) -> Result<Manifest> {
        let manifest = Manifest::unfinished(survey.clone(), shard);
        manifest.write(&self.paths.dir, &self.paths.work())?;
        Ok(manifest)
    }

    /// Moves a file that cannot be used to `kept`, and returns its new path.
    pub fn set_file_aside(&self, path: &Path) -> Result<PathBuf> {
        let kept = self.paths.kept();
        fs::create_dir_all(&kept).at(&kept)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let number = names_in(&kept)?
            .iter()
            .filter(|other| other.starts_with("unread-"))
            .count();
        let destination = kept.join(format!("unread-{number}-{name}"));
        fs::rename(path, &destination).at(path)?;
        Ok(destination)
    }

    /// An empty folder for new tables.
    pub fn staging(&self) -> Result<PathBuf> {
        let staging = self.paths.work().join("tables");
        if staging.exists() {
            fs::remove_dir_all(&staging).at(&staging)?;
        }
        Ok(staging)
    }

    /// Moves these files from the staging folder into place, and ends the run.
    pub fn publish(
        self,
        survey: &Source,
        shard: Option<Shard>,
        sieves: Vec<SieveCount>,
        staging: &Path,
        files: &[String],
    ) -> Result<()> {
        let dir = &self.paths.dir;
        let mut manifest = self.label_unfinished(survey, shard)?;
        for file in files {
            let path = staging.join(file);
            manifest.digests.insert(
                file.clone(),
                File::open(&path).and_then(digest_of).at(&path)?,
            );
        }
        let parts = dir.join(Table::LPolynomials.path());
        fs::create_dir_all(&parts).at(&parts)?;
        for name in names_in(&parts)?.iter().filter(|name| is_part(name)) {
            fs::remove_file(parts.join(name)).at(&parts)?;
        }
        let optional = dir.join(Table::LFunctions.path());
        if optional.exists() {
            fs::remove_file(&optional).at(&optional)?;
        }
        for file in files {
            fs::rename(staging.join(file), dir.join(file)).at(&dir.join(file))?;
        }
        manifest.sieves = sieves;
        manifest.complete = true;
        manifest.write(dir, &self.paths.work())?;
        sync_folder(&parts)?;
        sync_folder(dir)?;
        fs::remove_dir_all(self.paths.work()).at(&self.paths.work())
    }
}

/// What [`prune`] did.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Pruned {
    /// The size of what was deleted.
    pub bytes: u64,
    /// Whether the folder also has the work of a run that was stopped. That is left in place.
    pub has_unfinished_run: bool,
}

/// Deletes what earlier runs set aside in a results folder. The tables do not change.
pub fn prune(dir: &Path) -> Result<Pruned> {
    match Contents::of(dir)? {
        Contents::Results(manifest) if manifest.shard.is_some_and(Shard::splits_primes) => {
            return Err(Error::input(format!(
                "all that {} holds is its share of the primes: merge it, and then delete the folder",
                dir.display()
            )));
        }
        Contents::Results(_) => {}
        Contents::Unlabelled(damage) => return Err(damage),
        Contents::Nothing | Contents::Foreign => return Err(manifest::not_results(dir)),
    }
    if !Paths::of(dir).private().exists() {
        return Ok(Pruned::default());
    }
    let folder = Folder::lock(dir)?;
    let kept = folder.paths.kept();
    let mut bytes = 0;
    for name in names_in(&kept)? {
        bytes += fs::symlink_metadata(kept.join(name)).at(&kept)?.len();
    }
    if kept.exists() {
        fs::remove_dir_all(&kept).at(&kept)?;
    }
    Ok(Pruned {
        bytes,
        has_unfinished_run: folder.has_work()?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_that_inherited_the_lock_does_not_keep_the_folder() {
        let dir = tempfile::tempdir().unwrap();
        let folder = Folder::lock(dir.path()).unwrap();
        let _as_after_a_fork = folder.lock.try_clone().unwrap();
        let second = Folder::lock(dir.path());
        assert!(matches!(second, Err(Error::FolderInUse { .. })));
        drop(folder);
        assert!(Folder::lock(dir.path()).is_ok());
    }
}
