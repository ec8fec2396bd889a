//! A file of frames that is only ever appended to.
//!
//! Each frame has a checksum and starts with a mark, so a reader that meets damage can find the
//! next frame. No frame refers to another, so damage costs only the frames that it touches.
//!
//! ```text
//! mark (4) | checksum of the rest (8) | length of the payload (4) | payload
//! ```

use super::key::Key;
use super::paths::open_if_present;
use crate::error::{AtPath, Error, Result};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

const MARK: [u8; 4] = [0xf7, b'S', b'T', 0x9d];
const CHECKSUM: std::ops::Range<usize> = 4..12;
const LENGTH: std::ops::Range<usize> = 12..16;
const HEADER: usize = 16;
/// More than the outcome of a screened curve takes.
const READ_AHEAD: usize = 512;
/// No frame is longer, so that a damaged length cannot take the memory.
const LONGEST_PAYLOAD: usize = 4 << 20;

pub struct FrameFile {
    path: PathBuf,
    file: File,
    /// Where the next frame goes.
    end: Mutex<u64>,
}

/// What stands at some place in the file.
enum Found {
    /// The whole frame, header included.
    Intact(Vec<u8>),
    /// The start of a frame that the end of the file cuts short, as when a write was stopped.
    Torn,
    Damaged,
}

fn checksum(frame: &[u8]) -> [u8; 8] {
    let key = Key::of(&frame[LENGTH.start..]);
    std::array::from_fn(|i| key.0[i])
}

/// Reads the frame at the reader's place, from where the file has `available` more bytes.
fn read_frame(
    available: u64,
    mut read: impl FnMut(&mut [u8]) -> io::Result<()>,
) -> io::Result<Found> {
    if available < HEADER as u64 {
        return Ok(Found::Torn);
    }
    let mut frame = vec![0; HEADER];
    read(&mut frame)?;
    let length = u32::from_le_bytes(std::array::from_fn(|i| frame[LENGTH.start + i])) as usize;
    if !frame.starts_with(&MARK) || length > LONGEST_PAYLOAD {
        return Ok(Found::Damaged);
    } else if available < (HEADER + length) as u64 {
        return Ok(Found::Torn);
    }
    frame.resize(HEADER + length, 0);
    read(&mut frame[HEADER..])?;
    Ok(if frame[CHECKSUM] == checksum(&frame) {
        Found::Intact(frame)
    } else {
        Found::Damaged
    })
}

/// The place of the first mark from `start` on, if there is one.
fn next_mark(reader: &mut BufReader<&File>, start: u64) -> io::Result<Option<u64>> {
    reader.seek(SeekFrom::Start(start))?;
    let mut window = [0; MARK.len()];
    for (end, byte) in (start + 1..).zip(reader.bytes()) {
        window.rotate_left(1);
        window[MARK.len() - 1] = byte?;
        if window == MARK {
            return Ok(Some(end - MARK.len() as u64));
        }
    }
    Ok(None)
}

impl FrameFile {
    /// Opens or starts a file to add frames to. [`Self::scan`] finds where they go.
    pub fn create(path: &Path) -> Result<Self> {
        let file = File::options()
            .create(true)
            .truncate(false)
            .read(true)
            .write(true)
            .open(path)
            .at(path)?;
        Self::with(path, file)
    }

    /// Opens a file to read only, if there is one.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        open_if_present(path)?
            .map(|file| Self::with(path, file))
            .transpose()
    }

    fn with(path: &Path, file: File) -> Result<Self> {
        let end = Mutex::new(file.metadata().at(path)?.len());
        Ok(Self {
            path: path.into(),
            file,
            end,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn end(&self) -> std::sync::MutexGuard<'_, u64> {
        self.end.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Shows each intact payload to `visit`, with its place, and returns the number of damaged bytes.
    /// A torn frame at the very end is no damage, and the next frame will be written over it.
    pub fn scan(&self, mut visit: impl FnMut(u64, &[u8]) -> Result<()>) -> Result<u64> {
        let size = *self.end();
        let mut reader = BufReader::with_capacity(1 << 16, &self.file);
        reader.rewind().at(&self.path)?;
        let mut place = 0;
        let mut damaged = 0;
        while place < size {
            let found = read_frame(size - place, |bytes| reader.read_exact(bytes)).at(&self.path)?;
            if let Found::Intact(frame) = found {
                visit(place, &frame[HEADER..])?;
                place += frame.len() as u64;
                continue;
            }
            let next = next_mark(&mut reader, place + 1)
                .at(&self.path)?
                .filter(|&next| next < size);
            if next.is_none() && matches!(found, Found::Torn) {
                *self.end() = place;
                break;
            }
            let next = next.unwrap_or(size);
            damaged += next - place;
            place = next;
            reader.seek(SeekFrom::Start(place)).at(&self.path)?;
        }
        Ok(damaged)
    }

    /// Cuts off the torn frame that [`Self::scan`] found at the end, if any.
    pub fn cut_torn_tail(&self) -> Result<()> {
        self.file.set_len(*self.end()).at(&self.path)
    }

    /// Adds a frame, and returns its place.
    pub fn append(&self, payload: &[u8]) -> Result<u64> {
        if payload.len() > LONGEST_PAYLOAD {
            return Err(Error::failure(format!(
                "a result is too long for {}",
                self.path.display()
            )));
        }
        let length = (payload.len() as u32).to_le_bytes();
        let mut frame = [&MARK[..], &[0; 8], &length, payload].concat();
        let checksum = checksum(&frame);
        frame[CHECKSUM].copy_from_slice(&checksum);

        let mut end = self.end();
        let place = *end;
        self.file.write_all_at(&frame, place).at(&self.path)?;
        *end += frame.len() as u64;
        Ok(place)
    }

    /// The payload of the frame at a place that [`Self::scan`] or [`Self::append`] gave.
    pub fn read(&self, place: u64) -> Result<Vec<u8>> {
        let available = self.end().saturating_sub(place);
        // Most frames are short, and one call to the system then fetches all of one.
        let mut ahead = [0; READ_AHEAD];
        let ahead = &mut ahead[..available.min(READ_AHEAD as u64) as usize];
        self.file.read_exact_at(ahead, place).at(&self.path)?;
        let mut position = 0;
        let read = |bytes: &mut [u8]| {
            match ahead.get(position..position + bytes.len()) {
                Some(fetched) => bytes.copy_from_slice(fetched),
                None => self.file.read_exact_at(bytes, place + position as u64)?,
            }
            position += bytes.len();
            Ok(())
        };
        match read_frame(available, read).at(&self.path)? {
            Found::Intact(mut frame) => {
                frame.drain(..HEADER);
                Ok(frame)
            }
            _ => Err(Error::damaged(&self.path, "it changed while it was in use")),
        }
    }

    /// Waits until all is on the disk.
    pub fn sync(&self) -> Result<()> {
        self.file.sync_data().at(&self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAYLOADS: [&[u8]; 3] = [b"first", b"the second", b"third"];

    /// The payloads that are found in a file with these bytes, and the damaged bytes.
    fn scanned(bytes: &[u8]) -> (Vec<Vec<u8>>, u64) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), bytes).unwrap();
        let mut found = Vec::new();
        let damaged = FrameFile::create(file.path()).unwrap().scan(|_, payload| {
            found.push(payload.to_vec());
            Ok(())
        });
        (found, damaged.unwrap())
    }

    fn written() -> Vec<u8> {
        let file = tempfile::NamedTempFile::new().unwrap();
        let frames = FrameFile::create(file.path()).unwrap();
        for payload in PAYLOADS {
            frames.append(payload).unwrap();
        }
        std::fs::read(file.path()).unwrap()
    }

    #[test]
    fn any_changed_byte_costs_only_its_own_frame() {
        let whole = written();
        let second = HEADER + PAYLOADS[0].len();
        for place in second..second + HEADER + PAYLOADS[1].len() {
            for bit in 0..8 {
                let mut bytes = whole.clone();
                bytes[place] ^= 1 << bit;
                let (found, damaged) = scanned(&bytes);
                assert_eq!(found, [PAYLOADS[0], PAYLOADS[2]]);
                assert_eq!(damaged as usize, HEADER + PAYLOADS[1].len());
            }
        }
    }

    #[test]
    fn a_torn_tail_is_no_damage() {
        let whole = written();
        for lost in 1..HEADER + PAYLOADS[2].len() {
            assert_eq!(
                scanned(&whole[..whole.len() - lost]),
                (vec![PAYLOADS[0].into(), PAYLOADS[1].into()], 0)
            );
        }
    }
}
