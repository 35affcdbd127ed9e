//! The rules beyond the schema: those shipped, those of rule files, and those of models.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod evaluation;
mod file;
mod gleif;
mod iso20022;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use venetian::{Error, Loader, Options, Report, RuleStatus, Schema};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(in_repository("tests/fixtures/rules").join(name)).unwrap()
}

/// The order schema of the fixtures with a rule file beside it.
fn orders(rules: &str) -> Result<Schema, Error> {
    Loader::new().load_texts([
        ("order.xsd", &*fixture("order.xsd")),
        ("order.rules.toml", rules),
    ])
}

fn validate(schema: &Schema, document: &str) -> Report {
    let options = Options::new().rules(true);
    schema.validate_with(document.as_bytes(), &options).unwrap()
}

/// Applies edits, each to its first match: `old => new`, or `Tag=text` to set an element's text.
fn edited(document: &str, edits: &[&str]) -> String {
    edits.iter().fold(document.to_owned(), |document, edit| {
        if let Some((old, new)) = edit.split_once(" => ") {
            assert!(document.contains(old), "nothing to edit: {edit}");
            return document.replacen(old, new, 1);
        }
        let (tag, text) = edit.split_once('=').unwrap();
        let end = document.find(&format!("</{tag}>")).expect(edit);
        let start = document[..end].rfind('>').unwrap() + 1;
        [&document[..start], text, &document[end..]].concat()
    })
}

/// A rule's id, edits after which it applies and holds, and further edits that break it.
type Case = (
    &'static str,
    &'static [&'static str],
    &'static [&'static str],
);

/// Runs the cases, and gives the ids of the schema's rules that have none.
fn run_cases(schema: &Schema, document: &str, cases: &[&[Case]]) -> BTreeSet<String> {
    let report = validate(schema, document);
    assert_eq!(report.violations(), [], "the unedited document");
    let active = schema.rules().into_iter();
    let active = active.filter(|rule| matches!(rule.status, RuleStatus::Active(_)));
    let mut untested: BTreeSet<_> = active.map(|rule| rule.id).collect();
    for (id, passing, breaking) in cases.concat() {
        let passing = edited(document, passing);
        for (document, is_broken) in [(edited(&passing, breaking), true), (passing, false)] {
            let report = validate(schema, &document);
            assert!(report.is_valid(), "{id}: {report}");
            let found = report.counts_by_rule().any(|(rule, _)| rule == id);
            assert_eq!(found, is_broken, "{id} with {breaking:?}: {report}");
            assert_eq!(
                schema.validate(document.as_bytes()).unwrap(),
                Report::default()
            );
        }
        untested.remove(id);
    }
    untested
}
