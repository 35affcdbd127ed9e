//! Prints findings that hold skipped content while their document is still being read.

use std::cell::{Cell, RefCell};
use std::path::Path;

use super::progress::Progress;
use super::results::print_findings;
use super::spool::Spool;
use crate::Error;
use crate::cli::Console;
use crate::cli::console::shown;

/// The console, shared by the findings that come early and the results.
pub(super) struct Early<'a> {
    console: RefCell<&'a mut Console>,
    progress: &'a Progress,
    /// Whether a finding of the current reading has been printed.
    has_printed: Cell<bool>,
    failure: RefCell<Option<Error>>,
}

impl<'a> Early<'a> {
    pub fn new(console: &'a mut Console, progress: &'a Progress) -> Self {
        Self {
            console: RefCell::new(console),
            progress,
            has_printed: Cell::new(false),
            failure: RefCell::default(),
        }
    }

    /// Prints a spool's findings, rather than letting them go to disk.
    pub fn drain(&self, name: &Path, spool: &Spool) {
        if spool.is_full() {
            self.has_printed.set(true);
            self.print(|console| print_findings(name, spool, &[], console));
        }
    }

    /// Comes before each reading of a document. What an earlier one has printed does not count.
    pub fn restart(&self, name: &Path) {
        if self.has_printed.take() {
            let notice = "read again with further schemas; only the findings below count";
            self.print(|console| console.line(format_args!("{}: {notice}", shown(name))));
        }
    }

    /// Prints a document's result, unless printing has failed.
    pub fn conclude(
        &self,
        print: impl FnOnce(&mut Console) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.has_printed.set(false);
        self.print(print);
        self.failure.take().map_or(Ok(()), Err)
    }

    fn print(&self, print: impl FnOnce(&mut Console) -> Result<(), Error>) {
        let console = &mut *self.console.borrow_mut();
        let printed = (self.progress).suspend(|| print(console).and_then(|()| console.flush()));
        if let Err(error) = printed {
            self.failure.borrow_mut().get_or_insert(error);
        }
    }
}
