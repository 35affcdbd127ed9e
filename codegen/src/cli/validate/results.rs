//! Prints the results as text or JSON.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use serde::Serialize;
use venetian_runtime::internal::Printable;

use super::spool::{Printed, Spool};
use crate::cli::console::shown;
use crate::cli::{Console, Status, counted};
use crate::{Error, Report, Unchecked, Violation};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

/// What became of one document.
pub(super) struct Entry {
    pub name: PathBuf,
    pub outcome: Outcome,
    /// The findings that the report only counts.
    pub skipped: Spool,
}

pub(super) enum Outcome {
    Checked(Report),
    /// A member of an archive that is not XML.
    Skipped,
    Failed(Error),
}

#[derive(Default, Serialize)]
struct Summary {
    valid: u64,
    invalid: u64,
    failed: u64,
    skipped: u64,
    errors: u64,
    warnings: u64,
    rules: BTreeMap<String, u64>,
}

pub(super) struct Printer {
    format: Format,
    with_rules: bool,
    summary: Summary,
    is_first: bool,
}

impl Printer {
    pub fn new(format: Format, with_rules: bool) -> Self {
        Self {
            format,
            with_rules,
            summary: Summary::default(),
            is_first: true,
        }
    }

    pub fn print(&mut self, entry: &Entry, console: &mut Console) -> Result<(), Error> {
        let verdict = self.count(&entry.outcome);
        if self.format == Format::Json {
            let opening = if self.is_first {
                "{\"files\":[\n"
            } else {
                ",\n"
            };
            console.print(opening)?;
            print_json(entry, verdict, console)?;
            self.is_first = false;
        } else {
            print_text(entry, verdict, self.with_rules, console)?;
        }
        console.flush()?;
        if let Outcome::Failed(error) = &entry.outcome {
            console.error(error);
        }
        Ok(())
    }

    /// Adds an outcome to the summary and gives the word for it.
    fn count(&mut self, outcome: &Outcome) -> &'static str {
        let summary = &mut self.summary;
        if let Outcome::Checked(report) = outcome {
            summary.errors += report.error_count();
            summary.warnings += report.warning_count();
            for (rule, count) in report.counts_by_rule() {
                *summary.rules.entry(rule.to_owned()).or_default() += count;
            }
        }
        let (tally, verdict) = match outcome {
            Outcome::Checked(report) if report.error_count() == 0 => (&mut summary.valid, "valid"),
            Outcome::Checked(_) => (&mut summary.invalid, "invalid"),
            Outcome::Skipped => (&mut summary.skipped, "skipped"),
            Outcome::Failed(_) => (&mut summary.failed, "failed"),
        };
        *tally += 1;
        verdict
    }

    pub fn finish(self, console: &mut Console) -> Result<Status, Error> {
        let Summary {
            valid,
            invalid,
            failed,
            ..
        } = self.summary;
        if self.format == Format::Json {
            console.line(format_args!("\n],\"summary\":{}}}", json(&self.summary)))?;
        } else {
            if valid + invalid + failed > 1 {
                let unread = if failed > 0 {
                    format!(", {failed} not checked")
                } else {
                    String::new()
                };
                console.line(format_args!("{valid} valid, {invalid} invalid{unread}"))?;
            }
            if self.with_rules && !self.summary.rules.is_empty() {
                console.line("\nFindings by rule:")?;
                for (rule, count) in &self.summary.rules {
                    console.line(format_args!("{count:>9}  {}", Printable(rule)))?;
                }
            }
        }
        Ok(match (failed, invalid) {
            (0, 0) => Status::Fine,
            (0, _) => Status::Faulty,
            _ => Status::Failed,
        })
    }
}

fn print_text(
    entry: &Entry,
    verdict: &str,
    with_rules: bool,
    console: &mut Console,
) -> Result<(), Error> {
    let name = shown(&entry.name);
    let report = match &entry.outcome {
        Outcome::Checked(report) => report,
        Outcome::Skipped => return console.line(format_args!("{name}: skipped, not named .xml")),
        Outcome::Failed(_) => return Ok(()),
    };
    print_findings(&entry.name, &entry.skipped, report.violations(), console)?;
    console.print(format_args!("{name}: {verdict}"))?;
    for (count, noun) in [
        (report.error_count(), "error"),
        (report.warning_count(), "warning"),
    ] {
        if count > 0 {
            console.print(format_args!(", {}", counted(count, noun)))?;
        }
    }
    if with_rules && report.is_valid() && report.rule_checks() == 0 {
        console.print(" by the schema alone: no rule applies to it")?;
    }
    if let more @ 1.. = report.unlisted_count() {
        console.print(format_args!(" ({more} not listed: raise --max-errors)"))?;
    }
    if let count @ 1.. = report.unchecked_assertions() {
        console.print(format_args!(
            "; {} not checked",
            counted(count, "assertion")
        ))?;
    }
    let mut lead = "; unchecked:";
    for unchecked in report.unchecked() {
        console.print(format_args!("{lead} {unchecked}"))?;
        lead = ",";
    }
    if !report.unchecked_rules().is_empty() {
        let rules = report.unchecked_rules().join("; ");
        console.print(format_args!("; rules not checked: {}", Printable(&rules)))?;
    }
    console.line("")
}

/// Prints as text what a spool holds, and the `listed` findings among it.
pub(super) fn print_findings(
    name: &Path,
    spool: &Spool,
    listed: &[Violation],
    console: &mut Console,
) -> Result<(), Error> {
    let name = shown(name);
    for_each_finding(spool, listed, &mut |finding| {
        let gap = if finding.place.is_some() { "" } else { " " };
        console.line(format_args!("{name}:{gap}{}", finding.text))
    })
}

fn print_json(entry: &Entry, verdict: &'static str, console: &mut Console) -> Result<(), Error> {
    const LIST: &str = "\"violations\":[";
    let record = json(&FileRecord::new(entry, verdict));
    let (before, after) = record.split_once(LIST).unwrap_or_default();
    console.print(format_args!("{before}{LIST}"))?;
    if let Outcome::Checked(report) = &entry.outcome {
        let mut comma = "";
        for_each_finding(&entry.skipped, report.violations(), &mut |finding| {
            let comma = std::mem::replace(&mut comma, ",");
            console.print(format_args!("{comma}{}", finding.json))
        })?;
    }
    console.print(after)
}

fn for_each_finding(
    spool: &Spool,
    listed: &[Violation],
    print: &mut dyn FnMut(Printed) -> Result<(), Error>,
) -> Result<(), Error> {
    let failed = |error| Error::io(Path::new("the temporary file of findings"))(error);
    let mut findings = spool.merged(listed).map_err(failed)?;
    findings.try_for_each(|finding| print(finding.map_err(failed)?))
}

pub(super) fn violation_json(violation: &Violation) -> String {
    json(&ViolationRecord::new(violation))
}

fn json(value: &impl Serialize) -> String {
    // Strings, numbers and maps with string keys always serialize.
    serde_json::to_string(value).unwrap_or_default()
}

#[derive(Default, Serialize)]
struct FileRecord<'a> {
    file: String,
    status: &'static str,
    errors: u64,
    warnings: u64,
    unlisted: u64,
    rule_checks: u64,
    rules: BTreeMap<&'a str, u64>,
    /// They are printed into this list one by one.
    violations: [(); 0],
    unchecked: Vec<UncheckedRecord<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    unchecked_rules: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    unchecked_assertions: Option<NonZero<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<String>,
}

impl<'a> FileRecord<'a> {
    fn new(entry: &'a Entry, status: &'static str) -> Self {
        let file = entry.name.to_string_lossy().into_owned();
        let record = Self {
            file,
            status,
            ..Self::default()
        };
        match &entry.outcome {
            Outcome::Checked(report) => Self {
                errors: report.error_count(),
                warnings: report.warning_count(),
                unlisted: report.unlisted_count(),
                rule_checks: report.rule_checks(),
                unchecked_rules: report.unchecked_rules(),
                rules: report.counts_by_rule().collect(),
                unchecked: report
                    .unchecked()
                    .iter()
                    .map(UncheckedRecord::new)
                    .collect(),
                unchecked_assertions: NonZero::new(report.unchecked_assertions()),
                ..record
            },
            Outcome::Skipped => record,
            Outcome::Failed(error) => Self {
                failure: Some(error.to_string()),
                ..record
            },
        }
    }
}

#[derive(Serialize)]
struct UncheckedRecord<'a> {
    namespace: &'a str,
    elements: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    attributes: Option<NonZero<u64>>,
}

impl<'a> UncheckedRecord<'a> {
    fn new(unchecked: &'a Unchecked) -> Self {
        Self {
            namespace: &unchecked.namespace,
            elements: unchecked.elements,
            attributes: NonZero::new(unchecked.attributes),
        }
    }
}

#[derive(Serialize)]
struct ViolationRecord<'a> {
    severity: String,
    code: &'static str,
    line: Option<u64>,
    column: Option<u64>,
    path: &'a str,
    message: &'a str,
    found: Option<&'a str>,
    expected: Option<&'a str>,
    rule: Option<&'a str>,
    key: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<&'a str>,
}

impl<'a> ViolationRecord<'a> {
    fn new(violation: &'a Violation) -> Self {
        Self {
            severity: violation.severity.to_string(),
            code: violation.code.as_str(),
            line: violation.position.map(|at| at.line),
            column: violation.position.map(|at| at.column),
            path: &violation.path,
            message: &violation.message,
            found: violation.found.as_deref(),
            expected: violation.expected.as_deref(),
            rule: violation.rule.as_deref(),
            key: violation.key.as_deref(),
            skipped: violation.skipped.as_deref(),
        }
    }
}
