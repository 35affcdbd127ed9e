//! Keeps entries for a later pass: in memory while they are few, and then in a temporary file.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use tempfile::SpooledTempFile;

use super::entry::{DataSet, Entry, Values};

const IN_MEMORY: usize = 4 << 20;
const BUFFER: usize = 64 << 10;

const SERIES: u8 = 0;
const BARE_SERIES: u8 = 1;
const OBSERVATION: u8 = 2;

pub(crate) struct Recording {
    pub sets: Vec<RecordedSet>,
    pub tape: Tape,
}

/// A data set. Its groups are held apart, because they count before all of its observations.
pub(crate) struct RecordedSet {
    pub set: Arc<DataSet>,
    pub groups: Vec<(Option<usize>, Values)>,
    /// Where its series and observations are on the tape.
    bytes: std::ops::Range<u64>,
}

impl RecordedSet {
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.bytes.is_empty()
    }
}

pub(crate) struct Tape {
    file: SpooledTempFile,
    /// What has yet to be written to the file.
    buffer: Vec<u8>,
    written: u64,
}

impl Default for Recording {
    fn default() -> Self {
        let tape = Tape {
            file: SpooledTempFile::new(IN_MEMORY),
            buffer: Vec::new(),
            written: 0,
        };
        Self {
            sets: Vec::new(),
            tape,
        }
    }
}

impl Recording {
    pub fn push(&mut self, entry: Entry) -> io::Result<()> {
        let (kind, values) = match entry {
            Entry::DataSet(set) => {
                let (groups, bytes) = (Vec::new(), self.tape.end()..self.tape.end());
                self.sets.push(RecordedSet { set, groups, bytes });
                return Ok(());
            }
            Entry::Group(group, values) => {
                if let Some(last) = self.sets.last_mut() {
                    last.groups.push((group, values));
                }
                return Ok(());
            }
            Entry::Series(values) => (SERIES, values),
            Entry::BareSeries(values) => (BARE_SERIES, values),
            Entry::Observation(values) => (OBSERVATION, values),
        };
        self.tape.write(kind, &values)?;
        if let Some(last) = self.sets.last_mut() {
            last.bytes.end = self.tape.end();
        }
        Ok(())
    }

    /// The entries of the first set, groups first.
    pub fn into_entries(mut self) -> io::Result<impl Iterator<Item = io::Result<Entry>>> {
        self.tape.flush()?;
        self.tape.file.rewind()?;
        let groups = self.sets.into_iter().flat_map(|it| it.groups);
        let groups = groups.map(|(group, values)| Ok(Entry::Group(group, values)));
        Ok(groups.chain(Replay::new(self.tape.file, self.tape.written)))
    }
}

impl Tape {
    fn end(&self) -> u64 {
        self.written + self.buffer.len() as u64
    }

    fn write(&mut self, kind: u8, values: &Values) -> io::Result<()> {
        self.buffer.push(kind);
        write_number(&mut self.buffer, values.iter().len());
        for (column, text) in values.iter() {
            write_number(&mut self.buffer, column);
            write_number(&mut self.buffer, text.len());
            self.buffer.extend_from_slice(text.as_bytes());
        }
        if self.buffer.len() >= BUFFER {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.written))?;
        self.file.write_all(&self.buffer)?;
        self.written = self.end();
        self.buffer.clear();
        Ok(())
    }

    /// The series and observations of a set.
    pub fn replay(
        &mut self,
        set: &RecordedSet,
    ) -> io::Result<impl Iterator<Item = io::Result<Entry>> + use<'_>> {
        self.flush()?;
        self.file.seek(SeekFrom::Start(set.bytes.start))?;
        Ok(Replay::new(&mut self.file, set.bytes.end - set.bytes.start))
    }
}

/// Seven bits a byte, the lowest first. The high bit says that more follow.
#[inline]
fn write_number(buffer: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        buffer.push(number as u8 | 0x80);
        number >>= 7;
    }
    buffer.push(number as u8);
}

struct Replay<R> {
    input: BufReader<io::Take<R>>,
}

impl<R: Read> Replay<R> {
    fn new(input: R, length: u64) -> Self {
        let capacity = length.clamp(1, BUFFER as u64) as usize;
        let input = BufReader::with_capacity(capacity, input.take(length));
        Self { input }
    }

    #[inline]
    fn number(&mut self) -> io::Result<usize> {
        let mut number = 0;
        for shift in (0..usize::BITS).step_by(7) {
            let mut byte = [0];
            self.input.read_exact(&mut byte)?;
            number |= usize::from(byte[0] & 0x7f) << shift;
            if byte[0] < 0x80 {
                break;
            }
        }
        Ok(number)
    }

    fn entry(&mut self) -> io::Result<Option<Entry>> {
        let mut kind = [0];
        if self.input.read(&mut kind)? == 0 {
            return Ok(None);
        }
        let count = self.number()?;
        let mut values = Values::with_capacity(count);
        for _ in 0..count {
            let (column, length) = (self.number()?, self.number()?);
            if let Some(text) = self.input.buffer().get(..length) {
                values.set(column, str::from_utf8(text).map_err(io::Error::other)?);
                self.input.consume(length);
            } else {
                let mut text = vec![0; length];
                self.input.read_exact(&mut text)?;
                values.set(column, str::from_utf8(&text).map_err(io::Error::other)?);
            }
        }
        Ok(Some(match kind[0] {
            SERIES => Entry::Series(values),
            BARE_SERIES => Entry::BareSeries(values),
            _ => Entry::Observation(values),
        }))
    }
}

impl<R: Read> Iterator for Replay<R> {
    type Item = io::Result<Entry>;

    fn next(&mut self) -> Option<Self::Item> {
        self.entry().transpose()
    }
}

/// The error for a failure of the temporary file.
pub(crate) fn temporary(error: io::Error) -> crate::Error {
    crate::Error::io(&std::env::temp_dir())(error)
}
