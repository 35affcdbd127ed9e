//! The rule files that apply to ISO 20022 messages by their ids.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::message::MessageId;
use super::{Anchor, RuleSet, children};
use crate::Error;
use crate::graph::Graph;
use crate::input::built_in;
use crate::input::files::{has_extension, read_source};
use crate::input::source::Source;

/// A rule file of `schemas/iso20022/rules`.
pub(super) struct BuiltIn {
    name: &'static str,
    /// Whether it has all of ISO's constraints on the messages that it names.
    pub has_constraints: bool,
}

#[rustfmt::skip]
const FILES: [BuiltIn; 8] = [
    BuiltIn { name: "totals", has_constraints: false },
    BuiltIn { name: "statement-totals", has_constraints: false },
    BuiltIn { name: "payments", has_constraints: true },
    BuiltIn { name: "settlement", has_constraints: true },
    BuiltIn { name: "statuses", has_constraints: true },
    BuiltIn { name: "statements", has_constraints: true },
    BuiltIn { name: "header", has_constraints: false },
    BuiltIn { name: "sepa", has_constraints: false },
];

/// The business areas that the files are about. Other schemas load without reading them.
const AREAS: [&str; 4] = ["pain", "pacs", "camt", "head"];

impl BuiltIn {
    /// The files that may have rules for this graph.
    pub fn wanted(graph: &Graph) -> &'static [Self] {
        let is_served = |id: MessageId| AREAS.iter().any(|area| id.starts_with(area));
        if MessageId::all(graph).any(|(_, id)| is_served(id)) {
            &FILES
        } else {
            &[]
        }
    }

    pub fn source(&self) -> Result<Arc<Source>, Error> {
        let path = format!("iso20022/rules/{}.rules.toml", self.name);
        read_source(&built_in::path(&path))
    }
}

/// Adds the built-in rules, except where a model or a file has stated one with the same id.
pub(super) fn merge(graph: &Graph, mut built_in: RuleSet, rules: &mut RuleSet) {
    let key = |id: &String, profile: &Option<String>, anchor: Anchor| {
        (id.clone(), profile.clone(), anchor.namespace(graph))
    };
    let stated = rules.entries.iter();
    let stated: BTreeSet<_> = stated
        .map(|it| key(&it.id, &it.profile, it.anchor))
        .collect();
    (built_in.entries).retain(|it| !stated.contains(&key(&it.id, &it.profile, it.anchor)));
    (built_in.unchecked).retain(|it| !stated.contains(&key(&it.id, &it.profile, it.anchor)));
    rules.entries.extend(built_in.entries);
    rules.unchecked.extend(built_in.unchecked);
    // Of two keys for the same elements, the later counts.
    rules.records.splice(..0, built_in.records);
}

/// The namespaces whose models state their own constraints. Those of a dictionary's components do
/// not count, as a model that was imported from an XSD shares them and still lacks the rest.
pub(super) fn stated_by_models<'g>(graph: &'g Graph, rules: &RuleSet) -> BTreeSet<&'g str> {
    let anchors = rules.entries.iter().map(|it| it.anchor);
    let anchors: BTreeSet<_> = anchors
        .chain(rules.unchecked.iter().map(|it| it.anchor))
        .collect();
    let mut namespaces = BTreeSet::new();
    for (name, root) in &graph.global_elements {
        let mut message = children(graph, graph[*root].ty).chain([*root]);
        if message.any(|element| anchors.contains(&Anchor::Type(graph[element].ty))) {
            namespaces.insert(name.namespace());
        }
    }
    // An extract of ISO's repository has all the constraints that there are.
    for (uri, namespace) in &graph.namespaces {
        let span = namespace.meta.span.as_ref();
        if span.is_some_and(|it| has_extension(&it.source.path, "iso20022")) {
            namespaces.insert(uri);
        }
    }
    namespaces
}

/// Notes the messages whose constraints neither a built-in file nor their own model states.
pub(super) fn note_gaps(graph: &Graph, with_constraints: &BTreeSet<&str>, rules: &mut RuleSet) {
    for (name, root) in &graph.global_elements {
        if let Some(id) = MessageId::of(graph, name.namespace())
            && !with_constraints.contains(name.namespace())
        {
            rules
                .gaps
                .push((*root, format!("ISO's constraints on {id}")));
        }
    }
}
