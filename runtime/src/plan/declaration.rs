//! The declarations that a plan is made of.
#![allow(missing_docs)]

use std::sync::{Arc, OnceLock};

use super::{
    Automaton, Compositor, Derivation, DerivationSet, Identity, Occurs, Plan, Seating,
    ValueConstraint, Wildcard,
};
use crate::Name;
use crate::datatype::Datatype;
use crate::index::{ElementIndex, TypeIndex};
use crate::xml::NamespaceId;

/// A simple or complex type, with its effective attributes and content.
#[derive(Debug)]
pub struct TypeDecl {
    pub name: Option<Name>,
    pub base: TypeIndex,
    pub derivation: Derivation,
    pub is_abstract: bool,
    pub block: DerivationSet,
    /// The members of a union, which `xsi:type` may name.
    pub members: Vec<TypeIndex>,
    pub attributes: Vec<AttributeDecl>,
    pub attribute_wildcard: Option<Wildcard>,
    pub content: Content,
    /// How many attributes need attention when they are absent.
    pub(crate) demanding: usize,
}

impl TypeDecl {
    /// A concrete restriction of `base` without attributes.
    pub fn new(name: Option<Name>, base: TypeIndex, content: Content) -> Self {
        Self {
            name,
            base,
            derivation: Derivation::Restriction,
            is_abstract: false,
            block: DerivationSet::default(),
            members: Vec::new(),
            attributes: Vec::new(),
            attribute_wildcard: None,
            content,
            demanding: 0,
        }
    }

    #[inline]
    pub(crate) fn datatype(&self) -> Option<&Datatype> {
        match &self.content {
            Content::Simple(datatype) => Some(datatype),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn model(&self) -> Option<&Model> {
        match &self.content {
            Content::Elements(model) => Some(model),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub enum Content {
    Empty,
    Simple(Arc<Datatype>),
    Elements(Model),
}

/// A content model. Its *slots* number the element and wildcard particles in source order.
#[derive(Debug)]
pub struct Model {
    pub(crate) particle: Particle,
    pub(crate) mixed: bool,
    automaton: OnceLock<Box<Automaton>>,
    seating: OnceLock<Box<Seating>>,
}

impl Model {
    pub fn new(particle: Particle, mixed: bool) -> Self {
        Self {
            particle,
            mixed,
            automaton: OnceLock::new(),
            seating: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn seating(&self, plan: &Plan) -> &Seating {
        self.seating
            .get_or_init(|| Box::new(Seating::new(self, plan)))
    }

    #[inline]
    pub(crate) fn automaton(&self, plan: &Plan) -> &Automaton {
        self.automaton
            .get_or_init(|| Box::new(Automaton::new(&self.particle, plan)))
    }
}

#[derive(Clone, Debug)]
pub struct Particle {
    pub occurs: Occurs,
    pub term: Term,
}

#[derive(Clone, Debug)]
pub enum Term {
    Element(ElementIndex),
    Wildcard(Box<Wildcard>),
    Group(Compositor, Vec<Particle>),
}

#[derive(Debug)]
pub struct ElementDecl {
    pub name: Name,
    pub ty: TypeIndex,
    pub is_global: bool,
    pub is_abstract: bool,
    pub nillable: bool,
    pub constraint: Option<ValueConstraint>,
    pub block: DerivationSet,
    /// The other elements that may stand for it.
    pub substitutes: Vec<ElementIndex>,
    pub identities: Vec<Identity>,
    pub(crate) namespace: NamespaceId,
}

impl ElementDecl {
    /// A plain local element.
    pub fn new(name: Name, ty: TypeIndex) -> Self {
        Self {
            name,
            ty,
            is_global: false,
            is_abstract: false,
            nillable: false,
            constraint: None,
            block: DerivationSet::default(),
            substitutes: Vec::new(),
            identities: Vec::new(),
            namespace: NamespaceId::UNKNOWN,
        }
    }
}

/// An attribute use, or a global attribute.
#[derive(Debug)]
pub struct AttributeDecl {
    pub name: Name,
    pub datatype: Arc<Datatype>,
    pub required: bool,
    pub constraint: Option<ValueConstraint>,
    pub(crate) namespace: NamespaceId,
}

impl AttributeDecl {
    pub fn new(
        name: Name,
        datatype: Arc<Datatype>,
        required: bool,
        constraint: Option<ValueConstraint>,
    ) -> Self {
        Self {
            name,
            datatype,
            required,
            constraint,
            namespace: NamespaceId::UNKNOWN,
        }
    }

    /// Whether its absence is an error, or adds a default `IDREF` that must resolve.
    #[inline]
    pub(crate) fn is_demanding(&self) -> bool {
        self.required || (self.constraint.is_some() && self.datatype.holds_references())
    }
}
