//! Content that the schema leaves open, kept as it was read.

use std::hash::{Hash, Hasher};

use super::read::{Outcome, Reader};
use super::term::Bind;
use super::write::Writer;
use crate::Name;

/// An element under a wildcard.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct AnyElement {
    /// The element's name.
    pub name: Name,
    /// Its attributes and children.
    pub content: AnyContent,
}

/// The content of an element of `xs:anyType`, or under a wildcard.
/// Comments and processing instructions are not kept.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct AnyContent {
    /// Prefixes and URIs to put in force, since any text below may be a QName. On the
    /// outermost element these are all that were in force. Equality ignores them.
    pub namespaces: Vec<(String, String)>,
    /// The attributes.
    pub attributes: Vec<AnyAttribute>,
    /// The elements and text, white space included.
    pub children: Vec<Node>,
}

/// A child in [`AnyContent`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Node {
    /// An element.
    Element(AnyElement),
    /// Character data.
    Text(String),
}

/// An attribute that has no field of its own.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct AnyAttribute {
    /// The attribute's name.
    pub name: Name,
    /// Its value.
    pub value: String,
    /// Prefixes and URIs that the value needs if it is a QName. Equality ignores them.
    pub namespaces: Vec<(String, String)>,
}

impl AnyElement {
    /// An empty element.
    pub fn new(name: Name) -> Self {
        Self {
            name,
            content: AnyContent::default(),
        }
    }
}

impl AnyContent {
    /// The child elements.
    pub fn elements(&self) -> impl Iterator<Item = &AnyElement> {
        self.children.iter().filter_map(|child| match child {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        })
    }

    /// The text that stands directly in it.
    pub fn text(&self) -> String {
        let texts = self.children.iter().filter_map(|child| match child {
            Node::Element(_) => None,
            Node::Text(text) => Some(text.as_str()),
        });
        texts.collect()
    }
}

impl AnyAttribute {
    /// An attribute whose value needs no prefixes.
    pub fn new(name: Name, value: impl Into<String>) -> Self {
        Self {
            name,
            value: value.into(),
            namespaces: Vec::new(),
        }
    }

    pub(super) fn is_xsi(&self, local: &str) -> bool {
        self.name.local() == local && self.name.namespace() == crate::name::XSI_NAMESPACE
    }
}

/// Equality and hashing by some of the fields.
macro_rules! compared_by {
    ($ty:ty: $($field:ident),*) => {
        impl PartialEq for $ty {
            fn eq(&self, other: &Self) -> bool {
                $(self.$field == other.$field)&&*
            }
        }

        impl Eq for $ty {}

        impl Hash for $ty {
            fn hash<H: Hasher>(&self, state: &mut H) {
                $(self.$field.hash(state);)*
            }
        }
    };
}

compared_by!(AnyContent: attributes, children);
compared_by!(AnyAttribute: name, value);

impl Bind for AnyElement {
    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        reader.any_element(slot)
    }

    fn write(&self, writer: &mut Writer, _slot: u32) {
        writer.any_element(self);
    }
}

impl Bind for AnyContent {
    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        reader.any_element(slot).map(|element| element.content)
    }

    fn write(&self, writer: &mut Writer, slot: u32) {
        writer.any_content(slot, self);
    }
}
