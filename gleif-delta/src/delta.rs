//! A delta in memory, and a full file on its way through it.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::{fmt, slice};

use venetian_runtime::Records;

use crate::{Error, Record};

/// The changes of one delta file.
pub struct Delta<R: Record> {
    header: R::Header,
    /// For each key, in the order of the file, the records that now have it. A deletion leaves
    /// none, and an LEI that is being transferred may have two.
    changes: Vec<Vec<R>>,
    by_key: HashMap<R::Key, usize>,
    checks_dates: bool,
}

impl<R: Record> Delta<R> {
    /// Reads and validates a whole delta file.
    pub fn read(input: impl BufRead) -> Result<Self, Error> {
        let (header, records) = open::<R>(input, "_DELTA_", Error::NotADelta)?;
        let (mut changes, mut by_key) = (Vec::new(), HashMap::new());
        for record in records {
            let record = record?;
            let index = *by_key.entry(record.key()).or_insert_with(|| {
                changes.push(Vec::with_capacity(1));
                changes.len() - 1
            });
            if record.is_deleted() {
                changes[index].clear();
            } else {
                changes[index].push(record);
            }
        }
        Ok(Self {
            header,
            changes,
            by_key,
            checks_dates: true,
        })
    }

    /// Lets the delta apply to a full file whose date lies outside the delta's window.
    /// Changes may then be missing or undone.
    #[must_use]
    pub fn ignore_dates(mut self) -> Self {
        self.checks_dates = false;
        self
    }

    /// Streams the records of a full file as they are after the delta. A changed record takes
    /// the place of the old one, a deleted one is left out, and new ones come last.
    ///
    /// The full file's `ContentDate` must lie between the delta's `DeltaStart` and `ContentDate`.
    pub fn apply<'a>(&'a self, full: impl BufRead + 'a) -> Result<Applied<'a, R>, Error> {
        let (header, records) = open::<R>(full, "_FULL_", Error::NotFull)?;
        if self.checks_dates {
            self.check_dates(&header)?;
        }
        Ok(Applied {
            delta: self,
            frame: R::frame(header),
            records,
            is_given: vec![false; self.changes.len()],
            replacements: [].iter(),
            next_new: 0,
        })
    }

    /// Writes the full file that results, with the delta's `ContentDate`, and gives its number
    /// of records. After an error the output is never a complete document.
    ///
    /// `open_full` is called twice, since the header states the number before the records.
    pub fn write<F: BufRead>(
        &self,
        mut open_full: impl FnMut() -> io::Result<F>,
        output: impl Write,
    ) -> Result<u64, Error> {
        let mut start = || self.apply(open_full().map_err(venetian_runtime::Error::Io)?);
        let mut trial = start()?;
        let count = trial.try_fold(0, |count, record| record.map(|_| count + 1))?;
        let mut applied = start()?;
        R::write_file(trial.frame, &self.header, count, output, &mut |writer| {
            let mut written = 0;
            for record in &mut applied {
                writer.write(&record?)?;
                written += 1;
            }
            if written == count {
                Ok(())
            } else {
                Err(Error::Changed)
            }
        })?;
        Ok(count)
    }

    fn check_dates(&self, full: &R::Header) -> Result<(), Error> {
        let (full, delta) = (R::coverage(full).date, R::coverage(&self.header));
        let start = delta.start.ok_or(Error::NoStart)?;
        if full < start {
            return Err(Error::Gap {
                full: full.clone().into(),
                start: start.clone().into(),
            });
        }
        if full > delta.date {
            return Err(Error::Stale {
                full: full.clone().into(),
                delta: delta.date.clone().into(),
            });
        }
        Ok(())
    }
}

/// Reads up to the first record of a file whose `FileContent` has `kind` in it.
fn open<'r, R: Record>(
    input: impl BufRead + 'r,
    kind: &str,
    other_kind: fn(&'static str) -> Error,
) -> Result<(R::Header, Records<'r, R>), Error> {
    let mut records = R::open(input)?;
    let header = records.header()?.ok_or_else(|| other_kind("missing"))?;
    match R::coverage(&header).content {
        content if content.contains(kind) => Ok((header, records)),
        content => Err(other_kind(content)),
    }
}

/// The records of a full file after a delta. An invalid record of the full file is an `Err`
/// item, and the stream goes on.
pub struct Applied<'a, R: Record> {
    delta: &'a Delta<R>,
    frame: R::Frame,
    records: Records<'a, R>,
    /// Which of the delta's changes have been given.
    is_given: Vec<bool>,
    replacements: slice::Iter<'a, R>,
    /// The next change to look at, once the full file has ended.
    next_new: usize,
}

impl<R: Record> Applied<'_, R> {
    fn next_record(&mut self) -> Result<Option<R>, Error> {
        loop {
            if let Some(record) = self.replacements.next() {
                return Ok(Some(record.clone()));
            }
            R::read_tail(&mut self.records, &mut self.frame)?;
            let index = match self.records.next().transpose()? {
                Some(record) => match self.delta.by_key.get(&record.key()) {
                    Some(index) => *index,
                    None if record.is_deleted() => continue,
                    None => return Ok(Some(record)),
                },
                None if self.next_new == self.is_given.len() => return Ok(None),
                None => {
                    self.next_new += 1;
                    self.next_new - 1
                }
            };
            if !std::mem::replace(&mut self.is_given[index], true) {
                self.replacements = self.delta.changes[index].iter();
            }
        }
    }
}

impl<R: Record> Iterator for Applied<'_, R> {
    type Item = Result<R, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_record().transpose()
    }
}

impl<R: Record> fmt::Debug for Delta<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Delta");
        fields.field("keys", &self.changes.len());
        fields.finish_non_exhaustive()
    }
}

impl<R: Record> fmt::Debug for Applied<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Applied").finish_non_exhaustive()
    }
}
