//! Findings that hold skipped content. There may be any number, so those that cannot be printed
//! yet wait on disk.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

use super::results::violation_json;
use crate::{Position, Violation};

/// How many bytes stay in memory.
const IN_MEMORY: usize = 256 << 10;

/// A finding as it is printed.
#[derive(Serialize, Deserialize)]
pub(super) struct Printed {
    /// The line and the column.
    pub place: Option<(u64, u64)>,
    pub text: String,
    pub json: String,
}

impl Printed {
    fn new(violation: &Violation) -> Self {
        Self {
            place: place(violation),
            text: violation.to_string(),
            json: violation_json(violation),
        }
    }
}

fn place(violation: &Violation) -> Option<(u64, u64)> {
    violation
        .position
        .map(|Position { line, column }| (line, column))
}

/// `None` until there is a finding.
#[derive(Default)]
pub(super) struct Spool(RefCell<Option<io::Result<BufWriter<SpooledTempFile>>>>);

impl Spool {
    /// Forgets the findings of a reading that is repeated.
    pub fn clear(&self) {
        self.0.take();
    }

    /// Whether further findings may go to disk.
    pub fn is_full(&self) -> bool {
        let mut state = self.0.borrow_mut();
        let file = state.as_mut().and_then(|it| it.as_mut().ok());
        file.is_some_and(|file| {
            let size = file.get_mut().stream_position();
            size.is_ok_and(|size| size >= IN_MEMORY as u64 / 2)
        })
    }

    pub fn add(&self, violation: &Violation) {
        let mut state = self.0.borrow_mut();
        let state =
            state.get_or_insert_with(|| Ok(BufWriter::new(SpooledTempFile::new(IN_MEMORY))));
        if let Ok(file) = state {
            let written = serde_json::to_writer(&mut *file, &Printed::new(violation));
            if let Err(error) = written
                .map_err(io::Error::from)
                .and_then(|()| file.write_all(b"\n"))
            {
                *state = Err(error);
            }
        }
    }

    /// Takes its findings, with those of a report among them by their places.
    pub fn merged<'a>(
        &self,
        listed: &'a [Violation],
    ) -> io::Result<impl Iterator<Item = io::Result<Printed>> + use<'a>> {
        let mut file = self
            .0
            .take()
            .transpose()?
            .map(BufWriter::into_inner)
            .transpose()?;
        file.as_mut().map(Seek::rewind).transpose()?;
        let lines = file
            .into_iter()
            .flat_map(|file| BufReader::new(file).lines());
        let parse = |line: io::Result<String>| Ok(serde_json::from_str::<Printed>(&line?)?);
        let (mut spooled, mut listed) = (lines.map(parse).peekable(), listed.iter().peekable());
        Ok(std::iter::from_fn(move || {
            let is_first = |it: &&Violation| match spooled.peek() {
                Some(Ok(other)) => place(it).is_some_and(|place| Some(place) < other.place),
                other => other.is_none(),
            };
            let next = listed.next_if(is_first).map(Printed::new).map(Ok);
            next.or_else(|| spooled.next())
        }))
    }
}
