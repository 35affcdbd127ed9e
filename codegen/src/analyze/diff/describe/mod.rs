//! Says in words what differs between two components. The walk finds out whom that breaks.

mod content;
mod values;

use std::collections::BTreeSet;

use super::pair::{Pair, Topic};
use super::version::VersionFacts;
use super::view::{ElementType, SchemaView, ValidatedBy};
use super::{Direction, Kind, NamespaceSwap, Side};
use crate::Name;
use crate::emit::notation::{self, Notation};
use crate::graph::TypeId;

pub struct Description {
    pub topic: Topic,
    pub kind: Kind,
    pub message: String,
    pub names: Vec<String>,
    pub version_facts: VersionFacts,
    pub origin: Origin,
}

/// The declarations that a change lies in, under the old and the new schema. Inheritance and groups
/// make one edit show in many types, and changes with the same origin are reported once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Pair,
    Declarations(Option<u32>, Option<u32>),
    /// The types to name as the subject: the bases that hold the difference, or the types of two
    /// elements.
    Types(ElementType, ElementType),
}

impl Description {
    fn new(topic: Topic, kind: Kind, message: impl Into<String>) -> Self {
        let names = match &topic {
            Topic::Element(name) | Topic::Attribute(name) | Topic::Type(Some(name)) => {
                vec![name.local().to_owned()]
            }
            _ => Vec::new(),
        };
        let (message, version_facts) = (message.into(), VersionFacts::default());
        Self {
            topic,
            kind,
            message,
            names,
            version_facts,
            origin: Origin::Pair,
        }
    }
}

/// Describes pairs that have the old schema's component first.
pub struct Describer<'a> {
    forward: Direction<'a>,
    backward: Direction<'a>,
    old: &'a SchemaView<'a>,
    new: &'a SchemaView<'a>,
    swap: &'a NamespaceSwap,
}

/// One name, or both if they differ.
fn both(old: &str, new: &str) -> String {
    if old == new {
        new.to_owned()
    } else {
        format!("{old} → {new}")
    }
}

fn type_name(view: &SchemaView, ty: ElementType) -> Option<String> {
    let id = ty.unwrap_or(TypeId::ANY);
    let prefix = if id == TypeId::ANY || id.builtin().is_some() {
        "xs:"
    } else {
        ""
    };
    Some(format!("{prefix}{}", view[id].name.as_ref()?.local()))
}

impl<'a> Describer<'a> {
    pub fn new(forward: Direction<'a>, backward: Direction<'a>) -> Self {
        Self {
            forward,
            backward,
            old: forward.source,
            new: forward.target,
            swap: forward.swap,
        }
    }

    fn type_names(&self, pair: Pair) -> (Option<String>, Option<String>) {
        match pair {
            Pair::Roots | Pair::Elements(..) => (None, None),
            Pair::Types(old, new) => (type_name(self.old, old), type_name(self.new, new)),
            Pair::Values(old, new) => (values::name(self.old, old), values::name(self.new, new)),
        }
    }

    /// The name of what changed. An anonymous type goes by `holder`, the element or attribute that
    /// has it.
    pub fn subject(&self, pair: Pair, holder: &str) -> String {
        let (old, new) = match pair {
            Pair::Roots => return "schema".to_owned(),
            Pair::Values(old, new) if old.constraint != new.constraint => (None, None),
            _ => self.type_names(pair),
        };
        both(
            old.as_deref().unwrap_or(holder),
            new.as_deref().unwrap_or(holder),
        )
    }

    pub fn describe(&self, pair: Pair<'a>) -> Vec<Description> {
        match pair {
            Pair::Roots => self.roots(),
            Pair::Elements(old, new) => self.elements(old, new),
            Pair::Types(old, new) => {
                let mut found = self.children(old, new);
                found.extend(self.wildcards(old, new));
                found.extend(self.attributes(old, new));
                found
            }
            Pair::Values(old, new) => self.values(old, new),
        }
    }

    /// Describes a suspected break that none of the pair's descriptions accounts for.
    pub fn residual(&self, pair: Pair<'a>, topic: &Topic) -> Description {
        let (kind, message) = match (topic, pair) {
            (Topic::Element(name), Pair::Roots) => (
                Kind::Wildcard,
                format!(
                    "wildcards see the global element {} in one schema only",
                    name.local()
                ),
            ),
            (Topic::Element(_) | Topic::Content, Pair::Types(old, new)) => {
                (Kind::Content, self.regrouping(old, new))
            }
            (Topic::AttributeWildcard, _) => (
                Kind::Wildcard,
                "its attribute wildcard sees other global attributes".into(),
            ),
            (Topic::Text, _) => (
                Kind::Text,
                "white space is allowed in one schema only".into(),
            ),
            (Topic::Type(Some(name)), _) => (
                Kind::Type,
                format!("xsi:type {} is allowed in one schema only", name.local()),
            ),
            (Topic::Type(None), _) => (
                Kind::Type,
                "its declaration or type is abstract in one schema only".into(),
            ),
            (
                Topic::Block,
                Pair::Elements(ValidatedBy::Declaration(old), ValidatedBy::Declaration(new)),
            ) => {
                let [old, new] = [self.old.blocked(old), self.new.blocked(new)]
                    .map(|set| Some(notation::methods(set)).filter(|methods| !methods.is_empty()));
                let [old, new] = [old, new].map(|methods| methods.unwrap_or("none".into()));
                (Kind::Type, format!("block {old} → {new}"))
            }
            (Topic::Identity(..), _) => (Kind::Identity, "its identity constraints changed".into()),
            _ => (Kind::Values, "the values that it admits changed".into()),
        };
        let mut description = Description::new(topic.clone(), kind, message);
        if let Pair::Types(_, new) = pair {
            description.names.clear();
            description.version_facts.nests = self.nests(new);
        }
        description
    }

    fn roots(&self) -> Vec<Description> {
        let old: BTreeSet<Name> = self
            .old
            .schema
            .roots()
            .map(|name| self.swap.name(name))
            .collect();
        let new: BTreeSet<Name> = self.new.schema.roots().cloned().collect();
        let changed = old
            .symmetric_difference(&new)
            .filter(|name| self.backward.is_root(name));
        let describe = |name: &Name| {
            let (kind, verb) = if new.contains(name) {
                (Kind::RootAdded, "added")
            } else {
                (Kind::RootRemoved, "removed")
            };
            Description::new(
                Topic::Element(name.clone()),
                kind,
                format!("global element {} {verb}", name.local()),
            )
        };
        changed.map(describe).collect()
    }

    fn elements(&self, old: ValidatedBy, new: ValidatedBy) -> Vec<Description> {
        let (ValidatedBy::Declaration(old_id), ValidatedBy::Declaration(new_id)) = (old, new)
        else {
            return Vec::new();
        };
        let (before, after) = (&self.old[old_id], &self.new[new_id]);
        let mut found = Vec::new();
        if before.nillable != after.nillable {
            let message = if after.nillable {
                "is now nillable"
            } else {
                "is no longer nillable"
            };
            found.push(Description::new(Topic::Nillable, Kind::Nillable, message));
        }
        if (before.ty == TypeId::ANY) != (after.ty == TypeId::ANY) {
            let names = [
                type_name(self.old, Some(before.ty)),
                type_name(self.new, Some(after.ty)),
            ];
            let [old, new] = names.map(|name| name.unwrap_or("anonymous".into()));
            found.push(Description::new(
                Topic::Type(None),
                Kind::Type,
                format!("type {old} → {new}"),
            ));
        }
        for (direction, ours, theirs) in [(self.forward, old, new), (self.backward, new, old)] {
            found.extend(self.exclusive(direction, ours, theirs));
        }
        found
    }

    /// The types and identity constraints that only the direction's source has for an element.
    fn exclusive(
        &self,
        direction: Direction<'a>,
        ours: ValidatedBy,
        theirs: ValidatedBy,
    ) -> Vec<Description> {
        let Direction {
            source,
            target,
            side,
            ..
        } = direction;
        let opposite = if side == Side::Old {
            self.backward
        } else {
            self.forward
        };
        let (tense, verb) = if side == Side::Old {
            ("no longer", "removed")
        } else {
            ("now", "added")
        };
        let mut found = Vec::new();
        let own = source.own_type(ours);
        for ty in source
            .types(ours)
            .into_iter()
            .filter(|ty| direction.rejects(ours, *ty, theirs))
        {
            let name = ty
                .filter(|_| ty != own)
                .and_then(|ty| source[ty].name.as_ref());
            let manner = name.map_or("without xsi:type".into(), |name| {
                format!("with xsi:type {}", name.local())
            });
            let topic = Topic::Type(name.map(|name| direction.in_new(name, NamespaceSwap::name)));
            let description =
                Description::new(topic, Kind::Type, format!("can {tense} occur {manner}"));
            let (old, new) = match side {
                Side::Old => (own, target.own_type(theirs)),
                Side::New => (target.own_type(theirs), own),
            };
            found.push(Description {
                origin: Origin::Types(old, new),
                ..description
            });
        }
        for (index, identity) in source.identities(ours).iter().enumerate() {
            let mut others = target.identities(theirs).iter();
            if !others.any(|other| {
                direction.implies(identity, other) && opposite.implies(other, identity)
            }) {
                let text = Notation::new(source).identity(identity, identity.name.namespace());
                found.push(Description::new(
                    Topic::Identity(side, index),
                    Kind::Identity,
                    format!("{text} {verb}"),
                ));
            }
        }
        found
    }
}
