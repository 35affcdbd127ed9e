//! The diffs of several modules of bindings, as one report.

use std::fmt;

use serde::Serialize;
use venetian_runtime::internal::Printable;

use super::markdown::{escape, write_changes, write_summary, write_witnesses};
use super::render::{count, json, write_verdicts};
use super::{Change, Diff, Kind, Options, Verdict, Verdicts, compare, number_witnesses};
use crate::emit::rust::Settings;
use crate::graph::Graph;
use crate::{Error, Schema};

/// One version of a module.
#[derive(Clone, Copy)]
pub(crate) struct Module<'a> {
    pub name: &'a str,
    pub schema: &'a Schema,
    pub settings: &'a Settings,
}

#[derive(Serialize)]
pub(crate) struct ModuleDiffs {
    /// The worst verdicts of all modules.
    #[serde(flatten)]
    verdicts: Verdicts,
    modules: Vec<ModuleDiff>,
}

#[derive(Serialize)]
struct ModuleDiff {
    name: String,
    status: Status,
    #[serde(flatten)]
    diff: Diff,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Added,
    Removed,
    Changed,
    Unchanged,
}

impl ModuleDiffs {
    /// Pairs the modules by name. One without a counterpart is compared with an empty schema.
    pub fn new(old: &[Module], new: &[Module], options: &Options) -> Self {
        let nothing = Schema::new(Graph::default(), Vec::new(), Vec::new());
        let mut modules = Vec::new();
        for after in new {
            let before = old.iter().find(|it| it.name == after.name);
            modules.push(match before {
                Some(before) => {
                    let settings = Some([before.settings, after.settings]);
                    let diff = compare(before.schema, after.schema, options, settings);
                    let status = match diff.changes[..] {
                        [] => Status::Unchanged,
                        _ => Status::Changed,
                    };
                    ModuleDiff::new(after, status, diff)
                }
                None => {
                    let diff = compare(&nothing, after.schema, options, None);
                    ModuleDiff::new(after, Status::Added, diff)
                }
            });
        }
        for before in old {
            if !new.iter().any(|it| it.name == before.name) {
                let diff = compare(before.schema, &nothing, options, None);
                modules.push(ModuleDiff::new(
                    before,
                    Status::Removed,
                    without_bindings(diff),
                ));
            }
        }
        number_witnesses(modules.iter_mut().flat_map(|it| &mut it.diff.changes));
        let verdicts = modules.iter().map(|module| module.diff.verdicts);
        Self {
            verdicts: verdicts.fold(Verdicts::COMPATIBLE, Verdicts::worst),
            modules,
        }
    }

    pub fn diffs(&self) -> impl Iterator<Item = &Diff> {
        self.modules.iter().map(|module| &module.diff)
    }

    pub fn to_json(&self) -> Result<String, Error> {
        json(self)
    }

    pub fn markdown(&self) -> impl fmt::Display {
        Markdown(self)
    }

    fn changes(&self) -> usize {
        self.diffs().map(|diff| diff.changes.len()).sum()
    }

    fn affected(&self) -> impl Iterator<Item = &ModuleDiff> {
        let modules = self.modules.iter();
        modules.filter(|module| module.status != Status::Unchanged)
    }

    fn tally(&self) -> String {
        let (affected, all) = (self.affected().count(), self.modules.len());
        format!("Modules compared: {all}. Unchanged: {}.", all - affected)
    }
}

/// Marks the diff of a module that is no longer generated.
fn without_bindings(mut diff: Diff) -> Diff {
    let message = "these bindings are no longer generated".to_owned();
    let change = Change::new(Kind::Rust, "schema".into(), message);
    diff.changes.push(change);
    for change in &mut diff.changes {
        change.verdicts.rust_api = Verdict::Breaking;
    }
    diff.verdicts.rust_api = Verdict::Breaking;
    diff
}

impl ModuleDiff {
    fn new(module: &Module, status: Status, mut diff: Diff) -> Self {
        // A module that comes or goes is no version of another.
        if matches!(status, Status::Added | Status::Removed) {
            diff.shows_version = false;
            diff.version = super::version::judge([].into_iter());
        }
        Self {
            name: module.name.to_owned(),
            status,
            diff,
        }
    }

    fn title(&self) -> String {
        match self.status {
            Status::Added => format!("{} (added)", self.name),
            Status::Removed => format!("{} (removed)", self.name),
            Status::Changed | Status::Unchanged => self.name.clone(),
        }
    }
}

impl fmt::Display for ModuleDiffs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for module in self.affected() {
            writeln!(f, "== {}\n\n{}\n", Printable(&module.title()), module.diff)?;
        }
        write!(f, "{}\n{} in all", self.tally(), count(self.changes()))?;
        write_verdicts(f, self.verdicts)
    }
}

struct Markdown<'d>(&'d ModuleDiffs);

impl fmt::Display for Markdown<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.0;
        write_summary(out, all.changes(), all.verdicts)?;
        writeln!(out, "\n{}", all.tally())?;
        for module in all.affected() {
            writeln!(out, "\n### {}", escape(&module.title()))?;
            write_changes(out, &module.diff)?;
        }
        write_witnesses(out, all.diffs().flat_map(Diff::witnesses))
    }
}
