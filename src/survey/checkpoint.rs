//! Carrying on inside one long curve, and starting from L-polynomials that are known already.

use super::computation::Computation;
use super::run::RunOptions;
use crate::curve::Curve;
use crate::error::{AtPath, Error, Result};
use crate::lpoly::{LPolynomial, LPolynomials, Options};
use crate::store::{Journal, Key, write_atomically};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The results for all primes below a bound.
#[derive(Default, Serialize, Deserialize)]
struct Prefix {
    reached: u64,
    bad_primes: Vec<u32>,
    /// The frames in the journal, and a digest of each. A damaged journal may have reused a place.
    chunks: Vec<(u64, Option<Key>)>,
    /// The bound of the stream whose state follows in the file.
    target: u64,
}

fn digest(polynomials: &[LPolynomial]) -> Key {
    Key::of(polynomials.iter().flat_map(|l| l.jacobian_order().to_le_bytes()).collect::<Vec<_>>())
}

/// Passes bytes on, and keeps their digest.
struct Hashing<'a>(&'a mut dyn Write, Sha256);

impl Write for Hashing<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(bytes).inspect(|&count| self.1.update(&bytes[..count]))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

/// The L-polynomials of one curve on their way into the journal.
pub(super) struct Trail<'a> {
    journal: &'a Journal,
    work: &'a Path,
    curve: Curve,
    key: Key,
    chunks: Vec<(u64, Option<Key>)>,
    unsaved: Vec<LPolynomial>,
    resumed: Option<LPolynomials>,
}

impl<'a> Trail<'a> {
    pub fn new(journal: &'a Journal, work: &'a Path, curve: Curve) -> Self {
        Self {
            journal,
            work,
            key: Key::of(curve.to_string()),
            curve,
            chunks: Vec::new(),
            unsaved: Vec::new(),
            resumed: None,
        }
    }

    fn path(&self) -> PathBuf {
        self.work.join(format!("{}.checkpoint", self.key))
    }

    /// The checkpoint and the state of its stream, if there is one and it is intact.
    fn load(&self) -> Option<(Prefix, Vec<u8>)> {
        let mut bytes = std::fs::read(self.path()).ok()?;
        let checksum = bytes.split_off(bytes.len().checked_sub(32)?);
        let (prefix, state): (Prefix, _) =
            postcard::take_from_bytes(&bytes).ok().filter(|_| Sha256::digest(&bytes)[..] == checksum)?;
        let is_there = |&(chunk, key): &(u64, Option<Key>)| {
            self.journal.polynomials(chunk).is_ok_and(|found| key.is_none_or(|key| key == digest(&found)))
        };
        bytes.drain(..bytes.len() - state.len());
        prefix.chunks.iter().all(is_there).then_some((prefix, bytes))
    }

    fn save(&mut self, computation: &Computation, stream: &LPolynomials, target: u64) -> Result<()> {
        self.flush()?;
        self.journal.sync()?;
        let prefix = Prefix {
            reached: computation.reached,
            bad_primes: computation.bad_primes.clone(),
            chunks: self.chunks.clone(),
            target,
        };
        let (path, prefix) =
            (self.path(), postcard::to_stdvec(&prefix).map_err(|error| Error::failure(error.to_string()))?);
        write_atomically(&path, self.work, |out| {
            let mut hashing = Hashing(out, Sha256::new());
            hashing.write_all(&prefix).and_then(|()| stream.save(&mut hashing)).at(&path)?;
            hashing.0.write_all(&hashing.1.finalize()).at(&path)
        })
    }

    fn flush(&mut self) -> Result<()> {
        for polynomials in self.unsaved.chunks(Journal::CHUNK) {
            self.chunks.push((self.journal.add_polynomials(polynomials)?, Some(digest(polynomials))));
        }
        self.unsaved = Vec::new();
        Ok(())
    }

    /// Feeds in what is known. Returns whether there is a checkpoint's stream to carry on with.
    pub fn replay(&mut self, computation: &mut Computation, options: &Options) -> Result<bool> {
        let finished = self.journal.longest(self.key).map(|entry| {
            let chunks = entry.chunks.into_iter().map(|chunk| (chunk, None)).collect();
            (
                Prefix { reached: entry.outcome.bound, bad_primes: entry.outcome.bad_primes, chunks, target: 0 },
                Vec::new(),
            )
        });
        let Some((prefix, state)) = self.load().into_iter().chain(finished).max_by_key(|(prefix, _)| prefix.reached)
        else {
            return Ok(false);
        };
        computation.take(&[], &prefix.bad_primes, 0);
        for &(chunk, key) in &prefix.chunks {
            let mut polynomials = self.journal.polynomials(chunk)?;
            if polynomials.last().is_some_and(|last| u64::from(last.p()) < prefix.reached) {
                self.chunks.push((chunk, key));
            } else {
                polynomials.retain(|l| u64::from(l.p()) < prefix.reached);
                self.unsaved.extend(&polynomials);
            }
            computation.take(&polynomials, &[], 0);
        }
        computation.take(&[], &[], prefix.reached);
        let applies = computation.target() == Some(prefix.target);
        self.resumed =
            applies.then(|| LPolynomials::resume(&self.curve, prefix.target, options, &mut &state[..])).flatten();
        Ok(self.resumed.is_some())
    }

    /// Completes the computation. The outer error is one of storage, and the inner one of the curve.
    pub fn follow(
        &mut self,
        computation: &mut Computation,
        options: &RunOptions,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Result<()>> {
        let mut saved = Instant::now();
        while let Some(target) = computation.target() {
            let stream = self
                .resumed
                .take()
                .map_or_else(|| self.curve.l_polynomials(computation.reached..target, &options.compute), Ok);
            let mut stream = match stream {
                Ok(stream) => stream,
                Err(error) => return Ok(Err(error)),
            };
            while let Some(batch) = stream.next() {
                let batch = match batch {
                    Ok(batch) => batch,
                    Err(error) => return Ok(Err(error)),
                };
                computation.take(&batch.polynomials, &batch.bad_primes, batch.end);
                self.unsaved.extend(batch.polynomials);
                progress(batch.end);
                if saved.elapsed() >= options.checkpoint_interval && computation.target().is_some() {
                    self.save(computation, &stream, target)?;
                    saved = Instant::now();
                }
            }
        }
        Ok(Ok(()))
    }

    /// The frames of all the L-polynomials.
    pub fn stored(&mut self) -> Result<Vec<u64>> {
        self.flush()?;
        Ok(self.chunks.iter().map(|&(chunk, _)| chunk).collect())
    }

    /// Deletes the checkpoint. One that stays behind does no harm.
    pub fn close(self) {
        if !self.chunks.is_empty() {
            std::fs::remove_file(self.path()).ok();
        }
    }
}
