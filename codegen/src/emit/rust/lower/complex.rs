//! Complex types.

use std::collections::HashSet;

use super::Lowering;
use super::element::constraint_remark;
use super::slots::{Cardinality, Part, SlotSpan};
use crate::Name;
use crate::emit::rust::emit::code;
use crate::emit::rust::identifier::snake;
use crate::emit::rust::model::{
    Case, Demands, EnumForm, Field, Kind, Label, Source, StructForm, Ty, Variant, Wrapper,
};
use crate::graph::{AttributeUse, ComplexType, Content, Particle, TypeId};

/// The content model of a type that has nothing else.
fn bare_model(complex: &ComplexType) -> Option<SlotSpan<'_>> {
    let is_bare = complex.attributes.is_empty()
        && complex.attribute_wildcard.is_none()
        && !complex.is_abstract;
    match &complex.content {
        Content::Elements { particle, mixed } if is_bare && !mixed => {
            Some(SlotSpan::new(particle, 0))
        }
        _ => None,
    }
}

/// The choice that is all there is to a model.
fn sole_choice<'n>(model: &'n SlotSpan) -> Option<Part<'n>> {
    match model.parts()[..] {
        [only] if only.node.is_choice() && !only.is_list() => Some(only),
        _ => None,
    }
}

pub(super) fn is_sole_choice(complex: &ComplexType) -> bool {
    bare_model(complex).is_some_and(|model| sole_choice(&model).is_some())
}

impl Lowering<'_> {
    pub(super) fn complex_kind(&mut self, id: TypeId, complex: &ComplexType) -> Kind {
        if let Some(choice) = bare_model(complex).as_ref().and_then(sole_choice) {
            let empty = (choice.cardinality == Cardinality::Optional).then(|| Variant {
                label: Label::new("Empty", "None of the alternatives."),
                ty: None,
                case: Case::Nothing,
                demands: Demands::default(),
            });
            let variants = empty.into_iter().chain(self.alternatives(id, choice));
            return Kind::Enum(EnumForm::Element, variants.collect());
        }
        let (form, mut fields) = self.content_fields(id, &complex.content);
        let patterned = self.patterned_attributes(id, complex);
        for (number, used) in complex.attributes.iter().enumerate() {
            let is_spelt = patterned.contains(&self.graph[used.attribute].name);
            fields.push(self.attribute_field(number, used, is_spelt));
        }
        if complex.attribute_wildcard.is_some() {
            fields.push(Field {
                label: Label::new(
                    "other_attributes",
                    "The attributes that the wildcard admits.",
                ),
                ty: Ty::Runtime("AnyAttribute").within(Wrapper::Vec),
                source: Source::OtherAttributes,
                demands: Demands::default(),
            });
        }
        Kind::Struct(form, fields)
    }

    fn content_fields(&mut self, id: TypeId, content: &Content) -> (StructForm, Vec<Field>) {
        let (label, ty, source) = match content {
            Content::Empty => return (StructForm::Element, Vec::new()),
            Content::Simple(text) => (
                Label::new("value", "The element's text."),
                self.simple_ty(*text, false),
                Source::Value,
            ),
            Content::Elements {
                particle,
                mixed: true,
            } if particle.leaves().is_empty() => (
                Label::new("text", "The element's text."),
                Ty::STRING,
                Source::Text,
            ),
            Content::Elements {
                particle,
                mixed: true,
            } => {
                let label = Label::new("content", "The text and the children, in document order.");
                (
                    label,
                    self.mixed_item(id, particle).within(Wrapper::Vec),
                    Source::Mixed,
                )
            }
            Content::Elements {
                particle,
                mixed: false,
            } => {
                let model = SlotSpan::new(particle, 0);
                let parts = model.parts();
                let form = if model.has_all() && parts.len() > 1 {
                    StructForm::All
                } else {
                    StructForm::Element
                };
                return (form, self.fields(id, &parts, 0));
            }
        };
        let demands = Demands {
            ty: self.graph.text_type(id),
            ..Demands::default()
        };
        (
            StructForm::Element,
            vec![Field {
                label,
                ty,
                source,
                demands,
            }],
        )
    }

    fn mixed_item(&mut self, id: TypeId, particle: &Particle) -> Ty {
        let mut variants = vec![Variant {
            label: Label::new("Text", "Text between the children."),
            ty: Some(Ty::STRING),
            case: Case::Text,
            demands: Demands::default(),
        }];
        let leaves = particle.leaves();
        for (leaf, first) in leaves.iter().zip(0..) {
            variants.push(self.alternative(id, SlotSpan::new(leaf, first).once(), 0));
        }
        let name = format!("{}Content", self.layout.home(id).stem);
        let mut item = self.part_of(id, "/(content)", &name, "A piece of mixed content.");
        item.kind = Kind::Enum(EnumForm::Group(leaves.len() as u32), variants);
        Ty::Item(self.add(item))
    }

    /// The attributes on which a derived type has a pattern. The struct holds that type's values
    /// too, so their fields must keep the spelling.
    fn patterned_attributes(&self, id: TypeId, complex: &ComplexType) -> HashSet<Name> {
        let graph = self.graph;
        let mut own = complex.attributes.iter();
        if !own.any(|used| self.respells(graph[used.attribute].ty)) {
            return HashSet::new();
        }
        let derived = self.selection.descendants(id).into_iter();
        let uses = derived
            .filter_map(|id| graph[id].complex())
            .flat_map(|it| &it.attributes);
        uses.map(|used| &graph[used.attribute])
            .filter(|attribute| self.has_pattern(attribute.ty))
            .map(|attribute| attribute.name.clone())
            .collect()
    }

    fn attribute_field(&mut self, number: usize, used: &AttributeUse, is_spelt: bool) -> Field {
        let attribute = &self.graph[used.attribute];
        let local = attribute.name.local();
        let ty = self.simple_ty(attribute.ty, is_spelt);
        Field {
            label: Label {
                rust: snake(attribute.meta.logical_name.as_deref().unwrap_or(local)),
                distinction: "attribute".into(),
                xml: Some(format!("@{local}")),
                doc: attribute.meta.doc.clone(),
                remark: format!(
                    "The attribute {}{}.",
                    code(local),
                    constraint_remark(&used.constraint)
                ),
            },
            ty: if used.required {
                ty
            } else {
                ty.within(Wrapper::Option)
            },
            source: Source::Attribute(number),
            demands: Demands::declared(attribute.ty, used.constraint.as_ref()),
        }
    }
}
