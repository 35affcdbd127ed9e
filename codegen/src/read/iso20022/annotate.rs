//! What the names in an official XSD tell of the model behind it.

use rustc_hash::FxHashMap;

use super::abbreviation::{Abbreviations, without_version};
use super::code_names::name_codes;
use super::model::Message;
use super::{CURRENCY_TAG, NAMESPACE_START};
use crate::graph::{Content, Graph, TypeKind};

/// The id in the namespace of an ISO 20022 message.
fn message_id(namespace: &str) -> Option<&str> {
    const STARTS: [&str; 3] = [
        NAMESPACE_START,
        "urn:iso:std:iso:20022:xsd:",
        "urn:swift:xsd:",
    ];
    let id = STARTS
        .iter()
        .find_map(|start| namespace.strip_prefix(start));
    id.filter(|id| Message::is_id(id))
}

/// Marks the ISO 20022 messages that came from XSDs, and restores their logical names.
///
/// Without such a message it costs nothing. With one, indexing the table takes about 0.3 ms,
/// so `validate`, which needs no names, gives no `table` and gets only the marks.
pub(crate) fn annotate(graph: &mut Graph, table: Option<&Abbreviations>) {
    let mut marked = false;
    for (uri, namespace) in &mut graph.namespaces {
        if namespace.message.is_none() {
            namespace.message = message_id(uri).map(str::to_owned);
            marked |= namespace.message.is_some();
        }
    }
    if table.is_some() {
        name_code_sets(graph);
    }
    let Some(table) = table.filter(|_| marked) else {
        return;
    };
    name_messages(graph);
    let mut restored = FxHashMap::default();
    // The elements of a namespace lie together, so its verdict is kept.
    let mut last = ("", false);
    for element in &mut graph.elements {
        let name = &element.name;
        if name.namespace() != last.0 {
            last = (name.namespace(), message_id(name.namespace()).is_some());
        }
        if last.1 && !element.is_global && element.meta.logical_name.is_none() {
            let full = restored
                .entry(name.local())
                .or_insert_with(|| table.restore(name.local()));
            element.meta.logical_name = Some(full.clone());
        }
    }
    let amounts = graph.types.iter().filter(|ty| {
        let name = ty.name.as_ref();
        name.is_some_and(|name| message_id(name.namespace()).is_some())
    });
    for usage in amounts
        .filter_map(|ty| ty.complex())
        .flat_map(|ty| &ty.attributes)
    {
        let attribute = &mut graph.attributes[usage.attribute.0 as usize];
        if attribute.name.local() == CURRENCY_TAG {
            attribute.meta.logical_name = Some("Currency".to_owned());
        }
    }
}

/// A model that was imported from an XSD lacks the names of its codes too.
fn name_code_sets(graph: &mut Graph) {
    for ty in &mut graph.types {
        if let (Some(name), TypeKind::Simple(simple)) = (&ty.name, &mut ty.kind)
            && simple.codes.iter().any(|code| code.logical_name.is_none())
            && (graph.namespaces.get(name.namespace())).is_some_and(|it| it.message.is_some())
        {
            name_codes(name.local(), simple);
        }
    }
}

/// The element inside `Document` takes its name from its type, which has it in full.
fn name_messages(graph: &mut Graph) {
    let roots = graph.global_elements.iter().filter(|(name, _)| {
        name.local() == Message::DEFAULT_WRAPPER && message_id(name.namespace()).is_some()
    });
    let bodies = roots.filter_map(|(_, root)| {
        let Content::Elements { particle, .. } = &graph[graph[*root].ty].complex()?.content else {
            return None;
        };
        let [only] = particle.leaves()[..] else {
            return None;
        };
        let crate::graph::Term::Element(id) = only.term else {
            return None;
        };
        let name = graph[graph[id].ty].name.as_ref()?.local();
        let stem = without_version(name);
        (stem != name).then(|| (id, stem.to_owned()))
    });
    for (id, name) in bodies.collect::<Vec<_>>() {
        graph[id].meta.logical_name.get_or_insert(name);
    }
}
