//! Tells users which rules there are, and which of them run.

use venetian_runtime::internal::rules::EVERY_ELEMENT;

use crate::graph::Graph;
use crate::graph::rules::{Anchor, Entry};
use crate::{CodeSets, Profile, Schema, Severity};

/// A rule in one of its contexts, or a constraint that is not checked.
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
    /// It is stated in words alone.
    Prose,
    /// Its expression cannot be compiled, for this reason.
    Unsupported(String),
    /// What it needs is not at hand, such as a code set. The text says what.
    Unavailable(String),
}

impl Schema {
    /// The rules beyond the schema, and the constraints that are not checked,
    /// by namespace, id and context.
    pub fn rules(&self) -> Vec<RuleInfo> {
        self.rules_with(None, None)
    }

    /// Like [`rules`](Self::rules), for options with this profile and these code sets.
    pub fn rules_with(&self, profile: Option<Profile>, codes: Option<&CodeSets>) -> Vec<RuleInfo> {
        let graph = &self.graph;
        let is_chosen =
            |own: &Option<String>| own.is_none() || own.as_deref() == profile.map(Profile::name);
        let entries = graph
            .rules
            .entries
            .iter()
            .filter(|it| is_chosen(&it.profile));
        let entries = entries.map(|entry| RuleInfo {
            namespace: entry.anchor.namespace(graph).to_owned(),
            id: entry.id.clone(),
            context: context(graph, entry),
            status: status(entry, codes),
            clause: entry.clause.clone(),
            message: entry.message.clone(),
        });
        let unchecked = graph
            .rules
            .unchecked
            .iter()
            .filter(|it| is_chosen(&it.profile));
        let unchecked = unchecked.map(|unchecked| RuleInfo {
            namespace: unchecked.anchor.namespace(graph).to_owned(),
            id: unchecked.id.clone(),
            context: start(graph, unchecked.anchor),
            status: (unchecked.reason.clone()).map_or(RuleStatus::Prose, RuleStatus::Unsupported),
            clause: unchecked.clause.clone(),
            message: unchecked.message.clone(),
        });
        let gaps = graph.rules.gaps.iter().map(|(root, words)| RuleInfo {
            namespace: graph[*root].name.namespace().to_owned(),
            id: "Constraints".to_owned(),
            context: start(graph, Anchor::Root(*root)),
            status: RuleStatus::Unavailable("they are not built in for this version".to_owned()),
            clause: None,
            message: words.clone(),
        });
        let mut rules: Vec<_> = entries.chain(unchecked).chain(gaps).collect();
        rules.extend(
            (1..)
                .zip(&graph.assertions)
                .map(|(number, assertion)| RuleInfo {
                    namespace: assertion.namespace.clone(),
                    id: format!("Assertion{number}"),
                    context: assertion.context.clone(),
                    status: RuleStatus::Unsupported(
                        "XSD 1.1's assertions are not evaluated".to_owned(),
                    ),
                    clause: None,
                    message: assertion.test.clone(),
                }),
        );
        rules.sort();
        // One constraint can take several entries.
        rules.dedup();
        rules
    }
}

fn status(entry: &Entry, codes: Option<&CodeSets>) -> RuleStatus {
    let unavailable = |reason: &str| RuleStatus::Unavailable(reason.to_owned());
    match (entry.severity, entry.code_set(), codes) {
        (None, ..) => RuleStatus::Off,
        (_, Some(_), None) => unavailable("no external code sets are given (--codes)"),
        (_, Some(set), Some(codes)) if !codes.has_set(set) => {
            unavailable("the given code sets have no codes for it")
        }
        (Some(severity), ..) => RuleStatus::Active(severity),
    }
}

fn context(graph: &Graph, entry: &Entry) -> String {
    let start = start(graph, entry.anchor);
    match entry.context.to_string().as_str() {
        "." => start,
        EVERY_ELEMENT => "//*".to_owned(),
        path => format!("{start}/{path}"),
    }
}

fn start(graph: &Graph, anchor: Anchor) -> String {
    let name = anchor.name(graph).map_or("", |name| name.local());
    match anchor {
        Anchor::Type(_) => name.to_owned(),
        Anchor::Root(_) => format!("/{name}"),
    }
}
