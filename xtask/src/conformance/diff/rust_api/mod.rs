//! The Rust verdicts, confirmed by compiling code for the old bindings against the new ones.

mod cases;
mod crates;
mod places;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::slice;

use anyhow::{Context, Result, bail, ensure};
use cases::Case;
use crates::{CRATE, Crates};
use places::Bindings;
use venetian::diff::{Change, Diff, Kind, Side, Verdict};

use super::{Table, describe};
use crate::compatibility::paths::{Crate, Paths};
use crate::compatibility::probe;
use crate::compatibility::syntax::Syntax;

/// How many cases one crate holds, which bounds the compiler's memory.
const STEPS_AT_ONCE: usize = 6;
const MUTANTS_AT_ONCE: usize = 200;

/// Breaks after which code may still compile, but with another meaning.
const SILENT_BREAKS: [&str; 2] = ["now stands for something else", "in another order"];

/// A few version steps and mutants.
pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    confirm("version steps", &cases::some_steps(corpus), table)?;
    confirm("mutants", &cases::mutants(corpus, 60)?, table)
}

/// Every version step that the suite `diff` has.
pub fn all_steps(corpus: &Path, table: &mut Table) -> Result<()> {
    for steps in cases::all_steps(corpus)?.chunks(STEPS_AT_ONCE) {
        confirm("version steps", steps, table)?;
    }
    Ok(())
}

pub fn many_mutants(corpus: &Path, table: &mut Table) -> Result<()> {
    for mutants in cases::mutants(corpus, 400)?.chunks(MUTANTS_AT_ONCE) {
        confirm("mutants", mutants, table)?;
    }
    Ok(())
}

/// What a line of the program uses.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    /// A public item, by its path in the case's module.
    Item(String),
    /// What lies at the place of the change with this index.
    Change(usize),
}

/// A program for the old bindings of all cases.
#[derive(Default)]
struct Program {
    lines: Vec<String>,
    /// For each line, the number of its case and what it uses.
    subjects: Vec<(usize, Subject)>,
}

impl Program {
    fn add(&mut self, line: String, case: usize, subject: Subject) {
        self.lines.push(line);
        self.subjects.push((case, subject));
    }

    /// Adds a use of every path, member, function and trait impl. Each item's lines follow its `use`.
    fn add_whole_api(&mut self, old: &serde_json::Value) -> Result<()> {
        let mut current = None;
        for line in probe::write(slice::from_ref(old))?.source.lines().skip(1) {
            if let Some(path) = line.strip_prefix(&format!("use {CRATE}::r#m")) {
                let path = path.trim_end_matches(" as _;").replace("r#", "");
                let (case, item) = path.split_once("::").unwrap_or((&path, ""));
                current = Some((case.parse()?, Subject::Item(item.to_owned())));
            }
            let (case, subject) = current.clone().context("the probe starts without `use`")?;
            self.add(line.to_owned(), case, subject);
        }
        Ok(())
    }
}

/// Functions for the old bindings that touch what a change is about, and nothing else.
fn uses(change: &Change, old: Bindings, new: Bindings) -> Result<Vec<String>> {
    let mut functions = Vec::new();
    let (with_nil, mark) = match change.kind {
        Kind::Identity | Kind::RootAdded => return Ok(functions),
        Kind::Nillable => (true, None),
        Kind::Occurrence | Kind::ElementRemoved => (false, Some("")),
        Kind::AttributeUse | Kind::AttributeRemoved => (false, Some("@")),
        _ => (false, None),
    };
    for path in change.paths.iter().take(3) {
        let before = old.type_at(path, with_nil).transpose()?;
        let after = match change.kind {
            Kind::RootRemoved => before.clone(),
            _ => new.type_at(path, with_nil).transpose()?,
        };
        // The compiler infers the new type from the way there, and old code names the old one.
        if let Some((before, after)) = before.zip(after) {
            functions.push(format!(
                "fn probe(it: Option<{after}>) -> Option<{before}> {{ it }}"
            ));
        }
        for name in mark
            .iter()
            .flat_map(|mark| change.names.iter().map(move |name| format!("{mark}{name}")))
        {
            functions.extend(old.use_of_child(path, &name).transpose()?);
        }
    }
    Ok(functions)
}

fn confirm(group: &str, cases: &[Case], table: &mut Table) -> Result<()> {
    let crates = Crates::new(group)?;
    let modules = Vec::from_iter((0..cases.len()).map(|number| format!("m{number}")));
    let mut diffs = Vec::new();
    for (case, module) in cases.iter().zip(&modules) {
        let write = |side| {
            case.write(side, &crates.source(side), module)
                .with_context(|| case.name.clone())
        };
        diffs.push(write(Side::Old)?.diff(&write(Side::New)?));
    }
    let described = [
        crates.describe(Side::Old, &modules)?,
        crates.describe(Side::New, &modules)?,
    ];
    let krates = described.each_ref().map(Crate);
    let exports = [krates[0].exports()?, krates[1].exports()?];
    let paths = [0, 1].map(|side| {
        let mut paths = Paths::default();
        paths.add(krates[side], &exports[side]);
        paths
    });
    let mut program = Program::default();
    program.add_whole_api(&described[0])?;
    let own_lines = program.lines.len();
    for (number, diff) in diffs.iter().enumerate() {
        let prefix = format!("{CRATE}::r#m{number}::");
        let [old, new] = [0, 1].map(|side| Bindings {
            syntax: Syntax {
                krate: krates[side],
                paths: &paths[side],
                this: "",
            },
            exports: &exports[side],
            prefix: &prefix,
        });
        for (index, change) in diff.changes.iter().enumerate() {
            for function in uses(change, old, new)? {
                program.add(
                    format!("const _: () = {{ {function} }};"),
                    number,
                    Subject::Change(index),
                );
            }
        }
    }
    // An error under the new bindings means something only if the old ones give none.
    if let Some((index, error)) = crates
        .compile(Side::Old, &program.lines[..own_lines])?
        .pop_first()
    {
        bail!(
            "the old bindings refuse `{:.300}`: {error}",
            program.lines[index]
        );
    }
    let mut failures = vec![Failures::new(); cases.len()];
    for (index, error) in crates.compile(Side::New, &program.lines)? {
        let (case, subject) = program.subjects[index].clone();
        failures[case].entry(subject).or_insert(error);
    }
    let followed = BTreeSet::from_iter(&program.subjects[own_lines..]);
    let mut unfollowed = 0;
    for (number, (case, diff)) in cases.iter().zip(&diffs).enumerate() {
        let check = format!("{group}: the compiler confirms the overall verdict");
        table
            .row(&check)
            .record(&case.name, judge_all(diff, &failures[number]));
        for (index, change) in diff.changes.iter().enumerate() {
            let verdict = change.verdicts.rust_api;
            if verdict == Verdict::Compatible
                && !followed.contains(&(number, Subject::Change(index)))
            {
                unfollowed += 1;
                continue;
            }
            let check = format!("{group}: it confirms a change's verdict of {verdict}");
            let outcome = judge(index, change, &failures[number]).with_context(|| describe(change));
            table.row(&check).record(&case.name, outcome);
        }
    }
    let lines = program.lines.len();
    table.note(format!(
        "{} {group} in {lines} lines; {unfollowed} compatible changes have no place in the old bindings, and only the overall verdict covers them",
        cases.len()
    ));
    Ok(())
}

/// The first error in each thing that one case's program uses.
type Failures = BTreeMap<Subject, String>;

/// What a change says of Rust.
fn claims(change: &Change) -> Vec<&str> {
    let notes = change
        .notes
        .iter()
        .filter_map(|note| note.strip_prefix("Rust: "));
    notes
        .chain(Some(change.message.as_str()).filter(|_| change.kind == Kind::Rust))
        .collect()
}

fn is_silent(claim: &&str) -> bool {
    SILENT_BREAKS.iter().any(|words| claim.contains(words))
}

fn judge_all(diff: &Diff, failures: &Failures) -> Result<()> {
    match (diff.verdicts.rust_api, failures.values().next()) {
        (Verdict::Compatible, Some(error)) => bail!("it is compatible, but: {error}"),
        (Verdict::Breaking, None) => {
            let claims = Vec::from_iter(diff.changes.iter().flat_map(claims));
            ensure!(
                !claims.is_empty() && claims.iter().all(is_silent),
                "it is breaking, but all compiles"
            );
        }
        (Verdict::Undecided, _) => bail!("it is undecided"),
        _ => {}
    }
    Ok(())
}

/// A compatible change's uses compile. A breaking one's do not, or an item that it names fails.
fn judge(index: usize, change: &Change, failures: &Failures) -> Result<()> {
    let own = failures.get(&Subject::Change(index));
    if change.verdicts.rust_api == Verdict::Compatible {
        return own.map_or(Ok(()), |error| bail!("{error}"));
    }
    let fails = |claim: &&str| {
        let path = claim.split('`').nth(1).unwrap_or_default();
        let owner = path.rsplit_once("::").map_or(path, |(owner, _)| owner);
        [path, owner]
            .iter()
            .any(|it| failures.contains_key(&Subject::Item((*it).to_owned())))
    };
    let is_confirmed = own.is_some() || claims(change).iter().any(|it| fails(it) || is_silent(it));
    ensure!(is_confirmed, "all that it names compiles");
    Ok(())
}
