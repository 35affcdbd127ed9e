//! The rules that a schema cannot state: read from rule files, checked against the graph,
//! and handed to the runtime.

mod condition;
mod file;
mod iso;
mod list;
mod place;
mod scope;
mod typing;

use std::sync::Arc;

pub use list::{RuleInfo, RuleStatus};
pub(crate) use place::{Placement, program};
pub(crate) use scope::{Scope, check_length, children, repeats};
pub(crate) use typing::Typed;
use venetian_runtime::internal::rules::{self as form, Condition, Path};

use crate::graph::{ElementId, Graph, TypeId};
use crate::source::Source;
use crate::toml_node::{self, Node};
use crate::{Diagnostic, Error, Name, Severity};
use file::File;

pub(crate) type Test = form::Test<String>;

/// The rules of a graph.
#[derive(Clone, Debug, Default)]
pub struct RuleSet {
    pub entries: Vec<Entry>,
    pub records: Vec<Record>,
    /// Constraints of a model that no rule stands for.
    pub unchecked: Vec<Unchecked>,
    /// Whether a rule file has given rules.
    pub has_file: bool,
}

/// Where a context starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    /// At every element or attribute of this type, or of one derived from it.
    Type(TypeId),
    /// At this element, when it is the root of a document, perhaps an embedded one.
    Root(ElementId),
}

/// One rule in one context.
#[derive(Clone, Debug)]
pub struct Entry {
    pub id: String,
    /// `None` if the rule is switched off.
    pub severity: Option<Severity>,
    pub clause: Option<String>,
    pub message: String,
    pub anchor: Anchor,
    pub context: Path,
    pub when: Condition<Vec<Test>>,
    pub require: Condition<Vec<Test>>,
}

/// The elements whose findings are labelled with a key.
#[derive(Clone, Debug)]
pub struct Record {
    pub anchor: Anchor,
    pub context: Path,
    /// The paths to the key's parts.
    pub key: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Unchecked {
    pub id: String,
    pub anchor: Anchor,
    pub message: String,
    /// Why its expression did not compile; `None` if it has none.
    pub reason: Option<String>,
}

impl Anchor {
    fn ty(self, graph: &Graph) -> TypeId {
        match self {
            Self::Type(ty) => ty,
            Self::Root(element) => graph[element].ty,
        }
    }

    fn name(self, graph: &Graph) -> Option<&Name> {
        match self {
            Self::Type(ty) => graph[ty].name.as_ref(),
            Self::Root(element) => Some(&graph[element].name),
        }
    }

    fn namespace(self, graph: &Graph) -> &str {
        self.name(graph).map_or("", Name::namespace)
    }
}

/// Adds the rules of these `.rules.toml` files to the finished graph, and gives the warnings.
/// A later file's severities override an earlier one's.
pub(crate) fn read(graph: &mut Graph, files: &[Arc<Source>]) -> Result<Vec<Diagnostic>, Error> {
    let mut rules = std::mem::take(&mut graph.rules);
    iso::add(graph, &mut rules);
    let mut found = Vec::new();
    let parsed = files
        .iter()
        .map(|source| Ok((source, toml_node::parse(source)?)));
    let parsed = parsed.collect::<Result<Vec<_>, Diagnostic>>()?;
    let mut opened = Vec::new();
    for (source, value) in &parsed {
        match File::open(graph, Node { source, value }, &mut found) {
            Ok(file) => opened.extend(file),
            Err(error) => found.push(error),
        }
    }
    for file in &opened {
        file.read(&mut rules, &mut found);
    }
    let failed = |found: &[Diagnostic]| found.iter().any(|it| it.severity() == Severity::Error);
    // A broken rule would come up again as an unknown id.
    if !failed(&found) {
        found.extend((opened.iter()).filter_map(|file| file.set_severities(&mut rules).err()));
    }
    graph.rules = rules;
    match failed(&found) {
        true => Err(Error::Invalid(found)),
        false => Ok(found),
    }
}
