//! The outcome of validating a document or a record.

mod unchecked;

use std::collections::BTreeMap;
use std::fmt;

pub use unchecked::Unchecked;

use crate::{Code, Severity, Violation};

/// The violations of a document or a record, in the order found.
///
/// It lists up to [`Limits::errors`](crate::Limits::errors) each of schema errors, rule errors and
/// warnings, and counts the rest. Those that hold [skipped](Violation::skipped) content are all
/// listed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    violations: Vec<Violation>,
    schema_errors: u64,
    rule_errors: u64,
    warnings: u64,
    /// The warnings that no cap applies to, and those of them that were handed over instead.
    uncapped: u64,
    handed_over: u64,
    by_rule: BTreeMap<String, u64>,
    rule_checks: u64,
    /// Boxed, since it is rare and an `Error` holds a report.
    omissions: Option<Box<Omissions>>,
    unchecked_assertions: usize,
}

/// What was not judged.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Omissions {
    content: Vec<Unchecked>,
    rules: Vec<String>,
}

impl Report {
    /// The listed violations.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Whether the schema accepts the document, whatever the rules say.
    pub fn is_valid(&self) -> bool {
        self.schema_errors == 0
    }

    /// How many errors there are, of the schema and of rules, listed or not.
    pub fn error_count(&self) -> u64 {
        self.schema_errors + self.rule_errors
    }

    /// How many warnings there are, listed or not.
    pub fn warning_count(&self) -> u64 {
        self.warnings
    }

    /// How many violations are counted but not listed.
    pub fn unlisted_count(&self) -> u64 {
        self.error_count() + self.warnings - self.handed_over - self.violations.len() as u64
    }

    /// How often each rule was broken, by rule id.
    pub fn counts_by_rule(&self) -> impl Iterator<Item = (&str, u64)> {
        self.by_rule.iter().map(|(id, count)| (id.as_str(), *count))
    }

    /// The content that no declaration judged, by namespace, in the order found. A document
    /// can be valid and still have some, where its schema's wildcards allow that.
    pub fn unchecked(&self) -> &[Unchecked] {
        self.omissions.as_ref().map_or(&[], |it| &it.content)
    }

    /// How many assertions of XSD 1.1 the schema has. The verdict leaves all of them out.
    pub fn unchecked_assertions(&self) -> usize {
        self.unchecked_assertions
    }

    pub(crate) fn note_assertions(&mut self, count: usize) {
        self.unchecked_assertions = self.unchecked_assertions.max(count);
    }

    /// The rules that were asked for but could not be judged, in words: the constraints of a
    /// version that Venetian lacks, a profile that is not for this document, or a code set.
    pub fn unchecked_rules(&self) -> &[String] {
        self.omissions.as_ref().map_or(&[], |it| &it.rules)
    }

    pub(crate) fn note_unchecked_rules(&mut self, words: &str) {
        let rules = &mut self.omissions.get_or_insert_default().rules;
        if !rules.iter().any(|known| known == words) {
            rules.push(words.to_owned());
        }
    }

    /// The counts of what went unchecked in a namespace, to be added to.
    pub(crate) fn unchecked_in(&mut self, namespace: &str) -> &mut Unchecked {
        unchecked::entry(
            &mut self.omissions.get_or_insert_default().content,
            namespace,
        )
    }

    pub(crate) fn schema_error_count(&self) -> u64 {
        self.schema_errors
    }

    /// How often a rule was judged, broken or not. With rules on, 0 means that none applies,
    /// so that the absence of findings says nothing.
    pub fn rule_checks(&self) -> u64 {
        self.rule_checks
    }

    #[inline]
    pub(crate) fn count_checks(&mut self, rules: usize) {
        self.rule_checks += rules as u64;
    }

    /// Counts a violation and lists it if there is room. Schema errors have room of their
    /// own, so that findings never crowd out the reason for a failure.
    pub(crate) fn push(&mut self, violation: Violation, cap: usize) {
        if let Some(rule) = &violation.rule {
            *self.by_rule.entry(rule.clone()).or_default() += 1;
        }
        let earlier = self.capped_counts()[class(&violation)];
        let counts = [
            &mut self.warnings,
            &mut self.rule_errors,
            &mut self.schema_errors,
        ];
        *counts[class(&violation)] += 1;
        self.uncapped += u64::from(is_uncapped(&violation));
        self.list(violation, earlier, cap);
    }

    /// How many violations of each [`class`] count against the cap.
    fn capped_counts(&self) -> [u64; 3] {
        [
            self.warnings - self.uncapped,
            self.rule_errors,
            self.schema_errors,
        ]
    }

    /// Lists a violation, unless the `earlier` ones of its class have taken the room.
    fn list(&mut self, violation: Violation, earlier: u64, cap: usize) {
        let is_final = matches!(
            violation.code,
            Code::Encoding | Code::Malformed | Code::Truncated | Code::Limit
        );
        if earlier < cap.max(1) as u64 || is_final || is_uncapped(&violation) {
            self.violations.push(violation);
        }
    }

    /// Counts a rule's finding if there is no room to list it, which spares describing it.
    pub(crate) fn count_if_full(&mut self, rule: &str, severity: Severity, cap: usize) -> bool {
        let (rank, uncapped) = match severity {
            Severity::Warning => (&mut self.warnings, self.uncapped),
            Severity::Error => (&mut self.rule_errors, 0),
        };
        match self.by_rule.get_mut(rule) {
            Some(count) if *rank - uncapped >= cap.max(1) as u64 => {
                *count += 1;
                *rank += 1;
                true
            }
            _ => false,
        }
    }

    /// Counts a warning with skipped content that is not listed, since somebody has taken it.
    pub(crate) fn count_handed_over(&mut self) {
        self.warnings += 1;
        self.uncapped += 1;
        self.handed_over += 1;
    }

    /// Takes the findings that hold skipped content out of the list.
    pub(crate) fn hand_over(&mut self, take: &mut dyn FnMut(Violation)) {
        for violation in self.violations.extract_if(.., |it| it.skipped.is_some()) {
            self.handed_over += 1;
            take(violation);
        }
    }

    /// Gives a record's key to the last `count` findings that have none.
    pub(crate) fn add_key(&mut self, key: &str, count: usize) {
        let latest = self.violations.iter_mut().rev();
        for finding in latest
            .filter(|it| it.code == Code::Rule && it.key.is_none())
            .take(count)
        {
            finding.key = Some(key.to_owned());
        }
    }

    /// Adds the findings of a later part of the same document.
    #[inline]
    pub(crate) fn absorb(&mut self, later: Self, cap: usize) {
        self.rule_checks += later.rule_checks;
        self.note_assertions(later.unchecked_assertions);
        for words in later.unchecked_rules() {
            self.note_unchecked_rules(words);
        }
        for more in later.unchecked() {
            let counts = self.unchecked_in(&more.namespace);
            counts.elements += more.elements;
            counts.attributes += more.attributes;
        }
        if later.violations.is_empty() && later.warnings == 0 {
            return;
        }
        let mut counts = self.capped_counts();
        for violation in later.violations {
            let earlier = counts[class(&violation)];
            counts[class(&violation)] += u64::from(!is_uncapped(&violation));
            self.list(violation, earlier, cap);
        }
        self.uncapped += later.uncapped;
        self.handed_over += later.handed_over;
        self.schema_errors += later.schema_errors;
        self.rule_errors += later.rule_errors;
        self.warnings += later.warnings;
        for (rule, count) in later.by_rule {
            *self.by_rule.entry(rule).or_default() += count;
        }
    }
}

/// Warnings, rule errors and schema errors each have room of their own.
fn class(violation: &Violation) -> usize {
    match (violation.severity, violation.code) {
        (Severity::Warning, _) => 0,
        (Severity::Error, Code::Rule) => 1,
        (Severity::Error, _) => 2,
    }
}

/// What tells how the result differs from the input must never go unsaid.
fn is_uncapped(violation: &Violation) -> bool {
    violation.severity == Severity::Warning
        && (violation.skipped.is_some() || violation.code == Code::Moved)
}

impl From<Violation> for Report {
    fn from(violation: Violation) -> Self {
        let mut report = Self::default();
        report.push(violation, 1);
        report
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for violation in &self.violations {
            write!(f, "{separator}{violation}")?;
            separator = "\n";
        }
        match self.unlisted_count() {
            0 => Ok(()),
            more => write!(f, "\nand {more} more"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_list_what_the_whole_would() {
        let (warning, error) = (Severity::Warning, Severity::Error);
        let findings = [
            (warning, Code::Rule),
            (warning, Code::Moved),
            (warning, Code::Rule),
            (warning, Code::Rule),
            (error, Code::Rule),
            (error, Code::Rule),
            (error, Code::Rule),
        ]
        .map(|(severity, code)| Violation {
            severity,
            ..Violation::new(code, "")
        });
        for (cap, size) in (0..4).flat_map(|cap| (1..4).map(move |size| (cap, size))) {
            let report = |findings: &[Violation]| {
                let mut report = Report::default();
                findings.iter().for_each(|it| report.push(it.clone(), cap));
                report
            };
            let mut joined = Report::default();
            for part in findings.chunks(size) {
                joined.absorb(report(part), cap);
            }
            assert_eq!(joined, report(&findings), "{cap} in parts of {size}");
        }
    }
}
