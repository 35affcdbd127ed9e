//! The places where two schemas are compared, and what can differ at each.

use super::Side;
use super::party::{Governor, Ty};
use crate::Name;
use crate::graph::{TypeId, ValueConstraint};

/// Two components that can govern the same part of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pair<'a> {
    Roots,
    Elements(Governor, Governor),
    /// For their attributes and children.
    Types(Ty, Ty),
    /// For an attribute's value, or the text of an element without children.
    Values(Text<'a>, Text<'a>),
}

impl Pair<'_> {
    /// The pair with the old schema's component first, given whose is first now.
    pub fn old_first(self, first: Side) -> Self {
        match (first, self) {
            (Side::Old, _) | (_, Self::Roots) => self,
            (_, Self::Elements(a, b)) => Self::Elements(b, a),
            (_, Self::Types(a, b)) => Self::Types(b, a),
            (_, Self::Values(a, b)) => Self::Values(b, a),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Text<'a> {
    pub form: Form,
    pub constraint: Option<&'a ValueConstraint>,
    /// Whether the constraint is an element's, which fills in for an empty text.
    pub fills_empty: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Typed(TypeId),
    /// Mixed or unchecked content.
    Any,
    /// White space, as between elements.
    Blank,
    Empty,
}

/// One aspect of a pair. Names are in the new schema's namespaces.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Element(Name),
    Wildcard,
    Content,
    Text,
    Attribute(Name),
    AttributeWildcard,
    /// The codes that only this schema has.
    Codes(Side),
    Values,
    Nillable,
    /// The element's own type, or one that `xsi:type` names.
    Type(Option<Name>),
    /// The types that `block` rules out, where they are not compared one by one.
    Block,
    /// An identity constraint of this schema, by its index on the element.
    Identity(Side, usize),
}

/// What a change is about. The pair has the old schema's component first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place<'a> {
    pub pair: Pair<'a>,
    pub topic: Topic,
}
