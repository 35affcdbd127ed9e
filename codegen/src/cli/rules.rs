//! Tells which rules run, so that silence is never taken for a pass.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use venetian_runtime::internal::Printable;

use super::{Console, counted};
use crate::{Diagnostic, Error, RuleInfo, RuleStatus, Schema};

/// `check --list-rules`.
pub(super) fn list(schema: &Schema, console: &mut Console) -> Result<(), Error> {
    let rules = schema.rules();
    for rules in rules.chunk_by(|a, b| a.namespace == b.namespace) {
        console.line(Printable(&rules[0].namespace))?;
        let same = |a: &RuleInfo, b: &RuleInfo| {
            (&a.id, &a.status, &a.message) == (&b.id, &b.status, &b.message)
        };
        for contexts in rules.chunk_by(same) {
            print(contexts, console)?;
        }
        console.line("")?;
    }
    let count = |wanted: fn(&RuleStatus) -> bool| {
        let rules = rules.iter().filter(|rule| wanted(&rule.status));
        let mut ids: Vec<_> = rules.map(|rule| (&rule.namespace, &rule.id)).collect();
        ids.dedup();
        ids.len()
    };
    console.line(format_args!(
        "{} checked, {} off, {} in prose only, {} unsupported",
        counted(count(|it| matches!(it, RuleStatus::Active(_))), "rule"),
        count(|it| matches!(it, RuleStatus::Off)),
        count(|it| matches!(it, RuleStatus::Prose)),
        count(|it| matches!(it, RuleStatus::Unsupported(_))),
    ))
}

/// One rule, in all its contexts.
fn print(contexts: &[RuleInfo], console: &mut Console) -> Result<(), Error> {
    let rule = &contexts[0];
    let status = match &rule.status {
        RuleStatus::Active(severity) => severity.to_string(),
        RuleStatus::Off => "off".to_owned(),
        RuleStatus::Prose => "not checked: prose only".to_owned(),
        RuleStatus::Unsupported(reason) => format!("not checked: {reason}"),
    };
    let clause = rule.clause.as_ref().map(|clause| format!(" ({clause})"));
    let contexts: Vec<_> = contexts.iter().map(|it| it.context.as_str()).collect();
    let lines = [
        format!("  {}: {status}", rule.id),
        format!("      {}{}", rule.message, clause.unwrap_or_default()),
        format!("      in {}", contexts.join(", ")),
    ];
    lines
        .iter()
        .try_for_each(|line| console.line(Printable(line)))
}

/// What `validate --rules` leaves unchecked, once for each schema that it has used.
#[derive(Default)]
pub(super) struct Gaps(Mutex<BTreeMap<Option<PathBuf>, Vec<Diagnostic>>>);

impl Gaps {
    /// `unreported` are warnings from loading, which may say that a rule file was passed over.
    pub fn note(&self, schema: &Schema, unreported: &[Diagnostic]) {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let gaps = || [unreported, &gaps(schema)].concat();
        known
            .entry(schema.files().first().cloned())
            .or_insert_with(gaps);
    }

    pub fn print(&self, console: &mut Console) {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.values().for_each(|gaps| console.warn(gaps));
    }
}

fn gaps(schema: &Schema) -> Vec<Diagnostic> {
    let rules = &schema.graph.rules;
    let name = schema
        .files()
        .first()
        .map(|file| file.display().to_string());
    let name = name.unwrap_or_default();
    let mut gaps = Vec::new();
    if !rules.has_file {
        let checked = if rules.entries.is_empty() {
            "no rules are checked"
        } else {
            "only ISO 20022's own rules are checked, and no totals such as CtrlSum"
        };
        let gap = Diagnostic::warning(format!("{name} has no rule file, so {checked}"));
        gaps.push(gap.with_help(
            "pass one with --rules-file; Venetian's are in schemas/gleif and schemas/iso20022",
        ));
    }
    if !rules.unchecked.is_empty() {
        let count = counted(rules.unchecked.len(), "constraint");
        let gap = Diagnostic::warning(format!("{name} has {count} that cannot be checked"));
        gaps.push(gap.with_help("`venetian check --list-rules` lists them"));
    }
    gaps
}
