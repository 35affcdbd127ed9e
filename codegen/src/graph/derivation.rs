//! Questions about the type hierarchy.

use super::{DerivationSet, ElementId, Graph, TypeId, Variety};

impl Graph {
    /// The type, its base, and so on up to `anyType`.
    pub fn ancestors(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |id| (*id != TypeId::ANY).then(|| self[*id].base))
    }

    /// Whether `derived` may stand for `base` without a step by a `blocked` method
    /// (Type Derivation OK, simple and complex).
    pub fn derives(&self, derived: TypeId, base: TypeId, blocked: DerivationSet) -> bool {
        let members = match self[base].simple().map(|simple| &simple.variety) {
            Some(Variety::Union(members)) if !blocked.restriction => members.as_slice(),
            _ => &[],
        };
        for step in self.ancestors(derived) {
            if step == base {
                return true;
            }
            if blocked.contains(self[step].derivation) {
                break;
            }
        }
        members
            .iter()
            .any(|member| self.derives(derived, *member, blocked))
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
