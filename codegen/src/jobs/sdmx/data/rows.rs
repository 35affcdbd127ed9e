//! The stream of a message's observations.

use std::io;

use super::entry::Entry;
use super::parser::Parser;
use super::recording::{Recording, temporary};
use super::view::{Row, View, unshown};
use crate::{Error, Report};

/// Why a stream of rows has ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DataError {
    /// The message is at fault. The report has its first error.
    #[error("{0}")]
    Invalid(Box<Report>),
    /// The message could not be judged, as when its structure is missing or reading fails.
    #[error(transparent)]
    Failed(#[from] Error),
}

/// The rows of a data message, in document order. The first error ends them, so every row that
/// is given has passed its checks.
pub struct Rows<'a> {
    parser: Parser<'a>,
    view: Option<View>,
    /// The rest of a data set that has been read ahead for its groups.
    recorded: Option<Box<dyn Iterator<Item = io::Result<Entry>>>>,
    /// The entry that ended the reading ahead.
    waiting: Option<Entry>,
    unshown: u64,
    is_done: bool,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(parser: Parser<'a>) -> Self {
        Self {
            parser,
            view: None,
            recorded: None,
            waiting: None,
            unshown: 0,
            is_done: false,
        }
    }

    /// The findings so far. Its warnings say what was tolerated, and what could not be checked.
    pub fn report(&self) -> &Report {
        self.parser.report()
    }

    fn next_row(&mut self) -> Result<Option<Row>, DataError> {
        loop {
            let entry = match self.recorded.as_mut().and_then(Iterator::next) {
                Some(entry) => Some(entry.map_err(temporary)?),
                None => self.read()?,
            };
            match entry {
                Some(Entry::DataSet(set)) => {
                    self.unshown += self
                        .view
                        .replace(View::new(set.clone()))
                        .map_or(0, View::count_unshown);
                    self.recorded = None;
                    if set.allows_late_groups {
                        self.read_ahead(Entry::DataSet(set))?;
                    }
                }
                Some(entry) => {
                    if let Some(row) = self.view.as_mut().and_then(|view| view.push(entry)) {
                        return Ok(Some(row));
                    }
                }
                None => {
                    self.unshown += self.view.take().map_or(0, View::count_unshown);
                    if self.unshown > 0 {
                        self.parser.warn(unshown(self.unshown));
                    }
                    return Ok(None);
                }
            }
        }
    }

    fn read(&mut self) -> Result<Option<Entry>, DataError> {
        let entry = match self.waiting.take() {
            None => self.parser.next_entry()?,
            waiting => waiting,
        };
        if self.report().error_count() > 0 {
            return Err(DataError::Invalid(Box::new(self.report().clone())));
        }
        Ok(entry)
    }

    fn read_ahead(&mut self, opening: Entry) -> Result<(), DataError> {
        let mut recording = Recording::default();
        recording.push(opening).map_err(temporary)?;
        while let Some(entry) = self.read()? {
            if let Entry::DataSet(_) = entry {
                self.waiting = Some(entry);
                break;
            }
            recording.push(entry).map_err(temporary)?;
        }
        self.recorded = Some(Box::new(recording.into_entries().map_err(temporary)?));
        Ok(())
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row, DataError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        let item = self.next_row().transpose();
        self.is_done = !matches!(item, Some(Ok(_)));
        item
    }
}

impl std::iter::FusedIterator for Rows<'_> {}

impl std::fmt::Debug for Rows<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Rows")
            .field("report", self.report())
            .finish_non_exhaustive()
    }
}
