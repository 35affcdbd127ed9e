//! Elements: their Rust types, substitution groups, `xsi:type` and roots.

use super::{Key, Lowering};
use crate::emit::rust::emit::code;
use crate::emit::rust::identifier::{pascal, spelling, type_name, variant_name};
use crate::emit::rust::layout::element_key;
use crate::emit::rust::model::{
    Case, Demands, EnumForm, Field, Item, ItemId, Kind, Label, Source, StructForm, Ty, Variant,
    Wrapper,
};
use crate::graph::{Content, Derivation, ElementId, TypeId, ValueConstraint};

const ABSTRACT_BASE: &str =
    "The abstract base, which only tolerant reading gives: the document's type is not loaded.";

pub(super) fn constraint_remark(constraint: &Option<ValueConstraint>) -> String {
    match constraint {
        Some(ValueConstraint { value, fixed: true }) => format!(", fixed as {}", code(&value.text)),
        Some(ValueConstraint {
            value,
            fixed: false,
        }) => format!(", by default {}", code(&value.text)),
        None => String::new(),
    }
}

impl Lowering<'_> {
    /// An element's label, with its name not yet in any case.
    pub(super) fn element_label(&self, id: ElementId, bounds: &str) -> Label {
        let element = &self.graph[id];
        let local = element.name.local();
        let substitutes = if element.substitutes.is_empty() {
            ""
        } else {
            " or one that stands for it"
        };
        Label {
            rust: element.meta.logical_name.as_deref().unwrap_or(local).into(),
            distinction: spelling(local).into(),
            xml: Some(local.into()),
            doc: element.meta.doc.clone(),
            remark: format!(
                "The element {}{substitutes}{bounds}{}.",
                code(local),
                constraint_remark(&element.constraint)
            ),
        }
    }

    pub(super) fn element_demands(&self, id: ElementId) -> Demands {
        let element = &self.graph[id];
        Demands::declared(element.ty, element.constraint.as_ref())
    }

    /// The Rust type of one occurrence of an element particle.
    pub(super) fn particle_ty(&mut self, id: ElementId, is_boxed: bool) -> Ty {
        if self.graph[id].substitutes.is_empty() {
            return self.element_ty(id, is_boxed);
        }
        Ty::Item(self.item(Key::Substitution(id), |this| {
            let local = this.graph[id].name.local();
            let mut item = this.element_item(id, "substitutes", &format!("Any{}", pascal(local)));
            item.label.remark = format!("An element of the substitution group of {}.", code(local));
            item.label.xml = None;
            item
        }))
    }

    fn element_ty(&mut self, id: ElementId, is_boxed: bool) -> Ty {
        let element = &self.graph[id];
        let ty = match self.graph[element.ty].complex() {
            // This keeps `xsi:nil` and `xsi:type` as it does any attribute.
            _ if element.ty == TypeId::ANY => return Ty::Runtime("AnyContent"),
            None => self.simple_ty(element.ty, false),
            Some(_) if self.is_polymorphic(id) => Ty::Item(self.derived_item(element.ty)),
            Some(_) => self.complex_ty(element.ty, is_boxed),
        };
        if element.nillable {
            ty.within(Wrapper::Nillable)
        } else {
            ty
        }
    }

    /// Enums box their own large variants, so only structs with children need a box.
    fn complex_ty(&mut self, id: TypeId, is_boxed: bool) -> Ty {
        let content = self.graph[id].complex().map(|complex| &complex.content);
        let is_large =
            matches!(content, Some(Content::Elements { .. })) && !self.choices.contains(&id);
        let ty = Ty::Item(self.type_item(id));
        if is_boxed && is_large {
            ty.within(Wrapper::Box)
        } else {
            ty
        }
    }

    /// The named, concrete types that derive from a type.
    fn stand_ins(&self, id: TypeId) -> Vec<TypeId> {
        let mut types = self.selection.descendants(id);
        types.retain(|id| {
            self.graph[*id].name.is_some()
                && self.graph[*id].complex().is_some_and(|c| !c.is_abstract)
        });
        types.sort_by_key(|id| self.layout.rank(&self.graph[*id].meta));
        types
    }

    /// Whether `xsi:type` can give an element content that its declared type's struct cannot
    /// hold. A restriction of a concrete type fits that struct, and so do added attributes.
    fn is_polymorphic(&mut self, id: ElementId) -> bool {
        let (graph, declared) = (self.graph, self.graph[id].ty);
        let is_abstract = graph[declared]
            .complex()
            .is_some_and(|complex| complex.is_abstract);
        let may_extend = !graph.blocked(id).contains(Derivation::Extension);
        if let Some(known) = self.polymorphic.get(&(declared, may_extend)) {
            return *known;
        }
        let adds_content = |ty: TypeId| {
            let content = |id: TypeId| {
                graph[id]
                    .complex()
                    .map(|complex| std::mem::discriminant(&complex.content))
            };
            let added = graph[ty]
                .complex()
                .and_then(|complex| complex.extension.as_ref());
            graph[ty].derivation == Derivation::Extension
                && (added.is_some_and(|particle| !particle.leaves().is_empty())
                    || content(ty) != content(graph[ty].base))
        };
        let found = self.stand_ins(declared).into_iter().any(|ty| {
            let mut steps = graph.ancestors(ty).take_while(|step| *step != declared);
            is_abstract || (may_extend && steps.any(adds_content))
        });
        self.polymorphic.insert((declared, may_extend), found);
        found
    }

    fn derived_item(&mut self, id: TypeId) -> ItemId {
        self.item(Key::Derived(id), |this| {
            let name = this.graph[id].name.as_ref().map_or("", crate::Name::local);
            let remark = format!(
                "A value of {} or of a type derived from it, as `xsi:type` says.",
                code(name)
            );
            this.part_of(
                id,
                "/(derived)",
                &format!("Any{}", this.layout.home(id).stem),
                &remark,
            )
        })
    }

    pub(super) fn derived_kind(&mut self, base: TypeId) -> Kind {
        let types = std::iter::once(base).chain(self.stand_ins(base));
        let variants = types.map(|id| {
            let ty = &self.graph[id];
            let local = ty.name.as_ref().map_or("", crate::Name::local);
            let remark = if ty.complex().is_some_and(|complex| complex.is_abstract) {
                ABSTRACT_BASE.into()
            } else {
                format!("The type {}.", code(local))
            };
            let place = self.layout.home(id).place;
            let label = Label {
                rust: variant_name(local),
                distinction: self.layout.modules[place.module].name.clone(),
                xml: Some(local.into()),
                doc: None,
                remark,
            };
            Variant {
                label,
                ty: Some(self.complex_ty(id, true)),
                case: Case::Type(id),
                demands: Demands::default(),
            }
        });
        Kind::Enum(EnumForm::Derived, variants.collect())
    }

    pub(super) fn substitution_kind(&mut self, head: ElementId) -> Kind {
        let graph = self.graph;
        let mut members: Vec<_> = std::iter::once(&head)
            .chain(&graph[head].substitutes)
            .enumerate()
            .collect();
        members.retain(|(_, id)| !graph[**id].is_abstract);
        members.sort_by_key(|(number, id)| (*number > 0, self.layout.rank(&graph[**id].meta)));
        let variants = members.into_iter().map(|(number, &id)| {
            let name = &graph[id].name;
            let label = Label {
                rust: variant_name(name.local()),
                distinction: self.layout.modules[self.layout.place_of(name.namespace()).module]
                    .name
                    .clone(),
                remark: format!("The element {}.", code(name.local())),
                ..self.element_label(id, "")
            };
            Variant {
                label,
                ty: Some(self.element_ty(id, true)),
                case: Case::Member(number),
                demands: self.element_demands(id),
            }
        });
        Kind::Enum(EnumForm::Substitution, variants.collect())
    }

    fn element_item(&self, id: ElementId, role: &str, name: &str) -> Item {
        let element = &self.graph[id];
        Item {
            label: Label {
                rust: type_name(name),
                distinction: "Element".into(),
                remark: format!("A document whose root is {}.", code(element.name.local())),
                ..self.element_label(id, "")
            },
            key: format!("{}/({role})", element_key(&element.name)),
            place: self.layout.place_of(element.name.namespace()),
            rank: self.layout.rank(&element.meta),
            origin: None,
            kind: Kind::Text,
        }
    }

    /// The type of documents that start with an element: the struct of its type if that is
    /// its own or has its name, and otherwise a wrapper.
    pub(super) fn root_item(&mut self, id: ElementId) -> ItemId {
        let (graph, element) = (self.graph, &self.graph[id]);
        let mut item = self.element_item(id, "document", &pascal(element.name.local()));
        let ty = self.element_ty(id, false);
        let is_own = match &graph[element.ty].name {
            Some(name) => {
                let home = self.layout.home(element.ty);
                name.namespace() == element.name.namespace()
                    && home.stem == pascal(element.name.local())
                    && home.place == item.place
                    && self.claimed.insert(element.ty)
            }
            None => element.head.is_none_or(|head| graph[head].ty != element.ty),
        };
        let is_struct = graph[element.ty].complex().is_some()
            && element.ty != TypeId::ANY
            && !self.choices.contains(&element.ty);
        if is_own && is_struct && !element.nillable && !self.is_polymorphic(id) {
            let own = self.type_item(element.ty);
            let label = &mut self.items[own.0].label;
            label.doc = label.doc.take().or(item.label.doc);
            label.xml = item.label.xml;
            label.remark = item.label.remark;
            return own;
        }
        // The element has first claim on its name.
        if is_own {
            let name = format!("{}Type", pascal(element.name.local()));
            self.displaced.push((element.ty, name));
        }
        let label = Label::new("content", "What the element holds.");
        item.kind = Kind::Struct(
            StructForm::Root,
            vec![Field {
                label,
                ty,
                source: Source::Slot(0),
                demands: self.element_demands(id),
            }],
        );
        self.add(item)
    }
}
