//! The version step under GLEIF's change-management rules (RR-CDF 1.7, LEI-CDF 6).

use std::fmt;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Change, Kind, Verdict};
use crate::graph::Graph;

/// The element inside which a minor version adds its own.
pub(super) const NEXT_VERSION: &str = "NextVersion";
/// The domains in the namespaces of GLEIF, and of the committee that published LEI-CDF 1.0.
const DOMAINS: [&str; 2] = ["gleif.org", "leiroc.org"];

/// How large a version step is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    /// Nothing changes for documents.
    Errata,
    /// Only new codes, and new optional elements inside `NextVersion`.
    Minor,
    /// Anything else.
    Major,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Errata => "errata",
            Self::Minor => "minor",
            Self::Major => "major",
        })
    }
}

/// The rules that a version in an unchanged namespace can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rule {
    /// A new element must lie inside `NextVersion`.
    ElementOutsideNextVersion,
    /// A new element must be optional.
    RequiredElement,
    /// A `NextVersion` that gains elements must nest a fresh one.
    NextVersionNotNested,
    /// New codes must validate under the old schema.
    ClosedCodeList,
    /// A minor version can only add elements and codes.
    NotAnAddition,
    /// A major version must have a new namespace.
    NamespaceKept,
}

/// One breach of a [`Rule`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Breach {
    /// Which rule.
    pub rule: Rule,
    /// The breach, in words.
    pub message: String,
}

/// The version step that the changes need under GLEIF's change-management rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Version {
    /// The smallest step that permits them.
    pub step: Step,
    /// Empty if the new schema obeys the rules, as any does that has a new namespace.
    pub breaches: Vec<Breach>,
}

/// What the rules need to know of a change, beyond what it says itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct VersionFacts {
    /// The change is only one of spelling if it breaks no document, as with a rewritten pattern.
    pub cosmetic: bool,
    /// It adds an element that must occur.
    pub required: bool,
    /// The change occurs only directly inside `NextVersion` elements.
    pub in_next_version: bool,
    /// The new content has a `NextVersion` of its own.
    pub nests: bool,
}

/// Whether the schema is meant to follow GLEIF's rules.
pub(super) fn applies_to(graph: &Graph) -> bool {
    let is_gleifs = |uri: &String| {
        let mut parts = uri.split(['/', ':']);
        parts.any(|part| {
            DOMAINS.contains(&part.trim_start_matches("www.")) || part.ends_with(".gleif.org")
        })
    };
    let mut names = graph.elements.iter().map(|element| element.name.local());
    graph.namespaces.keys().any(is_gleifs) || names.any(|name| name == NEXT_VERSION)
}

pub(super) fn judge<'a>(changes: impl Iterator<Item = (&'a Change, VersionFacts)>) -> Version {
    let mut version = Version {
        step: Step::Errata,
        breaches: Vec::new(),
    };
    for (change, version_facts) in changes {
        if change.kind == Kind::Namespace {
            return Version {
                step: Step::Major,
                breaches: Vec::new(),
            };
        }
        version.add(change, version_facts);
    }
    if version.step == Step::Major {
        let message = "a major change keeps its namespace";
        version.breach(Step::Major, Rule::NamespaceKept, message.into());
    }
    let mut seen = FxHashSet::default();
    version
        .breaches
        .retain(|breach| seen.insert(breach.message.clone()));
    version
}

impl Version {
    fn breach(&mut self, step: Step, rule: Rule, message: String) {
        self.step = self.step.max(step);
        self.breaches.push(Breach { rule, message });
    }

    fn add(&mut self, change: &Change, version_facts: VersionFacts) {
        let Change {
            subject, verdicts, ..
        } = change;
        let harmless = verdicts.old_under_new.max(verdicts.new_under_old) == Verdict::Compatible;
        match change.kind {
            Kind::Rust => {}
            _ if version_facts.cosmetic && harmless => {}
            Kind::CodesAdded => {
                self.step = self.step.max(Step::Minor);
                if !harmless {
                    let message =
                        format!("{subject} is a closed list: old validators reject its new codes");
                    self.breach(Step::Minor, Rule::ClosedCodeList, message);
                }
            }
            Kind::ElementAdded | Kind::RootAdded => self.add_element(change, version_facts),
            // The wildcard gives way to the new elements, and moves into the nested `NextVersion`.
            Kind::Wildcard | Kind::Content
                if version_facts.in_next_version && version_facts.nests =>
            {
                self.step = self.step.max(Step::Minor);
            }
            Kind::Wildcard if version_facts.in_next_version => self.not_nested(subject),
            _ => {
                let message = format!("{subject} changes other than by new elements or codes");
                self.breach(Step::Major, Rule::NotAnAddition, message);
            }
        }
    }

    fn add_element(&mut self, change: &Change, version_facts: VersionFacts) {
        self.step = self.step.max(Step::Minor);
        let element = format!(
            "the new element {} in {}",
            change.names.join(", "),
            change.subject
        );
        if !version_facts.in_next_version {
            let message = format!("{element} is outside {NEXT_VERSION}");
            self.breach(Step::Major, Rule::ElementOutsideNextVersion, message);
        } else if !version_facts.nests {
            self.not_nested(&change.subject);
        }
        if version_facts.required {
            self.breach(
                Step::Major,
                Rule::RequiredElement,
                format!("{element} is required"),
            );
        }
    }

    fn not_nested(&mut self, subject: &str) {
        let message = format!("{subject} changes without nesting a fresh {NEXT_VERSION}");
        self.breach(Step::Major, Rule::NextVersionNotNested, message);
    }
}
