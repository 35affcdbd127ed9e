//! The numbers by which a plan and its rules refer to types and elements.

/// A type's place in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeIndex(pub u32);

impl TypeIndex {
    /// `xs:anyType`, which is its own base.
    pub const ANY: Self = Self(0);
}

/// An element declaration's place in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ElementIndex(pub u32);
