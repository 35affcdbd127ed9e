//! Content models: sequences become fields, and choices enums.
//!
//! The Rust types say only *one*, *optional* or *many*; the engine checks the exact bounds. Each
//! particle has a slot of its own, so reading greedily by slot always finds a child its place.

use std::sync::Arc;

use super::Lowering;
use crate::graph::{Compositor, Group, Occurs, Particle, Term, TypeId};
use crate::rust::emit::code;
use crate::rust::identifier::{pascal, snake, variant_name};
use crate::rust::model::{
    Case, EnumForm, Field, Kind, Label, Source, StructForm, Ty, Variant, Wrapper,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cardinality {
    One,
    Optional,
    Many,
}

impl Cardinality {
    fn of(occurs: Occurs) -> Self {
        match occurs.min {
            _ if occurs.repeats() => Self::Many,
            0 => Self::Optional,
            _ => Self::One,
        }
    }
}

/// An element, wildcard or group that becomes one field or variant.
#[derive(Clone, Copy)]
pub(super) struct Part<'g> {
    pub term: &'g Term,
    pub cardinality: Cardinality,
    occurs: Occurs,
    first: u32,
    count: u32,
}

impl<'g> Part<'g> {
    pub fn leaf(particle: &'g Particle, first: u32) -> Self {
        Self {
            term: &particle.term,
            cardinality: Cardinality::One,
            occurs: Occurs::ONCE,
            first,
            count: 1,
        }
    }
}

fn slot_count(particle: &Particle) -> u32 {
    match &particle.term {
        Term::Group(group) => group.particles.iter().map(slot_count).sum(),
        Term::Element(_) | Term::Wildcard(_) => 1,
    }
}

/// The particles of a group that have slots, each with its first.
fn members(group: &Group, mut first: u32) -> Vec<(&Particle, u32)> {
    let members = group.particles.iter().filter_map(|particle| {
        let (own, count) = (first, slot_count(particle));
        first += count;
        (count > 0).then_some((particle, own))
    });
    members.collect()
}

pub(super) fn parts_of(particle: &Particle) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    flatten(particle, Cardinality::One, 0, &mut parts);
    parts
}

/// Whether a model has an `xs:all`, which is then the whole of it.
pub(super) fn all_group(particle: &Particle) -> bool {
    match &particle.term {
        Term::Group(group) if group.compositor == Compositor::All => slot_count(particle) > 0,
        Term::Group(group) => group.particles.iter().any(all_group),
        Term::Element(_) | Term::Wildcard(_) => false,
    }
}

/// Dissolves the groups that need no Rust type of their own.
fn flatten<'g>(particle: &'g Particle, outer: Cardinality, first: u32, parts: &mut Vec<Part<'g>>) {
    let mut cardinality = outer.max(Cardinality::of(particle.occurs));
    if let Term::Group(group) = &particle.term {
        let members = members(group, first);
        let is_hollow = Particle::new(Occurs::ONCE, particle.term.clone()).is_emptiable();
        let dissolves = match (group.compositor, cardinality) {
            _ if members.is_empty() => true,
            (Compositor::Choice, _) => members.len() == 1 && cardinality == Cardinality::Many,
            (Compositor::All, _) | (Compositor::Sequence, Cardinality::One) => true,
            (Compositor::Sequence, Cardinality::Optional) => members.len() == 1 || is_hollow,
            (Compositor::Sequence, Cardinality::Many) => members.len() == 1,
        };
        if dissolves {
            return members
                .into_iter()
                .for_each(|(member, first)| flatten(member, cardinality, first, parts));
        }
        if is_hollow {
            cardinality = cardinality.max(Cardinality::Optional);
        }
    }
    let occurs = if outer == Cardinality::Many {
        Occurs::ANY
    } else {
        particle.occurs
    };
    parts.push(Part {
        term: &particle.term,
        cardinality,
        occurs,
        first,
        count: slot_count(particle),
    });
}

fn bounds_remark(part: &Part) -> String {
    match (part.cardinality, part.occurs.min, part.occurs.max) {
        (Cardinality::One | Cardinality::Optional, ..) | (_, 0, None) => String::new(),
        (_, 1, None) => ", at least once".into(),
        (_, min, None) => format!(", at least {min} times"),
        (_, 0, Some(max)) => format!(", up to {max} times"),
        (_, min, Some(max)) => format!(", {min} to {max} times"),
    }
}

impl Lowering<'_> {
    pub(super) fn fields(&mut self, owner: TypeId, parts: &[Part]) -> Vec<Field> {
        let fields = parts.iter().map(|part| {
            let is_listed = part.cardinality == Cardinality::Many;
            let (mut label, ty) = self.term(
                owner,
                part,
                is_listed,
                part.cardinality == Cardinality::Optional,
            );
            label.rust = snake(&label.rust);
            let ty = match part.cardinality {
                Cardinality::One => ty,
                Cardinality::Optional => ty.within(Wrapper::Option),
                Cardinality::Many => ty.within(Wrapper::Vec),
            };
            Field {
                label,
                ty,
                source: Source::Slot(part.first),
            }
        });
        fields.collect()
    }

    /// The variants of a choice. In a list of them, none needs to be a list itself.
    pub(super) fn alternatives(
        &mut self,
        owner: TypeId,
        group: &Group,
        is_listed: bool,
    ) -> Vec<Variant> {
        let mut variants = Vec::new();
        let mut pending = members(group, 0);
        pending.reverse();
        while let Some((particle, first)) = pending.pop() {
            let mut parts = Vec::new();
            flatten(particle, Cardinality::One, first, &mut parts);
            let part = match parts[..] {
                [only] => only,
                _ => Part {
                    count: slot_count(particle),
                    ..Part::leaf(particle, first)
                },
            };
            let repeats = part.cardinality == Cardinality::Many && !is_listed;
            match part.term {
                Term::Group(inner) if inner.compositor == Compositor::Choice && !repeats => {
                    pending.extend(members(inner, part.first).into_iter().rev());
                }
                _ => variants.push(self.alternative(owner, &part, repeats)),
            }
        }
        variants
    }

    pub(super) fn alternative(&mut self, owner: TypeId, part: &Part, repeats: bool) -> Variant {
        let part = Part {
            cardinality: if repeats {
                Cardinality::Many
            } else {
                Cardinality::One
            },
            ..*part
        };
        let (mut label, ty) = self.term(owner, &part, repeats, !repeats);
        label.rust = variant_name(&label.rust);
        Variant {
            label,
            ty: Some(if repeats { ty.within(Wrapper::Vec) } else { ty }),
            case: Case::Slots {
                first: part.first,
                count: part.count,
            },
        }
    }

    /// A part's label, with its name not yet in any case, and the type of one occurrence.
    fn term(&mut self, owner: TypeId, part: &Part, is_listed: bool, is_boxed: bool) -> (Label, Ty) {
        let bounds = bounds_remark(part);
        let plain = |name: &str, remark: String| Label {
            rust: name.into(),
            remark,
            ..Label::default()
        };
        match part.term {
            Term::Element(id) => (
                self.element_label(*id, &bounds),
                self.particle_ty(*id, is_boxed),
            ),
            Term::Wildcard(_) => (
                plain(
                    "any",
                    format!("An element that the wildcard admits{bounds}."),
                ),
                Ty::Runtime("AnyElement"),
            ),
            Term::Group(group) => {
                let kind = if group.compositor == Compositor::Choice {
                    "choice"
                } else {
                    "sequence"
                };
                let name = self.group_name(group).unwrap_or_else(|| kind.into());
                let mut label = plain(&name, format!("A {kind}{bounds}."));
                label.distinction = self.first_name(group).unwrap_or_default();
                (label, self.group_ty(owner, group, is_listed, part.count))
            }
        }
    }

    /// A sequence is called after the element that opens it.
    fn group_name(&self, group: &Group) -> Option<String> {
        let opening = (group.compositor == Compositor::Sequence)
            .then(|| self.first_name(group))
            .flatten();
        group
            .name
            .clone()
            .or(opening.map(|name| format!("{name} group")))
    }

    fn first_name(&self, group: &Group) -> Option<String> {
        group
            .particles
            .iter()
            .flat_map(Particle::leaves)
            .find_map(|leaf| match leaf.term {
                Term::Element(id) => Some(self.element_label(id, "").rust),
                _ => None,
            })
    }

    fn group_ty(&mut self, owner: TypeId, group: &Arc<Group>, is_listed: bool, slots: u32) -> Ty {
        let is_choice = group.compositor == Compositor::Choice;
        // What a type inherits belongs to its base.
        let holds = |id: &TypeId| {
            self.graph[*id]
                .complex()
                .is_some_and(|complex| contains(&complex.content, group))
        };
        let owner = self
            .graph
            .ancestors(owner)
            .take_while(holds)
            .last()
            .unwrap_or(owner);
        let home = self.layout.home(owner);
        let key = (Arc::as_ptr(group), is_listed && is_choice, home.place.part);
        if let Some(known) = self.groups.get(&key) {
            return Ty::Item(*known);
        }
        let (name, remark) = match (&group.name, self.group_name(group)) {
            (Some(name), _) if home.place.part.is_none() => {
                (pascal(name), format!("The group {}.", code(name)))
            }
            (_, Some(name)) if is_choice => (
                format!("{}{}", home.stem, pascal(&name)),
                "One of several alternatives.".into(),
            ),
            (_, Some(name)) => (
                format!("{}{}", home.stem, pascal(&name)),
                "Elements that go together.".into(),
            ),
            (_, None) if is_choice => (
                format!("{}Choice", home.stem),
                "One of several alternatives.".into(),
            ),
            (_, None) => (
                format!("{}Group", home.stem),
                "Elements that go together.".into(),
            ),
        };
        let mut item = self.part_of(owner, &name, &remark);
        if home.place.part.is_none() {
            item.label.distinction = if group.name.is_some() {
                "Group".into()
            } else {
                self.first_name(group).unwrap_or_default()
            };
        }
        if let Some(span) = group
            .particles
            .first()
            .and_then(|particle| particle.span.as_ref())
        {
            item.rank = self.layout.rank_at(Some(span));
        }
        item.kind = if is_choice {
            Kind::Enum(
                EnumForm::Group(slots),
                self.alternatives(owner, group, is_listed),
            )
        } else {
            let whole = Particle::new(Occurs::ONCE, Term::Group(Arc::clone(group)));
            Kind::Struct(
                StructForm::Group(slots),
                self.fields(owner, &parts_of(&whole)),
            )
        };
        let id = self.add(item);
        self.groups.insert(key, id);
        Ty::Item(id)
    }
}

fn contains(content: &crate::graph::Content, wanted: &Arc<Group>) -> bool {
    fn within(particle: &Particle, wanted: &Arc<Group>) -> bool {
        matches!(&particle.term, Term::Group(group) if Arc::ptr_eq(group, wanted) || group.particles.iter().any(|p| within(p, wanted)))
    }
    matches!(content, crate::graph::Content::Elements { particle, .. } if within(particle, wanted))
}
