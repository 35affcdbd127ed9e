//! What differs between two complex types.

use std::collections::BTreeSet;

use venetian_runtime::internal::XML_NAMESPACE;

use super::{Describer, Description, Origin};
use crate::Name;
use crate::analyze::diff::pair::Topic;
use crate::analyze::diff::version::{NEXT_VERSION, VersionFacts};
use crate::analyze::diff::view::{ElementType, SchemaView};
use crate::analyze::diff::{Kind, Side};
use crate::emit::notation;
use crate::graph::{Compositor, Occurs, Particle, Term, Wildcard};

/// The longest content model that a message spells out.
const MODEL_LENGTH: usize = 160;

impl Describer<'_> {
    /// Describes content models that differ although no single element does.
    pub(super) fn regrouping(&self, old: ElementType, new: ElementType) -> String {
        match [model(self.old, old), model(self.new, new)] {
            [old, new] if old == new => "the elements that its content admits changed".to_owned(),
            [old, new] if old.len().max(new.len()) <= MODEL_LENGTH => {
                format!("content {old} → {new}")
            }
            _ => "the order or grouping of its elements changed".to_owned(),
        }
    }

    pub(super) fn nests(&self, new: ElementType) -> bool {
        self.new
            .children(new)
            .keys()
            .any(|name| name.local().starts_with(NEXT_VERSION))
    }

    pub(super) fn children(&self, old: ElementType, new: ElementType) -> Vec<Description> {
        let (before, after) = (self.old.children(old), self.new.children(new));
        let mut names: Vec<Name> = before.keys().map(|name| self.swap.name(name)).collect();
        names.retain(|name| !after.contains_key(name));
        let mut in_order = Vec::from_iter(&after);
        in_order.sort_by_key(|(_, (id, _))| {
            self.new[*id]
                .meta
                .span
                .as_ref()
                .map(|span| span.range.start)
        });
        names.extend(in_order.into_iter().map(|(name, _)| (*name).clone()));
        let nests = self.nests(new);
        let describe = |name: Name| {
            let (was, is) = (before.get(&self.swap.name(&name)), after.get(&name));
            let bounds = |entry: &(_, Occurs)| notation::occurs(entry.1);
            let (kind, what) = match (was, is) {
                (Some(was), Some(is)) if was.1 == is.1 => return None,
                (Some(was), Some(is)) => (
                    Kind::Occurrence,
                    format!("{} → {}", bounds(was), bounds(is)),
                ),
                (_, Some(is)) => (Kind::ElementAdded, format!("added ({})", bounds(is))),
                (was, None) => (Kind::ElementRemoved, format!("removed ({})", bounds(was?))),
            };
            let message = format!("element {} {what}", name.local());
            let required = is.is_some_and(|(_, occurs)| occurs.min > 0);
            let is_local = was.is_none_or(|(id, _)| !self.old[*id].is_global)
                && is.is_none_or(|(id, _)| !self.new[*id].is_global);
            let declarations =
                Origin::Declarations(was.map(|(id, _)| id.0), is.map(|(id, _)| id.0));
            Some(Description {
                version_facts: VersionFacts {
                    required,
                    nests,
                    ..VersionFacts::default()
                },
                origin: if is_local { declarations } else { Origin::Pair },
                ..Description::new(Topic::Element(name), kind, message)
            })
        };
        let mut found: Vec<_> = names.into_iter().filter_map(describe).collect();
        let has_elements =
            |view: &SchemaView, ty: ElementType| ty.and_then(|ty| view.text_type(ty)).is_none();
        if self.old.is_mixed(old) != self.new.is_mixed(new)
            && has_elements(self.old, old)
            && has_elements(self.new, new)
        {
            let message = if self.new.is_mixed(new) {
                "is now mixed"
            } else {
                "is no longer mixed"
            };
            found.push(Description::new(Topic::Text, Kind::Text, message));
        }
        found
    }

    pub(super) fn wildcards(&self, old: ElementType, new: ElementType) -> Vec<Description> {
        let home = self.new.namespaces.keys().find(|uri| *uri != XML_NAMESPACE);
        let home = new
            .and_then(|ty| self.new[ty].name.as_ref())
            .map(Name::namespace)
            .or(home.map(String::as_str));
        let show = |wildcard: &Wildcard, side: Side| {
            let swapped = (side == Side::Old).then(|| self.swap.wildcard(wildcard));
            notation::wildcard(swapped.as_ref().unwrap_or(wildcard), home.unwrap_or(""))
        };
        let of_elements = |view: &SchemaView, ty: ElementType, side: Side| {
            let found = view
                .particle(ty)
                .into_iter()
                .flat_map(|particle| wildcards(particle, Occurs::ONCE));
            let shown = found.map(|(wildcard, occurs)| {
                format!("{} {}", show(wildcard, side), notation::occurs(occurs))
            });
            Vec::from_iter(shown).join(", ")
        };
        let of_attributes = |view: &SchemaView, ty: ElementType, side| {
            view.attribute_wildcard(ty)
                .map(|w| show(w, side))
                .unwrap_or_default()
        };
        let texts = [
            (
                Topic::Wildcard,
                "wildcard",
                of_elements(self.old, old, Side::Old),
                of_elements(self.new, new, Side::New),
            ),
            (
                Topic::AttributeWildcard,
                "attribute wildcard",
                of_attributes(self.old, old, Side::Old),
                of_attributes(self.new, new, Side::New),
            ),
        ];
        let changed = texts.into_iter().filter(|(.., was, is)| was != is);
        Vec::from_iter(changed.map(|(topic, noun, was, is)| {
            let message = match (was.is_empty(), is.is_empty()) {
                (true, _) => format!("{noun} {is} added"),
                (_, true) => format!("{noun} {was} removed"),
                _ => format!("{noun} {was} → {is}"),
            };
            let version_facts = VersionFacts {
                cosmetic: true,
                nests: self.nests(new),
                ..VersionFacts::default()
            };
            Description {
                version_facts,
                ..Description::new(topic, Kind::Wildcard, message)
            }
        }))
    }

    pub(super) fn attributes(&self, old: ElementType, new: ElementType) -> Vec<Description> {
        let before = self
            .old
            .uses(old)
            .iter()
            .map(|usage| self.swap.attribute(&self.old[usage.attribute].name));
        let after = self
            .new
            .uses(new)
            .iter()
            .map(|usage| self.new[usage.attribute].name.clone());
        let describe = |name: Name| {
            let was = self
                .old
                .attribute(old, &self.swap.attribute(&name))
                .and_then(|a| a.usage);
            let is = self.new.attribute(new, &name).and_then(|a| a.usage);
            let need = |required| if required { "required" } else { "optional" };
            let (kind, what) = match (was.map(|u| u.required), is.map(|u| u.required)) {
                (was, is) if was == is => return None,
                (Some(_), Some(is)) => (Kind::AttributeUse, format!("is now {}", need(is))),
                (_, Some(is)) => (Kind::AttributeAdded, format!("added ({})", need(is))),
                (was, None) => (Kind::AttributeRemoved, format!("removed ({})", need(was?))),
            };
            let prefix = if name.namespace() == XML_NAMESPACE {
                "xml:"
            } else {
                ""
            };
            let message = format!("attribute {prefix}{} {what}", name.local());
            let is_local = was.is_none_or(|u| !self.old[u.attribute].is_global)
                && is.is_none_or(|u| !self.new[u.attribute].is_global);
            let declarations =
                Origin::Declarations(was.map(|u| u.attribute.0), is.map(|u| u.attribute.0));
            let origin = if is_local { declarations } else { Origin::Pair };
            Some(Description {
                origin,
                ..Description::new(Topic::Attribute(name), kind, message)
            })
        };
        BTreeSet::from_iter(before.chain(after))
            .into_iter()
            .filter_map(describe)
            .collect()
    }
}

/// A content model in the manner of a DTD.
fn model(view: &SchemaView, ty: ElementType) -> String {
    fn write(view: &SchemaView, particle: &Particle) -> String {
        let term = match &particle.term {
            Term::Element(id) => view[*id].name.local().to_owned(),
            Term::Wildcard(_) => "any".to_owned(),
            Term::Group(group) => {
                let separator = match group.compositor {
                    Compositor::Sequence => ", ",
                    Compositor::Choice => " | ",
                    Compositor::All => " & ",
                };
                match &Vec::from_iter(group.particles.iter().map(|p| write(view, p)))[..] {
                    [only] if particle.occurs == Occurs::ONCE => only.clone(),
                    parts => format!("({})", parts.join(separator)),
                }
            }
        };
        match (particle.occurs.min, particle.occurs.max) {
            (1, Some(1)) => term,
            (0, Some(1)) => term + "?",
            (0, None) => term + "*",
            (1, None) => term + "+",
            _ => format!("{term}{{{}}}", notation::occurs(particle.occurs)),
        }
    }
    view.particle(ty)
        .map_or("()".to_owned(), |particle| write(view, particle))
}

/// The wildcards of a particle, each with its bounds times those of the groups around it.
fn wildcards(particle: &Particle, outer: Occurs) -> Vec<(&Wildcard, Occurs)> {
    let max = outer
        .max
        .zip(particle.occurs.max)
        .and_then(|(a, b)| a.checked_mul(b));
    let occurs = Occurs::new(outer.min.saturating_mul(particle.occurs.min), max);
    match &particle.term {
        Term::Element(_) => Vec::new(),
        Term::Wildcard(wildcard) => vec![(wildcard, occurs)],
        Term::Group(group) => group
            .particles
            .iter()
            .flat_map(|inner| wildcards(inner, occurs))
            .collect(),
    }
}
