//! The errors and warnings of one load.

use std::path::Path;

use crate::{Diagnostic, Error, Severity};

/// How many errors are listed, and how many warnings.
const MOST: usize = 100;

#[derive(Default)]
pub struct Findings {
    errors: List,
    warnings: List,
}

#[derive(Default)]
struct List {
    listed: Vec<Diagnostic>,
    has_more: bool,
}

impl Findings {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let list = match diagnostic.severity() {
            Severity::Warning => &mut self.warnings,
            _ => &mut self.errors,
        };
        // A chameleon or a group is read once for each use.
        let is_same = |other: &Diagnostic| {
            other.message() == diagnostic.message() && place(other) == place(&diagnostic)
        };
        if list.has_more || list.listed.iter().any(is_same) {
            return;
        }
        if list.listed.len() == MOST {
            list.has_more = true;
        } else {
            list.listed.push(diagnostic);
        }
    }

    /// Adds an error instead of any warning at its place.
    pub fn escalate(&mut self, error: Diagnostic) {
        self.warnings
            .listed
            .retain(|warning| place(warning) != place(&error));
        self.push(error);
    }

    /// Whether further errors are dropped, so that there is no use in looking for them.
    pub fn is_full(&self) -> bool {
        self.errors.has_more
    }

    /// The warnings, unless there is an error. All are in the order of their places.
    pub fn finish(self) -> Result<Vec<Diagnostic>, Error> {
        let failed = !self.errors.listed.is_empty();
        let (mut all, mut notes) = (Vec::new(), Vec::new());
        for (list, kind) in [(self.errors, "errors"), (self.warnings, "warnings")] {
            if list.has_more {
                let note = format!("there are more {kind} than the {MOST} that are listed");
                notes.push(Diagnostic::warning(note));
            }
            all.extend(list.listed);
        }
        all.sort_by(|a, b| (place(a), a.message()).cmp(&(place(b), b.message())));
        all.extend(notes);
        if failed {
            Err(Error::Invalid(all))
        } else {
            Ok(all)
        }
    }
}

impl Extend<Diagnostic> for Findings {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics.into_iter().for_each(|found| self.push(found));
    }
}

fn place(diagnostic: &Diagnostic) -> Option<(&Path, usize)> {
    let span = diagnostic.span()?;
    Some((&span.source.path, span.range.start))
}
