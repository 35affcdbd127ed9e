//! The schema graph: XSD 1.0's component model, with references resolved and effective
//! content computed. Readers fill it and emitters read it; neither knows the other.

mod assertion;
mod component;
mod derivation;
mod namespace;
pub(crate) mod placement;
pub(crate) mod rules;
mod wildcard;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

pub use assertion::Assertion;
pub use component::*;
pub(crate) use namespace::check_target;
use venetian_runtime::Name;
use venetian_runtime::internal::XSD_NAMESPACE;
pub use venetian_runtime::internal::datatype::{Builtin, Datatype, Facet, FacetKind, Literal};
pub use venetian_runtime::internal::plan::hierarchy::AnyType;
pub use venetian_runtime::internal::plan::{
    Compositor, Derivation, DerivationSet, Identity, IdentityKind, NameTest, NamespaceConstraint,
    Occurs, Path, ProcessContents, ValueConstraint, Wildcard,
};
pub(crate) use wildcard::{namespace_word, process_contents};

/// All the components of the schemas that were loaded together.
#[derive(Clone, Debug)]
pub struct Graph {
    /// `anyType`, the built-in simple types, then the rest.
    pub types: Vec<Type>,
    pub elements: Vec<Element>,
    pub attributes: Vec<Attribute>,
    pub global_types: BTreeMap<Name, TypeId>,
    pub global_elements: BTreeMap<Name, ElementId>,
    pub global_attributes: BTreeMap<Name, AttributeId>,
    /// The target namespaces, by URI.
    pub namespaces: BTreeMap<String, Namespace>,
    /// The assertions of XSD 1.1. None of them is checked.
    pub assertions: Vec<Assertion>,
    pub rules: rules::RuleSet,
}

macro_rules! arena {
    ($id:ident, $component:ty, $field:ident, $add:ident $(, $ids:ident)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl Index<$id> for Graph {
            type Output = $component;

            fn index(&self, id: $id) -> &$component {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Graph {
            fn index_mut(&mut self, id: $id) -> &mut $component {
                &mut self.$field[id.0 as usize]
            }
        }

        impl Graph {
            /// Adds a component. A global one must also be entered in its map.
            pub fn $add(&mut self, component: $component) -> $id {
                self.$field.push(component);
                $id(self.$field.len() as u32 - 1)
            }

            $(pub fn $ids(&self) -> impl Iterator<Item = $id> + use<> {
                (0..self.$field.len() as u32).map($id)
            })?
        }
    };
}

arena!(TypeId, Type, types, add_type, type_ids);
arena!(ElementId, Element, elements, add_element, element_ids);
arena!(AttributeId, Attribute, attributes, add_attribute);

impl TypeId {
    /// `xs:anyType`, which is its own base.
    pub const ANY: Self = Self(0);

    pub fn of(builtin: Builtin) -> Self {
        Self(builtin as u32 + 1)
    }

    /// The built-in simple type that this is, if any.
    pub fn builtin(self) -> Option<Builtin> {
        Builtin::ALL.get(self.0.checked_sub(1)? as usize).copied()
    }
}

impl Default for Graph {
    /// A graph of the built-in types.
    fn default() -> Self {
        let builtins = Builtin::ALL.iter().map(|builtin| builtin_type(*builtin));
        let types: Vec<Type> = std::iter::once(any_type()).chain(builtins).collect();
        let names = types.iter().filter_map(|ty| ty.name.clone());
        Self {
            global_types: names.zip((0..).map(TypeId)).collect(),
            types,
            elements: Vec::new(),
            attributes: Vec::new(),
            global_elements: BTreeMap::new(),
            global_attributes: BTreeMap::new(),
            namespaces: BTreeMap::new(),
            assertions: Vec::new(),
            rules: Default::default(),
        }
    }
}

impl Graph {
    /// The simple type of an element's text: the type itself, or its simple content.
    pub fn text_type(&self, id: TypeId) -> Option<TypeId> {
        match &self[id].kind {
            TypeKind::Simple(_) => Some(id),
            TypeKind::Complex(complex) => match complex.content {
                Content::Simple(text) => Some(text),
                _ => None,
            },
        }
    }

    /// The checker of [`text_type`](Self::text_type).
    pub fn datatype(&self, id: TypeId) -> Option<&Arc<Datatype>> {
        Some(&self[self.text_type(id)?].simple()?.datatype)
    }
}

fn any_type() -> Type {
    let AnyType {
        name,
        wildcard,
        occurs,
        mixed,
    } = AnyType::definition();
    let any = Particle::new(occurs, Term::Wildcard(wildcard.clone()));
    let complex = ComplexType {
        attribute_wildcard: Some(wildcard),
        content: Content::Elements {
            particle: Particle::group(Occurs::ONCE, Compositor::Sequence, vec![any]),
            mixed,
        },
        ..ComplexType::default()
    };
    Type::new(Some(name), TypeId::ANY, TypeKind::Complex(complex))
}

fn builtin_type(builtin: Builtin) -> Type {
    let base = match builtin {
        Builtin::AnySimpleType => TypeId::ANY,
        _ => TypeId::of(builtin.base()),
    };
    let simple = SimpleType {
        variety: builtin
            .item()
            .map_or(Variety::Atomic, |item| Variety::List(TypeId::of(item))),
        facets: Vec::new(),
        codes: Vec::new(),
        datatype: Datatype::builtin(builtin),
    };
    let name = Name::new(XSD_NAMESPACE, builtin.name());
    Type::new(Some(name), base, TypeKind::Simple(simple))
}
