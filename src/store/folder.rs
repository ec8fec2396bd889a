//! Taking a folder for a run, and putting finished tables into it.
//!
//! Work in progress lives in `.satotate`. The tables are renamed into place while the manifest
//! says that they are incomplete, and the journal is deleted only afterwards. So whenever a run
//! stops, either the tables or the journal hold all that was computed.

use super::manifest::{Manifest, Shard, Source, digest_of};
use super::write::LPOLYS;
use crate::curve::parse::quoted;
use crate::error::{AtPath, Error, Result};
use std::fs::{self, File, TryLockError};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

const PRIVATE: &str = ".satotate";

/// Writes a file whole or not at all. `scratch` is a folder on the same file system.
pub fn write_atomically(path: &Path, scratch: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let temporary =
        tempfile::Builder::new().prefix(".writing-").make_in(scratch, |path| File::create_new(path)).at(path)?;
    let mut out = BufWriter::new(temporary.as_file());
    write(&mut out)?;
    out.flush().and_then(|()| temporary.as_file().sync_all()).at(path)?;
    drop(out);
    temporary.persist(path).map(drop).at(path)
}

/// A folder that this process alone may write to.
pub struct Folder {
    dir: PathBuf,
    manifest: Manifest,
    /// The manifest of the tables that are there already.
    previous: Option<Manifest>,
    _lock: File,
}

impl Folder {
    /// Fails unless the folder is new, empty, or holds the same survey and shard.
    pub fn check(dir: &Path, name: &str, shard: Option<Shard>) -> Result<Option<Manifest>> {
        let refuse =
            |what: String| Err(Error::input(format!("{} {what}; choose another folder with --out", dir.display())));
        let whole_or = |shard: Option<Shard>| shard.map_or("the whole survey".into(), |shard| format!("shard {shard}"));
        let is_unused = || {
            fs::read_dir(dir)
                .is_ok_and(|mut entries| entries.all(|entry| entry.is_ok_and(|entry| entry.file_name() == PRIVATE)))
        };
        match Manifest::read(dir)? {
            Some(found) if found.survey.name != name => {
                refuse(format!("holds another survey, {}", quoted(&found.survey.name)))
            }
            Some(found) if found.shard != shard => {
                refuse(format!("holds {}, not {}", whole_or(found.shard), whole_or(shard)))
            }
            None if dir.exists() && !is_unused() => refuse("exists and is not a results folder".into()),
            found => Ok(found),
        }
    }

    pub fn claim(dir: &Path, survey: &Source, shard: Option<Shard>) -> Result<Self> {
        Self::check(dir, &survey.name, shard)?;
        let private = dir.join(PRIVATE);
        fs::create_dir_all(&private).at(dir)?;
        // The lock file is never deleted: that would let two processes lock two different files.
        let lock = File::options().create(true).append(true).open(private.join("lock")).at(&private)?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                return Err(Error::failure(format!("another run is using {}", dir.display())));
            }
            // Some cluster file systems have no locks.
            Err(TryLockError::Error(error)) if error.kind() == std::io::ErrorKind::Unsupported => {}
            other => other.at(&private)?,
        }
        let previous = Self::check(dir, &survey.name, shard)?.filter(|manifest| manifest.complete);
        let folder =
            Self { dir: dir.into(), manifest: Manifest::unfinished(survey.clone(), shard), previous, _lock: lock };
        fs::write(private.join(".gitignore"), "*\n").and_then(|()| fs::create_dir_all(folder.work())).at(&private)?;
        if folder.previous.is_none() {
            folder.manifest.write(dir, &folder.work())?;
        }
        Ok(folder)
    }

    /// The survey whose finished tables are in the folder.
    pub fn previous_survey(&self) -> Option<&Source> {
        self.previous.as_ref().map(|manifest| &manifest.survey)
    }

    /// Where the journal and the checkpoints go.
    pub fn work(&self) -> PathBuf {
        self.dir.join(PRIVATE).join("work")
    }

    /// An empty folder for new tables.
    pub fn staging(&self) -> Result<PathBuf> {
        let staging = self.work().join("tables");
        if staging.exists() {
            fs::remove_dir_all(&staging).at(&staging)?;
        }
        Ok(staging)
    }

    /// Moves these files from the staging folder into place.
    pub fn publish(mut self, staging: &Path, files: &[String]) -> Result<()> {
        self.manifest.write(&self.dir, &self.work())?;
        let parts = self.dir.join(LPOLYS.0);
        fs::create_dir_all(&parts).at(&parts)?;
        for entry in fs::read_dir(&parts).at(&parts)? {
            let name = entry.at(&parts)?.file_name().to_string_lossy().into_owned();
            if name.starts_with("part-") && name.ends_with(".parquet") {
                fs::remove_file(parts.join(name)).at(&parts)?;
            }
        }
        for file in files {
            let path = self.dir.join(file);
            fs::rename(staging.join(file), &path).at(&path)?;
            self.manifest.digests.insert(file.clone(), digest_of(&path).at(&path)?);
        }
        self.manifest.complete = true;
        self.manifest.write(&self.dir, &self.work())?;
        for dir in [&parts, &self.dir] {
            File::open(dir).and_then(|dir| dir.sync_all()).at(dir)?;
        }
        self.tidy()
    }

    /// Deletes the work in progress.
    pub fn tidy(self) -> Result<()> {
        fs::remove_dir_all(self.work()).at(&self.work())
    }
}
