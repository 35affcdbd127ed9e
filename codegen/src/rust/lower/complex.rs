//! Complex types.

use super::Lowering;
use super::element::constraint_remark;
use super::group::{Cardinality, Part, all_group, parts_of};
use crate::graph::{AttributeUse, ComplexType, Compositor, Content, Particle, Term, TypeId};
use crate::rust::emit::code;
use crate::rust::identifier::snake;
use crate::rust::model::{
    Case, EnumForm, Field, Kind, Label, Source, StructForm, Ty, Variant, Wrapper,
};

fn label(rust: &str, remark: &str) -> Label {
    Label {
        rust: rust.into(),
        remark: remark.into(),
        ..Label::default()
    }
}

/// The choice that is all there is to a type, which is then an enum.
pub(super) fn sole_choice(complex: &ComplexType) -> Option<Part<'_>> {
    let Content::Elements {
        particle,
        mixed: false,
    } = &complex.content
    else {
        return None;
    };
    let [part] = parts_of(particle)[..] else {
        return None;
    };
    let is_choice =
        matches!(part.term, Term::Group(group) if group.compositor == Compositor::Choice);
    let is_bare = complex.attributes.is_empty()
        && complex.attribute_wildcard.is_none()
        && !complex.is_abstract;
    (is_choice && is_bare && part.cardinality != Cardinality::Many).then_some(part)
}

impl Lowering<'_> {
    pub(super) fn complex_kind(&mut self, id: TypeId, complex: &ComplexType) -> Kind {
        if let Some(Part {
            term: Term::Group(group),
            cardinality,
            ..
        }) = sole_choice(complex)
        {
            let mut variants = self.alternatives(id, group, false);
            if cardinality == Cardinality::Optional {
                let label = label("Empty", "None of the alternatives.");
                variants.insert(
                    0,
                    Variant {
                        label,
                        ty: None,
                        case: Case::Nothing,
                    },
                );
            }
            return Kind::Enum(EnumForm::Element, variants);
        }
        let (form, mut fields) = self.content_fields(id, &complex.content);
        for (number, used) in complex.attributes.iter().enumerate() {
            fields.push(self.attribute_field(number, used));
        }
        if complex.attribute_wildcard.is_some() {
            fields.push(Field {
                label: label(
                    "other_attributes",
                    "The attributes that the wildcard admits.",
                ),
                ty: Ty::Runtime("AnyAttribute").within(Wrapper::Vec),
                source: Source::OtherAttributes,
            });
        }
        Kind::Struct(form, fields)
    }

    fn content_fields(&mut self, id: TypeId, content: &Content) -> (StructForm, Vec<Field>) {
        let (label, ty, source) = match content {
            Content::Empty => return (StructForm::Element, Vec::new()),
            Content::Simple(text) => (
                label("value", "The element's text."),
                self.simple_ty(*text, false),
                Source::Value,
            ),
            Content::Elements {
                particle,
                mixed: true,
            } if particle.leaves().is_empty() => (
                label("text", "The element's text."),
                Ty::STRING,
                Source::Text,
            ),
            Content::Elements {
                particle,
                mixed: true,
            } => {
                let label = label("content", "The text and the children, in document order.");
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
                let parts = parts_of(particle);
                let is_all = all_group(particle) && parts.len() > 1;
                let form = if is_all {
                    StructForm::All
                } else {
                    StructForm::Element
                };
                return (form, self.fields(id, &parts));
            }
        };
        (StructForm::Element, vec![Field { label, ty, source }])
    }

    fn mixed_item(&mut self, id: TypeId, particle: &Particle) -> Ty {
        let mut variants = vec![Variant {
            label: label("Text", "Text between the children."),
            ty: Some(Ty::STRING),
            case: Case::Text,
        }];
        let leaves = particle.leaves();
        for (leaf, first) in leaves.iter().zip(0..) {
            variants.push(self.alternative(id, &Part::leaf(leaf, first), false));
        }
        let name = format!("{}Content", self.layout.home(id).stem);
        let mut item = self.part_of(id, &name, "A piece of mixed content.");
        item.kind = Kind::Enum(EnumForm::Group(leaves.len() as u32), variants);
        Ty::Item(self.add(item))
    }

    fn attribute_field(&mut self, number: usize, used: &AttributeUse) -> Field {
        let attribute = &self.graph[used.attribute];
        let local = attribute.name.local();
        let ty = self.simple_ty(attribute.ty, false);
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
        }
    }
}
