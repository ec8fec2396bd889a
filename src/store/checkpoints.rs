//! Checkpoints: the state of the forest of one curve on its way to one bound.
//!
//! A checkpoint only saves time. The L-polynomials before it are in the journal.

use super::atomic::write_atomically;
use super::key::Key;
use super::paths::{Paths, names_in, open_if_present};
use crate::error::{AtPath, Result};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

const EXTENSION: &str = ".checkpoint";
const CHECKSUM_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Name {
    curve: Key,
    bound: u64,
}

impl Name {
    fn parse(file: &str) -> Option<Self> {
        let (curve, bound) = file.strip_suffix(EXTENSION)?.split_once('-')?;
        Some(Self {
            curve: curve.parse().ok()?,
            bound: bound.parse().ok()?,
        })
    }

    fn file(self) -> String {
        format!("{}-{}{EXTENSION}", self.curve, self.bound)
    }
}

/// Passes bytes on, and keeps their digest.
struct Hashing<'a> {
    out: &'a mut dyn Write,
    hasher: Sha256,
}

impl Write for Hashing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.hasher.update(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The contents of a file that ends in their SHA-256. None if it is absent or damaged.
pub(super) fn read_checked(path: &std::path::Path) -> Result<Option<Vec<u8>>> {
    let Some(mut file) = open_if_present(path)? else {
        return Ok(None);
    };
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).at(path)?;
    let checksum = bytes.split_off(bytes.len().saturating_sub(CHECKSUM_BYTES));
    Ok((Sha256::digest(&bytes)[..] == checksum).then_some(bytes))
}

/// The checkpoints of one folder, in `work` or in `kept`.
pub struct Checkpoints {
    paths: Paths,
    names: Mutex<BTreeSet<Name>>,
}

impl Checkpoints {
    pub fn open(paths: &Paths) -> Result<Self> {
        let files = [names_in(&paths.work())?, names_in(&paths.kept())?].concat();
        let names = files.iter().filter_map(|file| Name::parse(file)).collect();
        Ok(Self {
            paths: paths.clone(),
            names: Mutex::new(names),
        })
    }

    fn names(&self) -> MutexGuard<'_, BTreeSet<Name>> {
        self.names.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn save(
        &self,
        curve: Key,
        bound: u64,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let name = Name { curve, bound };
        let path = self.paths.work().join(name.file());
        write_atomically(&path, &self.paths.work(), |out| {
            let mut hashing = Hashing {
                out,
                hasher: Sha256::new(),
            };
            write(&mut hashing).at(&path)?;
            hashing.out.write_all(&hashing.hasher.finalize()).at(&path)
        })?;
        self.names().insert(name);
        Ok(())
    }

    pub fn load(&self, curve: Key, bound: u64) -> Result<Option<Vec<u8>>> {
        let name = Name { curve, bound };
        if !self.names().contains(&name) {
            return Ok(None);
        }
        match read_checked(&self.paths.work().join(name.file()))? {
            None => read_checked(&self.paths.kept().join(name.file())),
            state => Ok(state),
        }
    }

    /// Deletes the checkpoints of a curve that is now finished below `bound`, and so has passed them.
    pub fn remove_passed(&self, curve: Key, bound: u64) -> Result<()> {
        let passed: Vec<Name> = self
            .names()
            .range(Name { curve, bound: 0 }..=Name { curve, bound })
            .copied()
            .collect();
        for name in passed {
            self.names().remove(&name);
            for dir in [self.paths.work(), self.paths.kept()] {
                match fs::remove_file(dir.join(name.file())) {
                    Err(error) if error.kind() == ErrorKind::NotFound => {}
                    other => other.at(&dir)?,
                }
            }
        }
        Ok(())
    }

    /// Copies the checkpoints of the wanted curves from another folder.
    pub fn copy_from(&self, other: &Paths, is_wanted: impl Fn(Key) -> bool) -> Result<()> {
        let other = Self::open(other)?;
        let names = other.names().clone();
        for name in names {
            if is_wanted(name.curve)
                && !self.names().contains(&name)
                && let Some(state) = other.load(name.curve, name.bound)?
            {
                self.save(name.curve, name.bound, |out| out.write_all(&state))?;
            }
        }
        Ok(())
    }

    /// Moves all to `kept`, and says how many there are.
    pub fn set_aside(&self) -> Result<u64> {
        let names = self.names();
        for name in names.iter() {
            let from = self.paths.work().join(name.file());
            if from.try_exists().at(&from)? {
                fs::create_dir_all(self.paths.kept()).at(&self.paths.kept())?;
                fs::rename(&from, self.paths.kept().join(name.file())).at(&from)?;
            }
        }
        Ok(names.len() as u64)
    }
}
