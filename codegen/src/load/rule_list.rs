//! Tells users which rules there are, and which of them run.

use crate::graph::Graph;
use crate::graph::rules::Anchor;
use crate::{Schema, Severity};

/// A rule in one of its contexts, or a model's constraint that is not checked.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct RuleInfo {
    /// The namespace of its context.
    pub namespace: String,
    /// The id that its findings carry.
    pub id: String,
    /// What it judges: `Type`, `Type/Child` or `/Root/Child`.
    pub context: String,
    /// Whether it runs.
    pub status: RuleStatus,
    /// Where the standard states it.
    pub clause: Option<String>,
    /// What it says.
    pub message: String,
}

/// Whether a rule runs when [`Options::rules`](crate::Options::rules) is on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RuleStatus {
    /// It does, and a breach has this severity.
    Active(Severity),
    /// A rule file has switched it off.
    Off,
    /// The model states it in words alone.
    Prose,
    /// The model's expression cannot be compiled, for this reason.
    Unsupported(String),
}

impl Schema {
    /// The rules beyond the schema, and the constraints that are not checked,
    /// by namespace, id and context.
    pub fn rules(&self) -> Vec<RuleInfo> {
        let graph = &self.graph;
        let entries = graph.rules.entries.iter().map(|entry| RuleInfo {
            namespace: entry.anchor.namespace(graph).to_owned(),
            id: entry.id.clone(),
            context: if entry.context.steps.is_empty() {
                start(graph, entry.anchor)
            } else {
                format!("{}/{}", start(graph, entry.anchor), entry.context)
            },
            status: entry.severity.map_or(RuleStatus::Off, RuleStatus::Active),
            clause: entry.clause.clone(),
            message: entry.message.clone(),
        });
        let unchecked = graph.rules.unchecked.iter().map(|unchecked| RuleInfo {
            namespace: unchecked.anchor.namespace(graph).to_owned(),
            id: unchecked.id.clone(),
            context: start(graph, unchecked.anchor),
            status: (unchecked.reason.clone()).map_or(RuleStatus::Prose, RuleStatus::Unsupported),
            clause: None,
            message: unchecked.message.clone(),
        });
        let mut rules: Vec<_> = entries.chain(unchecked).collect();
        rules.sort();
        // One constraint can take several entries.
        rules.dedup();
        rules
    }
}

fn start(graph: &Graph, anchor: Anchor) -> String {
    let name = anchor.name(graph).map_or("", |name| name.local());
    match anchor {
        Anchor::Type(_) => name.to_owned(),
        Anchor::Root(_) => format!("/{name}"),
    }
}
