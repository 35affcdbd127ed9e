//! Finds which target namespace became which, and translates names from one schema to the other.

use std::collections::{BTreeMap, BTreeSet};

use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE};

use super::NamespaceChange;
use crate::Name;
use crate::graph::{Graph, Literal, NameTest, NamespaceConstraint, Path, Wildcard};

/// Swaps each changed namespace with its counterpart. The same swap translates in both directions.
#[derive(Debug, Default)]
pub struct NamespaceSwap {
    counterparts: BTreeMap<String, String>,
}

/// The global names of each target namespace.
fn contents(graph: &Graph) -> BTreeMap<&str, BTreeSet<&str>> {
    let names = (graph.global_elements.keys())
        .chain(graph.global_types.keys())
        .chain(graph.global_attributes.keys());
    let mut contents: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for name in names.filter(|name| ![XML_NAMESPACE, XSD_NAMESPACE].contains(&name.namespace())) {
        contents
            .entry(name.namespace())
            .or_default()
            .insert(name.local());
    }
    contents
}

/// Pairs the namespaces that only one schema has: those that share the most names first.
pub fn changed(old: &Graph, new: &Graph) -> Vec<NamespaceChange> {
    let (mut gone, mut come) = (contents(old), contents(new));
    gone.retain(|uri, _| come.remove(uri).is_none());
    let only_pair = gone.len() == 1 && come.len() == 1;
    let mut pairs = Vec::new();
    for (old, ours) in &gone {
        for (new, theirs) in &come {
            let shared = ours.intersection(theirs).count();
            let thousandths = 1000 * shared / (ours.len() + theirs.len() - shared);
            let common_start = old
                .bytes()
                .zip(new.bytes())
                .take_while(|(a, b)| a == b)
                .count();
            if shared > 0 || only_pair {
                pairs.push((thousandths, common_start, *old, *new));
            }
        }
    }
    pairs.sort_by_key(|(shared, start, ..)| std::cmp::Reverse((*shared, *start)));
    let mut changes = Vec::new();
    for (.., old, new) in pairs {
        if gone.contains_key(old) && come.remove(new).is_some() {
            gone.remove(old);
            changes.push(NamespaceChange {
                old: old.into(),
                new: new.into(),
            });
        }
    }
    changes.sort_by(|a, b| a.old.cmp(&b.old));
    changes
}

impl NamespaceSwap {
    pub fn new(changes: &[NamespaceChange]) -> Self {
        let both_ways = changes.iter().flat_map(|NamespaceChange { old, new }| {
            [(old.clone(), new.clone()), (new.clone(), old.clone())]
        });
        Self {
            counterparts: both_ways.collect(),
        }
    }

    pub fn namespaces(&self) -> impl Iterator<Item = &str> {
        self.counterparts.keys().map(String::as_str)
    }

    pub fn namespace<'a>(&'a self, uri: &'a str) -> &'a str {
        self.counterparts.get(uri).map_or(uri, String::as_str)
    }

    /// Translates the name of an element or a type.
    pub fn name(&self, name: &Name) -> Name {
        Name::new(self.namespace(name.namespace()), name.local())
    }

    /// Unqualified attributes stay so when a schema gains or loses its target namespace.
    pub fn attribute(&self, name: &Name) -> Name {
        if name.namespace().is_empty() || self.namespace(name.namespace()).is_empty() {
            name.clone()
        } else {
            self.name(name)
        }
    }

    pub fn literal(&self, literal: &Literal) -> Literal {
        let mut swapped = literal.clone();
        for (_, uri) in &mut swapped.namespaces {
            *uri = self.namespace(uri).to_owned();
        }
        swapped
    }

    /// Translates a wildcard for a message. It is not exact enough for a proof, because `##other`
    /// has no counterpart when a schema gains or loses its target namespace.
    pub fn wildcard(&self, wildcard: &Wildcard) -> Wildcard {
        let translate = |uri: &String| self.namespace(uri).to_owned();
        let namespaces = match &wildcard.namespaces {
            NamespaceConstraint::Any => NamespaceConstraint::Any,
            NamespaceConstraint::Other(uri) => NamespaceConstraint::Other(translate(uri)),
            NamespaceConstraint::Only(uris) => {
                NamespaceConstraint::Only(uris.iter().map(translate).collect())
            }
        };
        Wildcard {
            namespaces,
            ..*wildcard
        }
    }

    pub fn path(&self, path: &Path) -> Path {
        let translate = |test: &NameTest, name: fn(&Self, &Name) -> Name| match test {
            NameTest::Any => NameTest::Any,
            NameTest::Namespace(uri) => NameTest::Namespace(self.namespace(uri).to_owned()),
            NameTest::Name(tested) => NameTest::Name(name(self, tested)),
        };
        Path {
            descendant: path.descendant,
            steps: path
                .steps
                .iter()
                .map(|step| translate(step, Self::name))
                .collect(),
            attribute: path
                .attribute
                .as_ref()
                .map(|test| translate(test, Self::attribute)),
        }
    }
}
