//! `--previous`: the file from which each record has taken its step.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use venetian_runtime::internal::rules::{History, Recall, Test};

use super::Job;
use super::progress::Progress;
use super::results::{Entry, Outcome};
use crate::cli::Console;
use crate::{Code, Diagnostic, Error, Report, Schema};

/// The faults after which the records of a file are not all known.
const FATAL: [Code; 5] = [
    Code::Encoding,
    Code::Malformed,
    Code::Truncated,
    Code::Limit,
    Code::UndeclaredElement,
];

#[derive(Default)]
pub(super) struct Previous {
    pub history: History,
    /// The ids of the life-cycle rules of its schemas.
    rules: BTreeSet<String>,
}

/// Reads the previous file into the job.
pub(super) fn learn(job: &mut Job, file: &Path, console: &mut Console) -> Result<(), Error> {
    let progress = std::mem::replace(&mut job.progress, Progress::new(&[]));
    let previous = job.schemas.previous.insert(Previous::default());
    previous.history.is_learning = true;
    job.validate(file, None, &mut |entry| accept(entry, console))?;
    job.progress = progress;
    let rules = life_cycles(&job.schemas.used());
    if rules.is_empty() {
        return Err(Error::Usage(format!(
            "{}: --previous needs a life-cycle rule, as GLEIF's LEI and relationship files have; \
             this file's schema has none",
            file.display()
        )));
    }
    if let Some(previous) = &mut job.schemas.previous {
        (previous.history.is_learning, previous.rules) = (false, rules);
    }
    Ok(())
}

/// Refuses a document that has not been read to its end, since steps would go unchecked.
fn accept(entry: Entry, console: &mut Console) -> Result<(), Error> {
    let report = match entry.outcome {
        Outcome::Checked(report) => report,
        Outcome::Skipped => return Ok(()),
        Outcome::Failed(error) => return Err(error),
    };
    let name = entry.name.display();
    if let Some(fault) = report
        .violations()
        .iter()
        .find(|it| FATAL.contains(&it.code))
    {
        return Err(Error::Usage(format!(
            "the previous file cannot be read to its end: {name}:{fault}"
        )));
    }
    if !report.is_valid() {
        let message = format!("the previous file {name} is invalid");
        let help = "a record whose key or status is invalid there has no step to check";
        console.warn(&[Diagnostic::warning(message).with_help(help)]);
    }
    Ok(())
}

impl Previous {
    /// Refuses a valid document that has no life cycle in common with the previous file.
    pub fn check_kind(
        &self,
        name: &Path,
        schemas: &[Arc<Schema>],
        report: &Report,
    ) -> Result<(), Error> {
        let is_judged = report.is_valid() && !self.history.is_learning && !schemas.is_empty();
        if is_judged && self.rules.is_disjoint(&life_cycles(schemas)) {
            let name = name.display();
            return Err(Error::Usage(format!(
                "{name}: the previous file is of another kind, so no step can be checked"
            )));
        }
        Ok(())
    }
}

/// The ids of the life-cycle rules, those that are switched off included.
fn life_cycles(schemas: &[Arc<Schema>]) -> BTreeSet<String> {
    let is_life_cycle = |test: &Test| matches!(test, Test::Recalls(Recall::LifeCycle(..)));
    let entries = schemas.iter().flat_map(|it| &it.graph.rules.entries);
    let entries = entries.filter(|entry| entry.require.tests().iter().any(is_life_cycle));
    entries.map(|entry| entry.id.clone()).collect()
}
