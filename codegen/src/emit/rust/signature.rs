//! What a type's table says, as plain data that can be compared and hashed.

use crate::Name;
use crate::graph::{
    ComplexType, Compositor, Content, Derivation, DerivationSet, Element, FacetKind, Graph,
    Identity, Literal, NamespaceConstraint, Occurs, Particle, ProcessContents, Term, TypeId,
    TypeKind, ValueConstraint, Variety, Wildcard,
};

/// All of a type but its own namespace and the types that it names.
#[derive(PartialEq, Eq, Hash)]
pub struct Signature<'g> {
    name: Option<&'g str>,
    derivation: Derivation,
    definition: Definition<'g>,
}

type Facets<'g> = Vec<(FacetKind, &'g Literal)>;

#[derive(PartialEq, Eq, Hash)]
enum Definition<'g> {
    Atomic(Facets<'g>),
    List(Facets<'g>),
    Union(Facets<'g>),
    Complex {
        is_abstract: bool,
        block: DerivationSet,
        /// Each with whether it is required.
        attributes: Vec<(&'g Name, bool, &'g Option<ValueConstraint>)>,
        any_attribute: Option<WildcardSignature<'g>>,
        content: ContentSignature<'g>,
    },
}

#[derive(PartialEq, Eq, Hash)]
enum ContentSignature<'g> {
    Empty,
    Text,
    Elements(Occurs, TermSignature<'g>),
    Mixed(Occurs, TermSignature<'g>),
}

#[derive(PartialEq, Eq, Hash)]
enum TermSignature<'g> {
    Element(ElementSignature<'g>),
    Reference(&'g Name),
    Wildcard(WildcardSignature<'g>),
    Group(Compositor, Vec<(Occurs, TermSignature<'g>)>),
}

/// All of an element but its type.
#[derive(PartialEq, Eq, Hash)]
pub struct ElementSignature<'g> {
    /// `None` if it is that of the type around it.
    namespace: Option<&'g str>,
    local: &'g str,
    is_abstract: bool,
    nillable: bool,
    constraint: &'g Option<ValueConstraint>,
    blocks_extension: bool,
    blocks_restriction: bool,
    substitutes: Vec<&'g Name>,
    identities: &'g [Identity],
}

#[derive(PartialEq, Eq, Hash)]
enum WildcardSignature<'g> {
    /// Any namespace but the type's own.
    Foreign(ProcessContents),
    Other(&'g Wildcard),
}

/// Takes the signatures of what lies in one namespace.
#[derive(Clone, Copy)]
pub struct Signer<'g, 'n> {
    pub graph: &'g Graph,
    pub namespace: &'n str,
}

impl<'g> Signer<'g, '_> {
    pub fn ty(self, id: TypeId) -> Signature<'g> {
        let ty = &self.graph[id];
        let definition = match &ty.kind {
            TypeKind::Simple(simple) => {
                let facets = simple.facets.iter().map(|facet| (facet.kind, &facet.value));
                match simple.variety {
                    Variety::Atomic => Definition::Atomic(facets.collect()),
                    Variety::List(_) => Definition::List(facets.collect()),
                    Variety::Union(_) => Definition::Union(facets.collect()),
                }
            }
            TypeKind::Complex(complex) => self.complex(complex),
        };
        Signature {
            name: ty.name.as_ref().map(Name::local),
            derivation: ty.derivation,
            definition,
        }
    }

    pub fn element(self, element: &'g Element) -> ElementSignature<'g> {
        let substitutes = element.substitutes.iter();
        ElementSignature {
            namespace: Some(element.name.namespace()).filter(|uri| *uri != self.namespace),
            local: element.name.local(),
            is_abstract: element.is_abstract,
            nillable: element.nillable,
            constraint: &element.constraint,
            blocks_extension: element.block.extension,
            blocks_restriction: element.block.restriction,
            substitutes: substitutes.map(|id| &self.graph[*id].name).collect(),
            identities: &element.identities,
        }
    }

    fn complex(self, complex: &'g ComplexType) -> Definition<'g> {
        let attributes = complex.attributes.iter().map(|used| {
            (
                &self.graph[used.attribute].name,
                used.required,
                &used.constraint,
            )
        });
        let content = match &complex.content {
            Content::Empty => ContentSignature::Empty,
            Content::Simple(_) => ContentSignature::Text,
            Content::Elements { particle, mixed } if *mixed => {
                ContentSignature::Mixed(particle.occurs, self.term(particle))
            }
            Content::Elements { particle, .. } => {
                ContentSignature::Elements(particle.occurs, self.term(particle))
            }
        };
        Definition::Complex {
            is_abstract: complex.is_abstract,
            block: complex.block,
            attributes: attributes.collect(),
            any_attribute: complex
                .attribute_wildcard
                .as_ref()
                .map(|any| self.wildcard(any)),
            content,
        }
    }

    fn term(self, particle: &'g Particle) -> TermSignature<'g> {
        match &particle.term {
            Term::Element(id) if self.graph[*id].is_global => {
                TermSignature::Reference(&self.graph[*id].name)
            }
            Term::Element(id) => TermSignature::Element(self.element(&self.graph[*id])),
            Term::Wildcard(any) => TermSignature::Wildcard(self.wildcard(any)),
            Term::Group(group) => {
                let members = group.particles.iter().map(|it| (it.occurs, self.term(it)));
                TermSignature::Group(group.compositor, members.collect())
            }
        }
    }

    fn wildcard(self, wildcard: &'g Wildcard) -> WildcardSignature<'g> {
        match &wildcard.namespaces {
            NamespaceConstraint::Other(uri) if uri == self.namespace => {
                WildcardSignature::Foreign(wildcard.process)
            }
            _ => WildcardSignature::Other(wildcard),
        }
    }
}
