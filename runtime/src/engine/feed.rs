//! The engine for a caller that reads the tokens itself and adds checks of its own.

use std::sync::Arc;

use super::{Holds, Validator};
use crate::plan::Plan;
use crate::xml::{Scope, Tag};
use crate::{Code, Limits, Options, Position, Report, Violation};

/// Checks the tokens that it is given, strictly. Their namespaces are numbered by the plan's table.
pub struct Feed<'p>(Validator<'p>);

impl<'p> Feed<'p> {
    /// Stands before the root.
    pub fn new(plan: &'p Plan, limits: Limits) -> Self {
        Self(Validator::new(plan, Options::new().limits(limits), true))
    }

    /// The plan's table of namespaces.
    pub fn namespaces(&self) -> &'p Arc<[String]> {
        &self.0.plan.namespaces
    }

    /// Opens an element.
    pub fn start(&mut self, tag: &Tag) {
        if !self.0.start_plain(|| *tag) {
            self.0.start(tag);
        }
    }

    /// Checks text in the innermost element.
    pub fn text(&mut self, text: &str, position: Position) {
        self.0.text(text, position);
    }

    /// Closes the innermost element. `text` is what stands directly before its end tag.
    #[inline]
    pub fn end(&mut self, text: &str, scope: &Scope) {
        self.0.end(text, scope);
    }

    /// Whether white space means nothing in the innermost element.
    #[inline]
    pub fn ignores_blanks(&self) -> bool {
        self.0.top().holds == Holds::Elements
    }

    /// What has been found since the last call, if anything.
    #[inline]
    pub fn take_findings(&mut self) -> Option<Report> {
        let report = &mut self.0.report;
        (!report.violations().is_empty()).then(|| std::mem::take(report))
    }

    /// What has not been taken, which is the counts of unchecked content.
    pub fn finish(self) -> Report {
        self.0.report
    }
}

/// Collects the findings of such a caller.
pub struct Tally {
    /// What has been collected.
    pub report: Report,
    limits: Limits,
}

impl Tally {
    /// Lists as many findings as the limits allow, and counts the rest.
    pub fn new(limits: Limits) -> Self {
        let report = Report::default();
        Self { report, limits }
    }

    /// An error that has no place yet.
    pub fn violation(code: Code, message: String) -> Violation {
        Violation::new(code, message)
    }

    /// Adds a finding.
    pub fn push(&mut self, violation: Violation) {
        self.report.push(violation, self.limits.errors);
    }

    /// Adds a finding that others must not crowd out. The caller bounds how many there are.
    pub fn push_listed(&mut self, violation: Violation) {
        self.report.push(violation, usize::MAX);
    }

    /// Counts elements of a namespace that no declaration judged.
    pub fn count_unchecked(&mut self, namespace: &str, elements: u64) {
        self.report.unchecked_in(namespace).elements += elements;
    }
}
