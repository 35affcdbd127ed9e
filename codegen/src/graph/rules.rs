//! The rules that a schema cannot state, as data.

use std::collections::BTreeSet;

use venetian_runtime::internal::XML_NAMESPACE;
use venetian_runtime::internal::rules::{Condition, Path};

use super::{ElementId, Graph, TypeId};
use crate::{Name, Severity};

pub(crate) use venetian_runtime::internal::rules::Test;

/// The rules of a graph.
#[derive(Clone, Debug, Default)]
pub struct RuleSet {
    pub entries: Vec<Entry>,
    pub records: Vec<Record>,
    /// Constraints that no rule stands for.
    pub unchecked: Vec<Unchecked>,
    /// The profiles, each with the roots that it is written for.
    pub profiles: BTreeSet<(String, ElementId)>,
    /// The roots whose standard has rules that are not known here, each with those in words.
    pub gaps: Vec<(ElementId, String)>,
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
    /// The profile that must be chosen for the rule to run, if any.
    pub profile: Option<String>,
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

/// A constraint that is listed, but not checked.
#[derive(Clone, Debug)]
pub struct Unchecked {
    pub id: String,
    pub profile: Option<String>,
    /// Whether it comes with Venetian, rather than from a model or a file of the user's.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub is_built_in: bool,
    pub clause: Option<String>,
    pub anchor: Anchor,
    pub message: String,
    /// Why its expression did not compile; `None` if it has none.
    pub reason: Option<String>,
}

impl Entry {
    /// The code set that it checks against, if any.
    pub fn code_set(&self) -> Option<&str> {
        match &self.require.tests()[..] {
            [Test::InCodeSet(name)] => Some(name),
            _ => None,
        }
    }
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
