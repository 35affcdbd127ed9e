//! The components of the graph, as plain data.

use std::sync::Arc;

use venetian_runtime::Name;

use super::{
    AttributeId, Compositor, Datatype, Derivation, DerivationSet, ElementId, Facet, Identity,
    Occurs, TypeId, ValueConstraint, Wildcard,
};
use crate::input::source::Span;

/// What a component carries for people. None of it affects validation.
#[derive(Clone, Debug, Default)]
pub struct Meta {
    pub span: Option<Span>,
    /// Plain text, with a blank line between paragraphs.
    pub doc: Option<String>,
    /// The name in the logical model: `GroupHeader` beside the tag `GrpHdr`.
    pub logical_name: Option<String>,
}

/// A target namespace.
#[derive(Clone, Debug, Default)]
pub struct Namespace {
    /// The prefix that the schemas use for it.
    pub prefix: Option<String>,
    /// The id of the message that it holds, such as `pacs.008.001.08`. Messages stand alone,
    /// and their bindings share the types that they have in common.
    pub message: Option<String>,
    /// The span lies in the first file of the namespace.
    pub meta: Meta,
}

#[derive(Clone, Debug)]
pub struct Type {
    /// `None` for an anonymous type, and for one that a redefinition replaced.
    pub name: Option<Name>,
    pub base: TypeId,
    pub derivation: Derivation,
    pub final_set: DerivationSet,
    pub kind: TypeKind,
    pub meta: Meta,
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "most types are complex")]
pub enum TypeKind {
    Simple(SimpleType),
    Complex(ComplexType),
}

impl Type {
    /// A restriction of `base`.
    pub fn new(name: Option<Name>, base: TypeId, kind: TypeKind) -> Self {
        Self {
            name,
            base,
            derivation: Derivation::Restriction,
            final_set: DerivationSet::default(),
            kind,
            meta: Meta::default(),
        }
    }

    pub fn simple(&self) -> Option<&SimpleType> {
        match &self.kind {
            TypeKind::Simple(simple) => Some(simple),
            TypeKind::Complex(_) => None,
        }
    }

    pub fn complex(&self) -> Option<&ComplexType> {
        match &self.kind {
            TypeKind::Simple(_) => None,
            TypeKind::Complex(complex) => Some(complex),
        }
    }
}

/// An `xs:list` or `xs:union` has the base `anySimpleType`; a restriction repeats its base's variety.
#[derive(Clone, Debug)]
pub struct SimpleType {
    pub variety: Variety,
    /// The facets of this restriction step alone, in source order.
    pub facets: Vec<Facet>,
    /// One for each enumeration facet of this step, in order.
    pub codes: Vec<Meta>,
    /// The checker, with the facets of all steps.
    pub datatype: Arc<Datatype>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variety {
    Atomic,
    List(TypeId),
    /// The direct members, in the order of the datatype's.
    Union(Vec<TypeId>),
}

#[derive(Clone, Debug, Default)]
pub struct ComplexType {
    pub is_abstract: bool,
    pub block: DerivationSet,
    /// The effective uses, inherited ones first.
    pub attributes: Vec<AttributeUse>,
    /// The base's attributes that this restriction takes away.
    pub prohibited: Vec<Name>,
    /// The effective wildcard.
    pub attribute_wildcard: Option<Wildcard>,
    /// The effective content.
    pub content: Content,
    /// The particle that an extension adds to its base's content.
    pub extension: Option<Particle>,
}

#[derive(Clone, Debug, Default)]
pub enum Content {
    #[default]
    Empty,
    /// Text of this simple type.
    Simple(TypeId),
    /// Mixed content without children has an empty sequence.
    Elements { particle: Particle, mixed: bool },
}

#[derive(Clone, Debug)]
pub struct AttributeUse {
    pub attribute: AttributeId,
    pub required: bool,
    /// The use's own constraint, or else the declaration's.
    pub constraint: Option<ValueConstraint>,
    /// Whether it comes unchanged from the base type.
    pub inherited: bool,
}

/// Particles with `maxOccurs="0"` are not in the graph.
#[derive(Clone, Debug)]
pub struct Particle {
    pub occurs: Occurs,
    pub term: Term,
    pub span: Option<Span>,
    /// The documentation on a reference to a global element.
    pub doc: Option<Arc<str>>,
}

#[derive(Clone, Debug)]
pub enum Term {
    /// A local declaration or a reference to a global one.
    Element(ElementId),
    Wildcard(Wildcard),
    /// Shared between the references to a named group.
    Group(Arc<Group>),
}

#[derive(Clone, Debug)]
pub struct Group {
    pub compositor: Compositor,
    pub particles: Vec<Particle>,
    /// The name of an `xs:group`, or of an ISO 20022 xor.
    pub name: Option<String>,
}

impl Particle {
    pub fn new(occurs: Occurs, term: Term) -> Self {
        Self {
            occurs,
            term,
            span: None,
            doc: None,
        }
    }

    /// An unnamed model group.
    pub fn group(occurs: Occurs, compositor: Compositor, particles: Vec<Particle>) -> Self {
        let group = Group {
            compositor,
            particles,
            name: None,
        };
        Self::new(occurs, Term::Group(Arc::new(group)))
    }

    /// Whether it matches no elements at all.
    pub fn is_emptiable(&self) -> bool {
        self.occurs.min == 0
            || match &self.term {
                Term::Group(group) if group.compositor == Compositor::Choice => {
                    group.particles.iter().any(Self::is_emptiable)
                }
                Term::Group(group) => group.particles.iter().all(Self::is_emptiable),
                Term::Element(_) | Term::Wildcard(_) => false,
            }
    }

    /// The element and wildcard particles, in source order.
    pub fn leaves(&self) -> Vec<&Particle> {
        match &self.term {
            Term::Group(group) => group.particles.iter().flat_map(Self::leaves).collect(),
            Term::Element(_) | Term::Wildcard(_) => vec![self],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Element {
    /// With the namespace that its form gives it.
    pub name: Name,
    pub ty: TypeId,
    pub is_global: bool,
    pub is_abstract: bool,
    pub nillable: bool,
    pub constraint: Option<ValueConstraint>,
    pub block: DerivationSet,
    pub final_set: DerivationSet,
    /// The head of its substitution group.
    pub head: Option<ElementId>,
    /// The other elements that may stand for it: transitive, neither abstract nor blocked, by name.
    pub substitutes: Vec<ElementId>,
    pub identities: Vec<Identity>,
    pub meta: Meta,
}

impl Element {
    /// A plain local element.
    pub fn new(name: Name, ty: TypeId) -> Self {
        Self {
            name,
            ty,
            is_global: false,
            is_abstract: false,
            nillable: false,
            constraint: None,
            block: DerivationSet::default(),
            final_set: DerivationSet::default(),
            head: None,
            substitutes: Vec::new(),
            identities: Vec::new(),
            meta: Meta::default(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Attribute {
    /// With the namespace that its form gives it.
    pub name: Name,
    pub ty: TypeId,
    pub is_global: bool,
    pub constraint: Option<ValueConstraint>,
    pub meta: Meta,
}
