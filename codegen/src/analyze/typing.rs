//! The types that a schema gives to the parts of a valid document.
//!
//! The conformance suites judge round trips by these. They come from the graph alone, so that a
//! fault in the engine cannot excuse itself.

use crate::graph::{
    Content, Datatype, ElementId, Graph, Literal, ProcessContents, Term, TypeId, Wildcard,
};
use crate::{Name, Schema};

/// What a schema says of one element of a document.
#[derive(Clone, Copy)]
pub struct Typing<'s> {
    graph: &'s Graph,
    declaration: Option<ElementId>,
    /// `None` below a wildcard that skips its content.
    ty: Option<TypeId>,
}

impl<'s> Typing<'s> {
    /// That of a document's root.
    pub fn root(schema: &'s Schema, name: &Name) -> Self {
        Self::global(&schema.graph, name)
    }

    /// An element without a declaration is assessed as `anyType`.
    fn global(graph: &'s Graph, name: &Name) -> Self {
        let declaration = graph.global_elements.get(name).copied();
        let ty = Some(declaration.map_or(TypeId::ANY, |element| graph[element].ty));
        Self {
            graph,
            declaration,
            ty,
        }
    }

    /// The same element under the type that its `xsi:type` names.
    #[must_use]
    pub fn with_type(self, name: &Name) -> Self {
        let named = self.graph.global_types.get(name).copied();
        let ty = self.ty.and(named.or(self.ty));
        Self { ty, ..self }
    }

    /// That of a child. All declarations of one name in a content model have the same type.
    #[must_use]
    pub fn child(self, name: &Name) -> Self {
        let graph = self.graph;
        let leaves = match self.content() {
            Some(Content::Elements { particle, .. }) => particle.leaves(),
            _ => Vec::new(),
        };
        let mut is_assessed = false;
        for leaf in leaves {
            match &leaf.term {
                Term::Element(element) => {
                    let mut candidates = graph.candidates(*element);
                    if let Some(found) = candidates.find(|it| graph[*it].name == *name) {
                        let (declaration, ty) = (Some(found), Some(graph[found].ty));
                        return Self {
                            graph,
                            declaration,
                            ty,
                        };
                    }
                }
                Term::Wildcard(wildcard) => is_assessed |= assesses(wildcard, name),
                Term::Group(_) => {}
            }
        }
        if is_assessed {
            return Self::global(graph, name);
        }
        Self {
            graph,
            declaration: None,
            ty: None,
        }
    }

    /// The type of an attribute, if a declaration gives it one.
    pub fn attribute(self, name: &Name) -> Option<&'s Datatype> {
        let graph = self.graph;
        let complex = graph[self.ty?].complex()?;
        let mut declared = complex.attributes.iter().map(|used| used.attribute);
        let attribute = declared.find(|it| graph[*it].name == *name).or_else(|| {
            let wildcard = complex.attribute_wildcard.as_ref()?;
            let global = graph.global_attributes.get(name).copied();
            global.filter(|_| assesses(wildcard, name))
        })?;
        Some(graph.datatype(graph[attribute].ty)?)
    }

    /// The type of its text, if it has simple content.
    pub fn text(self) -> Option<&'s Datatype> {
        Some(self.graph.datatype(self.ty?)?)
    }

    /// The default or fixed value, which an empty element has.
    pub fn default(self) -> Option<&'s Literal> {
        Some(&self.graph[self.declaration?].constraint.as_ref()?.value)
    }

    /// Whether its type allows no text, so that white space in it is only layout.
    pub fn is_element_only(self) -> bool {
        matches!(self.content(), Some(Content::Elements { mixed: false, .. }))
    }

    fn content(self) -> Option<&'s Content> {
        Some(&self.graph[self.ty?].complex()?.content)
    }
}

fn assesses(wildcard: &Wildcard, name: &Name) -> bool {
    wildcard.process != ProcessContents::Skip && wildcard.namespaces.admits(name.namespace())
}
