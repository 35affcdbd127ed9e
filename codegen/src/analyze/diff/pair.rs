//! The places where two schemas are compared, and what can differ at each.

use super::Side;
use super::view::{ElementType, ValidatedBy};
use crate::Name;
use crate::graph::{TypeId, ValueConstraint};

/// One component of each schema, which can validate the same part of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pair<'a> {
    /// The two sets of global elements.
    Roots,
    Elements(ValidatedBy, ValidatedBy),
    /// Two types, compared for their attributes and children.
    Types(ElementType, ElementType),
    /// What two schemas allow as an attribute's value, or as the text of an element without
    /// children.
    Values(Text<'a>, Text<'a>),
}

impl Pair<'_> {
    /// Puts the old schema's component first. `first` says which schema's is first now.
    pub fn old_first(self, first: Side) -> Self {
        match (first, self) {
            (Side::Old, _) | (_, Self::Roots) => self,
            (_, Self::Elements(a, b)) => Self::Elements(b, a),
            (_, Self::Types(a, b)) => Self::Types(b, a),
            (_, Self::Values(a, b)) => Self::Values(b, a),
        }
    }
}

/// The text that an element or attribute may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Text<'a> {
    pub form: Form,
    pub constraint: Option<&'a ValueConstraint>,
    /// Whether an empty text takes the default or fixed value, as it does in an element.
    pub fills_empty: bool,
}

/// What a type allows as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Typed(TypeId),
    /// Mixed or unchecked content.
    Any,
    /// Only white space, as between child elements.
    Blank,
    Empty,
}

/// What can differ between the components of a pair. Names are in the new schema's namespaces.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Element(Name),
    Wildcard,
    Content,
    Text,
    Attribute(Name),
    AttributeWildcard,
    /// The codes that only this side has.
    Codes(Side),
    Values,
    Nillable,
    /// The element's own type, or one that `xsi:type` names.
    Type(Option<Name>),
    /// The types that `block` rules out, where they are not compared one by one.
    Block,
    /// An identity constraint of this side, by its index on the element.
    Identity(Side, usize),
}

/// What a change is about. The pair has the old schema's component first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place<'a> {
    pub pair: Pair<'a>,
    pub topic: Topic,
}
