//! Finds the types that ISO 20022 messages have in common.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::selection::{children, is_builtin, leaves, named_types};
use super::signature::Signer;
use crate::Name;
use crate::graph::{Graph, NamespaceConstraint, Term, TypeId, Wildcard};

/// Whether every namespace is a message that refers to no other.
pub fn is_message_set(graph: &Graph) -> bool {
    let mut namespaces = graph
        .namespaces
        .iter()
        .filter(|(uri, _)| *uri != venetian_runtime::internal::XML_NAMESPACE)
        .peekable();
    let mut elements = graph.global_elements.iter();
    namespaces.peek().is_some()
        && namespaces.all(|(_, namespace)| namespace.message.is_some())
        && (graph.global_types.iter()).all(|(name, id)| stays_within(graph, *id, name.namespace()))
        && elements.all(|(name, id)| {
            let head = graph[*id].head.map_or(name, |head| &graph[head].name);
            head.namespace() == name.namespace()
                && stays_within(graph, graph[*id].ty, name.namespace())
        })
}

/// Whether a type, with the anonymous types in it, names no type or element of another namespace.
fn stays_within(graph: &Graph, start: TypeId, namespace: &str) -> bool {
    let is_near = |name: &Name| name.namespace() == namespace;
    let (mut pending, mut seen) = (vec![start], HashSet::new());
    while let Some(id) = pending.pop() {
        let name = graph[id].name.as_ref();
        if is_builtin(id) || !seen.insert(id) {
            continue;
        } else if !name.is_none_or(is_near) {
            return false;
        } else if name.is_none() || id == start {
            let mut children = children(graph, id).map(|child| &graph[child]);
            if children.any(|child| child.is_global && !is_near(&child.name)) {
                return false;
            }
            pending.extend(named_types(graph, id));
        }
    }
    true
}

/// For each type that can be shared, the first type that is the same but for its namespace.
pub fn eldest_twins(graph: &Graph) -> Vec<Option<TypeId>> {
    let references: Vec<Vec<TypeId>> = graph.type_ids().map(|id| named_types(graph, id)).collect();
    let mut shared: Vec<bool> = graph.type_ids().map(|id| can_share(graph, id)).collect();
    for element in graph.global_elements.values().map(|id| &graph[*id]) {
        // `Document` stands for its element, which belongs to one message.
        shared[element.ty.0 as usize] &= graph[element.ty].name.as_ref() != Some(&element.name);
    }
    for ty in graph
        .types
        .iter()
        .filter(|ty| ty.complex().is_some() && graph[ty.base].complex().is_some())
    {
        // Which types can stand for a base differs from message to message.
        shared[ty.base.0 as usize] = false;
    }
    let is_local = |shared: &[bool], id: &TypeId| !is_builtin(*id) && !shared[id.0 as usize];
    loop {
        let spoilt: Vec<usize> = (0..shared.len())
            .filter(|&i| shared[i] && references[i].iter().any(|id| is_local(&shared, id)))
            .collect();
        if spoilt.is_empty() {
            break;
        }
        spoilt.into_iter().for_each(|index| shared[index] = false);
    }
    // Start from each type's own facts, and split classes until references agree too.
    let mut classes = classify(graph.type_ids().map(|id| {
        let name = graph[id].name.as_ref().filter(|_| shared[id.0 as usize]);
        let namespace = name.ok_or(id)?.namespace();
        Ok::<_, TypeId>(Signer { graph, namespace }.ty(id))
    }));
    loop {
        let refined = classify(references.iter().zip(&classes).map(|(references, class)| {
            (
                *class,
                references
                    .iter()
                    .map(|id| classes[id.0 as usize])
                    .collect::<Vec<_>>(),
            )
        }));
        if refined == classes {
            return classes
                .into_iter()
                .zip(shared)
                .map(|(class, shared)| shared.then_some(class))
                .collect();
        }
        classes = refined;
    }
}

/// For each key, the first type that has it.
fn classify<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<TypeId> {
    let mut first = HashMap::new();
    keys.zip(0..)
        .map(|(key, index)| *first.entry(key).or_insert(TypeId(index)))
        .collect()
}

/// Whether nothing in a type's own table depends on its namespace.
fn can_share(graph: &Graph, id: TypeId) -> bool {
    let Some(own) = graph[id].name.as_ref().map(Name::namespace) else {
        return false;
    };
    let is_portable = |wildcard: &Wildcard| match &wildcard.namespaces {
        NamespaceConstraint::Any => true,
        NamespaceConstraint::Other(excluded) => excluded == own,
        NamespaceConstraint::Only(namespaces) => !namespaces.contains(own),
    };
    let has_plain_attributes = graph[id].complex().is_none_or(|complex| {
        complex.attribute_wildcard.iter().all(is_portable)
            && complex
                .attributes
                .iter()
                .all(|used| graph[used.attribute].name.namespace().is_empty())
    });
    graph
        .namespaces
        .get(own)
        .is_some_and(|namespace| namespace.message.is_some())
        && has_plain_attributes
        && leaves(graph, id).all(|term| match term {
            Term::Element(element) => {
                let element = &graph[*element];
                !element.is_global
                    && element.identities.is_empty()
                    && element.name.namespace() == own
            }
            Term::Wildcard(wildcard) => is_portable(wildcard),
            Term::Group(_) => true,
        })
}
