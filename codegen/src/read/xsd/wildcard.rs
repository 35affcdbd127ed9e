//! Wildcards, and the set operations on their namespaces.

use super::item::Item;
use crate::graph::NamespaceConstraint::{self, Any, Only, Other};
use crate::graph::{ProcessContents, Wildcard};

/// Reads `xs:any` or `xs:anyAttribute`.
pub fn read(item: Item) -> Wildcard {
    let target = &item.document.namespace;
    let namespace = |word| match word {
        "##local" => String::new(),
        "##targetNamespace" => target.clone(),
        uri => uri.to_owned(),
    };
    Wildcard {
        namespaces: match item.value("namespace") {
            None | Some("##any") => Any,
            Some("##other") => Other(target.clone()),
            Some(list) => Only(list.split_ascii_whitespace().map(namespace).collect()),
        },
        process: match item.value("processContents") {
            Some("skip") => ProcessContents::Skip,
            Some("lax") => ProcessContents::Lax,
            _ => ProcessContents::Strict,
        },
    }
}

/// `None` if XSD 1.0 cannot express it.
pub fn union(a: &NamespaceConstraint, b: &NamespaceConstraint) -> Option<NamespaceConstraint> {
    match (a, b) {
        (Any, _) | (_, Any) => Some(Any),
        (Only(a), Only(b)) => Some(Only(a | b)),
        (Other(a), Other(b)) => Some(Other(if a == b { a.clone() } else { String::new() })),
        (Other(excluded), Only(set)) | (Only(set), Other(excluded)) => {
            match (set.contains(excluded), set.contains("")) {
                (true, true) => Some(Any),
                (true, false) => Some(Other(String::new())),
                (false, true) => None,
                (false, false) => Some(Other(excluded.clone())),
            }
        }
    }
}

/// `None` if XSD 1.0 cannot express it.
pub fn intersection(
    a: &NamespaceConstraint,
    b: &NamespaceConstraint,
) -> Option<NamespaceConstraint> {
    match (a, b) {
        (Any, other) | (other, Any) => Some(other.clone()),
        (Only(set), other) | (other, Only(set)) => Some(Only(
            set.iter()
                .filter(|namespace| other.admits(namespace))
                .cloned()
                .collect(),
        )),
        (Other(first), Other(second)) if first == second || second.is_empty() => Some(a.clone()),
        (Other(first), Other(_)) => first.is_empty().then(|| b.clone()),
    }
}

pub fn is_subset(part: &NamespaceConstraint, whole: &NamespaceConstraint) -> bool {
    intersection(part, whole).as_ref() == Some(part)
}

/// How many particles it counts as: one for each namespace that it lists.
pub fn size(wildcard: &Wildcard) -> usize {
    match &wildcard.namespaces {
        Only(set) => set.len().max(1),
        Any | Other(_) => 1,
    }
}
