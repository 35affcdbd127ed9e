//! Collects findings, each at the element that is open.

use std::collections::HashSet;

use venetian_runtime::internal::{Tally, shortened};

use crate::jobs::sdmx::Reading;
use crate::{Code, Position, Report, Severity, Violation};

/// How many findings are remembered, so that each of them is made only once.
const MOST_REMEMBERED: usize = 4096;

/// How much a finding weighs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weight {
    /// Reading on would lose data or change its meaning.
    Error,
    /// An error that tolerant reading lets pass with a warning.
    Slip,
    Warning,
}

/// One open element.
struct Step {
    /// Where its name starts in `Findings::names`.
    start: usize,
    /// Its number among its like, or 0 if it needs none.
    index: u64,
    position: Position,
}

pub(super) struct Findings {
    pub tally: Tally,
    tolerant: bool,
    path: Vec<Step>,
    /// The attribute that is being read, if findings are about one.
    attribute: String,
    /// The names of the open elements, end to end.
    names: String,
    /// Whether the schema has objected to the current tag. One cause should give one finding.
    pub schema_objected: bool,
    /// Whether the message has ended, or cannot be read on.
    pub has_stopped: bool,
    most_errors: u64,
    said: HashSet<String>,
}

impl Findings {
    pub fn new(reading: &Reading) -> Self {
        Self {
            tally: Tally::new(reading.limits),
            tolerant: reading.tolerant,
            path: Vec::new(),
            attribute: String::new(),
            names: String::new(),
            schema_objected: false,
            has_stopped: false,
            most_errors: reading.limits.errors.max(1) as u64,
            said: HashSet::new(),
        }
    }

    #[inline]
    pub fn enter(&mut self, name: &str, index: u64, position: Position) {
        self.path.push(Step {
            start: self.names.len(),
            index,
            position,
        });
        self.names.push_str(name);
    }

    #[inline]
    pub fn leave(&mut self) {
        if let Some(step) = self.path.pop() {
            self.names.truncate(step.start);
        }
    }

    /// Places the findings of `work` at an attribute of the open element.
    #[inline]
    pub fn at_attribute<T>(&mut self, name: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        self.attribute.push_str(name);
        let outcome = work(self);
        self.attribute.clear();
        outcome
    }

    #[cold]
    pub fn report(&mut self, weight: Weight, code: Code, message: String) {
        self.place(weight, Tally::violation(code, message));
    }

    /// Reports what would otherwise repeat for every observation. It is listed whatever came
    /// before, since it may be the only sign that something was left out or not checked.
    #[cold]
    pub fn once(&mut self, weight: Weight, code: Code, message: String) {
        if self.said.len() >= MOST_REMEMBERED {
            return self.report(weight, code, message);
        }
        if self.said.insert(format!("{}{message}", weight as u8)) {
            let violation = self.weighed(weight, self.placed(Tally::violation(code, message)));
            self.tally.push_listed(violation);
            self.check_error_limit();
        }
    }

    /// Names something that the verdict does not cover.
    pub fn unchecked(&mut self, message: String) {
        self.once(Weight::Warning, Code::Unchecked, message);
    }

    /// Reports an error that ends the reading.
    #[cold]
    pub fn stop(&mut self, code: Code, message: String) {
        self.has_stopped = true;
        self.tally
            .push_listed(self.placed(Tally::violation(code, message)));
    }

    /// Reports "`problem`: found `found`, expected `expected`".
    #[cold]
    pub fn mismatch(
        &mut self,
        weight: Weight,
        code: Code,
        problem: &str,
        found: String,
        expected: String,
    ) {
        let message = format!("{problem}: found {found}, expected {expected}");
        let mut violation = Tally::violation(code, message);
        (violation.found, violation.expected) = (Some(found), Some(expected));
        self.place(weight, violation);
    }

    /// Reports a slip of the kind that the schema finds too, where there is a schema.
    #[cold]
    pub fn slip_of_form(&mut self, code: Code, message: String) {
        if !self.schema_objected {
            self.report(Weight::Slip, code, message);
        }
    }

    /// Takes over what the schema has found. The data is read whatever the schema says of it,
    /// so each is only a slip.
    #[cold]
    pub fn add_from_schema(&mut self, report: &Report) {
        self.schema_objected = true;
        for unchecked in report.unchecked() {
            self.tally
                .count_unchecked(&unchecked.namespace, unchecked.elements);
        }
        for violation in report.violations() {
            let weight = match violation.severity {
                Severity::Warning => Weight::Warning,
                _ => Weight::Slip,
            };
            self.push(weight, violation.clone());
        }
    }

    /// Gives a finding the path of the open element, and its position unless it has one.
    pub fn place(&mut self, weight: Weight, violation: Violation) {
        self.push(weight, self.placed(violation));
    }

    fn placed(&self, mut violation: Violation) -> Violation {
        violation.path = self.path();
        let position = self.path.last().map(|step| step.position);
        violation.position = violation.position.or(position);
        violation
    }

    fn weighed(&self, weight: Weight, mut violation: Violation) -> Violation {
        if weight == Weight::Warning || (weight == Weight::Slip && self.tolerant) {
            violation.severity = Severity::Warning;
        }
        violation
    }

    fn push(&mut self, weight: Weight, violation: Violation) {
        self.tally.push(self.weighed(weight, violation));
        self.check_error_limit();
    }

    fn check_error_limit(&mut self) {
        if self.tally.report.error_count() > self.most_errors && !self.has_stopped {
            self.stop(
                Code::Limit,
                format!("stopped after the limit of {} errors", self.most_errors),
            );
        }
    }

    /// The open element's place, for an error that ends the reading.
    pub fn position(&self) -> String {
        let position = self.path.last().map(|step| step.position);
        position.map_or_else(String::new, |at| {
            format!("line {}, column {}: ", at.line, at.column)
        })
    }

    fn path(&self) -> String {
        let mut path = String::new();
        let ends = self
            .path
            .iter()
            .skip(1)
            .map(|step| step.start)
            .chain([self.names.len()]);
        for (Step { start, index, .. }, end) in self.path.iter().zip(ends) {
            let name = &self.names[*start..end];
            path += &format!("/{}", shortened(name, 256));
            if *index > 0 {
                path += &format!("[{index}]");
            }
        }
        if !self.attribute.is_empty() {
            path += &format!("/@{}", shortened(&self.attribute, 256));
        }
        path
    }
}

/// A value in quotes for a message, shortened if long.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 80))
}
