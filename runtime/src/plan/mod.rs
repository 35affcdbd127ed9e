//! The plan: what the engine needs to know of a schema.

mod automaton;
mod component;
mod counters;
mod cursor;
mod declaration;
pub mod hierarchy;
mod name_map;
mod row;
mod seating;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

pub(crate) use automaton::{Automaton, Slot};
pub use component::*;
pub(crate) use cursor::{Cursor, Step};
pub use declaration::*;
use hierarchy::Hierarchy;
use name_map::NameMap;
pub(crate) use row::Transition;
pub(crate) use seating::{PlainSeat, Seat, Seating};

use crate::datatype::Datatype;
pub use crate::index::{ElementIndex, TypeIndex};
use crate::rules::{Profile, Program, Rulebook};
use crate::xml::NamespaceId;

/// A schema, compiled for the engine. Automata are built when a document first needs them.
#[derive(Debug)]
pub struct Plan {
    pub(crate) types: Vec<TypeDecl>,
    pub(crate) elements: Vec<ElementDecl>,
    pub(crate) namespaces: Arc<[String]>,
    rules: Rulebook,
    /// How many assertions of XSD 1.1 the schema has. The engine checks none of them.
    pub assertions: usize,
    attributes: Vec<AttributeDecl>,
    global_types: NameMap<TypeIndex>,
    global_elements: NameMap<ElementIndex>,
    global_attributes: NameMap<usize>,
    /// The transitions in the long rows of its automata.
    kept_transitions: AtomicUsize,
}

impl Plan {
    /// Indexes the declarations. `types` starts with `anyType`; `attributes` are the global ones.
    pub fn new(
        mut types: Vec<TypeDecl>,
        mut elements: Vec<ElementDecl>,
        mut attributes: Vec<AttributeDecl>,
    ) -> Self {
        let mut namespaces = Namespaces::default();
        let mut global_types = NameMap::default();
        for (index, ty) in (0..).map(TypeIndex).zip(&mut types) {
            if let Some(name) = &ty.name {
                global_types.insert(namespaces.id(name.namespace()), name.local(), index);
            }
            for attribute in &mut ty.attributes {
                attribute.namespace = namespaces.id(attribute.name.namespace());
            }
            ty.demanding = ty.attributes.iter().filter(|a| a.is_demanding()).count();
        }
        let mut global_elements = NameMap::default();
        for (index, element) in (0..).map(ElementIndex).zip(&mut elements) {
            element.namespace = namespaces.id(element.name.namespace());
            if element.is_global {
                global_elements.insert(element.namespace, element.name.local(), index);
            }
            for namespace in element.identities.iter().flat_map(Identity::namespaces) {
                namespaces.id(namespace);
            }
        }
        let mut global_attributes = NameMap::default();
        for (index, attribute) in attributes.iter_mut().enumerate() {
            attribute.namespace = namespaces.id(attribute.name.namespace());
            global_attributes.insert(attribute.namespace, attribute.name.local(), index);
        }
        Self {
            types,
            elements,
            namespaces: namespaces.uris.into(),
            rules: Rulebook::default(),
            assertions: 0,
            attributes,
            global_types,
            global_elements,
            global_attributes,
            kept_transitions: AtomicUsize::new(0),
        }
    }

    /// Gives the plan the rules that [`Options::rules`](crate::Options::rules) turns on.
    pub fn set_rules(&mut self, rules: Rulebook) {
        self.rules = rules;
    }

    /// The rules that run with this profile, and with or without code sets.
    pub(crate) fn program(&self, profile: Option<Profile>, has_codes: bool) -> &Program {
        self.rules.program(profile, has_codes)
    }

    #[inline]
    pub(crate) fn ty(&self, index: TypeIndex) -> &TypeDecl {
        &self.types[index.0 as usize]
    }

    #[inline]
    pub(crate) fn element(&self, index: ElementIndex) -> &ElementDecl {
        &self.elements[index.0 as usize]
    }

    /// The type of an element's value, if a valid text is all that the element needs, and nothing
    /// else in a document depends on that text.
    pub(crate) fn leaf_type(&self, element: ElementIndex) -> Option<&Arc<Datatype>> {
        let declaration = self.element(element);
        let ty = self.ty(declaration.ty);
        let Content::Simple(datatype) = &ty.content else {
            return None;
        };
        (ty.demanding == 0 && declaration.constraint.is_none() && !datatype.holds_references())
            .then_some(datatype)
    }

    /// The URI of a namespace; `None` for one that the plan does not mention.
    pub(crate) fn uri(&self, namespace: NamespaceId) -> Option<&str> {
        self.namespaces
            .get(namespace.0 as usize)
            .map(String::as_str)
    }

    pub(crate) fn namespace_id(&self, uri: &str) -> NamespaceId {
        let index = self.namespaces.iter().position(|known| known == uri);
        index.map_or(NamespaceId::UNKNOWN, |index| NamespaceId(index as u32))
    }

    /// The elements that a document can start with, each with its namespace and local name.
    pub(crate) fn roots(&self) -> impl Iterator<Item = (ElementIndex, (&str, &str))> {
        let elements = (0..).map(ElementIndex).zip(&self.elements);
        let roots = elements.filter(|(_, it)| it.is_global && !it.is_abstract);
        roots.map(|(index, it)| (index, (it.name.namespace(), it.name.local())))
    }

    pub(crate) fn global_type(&self, namespace: NamespaceId, local: &str) -> Option<TypeIndex> {
        self.global_types.get(namespace, local)
    }

    pub(crate) fn global_element(
        &self,
        namespace: NamespaceId,
        local: &str,
    ) -> Option<ElementIndex> {
        self.global_elements.get(namespace, local)
    }

    pub(crate) fn global_attribute(
        &self,
        namespace: NamespaceId,
        local: &str,
    ) -> Option<&AttributeDecl> {
        self.attributes
            .get(self.global_attributes.get(namespace, local)?)
    }

    /// The type, its base, and so on up to `anyType`.
    pub(crate) fn ancestors(&self, index: TypeIndex) -> impl Iterator<Item = TypeIndex> {
        hierarchy::ancestors(self, index)
    }

    /// Whether `derived` may stand for `base`.
    pub(crate) fn derives(
        &self,
        derived: TypeIndex,
        base: TypeIndex,
        blocked: DerivationSet,
    ) -> bool {
        hierarchy::derives(self, derived, base, blocked)
    }
}

impl Hierarchy for Plan {
    type Id = TypeIndex;

    fn base(&self, ty: TypeIndex) -> Option<(TypeIndex, Derivation)> {
        let declaration = self.ty(ty);
        (ty != TypeIndex::ANY).then_some((declaration.base, declaration.derivation))
    }

    fn members(&self, ty: TypeIndex) -> &[TypeIndex] {
        &self.ty(ty).members
    }
}

/// Numbers namespaces in order of first mention.
struct Namespaces {
    uris: Vec<String>,
    last: usize,
}

impl Default for Namespaces {
    fn default() -> Self {
        Self {
            uris: NamespaceId::PREDEFINED.map(String::from).into(),
            last: 0,
        }
    }
}

impl Namespaces {
    fn id(&mut self, uri: &str) -> NamespaceId {
        // Declarations come in runs of one namespace.
        if self.uris[self.last] != uri {
            let known = self.uris.iter().position(|known| known == uri);
            self.last = known.unwrap_or_else(|| {
                self.uris.push(uri.to_owned());
                self.uris.len() - 1
            });
        }
        NamespaceId(self.last as u32)
    }
}
