//! The rules of XSD's type hierarchy, which the plan and the generator's graph both follow.

use super::{Derivation, DerivationSet, NamespaceConstraint, Occurs, ProcessContents, Wildcard};
use crate::Name;
use crate::name::XSD_NAMESPACE;

/// The definition of `xs:anyType`, the root of the hierarchy.
pub struct AnyType {
    /// `xs:anyType`.
    pub name: Name,
    /// What it admits, as attributes and as children.
    pub wildcard: Wildcard,
    /// How many children it takes.
    pub occurs: Occurs,
    /// Whether text may stand between the children.
    pub mixed: bool,
}

impl AnyType {
    /// Its name in the XSD namespace.
    pub const LOCAL_NAME: &str = "anyType";

    /// As section 3.4.7 of XSD 1.0 Structures gives it.
    pub fn definition() -> Self {
        Self {
            name: Name::new(XSD_NAMESPACE, Self::LOCAL_NAME),
            wildcard: Wildcard {
                namespaces: NamespaceConstraint::Any,
                process: ProcessContents::Lax,
            },
            occurs: Occurs::ANY,
            mixed: true,
        }
    }
}

/// A table of types that derive from each other.
pub trait Hierarchy {
    /// How the table refers to a type.
    type Id: Copy + Eq;

    /// The type's base and how it derives from it, or `None` for `anyType`.
    fn base(&self, ty: Self::Id) -> Option<(Self::Id, Derivation)>;

    /// The members of a union. Other types have none.
    fn members(&self, ty: Self::Id) -> &[Self::Id];
}

/// The type, its base, and so on up to `anyType`.
pub fn ancestors<H: Hierarchy>(types: &H, ty: H::Id) -> impl Iterator<Item = H::Id> {
    std::iter::successors(Some(ty), |ty| Some(types.base(*ty)?.0))
}

/// Type Derivation OK, simple and complex: whether `derived` may stand for `base` without a
/// step by a `blocked` method.
pub fn derives<H: Hierarchy>(
    types: &H,
    derived: H::Id,
    base: H::Id,
    blocked: DerivationSet,
) -> bool {
    let mut step = derived;
    while step != base {
        match types.base(step) {
            Some((next, method)) if !blocked.contains(method) => step = next,
            _ => {
                let mut members = types.members(base).iter();
                return !blocked.restriction
                    && members.any(|member| derives(types, derived, *member, blocked));
            }
        }
    }
    true
}
