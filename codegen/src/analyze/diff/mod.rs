//! Compares the documents that two schemas accept.
//!
//! [`Schema::diff`] walks both schemas from their roots, once in each direction. A verdict of
//! `compatible` is proved, and one of `breaking` has a witness that the validator confirmed.

mod assemble;
mod assertions;
mod automaton;
mod budget;
mod change;
mod describe;
mod direction;
mod markdown;
mod model;
#[cfg(feature = "cli")]
mod modules;
mod namespaces;
mod pair;
mod paths;
mod render;
mod rust_api;
mod sizes;
mod sketch;
mod text;
mod version;
mod view;
mod walk;
mod witness;

use serde::Serialize;

pub use change::{Change, Kind, NamespaceChange, Side, Verdict, Verdicts, Witness};
#[cfg(feature = "cli")]
pub(crate) use modules::{Module, ModuleDiffs};
pub use version::{Breach, Rule, Step, Version};

use assemble::Entry;
use budget::{Budget, TooLarge};
use direction::{Direction, UndecidedReason};
use namespaces::NamespaceSwap;
use text::Endings;
use view::SchemaView;
use walk::Walk;

use crate::emit::rust::{Breaks, Settings};
use crate::{Error, Name, Schema};

/// How two schemas are compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    roots: Vec<Name>,
    max_states: usize,
    ignore_xsi_type: bool,
    version_rules: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            roots: Vec::new(),
            max_states: Self::DEFAULT_MAX_STATES,
            ignore_xsi_type: false,
            version_rules: false,
        }
    }
}

impl Options {
    /// The default of [`max_states`](Self::max_states).
    pub const DEFAULT_MAX_STATES: usize = 50_000;

    /// All roots, and the default limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Compares only the documents that start with the roots named by this and further calls,
    /// in either schema's namespace. The Rust verdict still covers all the bindings.
    #[must_use]
    pub fn root(mut self, name: Name) -> Self {
        self.roots.push(name);
        self
    }

    /// How many states the comparison of two content models or two simple types may visit.
    /// Past that, the verdict is [`Undecided`](Verdict::Undecided). A value above the default
    /// also raises the limit on the work of the whole comparison.
    #[must_use]
    pub fn max_states(mut self, states: usize) -> Self {
        self.max_states = states;
        self
    }

    /// Leaves out the documents that name a type in `xsi:type` where the declared type would do.
    /// With a guideline as the old schema and its base as the new, `old_under_new` then says
    /// whether the guideline is a subset. Elements of abstract types are still compared.
    #[must_use]
    pub fn ignore_xsi_type(mut self, ignore: bool) -> Self {
        self.ignore_xsi_type = ignore;
        self
    }

    /// Shows GLEIF's version step in text and Markdown for any schema. Otherwise they show it only
    /// if a schema has a `NextVersion` element or a GLEIF namespace.
    #[must_use]
    pub fn version_rules(mut self, show: bool) -> Self {
        self.version_rules = show;
        self
    }
}

/// What changed between two schemas, and whom it breaks. It displays as text for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// The worst verdicts of all changes.
    #[serde(flatten)]
    pub verdicts: Verdicts,
    /// The target namespaces that changed. Everything else is compared across them.
    pub namespaces: Vec<NamespaceChange>,
    /// The version step that the changes need.
    pub version: Version,
    /// The changes, those nearest to a root first.
    pub changes: Vec<Change>,
    /// Whether text and Markdown show `version`.
    #[serde(skip)]
    pub(crate) shows_version: bool,
}

impl Diff {
    /// The witnesses of all changes.
    pub fn witnesses(&self) -> impl Iterator<Item = &Witness> {
        self.changes.iter().flat_map(|change| &change.witnesses)
    }
}

impl Schema {
    /// Compares this schema, the old one, with `new`.
    pub fn diff(&self, new: &Schema) -> Diff {
        compare(self, new, &Options::new(), Some([&Settings::default(); 2]))
    }

    /// Like [`diff`](Self::diff). It is an error to name a root that neither schema has.
    pub fn diff_with(&self, new: &Schema, options: &Options) -> Result<Diff, Error> {
        let is_known = |name: &&Name| self.roots().chain(new.roots()).any(|root| root == *name);
        match options.roots.iter().find(|name| !is_known(name)) {
            Some(name) => Err(Error::Usage(format!(
                "neither schema has the root `{name}`"
            ))),
            None => Ok(compare(self, new, options, Some([&Settings::default(); 2]))),
        }
    }
}

/// The bindings are compared if there are settings for them, the old ones first.
fn compare(
    old: &Schema,
    new: &Schema,
    options: &Options,
    settings: Option<[&Settings; 2]>,
) -> Diff {
    let namespaces = namespaces::changed(&old.graph, &new.graph);
    let (swap, views) = (
        NamespaceSwap::new(&namespaces),
        [old, new].map(|schema| SchemaView::new(schema, options.ignore_xsi_type)),
    );
    let (budget, endings) = (Budget::new(options.max_states), Endings::default());
    let walks = [(Side::Old, 0, 1), (Side::New, 1, 0)].map(|(side, source, target)| {
        Walk::run(Direction {
            source: &views[source],
            target: &views[target],
            side,
            swap: &swap,
            roots: &options.roots,
            budget: &budget,
            endings: &endings,
        })
    });
    let mut entries: Vec<_> = namespaces.iter().map(Entry::of_namespace).collect();
    entries.extend(assemble::changes(walks));
    if let Some(settings) = settings {
        let breaks = Breaks::new([&old.graph, &new.graph], settings);
        rust_api::judge(&mut entries, breaks, &old.graph);
    }
    let has_changes = !entries.is_empty();
    entries.extend(assertions::undecided(&old.graph, &new.graph, has_changes));
    let version = version::judge(
        entries
            .iter()
            .map(|entry| (&entry.change, entry.version_facts)),
    );
    let mut changes: Vec<_> = entries.into_iter().map(|entry| entry.change).collect();
    number_witnesses(&mut changes);
    let verdicts = changes.iter().map(|change| change.verdicts);
    Diff {
        verdicts: verdicts.fold(Verdicts::COMPATIBLE, Verdicts::worst),
        namespaces,
        version,
        changes,
        shows_version: options.version_rules
            || [old, new]
                .iter()
                .any(|schema| version::applies_to(&schema.graph)),
    }
}

fn number_witnesses<'c>(changes: impl IntoIterator<Item = &'c mut Change>) {
    let (mut old, mut new) = (0, 0);
    for witness in changes.into_iter().flat_map(|change| &mut change.witnesses) {
        let number = match witness.valid_under {
            Side::Old => &mut old,
            Side::New => &mut new,
        };
        *number += 1;
        witness.file = witness.valid_under.witness_file(*number);
    }
}
