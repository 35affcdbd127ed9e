//! Errors and warnings, gathered so that one run reports them all.

use rustc_hash::FxHashSet;

use crate::input::source::Span;
use crate::{Diagnostic, Error, Severity};

/// How many errors, and how many warnings, are kept.
const MOST: usize = 100;

#[derive(Default)]
pub(crate) struct Problems {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// A definition that many messages use is reported once.
    seen: FxHashSet<(Option<(std::path::PathBuf, usize)>, String)>,
    /// Repeated errors and those that are not kept count too.
    error_count: usize,
    is_silent: bool,
}

impl Problems {
    /// Problems that are only counted.
    pub fn silent() -> Self {
        Self {
            is_silent: true,
            ..Self::default()
        }
    }

    pub fn error_count(&self) -> usize {
        self.error_count
    }

    pub fn add(&mut self, place: impl Into<Option<Span>>, problem: Diagnostic) {
        self.push(problem.at(place));
    }

    /// Adds a problem that has its place already.
    pub fn push(&mut self, problem: Diagnostic) {
        self.error_count += usize::from(problem.severity() == Severity::Error);
        let at = (problem.span()).map(|span| (span.source.path.clone(), span.range.start));
        // A warning is about a word, wherever it stands.
        let (list, at) = match problem.severity() {
            Severity::Error => (&mut self.errors, at),
            _ => (&mut self.warnings, None),
        };
        if !self.seen.insert((at, problem.message().to_owned())) {
            return;
        }
        if list.len() < MOST {
            list.push(problem);
        } else if list.len() == MOST {
            list.push(Diagnostic::warning(format!(
                "only the first {MOST} problems are shown"
            )));
        }
    }

    pub fn error(&mut self, place: impl Into<Option<Span>>, message: impl Into<String>) {
        self.add(place, Diagnostic::error(message));
    }

    /// Adds an error about an unknown name, with the nearest known one if it will be shown.
    pub fn add_misspelt<'a>(
        &mut self,
        place: impl Into<Option<Span>>,
        error: Diagnostic,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) {
        let is_shown = !self.is_silent && self.errors.len() < MOST;
        self.add(
            place,
            error.suggest(name, known.into_iter().take_while(|_| is_shown)),
        );
    }

    pub fn stop_at_errors(&mut self) -> Result<(), Error> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(Error::Invalid(std::mem::take(&mut self.errors)))
        }
    }

    /// The warnings, unless there are errors.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, Error> {
        self.stop_at_errors()?;
        Ok(self.warnings)
    }
}
