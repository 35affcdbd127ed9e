//! The names that wildcards admit, and that identity constraints select.

use rustc_hash::FxHashMap;

use super::text::EXAMPLE_NAMESPACE;
use crate::Name;
use crate::graph::{Graph, IdentityKind, NameTest, NamespaceConstraint, Wildcard};

/// A namespace that the wildcard admits.
pub(super) fn some_namespace(wildcard: &Wildcard) -> Option<&str> {
    match &wildcard.namespaces {
        NamespaceConstraint::Only(namespaces) => namespaces.last().map(String::as_str),
        open => [EXAMPLE_NAMESPACE, "urn:example:other"]
            .into_iter()
            .find(|uri| open.admits(uri)),
    }
}

pub(super) fn invented_name(
    wildcard: &Wildcard,
    is_declared: impl Fn(&Name) -> bool,
) -> Option<Name> {
    let namespace = some_namespace(wildcard)?;
    let mut names = (1..).map(|number| Name::new(namespace, &format!("extension{number}")));
    names.find(|name| !is_declared(name))
}

/// The names in the fields of identity constraints, each with whether an `xs:key` requires it.
pub(super) fn field_names(graph: &Graph) -> FxHashMap<&Name, bool> {
    let mut names = FxHashMap::default();
    for identity in graph
        .elements
        .iter()
        .flat_map(|element| &element.identities)
    {
        for alternatives in &identity.fields {
            let paths = alternatives.iter().take(1);
            for test in paths.flat_map(|path| path.steps.iter().chain(&path.attribute)) {
                if let NameTest::Name(name) = test {
                    *names.entry(name).or_default() |= identity.kind == IdentityKind::Key;
                }
            }
        }
    }
    names
}

/// Whether a step of an identity constraint's path matches the name.
pub(crate) fn passes(test: &NameTest, name: &Name) -> bool {
    match test {
        NameTest::Any => true,
        NameTest::Namespace(uri) => name.namespace() == uri,
        NameTest::Name(tested) => name == tested,
    }
}
