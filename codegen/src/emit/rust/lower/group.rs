//! Content models: sequences become fields, and choices enums.

use std::sync::Arc;

use super::Lowering;
use super::slots::{Cardinality, Part, SlotSpan};
use crate::emit::rust::emit::code;
use crate::emit::rust::identifier::{pascal, snake, variant_name};
use crate::emit::rust::layout::GroupId;
use crate::emit::rust::model::{
    Case, Demands, EnumForm, Field, Item, Kind, Label, Source, StructForm, Ty, Variant, Wrapper,
};
use crate::graph::{Compositor, Group, Term, TypeId};

fn bounds_remark(part: Part) -> String {
    match (part.cardinality, part.occurs.min, part.occurs.max) {
        (Cardinality::One | Cardinality::Optional, ..) | (_, 0, None) => String::new(),
        (_, 1, None) => ", at least once".into(),
        (_, min, None) => format!(", at least {min} times"),
        (_, 0, Some(max)) => format!(", up to {max} times"),
        (_, min, Some(max)) => format!(", {min} to {max} times"),
    }
}

impl Lowering<'_> {
    /// The fields for these parts, with their slots counted from `first`.
    pub(super) fn fields(&mut self, owner: TypeId, parts: &[Part], first: u32) -> Vec<Field> {
        let fields = parts.iter().map(|&part| {
            let is_boxed = part.cardinality == Cardinality::Optional;
            let (mut label, ty) = self.term(owner, part, is_boxed);
            label.rust = snake(&label.rust);
            let ty = match part.cardinality {
                Cardinality::One => ty,
                Cardinality::Optional => ty.within(Wrapper::Option),
                Cardinality::Many => ty.within(Wrapper::Vec),
            };
            Field {
                label,
                ty,
                source: Source::Slot(part.node.first - first),
                demands: self.demands(part),
            }
        });
        fields.collect()
    }

    /// The variants of a choice. In a list of them, none needs to be a list itself.
    pub(super) fn alternatives(&mut self, owner: TypeId, choice: Part) -> Vec<Variant> {
        let mut variants = Vec::new();
        let mut pending: Vec<&SlotSpan> = choice.node.members.iter().rev().collect();
        while let Some(member) = pending.pop() {
            let part = match member.parts()[..] {
                [only] if only.is_list() && !choice.is_list() => only,
                [only] => only.node.once(),
                _ => member.once(),
            };
            if part.node.is_choice() && !part.is_list() {
                pending.extend(part.node.members.iter().rev());
            } else {
                variants.push(self.alternative(owner, part, choice.node.first));
            }
        }
        variants
    }

    /// The variant for a part, with its slots counted from `first`.
    pub(super) fn alternative(&mut self, owner: TypeId, part: Part, first: u32) -> Variant {
        let (mut label, mut ty) = self.term(owner, part, !part.is_list());
        label.rust = variant_name(&label.rust);
        if part.is_list() {
            ty = ty.within(Wrapper::Vec);
        }
        Variant {
            label,
            ty: Some(ty),
            case: Case::Slots {
                first: part.node.first - first,
                count: part.node.count,
            },
            demands: self.demands(part),
        }
    }

    fn demands(&self, part: Part) -> Demands {
        let own = match part.node.particle.term {
            Term::Element(id) if self.graph[id].substitutes.is_empty() => self.element_demands(id),
            _ => Demands::default(),
        };
        Demands {
            occurs: part.list_bounds(),
            ..own
        }
    }

    /// A part's label, with its name not yet in any case, and the type of one occurrence.
    fn term(&mut self, owner: TypeId, part: Part, is_boxed: bool) -> (Label, Ty) {
        let bounds = bounds_remark(part);
        match &part.node.particle.term {
            Term::Element(id) => {
                let mut label = self.element_label(*id, &bounds);
                // A reference tells what the element means in this place, so it goes first.
                label.doc = match (part.node.particle.doc.as_deref(), label.doc) {
                    (Some(here), Some(own)) if here != own => Some(format!("{here}\n\n{own}")),
                    (here, own) => own.or(here.map(String::from)),
                };
                (label, self.particle_ty(*id, is_boxed))
            }
            Term::Wildcard(_) => (
                Label::new(
                    "any",
                    format!("An element that the wildcard admits{bounds}."),
                ),
                Ty::Runtime("AnyElement"),
            ),
            Term::Group(group) => {
                let kind = match group.compositor {
                    Compositor::Choice => "choice",
                    Compositor::Sequence | Compositor::All => "sequence",
                };
                let name = self.group_name(group).unwrap_or_else(|| kind.into());
                let mut label = Label::new(name, format!("A {kind}{bounds}."));
                label.distinction = self.first_name(group).unwrap_or_default();
                (label, self.group_ty(owner, group, part))
            }
        }
    }

    /// A sequence without a name is called after the element that opens it.
    fn group_name(&self, group: &Group) -> Option<String> {
        match (&group.name, group.compositor) {
            (None, Compositor::Sequence) => Some(format!("{} group", self.first_name(group)?)),
            (name, _) => name.clone(),
        }
    }

    fn first_name(&self, group: &Group) -> Option<String> {
        let mut terms = group.particles.iter().map(|particle| &particle.term);
        terms.find_map(|term| match term {
            Term::Element(id) => Some(self.element_label(*id, "").rust),
            Term::Group(inner) => self.first_name(inner),
            Term::Wildcard(_) => None,
        })
    }

    fn group_ty(&mut self, owner: TypeId, group: &Arc<Group>, part: Part) -> Ty {
        let node = part.node;
        // Only alternatives that repeat make the enum for a list another one.
        let is_listed = part.is_list() && node.is_choice() && node.has_repeats;
        let in_dictionary = self.layout.home(owner).place.part;
        let users = in_dictionary.map(|part| self.layout.parts[part].users.clone());
        let key = (GroupId::of(group), is_listed, users);
        if let Some(known) = self.groups.get(&key) {
            return Ty::Item(*known);
        }
        let mut item = self.group_item(owner, group);
        if is_listed {
            item.key += " in a list";
        }
        item.kind = if node.is_choice() {
            Kind::Enum(EnumForm::Group(node.count), self.alternatives(owner, part))
        } else {
            let parts: Vec<Part> = node.members.iter().flat_map(SlotSpan::parts).collect();
            let fields = self.fields(owner, &parts, node.first);
            Kind::Struct(StructForm::Group(node.count), fields)
        };
        let id = self.add(item);
        self.groups.insert(key, id);
        Ty::Item(id)
    }

    fn group_item(&self, user: TypeId, group: &Arc<Group>) -> Item {
        let (owner, home) = self.layout.group_home(user, group);
        let is_in_dictionary = home.place.part.is_some();
        let (word, remark) = match group.compositor {
            Compositor::Choice => ("choice", "One of several alternatives."),
            Compositor::Sequence | Compositor::All => ("group", "Elements that go together."),
        };
        let key = match &group.name {
            Some(_) if !is_in_dictionary => home.key,
            _ => format!(
                "{}/({word} of {})",
                home.key,
                self.first_name(group).unwrap_or_default()
            ),
        };
        let (name, remark, distinction) = match &group.name {
            Some(name) if !is_in_dictionary => {
                let remark = format!("The group {}.", code(name));
                (pascal(name), remark, Some("Group".into()))
            }
            _ => {
                let word = pascal(self.group_name(group).as_deref().unwrap_or(word));
                (home.stem + &word, remark.into(), self.first_name(group))
            }
        };
        let mut item = self.part_of(owner, "", &name, &remark);
        (item.key, item.place) = (key, home.place);
        if !is_in_dictionary {
            item.label.distinction = distinction.unwrap_or_default();
        }
        if let Some(span) = group.particles.first().and_then(|it| it.span.as_ref()) {
            item.rank = self.layout.rank_at(Some(span));
        }
        item
    }
}
