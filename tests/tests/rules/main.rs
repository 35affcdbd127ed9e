//! The rules beyond the schema: those shipped, those of rule files, and those of models.

mod code_sets;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod evaluation;
mod file;
mod gleif;
mod iso20022;
mod payments;
mod profiles;
mod sepa;
mod statements;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use venetian::{Error, Loader, Options, Report, RuleStatus, Schema};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(in_repository("tests/fixtures/rules").join(name)).unwrap()
}

/// A message that breaks no rule, not even SEPA's. Its comments hold elements to switch on.
fn message(id: &str) -> String {
    let renamed = |from: &str, names: &[(&str, &str)]| {
        let text = message(from).replace(from, id);
        names
            .iter()
            .fold(text, |text, (old, new)| text.replace(old, new))
    };
    match id {
        "pain.001.001.03" => renamed(
            "pain.001.001.09",
            &[("BICFI", "BIC"), ("<Dt>", ""), ("</Dt>", "")],
        ),
        "camt.052.001.08" => renamed(
            "camt.053.001.08",
            &[("CstmrStmt", "CstmrAcctRpt"), ("Stmt", "Rpt")],
        ),
        "camt.054.001.08" => {
            let names = [("CstmrStmt", "CstmrDbtCdtNtfctn"), ("Stmt", "Ntfctn")];
            edited(&renamed("camt.053.001.08", &names), &["-Bal", "-Bal"])
        }
        _ => fixture(&format!("../payments/{id}.xml")),
    }
}

fn model(id: &str) -> Schema {
    Schema::load([in_repository(&format!("schemas/iso20022/{id}.toml"))]).unwrap()
}

/// The ids of the rules that a document, which its schema accepts, breaks.
fn broken(schema: &Schema, document: &str, options: &Options) -> Vec<String> {
    let report = schema.validate_with(document.as_bytes(), options).unwrap();
    assert!(report.is_valid(), "{report}");
    report
        .counts_by_rule()
        .map(|(id, _)| id.to_owned())
        .collect()
}

/// The rules that a document breaks once it has these edits.
fn broken_after(schema: &Schema, document: &str, edits: &[&str]) -> Vec<String> {
    broken(
        schema,
        &edited(document, edits),
        &Options::new().rules(true),
    )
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

/// Applies edits, each to its first match: `old => new`, `Tag=text` to set an element's text,
/// `-Tag` to remove an element, or `+label` to switch on what `<!--label ...-->` holds.
fn edited(document: &str, edits: &[&str]) -> String {
    edits.iter().fold(document.to_owned(), |document, edit| {
        if let Some((old, new)) = edit.split_once(" => ") {
            assert!(document.contains(old), "nothing to edit: {edit}");
            return document.replacen(old, new, 1);
        }
        if let Some(label) = edit.strip_prefix('+') {
            let (before, rest) = document.split_once(&format!("<!--{label} ")).expect(edit);
            return before.to_owned() + &rest.replacen("-->", "", 1);
        }
        if let Some(tag) = edit.strip_prefix('-') {
            let opening = format!("<{tag}");
            let mut starts = document.match_indices(&opening).map(|(at, _)| at);
            let is_tag = |at: &usize| document[at + 1 + tag.len()..].starts_with(['>', ' ']);
            let is_live =
                |at: &usize| document[..*at].rfind("<!--") <= document[..*at].rfind("-->");
            let start = starts.find(|at| is_tag(at) && is_live(at)).expect(edit);
            let (_, after) = document[start..].split_once(&format!("</{tag}>")).unwrap();
            return [&document[..start], after].concat();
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

/// A rule's id, edits after which it applies and holds, and the one edit that then breaks it.
type Edit = (&'static str, &'static [&'static str], &'static str);

/// Runs the edits on a message, which breaks no rule without them.
fn run_edits(id: &str, options: &Options, edits: &[&[Edit]]) {
    let (schema, document) = (model(id), message(id));
    assert_eq!(broken(&schema, &document, options), [""; 0], "{id}");
    for (rule, passing, breaking) in edits.concat() {
        let passing = edited(&document, passing);
        for (document, is_broken) in [(edited(&passing, &[breaking]), true), (passing, false)] {
            let found = broken(&schema, &document, options);
            let has_rule = found.iter().any(|it| it == rule);
            assert_eq!(
                has_rule, is_broken,
                "{id}: {rule} with {breaking}: {found:?}"
            );
        }
    }
}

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
