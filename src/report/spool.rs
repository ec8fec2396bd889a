//! Rows that wait on the disk, so that sorting or aligning a long table takes little memory.

use crate::error::{AtPath, Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::File;
use std::marker::PhantomData;
use std::os::unix::fs::FileExt;

/// Bytes that stay in memory. A short table never needs a file.
const BUFFER: usize = 1 << 17;

/// Where an item is in its spool.
#[derive(Clone, Copy, Default)]
pub struct Ticket {
    start: u64,
    length: u32,
}

pub struct Spool<T> {
    /// It has no name, so it goes when the process does.
    file: Option<File>,
    written: u64,
    buffer: Vec<u8>,
    items: PhantomData<T>,
}

impl<T: Serialize + DeserializeOwned> Spool<T> {
    pub fn new() -> Self {
        Self {
            file: None,
            written: 0,
            buffer: Vec::new(),
            items: PhantomData,
        }
    }

    pub fn push(&mut self, item: &T) -> Result<Ticket> {
        if self.buffer.len() > BUFFER {
            self.write_buffer().at(&std::env::temp_dir())?;
        }
        let bytes = postcard::to_stdvec(item).map_err(|error| Error::failure(error.to_string()))?;
        let ticket = Ticket {
            start: self.written + self.buffer.len() as u64,
            length: bytes.len() as u32,
        };
        self.buffer.extend(bytes);
        Ok(ticket)
    }

    fn write_buffer(&mut self) -> std::io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all_at(&self.buffer, self.written)?;
        self.written += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }

    pub fn get(&self, ticket: Ticket) -> Result<T> {
        let mut bytes = vec![0; ticket.length as usize];
        match &self.file {
            Some(file) if ticket.start < self.written => {
                file.read_exact_at(&mut bytes, ticket.start)
                    .at(&std::env::temp_dir())?;
            }
            _ => bytes.copy_from_slice(
                &self.buffer[(ticket.start - self.written) as usize..][..ticket.length as usize],
            ),
        }
        postcard::from_bytes(&bytes).map_err(|error| Error::failure(error.to_string()))
    }
}
