//! A finding that travels with the content, so that it reaches the engine in its place.

use crate::{Code, Name, Position, Severity, Violation};

pub(crate) struct Note {
    /// Its path is relative to the element that holds the note.
    pub violation: Violation,
    /// How many of the skipped elements are in each namespace.
    pub unchecked: Vec<(String, u64)>,
    /// What a further schema might declare.
    pub lacking: Option<Lacking>,
}

pub(crate) enum Lacking {
    Element(Name),
    Attribute(Name),
}

impl Note {
    pub fn new(mut violation: Violation, path: String, position: Position) -> Self {
        (violation.path, violation.position) = (path, Some(position));
        Self {
            violation,
            unchecked: Vec::new(),
            lacking: None,
        }
    }

    pub(super) fn error(code: Code, message: String, path: String, position: Position) -> Self {
        Self::new(Violation::new(code, message), path, position)
    }

    /// The warning that counts a move.
    pub fn moved(what: &str, count: u64, position: Position) -> Self {
        let times = if count == 1 { "time" } else { "times" };
        let mut violation = Violation::new(Code::Moved, format!("{what}, {count} {times}"));
        violation.severity = Severity::Warning;
        Self::new(violation, String::new(), position)
    }

    /// Turns it into a warning that says what is done about the fault.
    pub(super) fn tolerated(mut self, outcome: &str) -> Self {
        self.violation.severity = Severity::Warning;
        self.violation.message = format!("{}; {outcome}", self.violation.message);
        self
    }

    /// Turns it into a warning that holds what is left out.
    pub fn skipping(self, content: Skipped) -> Self {
        let (outcome, whole) = match content {
            Skipped::Value(text) => (format!("skipped \"{text}\""), text),
            Skipped::Markup(xml) => (format!("skipped {xml}"), xml),
        };
        let mut note = self.tolerated(&outcome);
        note.violation.skipped = Some(whole);
        note
    }

    /// About the bytes that it takes.
    pub(super) fn size(&self) -> usize {
        let Violation { message, path, .. } = &self.violation;
        let namespaces = self.unchecked.iter().map(|(uri, _)| uri.len() + 48);
        2 * (size_of::<Self>() + message.len()) + path.len() + namespaces.sum::<usize>()
    }
}

/// What is left out of a document.
pub(crate) enum Skipped {
    Value(String),
    /// An element that has attributes or children, as XML.
    Markup(String),
}
