//! Reads a document again from its start, when it turns out to need a further schema.

use std::cell::Cell;
use std::io::{self, Read, Seek, Write};

use tempfile::SpooledTempFile;

/// The bytes at the start of every document that are kept in memory.
const HEAD: u64 = 1 << 20;

/// The bytes of a pipe that are kept in a temporary file. A file is opened again instead.
pub(super) const PIPE_LIMIT: u64 = 256 << 20;

pub(super) struct Replay<'a> {
    input: &'a mut dyn Read,
    /// All that has been read from `input`, or `None` once that is too much.
    copy: Option<SpooledTempFile>,
    limit: u64,
    position: u64,
    /// Whether the document has to be read again anyway.
    is_in_vain: &'a Cell<bool>,
}

impl<'a> Replay<'a> {
    pub fn new(input: &'a mut dyn Read, is_pipe: bool, is_in_vain: &'a Cell<bool>) -> Self {
        Self {
            input,
            copy: Some(SpooledTempFile::new(HEAD as usize)),
            limit: if is_pipe { PIPE_LIMIT } else { HEAD },
            position: 0,
            is_in_vain,
        }
    }

    /// Goes back to the start, and tells whether that was possible.
    pub fn rewind(&mut self) -> bool {
        self.position = 0;
        self.copy.as_mut().is_some_and(|copy| copy.rewind().is_ok())
    }

    fn read_and_keep(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(copy) = &mut self.copy else {
            return self.input.read(buffer);
        };
        if let count @ 1.. = copy.read(buffer)? {
            return Ok(count);
        }
        let count = self.input.read(buffer)?;
        // A full disk matters only if the copy is needed.
        if self.position + count as u64 > self.limit || copy.write_all(&buffer[..count]).is_err() {
            self.copy = None;
        }
        Ok(count)
    }
}

impl Read for Replay<'_> {
    /// A reading that is in vain ends at the head's end, where starting over is cheap. If that
    /// is past, it goes on, and so finds all other needs at once.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = match HEAD.checked_sub(self.position) {
            Some(0) if self.is_in_vain.get() => return Ok(0),
            Some(left @ 1..) => buffer.len().min(left as usize),
            _ => buffer.len(),
        };
        let count = self.read_and_keep(&mut buffer[..room])?;
        self.position += count as u64;
        Ok(count)
    }
}
