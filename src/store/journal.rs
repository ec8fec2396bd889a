//! The journal: an append-only file of finished work, in any order, found again by key.
//!
//! A frame is a length, a checksum and a payload. A stop may tear the last frame; opening cuts it off.

use super::columns::damaged;
use super::manifest::hexadecimal;
use super::record::{Outcome, Status};
use crate::error::{AtPath, Error, Result};
use crate::lpoly::LPolynomial;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

const HEADER: usize = 12;

/// A digest of all that decides a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key(pub [u8; 16]);

impl Key {
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        let digest = Sha256::digest(bytes);
        Self(std::array::from_fn(|i| digest[i]))
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&hexadecimal(&self.0))
    }
}

impl std::str::FromStr for Key {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        u128::from_str_radix(text, 16).map(|n| Self(n.to_be_bytes()))
    }
}

/// A finished candidate.
#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub key: Key,
    pub outcome: Outcome,
    /// The frames of its L-polynomials, which may go on beyond its bound. Empty if none are kept.
    pub chunks: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
enum Frame {
    Finished(Box<Entry>),
    Polynomials(Vec<(u32, [i64; 3])>),
}

#[derive(Default)]
struct Index {
    length: u64,
    entries: HashMap<Key, u64>,
    /// By the key of the equations: the highest bound with L-polynomials, and its entry.
    curves: HashMap<Key, (u64, u64)>,
}

impl Index {
    fn note(&mut self, frame: &Frame, offset: u64) {
        let Frame::Finished(entry) = frame else { return };
        self.entries.insert(entry.key, offset);
        if !entry.chunks.is_empty() {
            let best = self.curves.entry(Key::of(entry.outcome.equations())).or_default();
            *best = (*best).max((entry.outcome.bound, offset));
        }
    }
}

pub struct Journal {
    path: PathBuf,
    file: File,
    index: Mutex<Index>,
}

/// The frame that `read` yields, if it is whole and at most `room` bytes long; and its length.
fn read_frame(room: u64, mut read: impl FnMut(&mut [u8], u64) -> std::io::Result<()>) -> Option<(Frame, u64)> {
    let mut header = [0; HEADER];
    read(&mut header, 0).ok()?;
    let length = u32::from_le_bytes(*header.first_chunk()?) as usize;
    let mut payload = vec![0; Some(length).filter(|&length| length as u64 <= room)?];
    read(&mut payload, HEADER as u64).ok()?;
    let intact = Key::of(&payload).0[..8] == header[4..];
    Some((postcard::from_bytes(&payload).ok().filter(|_| intact)?, (HEADER + length) as u64))
}

impl Journal {
    /// L-polynomials in one frame.
    pub const CHUNK: usize = 1 << 18;
    /// About the memory that the index takes for each candidate.
    pub const BYTES_PER_ENTRY: u64 = 160;

    /// Opens or starts the journal in a folder. Failed candidates are forgotten, to be tried again.
    pub fn open(dir: &Path) -> Result<Self> {
        let path = dir.join("journal-1");
        let file = File::options().create(true).truncate(false).read(true).write(true).open(&path).at(&path)?;
        let (size, mut index, mut from) = (file.metadata().at(&path)?.len(), Index::default(), BufReader::new(&file));
        while let Some((frame, length)) = read_frame(size, |bytes, _| from.read_exact(bytes)) {
            if !matches!(&frame, Frame::Finished(entry) if entry.outcome.status == Status::Failed) {
                index.note(&frame, index.length);
            }
            index.length += length;
        }
        file.set_len(index.length).at(&path)?;
        Ok(Self { path, file, index: Mutex::new(index) })
    }

    fn index(&self) -> MutexGuard<'_, Index> {
        self.index.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn append(&self, frame: &Frame) -> Result<u64> {
        let mut bytes =
            postcard::to_extend(frame, vec![0; HEADER]).map_err(|error| Error::failure(error.to_string()))?;
        let (header, payload) = bytes.split_at_mut(HEADER);
        header[..4].copy_from_slice(&(payload.len() as u32).to_le_bytes());
        header[4..].copy_from_slice(&Key::of(payload).0[..8]);
        let mut index = self.index();
        let offset = index.length;
        self.file.write_all_at(&bytes, offset).at(&self.path)?;
        index.length += bytes.len() as u64;
        index.note(frame, offset);
        Ok(offset)
    }

    fn frame(&self, offset: u64) -> Option<Frame> {
        let room = self.index().length;
        read_frame(room, |bytes, within| self.file.read_exact_at(bytes, offset + within)).map(|(frame, _)| frame)
    }

    fn entry_at(&self, offset: Option<u64>) -> Option<Entry> {
        if let Frame::Finished(entry) = self.frame(offset?)? { Some(*entry) } else { None }
    }

    pub fn add(&self, entry: Entry) -> Result<()> {
        self.append(&Frame::Finished(Box::new(entry))).map(drop)
    }

    /// Stores up to [`Self::CHUNK`] L-polynomials, and returns their frame.
    pub fn add_polynomials(&self, polynomials: &[LPolynomial]) -> Result<u64> {
        self.append(&Frame::Polynomials(polynomials.iter().map(|l| (l.p(), l.coefficients())).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.index().entries.is_empty()
    }

    pub fn contains(&self, key: Key) -> bool {
        self.index().entries.contains_key(&key)
    }

    pub fn entry(&self, key: Key) -> Option<Entry> {
        let offset = self.index().entries.get(&key).copied();
        self.entry_at(offset)
    }

    /// The entry with the most L-polynomials for the equations with this key.
    pub fn longest(&self, equations: Key) -> Option<Entry> {
        let offset = self.index().curves.get(&equations).map(|&(_, offset)| offset);
        self.entry_at(offset)
    }

    pub fn polynomials(&self, chunk: u64) -> Result<Vec<LPolynomial>> {
        match self.frame(chunk) {
            Some(Frame::Polynomials(rows)) => Ok(rows.into_iter().map(|(p, a)| LPolynomial::new(p, a)).collect()),
            _ => Err(damaged(&self.path, "L-polynomials are missing")),
        }
    }

    /// Waits until all is on the disk.
    pub fn sync(&self) -> Result<()> {
        self.file.sync_data().at(&self.path)
    }
}
