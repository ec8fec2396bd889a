//! Taking over a run that was left unfinished with the first layout of the journal.
//!
//! There a frame is a length (4 bytes), a checksum (8) and a payload. A finished candidate and a
//! checkpoint name their L-polynomials by the places of other frames.

use super::checkpoints::{Checkpoints, read_checked};
use super::folder::Folder;
use super::format1_outcome::OldOutcome;
use super::index::Retention;
use super::journal::Journal;
use super::key::Key;
use super::paths::{names_in, open_if_present};
use super::record::{Outcome, Status};
use super::segment::Segment;
use super::versions::Versions;
use crate::error::{AtPath, Result};
use crate::lpoly::LPolynomial;
use serde::Deserialize;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

const HEADER: usize = 12;

#[derive(Deserialize)]
enum Frame {
    Finished {
        key: Key,
        outcome: Box<OldOutcome>,
        chunks: Vec<u64>,
    },
    Polynomials(Vec<(u32, [i64; 3])>),
}

/// The start of a checkpoint. The state of the forest follows it.
#[derive(Deserialize)]
struct CheckpointHead {
    reached: u64,
    _bad_primes: Vec<u32>,
    chunks: Vec<Chunk>,
    bound: u64,
}

#[derive(Deserialize)]
struct Chunk {
    place: u64,
    /// Of the orders of the Jacobians, since a journal that was cut may have used a place twice.
    digest: Option<Key>,
}

struct OldJournal {
    path: PathBuf,
    file: File,
    size: u64,
}

impl OldJournal {
    /// The frame at a place and the place of the next, if it is intact.
    fn frame_at(&self, place: u64) -> Result<Option<(Frame, u64)>> {
        let start = place + HEADER as u64;
        if start > self.size {
            return Ok(None);
        }
        let mut header = [0; HEADER];
        self.file.read_exact_at(&mut header, place).at(&self.path)?;
        let length = u32::from_le_bytes([header[0], header[1], header[2], header[3]]);
        let end = start + u64::from(length);
        if end > self.size {
            return Ok(None);
        }
        let mut payload = vec![0; length as usize];
        self.file
            .read_exact_at(&mut payload, start)
            .at(&self.path)?;
        if Key::of(&payload).0[..8] != header[4..] {
            return Ok(None);
        }
        Ok(postcard::from_bytes(&payload)
            .ok()
            .map(|frame| (frame, end)))
    }

    /// Copies the L-polynomials below `bound`, as far as their frames are intact.
    fn copy_chunks(
        &self,
        chunks: &[Chunk],
        bound: u64,
        curve: Key,
        journal: &Journal,
    ) -> Result<()> {
        let mut start = 0;
        for (i, chunk) in chunks.iter().enumerate() {
            let Some((Frame::Polynomials(rows), _)) = self.frame_at(chunk.place)? else {
                break;
            };
            let polynomials: Vec<_> = rows
                .into_iter()
                .map(|(p, a)| LPolynomial::unchecked(p, a))
                .collect();
            let orders: Vec<u8> = polynomials
                .iter()
                .flat_map(|l| l.jacobian_order().to_le_bytes())
                .collect();
            if chunk.digest.is_some_and(|digest| digest != Key::of(orders)) {
                break;
            }
            let mut end = polynomials
                .last()
                .map_or(start, |last| u64::from(last.p()) + 1);
            if i + 1 == chunks.len() {
                end = end.max(bound);
            }
            journal.add_segment(
                curve,
                &Segment {
                    range: start..end,
                    polynomials,
                },
                Retention::Lasting,
            )?;
            start = end;
        }
        Ok(())
    }

    /// Copies the finished candidates, and says whether every byte could be read.
    fn copy_finished(&self, journal: &Journal) -> Result<bool> {
        let mut place = 0;
        while let Some((frame, next)) = self.frame_at(place)? {
            if let Frame::Finished {
                key,
                outcome,
                chunks,
            } = frame
                && let outcome = Outcome::from(*outcome)
                && outcome.status != Status::Failed
            {
                let chunks: Vec<_> = chunks
                    .into_iter()
                    .map(|place| Chunk {
                        place,
                        digest: None,
                    })
                    .collect();
                self.copy_chunks(
                    &chunks,
                    outcome.bound,
                    Versions::FIRST.curve_key(&outcome.equations()),
                    journal,
                )?;
                journal.add_outcome(Versions::FIRST.outcome_key(key), &outcome)?;
            }
            place = next;
        }
        Ok(place == self.size)
    }
}

/// Moves the old journal and its checkpoints into the new. Returns a message if there were any.
pub fn migrate_unfinished_run(
    folder: &Folder,
    journal: &Journal,
    checkpoints: &Checkpoints,
) -> Result<Option<String>> {
    let work = folder.paths.work();
    let path = work.join("journal-1");
    let Some(file) = open_if_present(&path)? else {
        return Ok(None);
    };
    let old = OldJournal {
        size: file.metadata().at(&path)?.len(),
        path,
        file,
    };
    let is_whole = old.copy_finished(journal)?;

    let mut migrated = Vec::new();
    for name in names_in(&work)? {
        let Some(Ok(equations)) = name.strip_suffix(".checkpoint").map(str::parse::<Key>) else {
            continue;
        };
        let Some(bytes) = read_checked(&work.join(&name))? else {
            continue;
        };
        let Ok((head, state)) = postcard::take_from_bytes::<CheckpointHead>(&bytes) else {
            continue;
        };
        let curve = Versions::FIRST.curve_key_from_digest(equations);
        old.copy_chunks(&head.chunks, head.reached, curve, journal)?;
        checkpoints.save(curve, head.bound, |out| out.write_all(state))?;
        migrated.push(work.join(name));
    }
    journal.sync()?;
    for path in migrated {
        fs::remove_file(&path).at(&path)?;
    }

    let mut message =
        "an earlier version of satotate left unfinished work here, and it is taken over".to_owned();
    if is_whole {
        fs::remove_file(&old.path).at(&old.path)?;
    } else {
        let kept = folder.set_file_aside(&old.path)?;
        message += &format!(
            "; the end of its journal is torn or damaged, so the file is kept as {}",
            kept.display()
        );
    }
    Ok(Some(message))
}
