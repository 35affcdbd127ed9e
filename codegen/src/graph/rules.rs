//! The rules that a schema cannot state, as data.

use venetian_runtime::internal::XML_NAMESPACE;
use venetian_runtime::internal::rules::{self as form, Condition, Path};

use super::{ElementId, Graph, TypeId};
use crate::{Name, Severity};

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
    pub fn ty(self, graph: &Graph) -> TypeId {
        match self {
            Self::Type(ty) => ty,
            Self::Root(element) => graph[element].ty,
        }
    }

    pub fn name(self, graph: &Graph) -> Option<&Name> {
        match self {
            Self::Type(ty) => graph[ty].name.as_ref(),
            Self::Root(element) => Some(&graph[element].name),
        }
    }

    pub fn namespace(self, graph: &Graph) -> &str {
        self.name(graph).map_or("", Name::namespace)
    }
}

/// The step to an attribute. No namespace is named, as ISO 20022 messages share their rules.
pub(crate) fn attribute_step(name: &Name) -> String {
    match name.namespace() {
        "" => format!("@{}", name.local()),
        XML_NAMESPACE => format!("@xml:{}", name.local()),
        _ => format!("@*:{}", name.local()),
    }
}
