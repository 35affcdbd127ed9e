//! Questions about the type hierarchy.

use venetian_runtime::internal::plan::hierarchy::{self, Hierarchy};

use super::{Derivation, DerivationSet, ElementId, Graph, TypeId, Variety};

impl Hierarchy for Graph {
    type Id = TypeId;

    fn base(&self, ty: TypeId) -> Option<(TypeId, Derivation)> {
        (ty != TypeId::ANY).then(|| (self[ty].base, self[ty].derivation))
    }

    fn members(&self, ty: TypeId) -> &[TypeId] {
        match self[ty].simple().map(|simple| &simple.variety) {
            Some(Variety::Union(members)) => members,
            _ => &[],
        }
    }
}

impl Graph {
    /// The type, its base, and so on up to `anyType`.
    pub fn ancestors(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        hierarchy::ancestors(self, id)
    }

    /// Whether `derived` may stand for `base` without a step by a `blocked` method.
    pub fn derives(&self, derived: TypeId, base: TypeId, blocked: DerivationSet) -> bool {
        hierarchy::derives(self, derived, base, blocked)
    }

    /// The methods by which an `xsi:type` on this element may not derive from its type.
    pub fn blocked(&self, element: ElementId) -> DerivationSet {
        let element = &self[element];
        let of_type = self[element.ty].complex().map(|complex| complex.block);
        element.block.or(of_type.unwrap_or_default())
    }

    /// The declarations that a particle of this element matches.
    pub fn candidates(&self, element: ElementId) -> impl Iterator<Item = ElementId> {
        let own = (!self[element].is_abstract).then_some(element);
        own.into_iter()
            .chain(self[element].substitutes.iter().copied())
    }
}
