//! What differs between two components, in words. Whom it breaks is for the walk to say.

mod values;

use std::collections::BTreeSet;

use super::pair::{Pair, Topic};
use super::party::{Governor, Party, Ty};
use super::version::{Circumstances, NEXT_VERSION};
use super::{Crossing, Direction, Kind, Side};
use crate::Name;
use crate::graph::{Compositor, Occurs, Particle, Term, TypeId, Wildcard};
use crate::notation::{self, Notation};

/// The longest content model that a message spells out.
const MODEL_LENGTH: usize = 160;

pub struct Description {
    pub topic: Topic,
    pub kind: Kind,
    pub message: String,
    pub names: Vec<String>,
    pub circumstances: Circumstances,
    pub origin: Origin,
}

/// The declarations that a change lies in, under the old and the new schema. Inheritance and
/// groups show one change in many types, and this tells that it is the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Pair,
    Declarations(Option<u32>, Option<u32>),
}

impl Description {
    fn new(topic: Topic, kind: Kind, message: impl Into<String>) -> Self {
        let names = match &topic {
            Topic::Element(name) | Topic::Attribute(name) | Topic::Type(Some(name)) => {
                vec![name.local().to_owned()]
            }
            _ => Vec::new(),
        };
        let (message, circumstances) = (message.into(), Circumstances::default());
        Self {
            topic,
            kind,
            message,
            names,
            circumstances,
            origin: Origin::Pair,
        }
    }
}

/// Describes pairs that have the old schema's component first.
pub struct Describer<'a> {
    forward: Direction<'a>,
    backward: Direction<'a>,
    old: &'a Party<'a>,
    new: &'a Party<'a>,
    crossing: &'a Crossing,
}

/// One name, or both if they differ.
fn both(old: &str, new: &str) -> String {
    match old == new {
        true => new.to_owned(),
        false => format!("{old} → {new}"),
    }
}

fn type_name(party: &Party, ty: Ty) -> Option<String> {
    let id = ty.unwrap_or(TypeId::ANY);
    let prefix = if id == TypeId::ANY || id.builtin().is_some() {
        "xs:"
    } else {
        ""
    };
    Some(format!("{prefix}{}", party[id].name.as_ref()?.local()))
}

impl<'a> Describer<'a> {
    pub fn new(forward: Direction<'a>, backward: Direction<'a>) -> Self {
        Self {
            forward,
            backward,
            old: forward.source,
            new: forward.target,
            crossing: forward.crossing,
        }
    }

    /// `holder` is the element or attribute that has the pair's types, to name anonymous ones.
    pub fn subject(&self, pair: Pair, holder: &str) -> String {
        let names = match pair {
            Pair::Roots => return "schema".to_owned(),
            Pair::Elements(..) => (None, None),
            Pair::Types(old, new) => (type_name(self.old, old), type_name(self.new, new)),
            Pair::Values(old, new) if old.constraint.is_some() || new.constraint.is_some() => {
                (None, None)
            }
            Pair::Values(old, new) => (values::name(self.old, old), values::name(self.new, new)),
        };
        both(
            names.0.as_deref().unwrap_or(holder),
            names.1.as_deref().unwrap_or(holder),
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

    /// For a finding that no description of its pair accounts for.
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
                let models = [model(self.old, old), model(self.new, new)];
                let message = match &models {
                    [old, new] if old == new => {
                        "the elements that its content admits changed".to_owned()
                    }
                    [old, new] if old.len().max(new.len()) <= MODEL_LENGTH => {
                        format!("content {old} → {new}")
                    }
                    _ => "the order or grouping of its elements changed".to_owned(),
                };
                (Kind::Content, message)
            }
            (Topic::Attribute(_), _) => (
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
            (Topic::Identity(..), _) => (Kind::Identity, "its identity constraints changed".into()),
            _ => (Kind::Values, "the values that it admits changed".into()),
        };
        let mut description = Description::new(topic.clone(), kind, message);
        if let Pair::Types(_, new) = pair {
            description.names.clear();
            description.circumstances.nests = self.nests(new);
        }
        description
    }

    fn roots(&self) -> Vec<Description> {
        let old: BTreeSet<Name> = self
            .old
            .schema
            .roots()
            .map(|name| self.crossing.name(name))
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

    fn elements(&self, old: Governor, new: Governor) -> Vec<Description> {
        let (Governor::Declared(old_id), Governor::Declared(new_id)) = (old, new) else {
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
        ours: Governor,
        theirs: Governor,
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
            let topic = Topic::Type(name.map(|name| direction.in_new(name, Crossing::name)));
            found.push(Description::new(
                topic,
                Kind::Type,
                format!("can {tense} occur {manner}"),
            ));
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

    fn nests(&self, new: Ty) -> bool {
        self.new
            .children(new)
            .keys()
            .any(|name| name.local().starts_with(NEXT_VERSION))
    }

    fn children(&self, old: Ty, new: Ty) -> Vec<Description> {
        let (before, after) = (self.old.children(old), self.new.children(new));
        let mut names: Vec<Name> = before.keys().map(|name| self.crossing.name(name)).collect();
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
            let (was, is) = (before.get(&self.crossing.name(&name)), after.get(&name));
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
                circumstances: Circumstances {
                    required,
                    nests,
                    ..Circumstances::default()
                },
                origin: if is_local { declarations } else { Origin::Pair },
                ..Description::new(Topic::Element(name), kind, message)
            })
        };
        let mut found: Vec<_> = names.into_iter().filter_map(describe).collect();
        let has_elements = |party: &Party, ty: Ty| ty.and_then(|ty| party.text_type(ty)).is_none();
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

    fn wildcards(&self, old: Ty, new: Ty) -> Vec<Description> {
        let home = self
            .new
            .namespaces
            .keys()
            .find(|uri| *uri != venetian_runtime::internal::XML_NAMESPACE);
        let home = new
            .and_then(|ty| self.new[ty].name.as_ref())
            .map(Name::namespace)
            .or(home.map(String::as_str));
        let show = |wildcard: &Wildcard, side: Side| {
            let crossed = (side == Side::Old).then(|| self.crossing.wildcard(wildcard));
            notation::wildcard(crossed.as_ref().unwrap_or(wildcard), home.unwrap_or(""))
        };
        let of_elements = |party: &Party, ty: Ty, side: Side| {
            let leaves = party.particle(ty).map(Particle::leaves).unwrap_or_default();
            let shown = leaves.into_iter().filter_map(|leaf| match &leaf.term {
                Term::Wildcard(wildcard) => Some(format!(
                    "{} {}",
                    show(wildcard, side),
                    notation::occurs(leaf.occurs)
                )),
                _ => None,
            });
            Vec::from_iter(shown).join(", ")
        };
        let of_attributes = |party: &Party, ty: Ty, side| {
            party
                .attribute_wildcard(ty)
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
            let circumstances = Circumstances {
                cosmetic: true,
                nests: self.nests(new),
                ..Circumstances::default()
            };
            Description {
                circumstances,
                ..Description::new(topic, Kind::Wildcard, message)
            }
        }))
    }

    fn attributes(&self, old: Ty, new: Ty) -> Vec<Description> {
        let before = self
            .old
            .uses(old)
            .iter()
            .map(|usage| self.crossing.attribute(&self.old[usage.attribute].name));
        let after = self
            .new
            .uses(new)
            .iter()
            .map(|usage| self.new[usage.attribute].name.clone());
        let describe = |name: Name| {
            let was = self
                .old
                .attribute(old, &self.crossing.attribute(&name))
                .and_then(|a| a.usage);
            let is = self.new.attribute(new, &name).and_then(|a| a.usage);
            let need = |required| if required { "required" } else { "optional" };
            let (kind, what) = match (was.map(|u| u.required), is.map(|u| u.required)) {
                (was, is) if was == is => return None,
                (Some(_), Some(is)) => (Kind::AttributeUse, format!("is now {}", need(is))),
                (_, Some(is)) => (Kind::AttributeAdded, format!("added ({})", need(is))),
                (was, None) => (Kind::AttributeRemoved, format!("removed ({})", need(was?))),
            };
            let message = format!("attribute {} {what}", name.local());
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
fn model(party: &Party, ty: Ty) -> String {
    fn write(party: &Party, particle: &Particle) -> String {
        let term = match &particle.term {
            Term::Element(id) => party[*id].name.local().to_owned(),
            Term::Wildcard(_) => "any".to_owned(),
            Term::Group(group) => {
                let separator = match group.compositor {
                    Compositor::Sequence => ", ",
                    Compositor::Choice => " | ",
                    Compositor::All => " & ",
                };
                match &Vec::from_iter(group.particles.iter().map(|p| write(party, p)))[..] {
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
    party
        .particle(ty)
        .map_or("()".to_owned(), |particle| write(party, particle))
}
