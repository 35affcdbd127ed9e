//! A start tag, as the tokenizer and the writer both hand it to the engine.

use std::ops::Range;

use super::{NamespaceId, Scope};
use crate::{Name, Position};

/// A start tag with its names resolved.
#[derive(Clone, Copy, Debug)]
pub struct Tag<'a> {
    /// The element's prefix, empty if it has none.
    pub prefix: &'a str,
    /// The element's local name.
    pub local: &'a str,
    /// The element's namespace.
    pub namespace: NamespaceId,
    /// The attributes, namespace declarations aside.
    pub spans: &'a [AttributeSpan],
    /// The text that `spans` index.
    pub text: &'a str,
    /// The bindings in force, this tag's own included.
    pub scope: &'a Scope,
    /// Where the `<` stands.
    pub position: Position,
}

/// Where one attribute's parts are in [`Tag::text`].
#[derive(Clone, Debug)]
pub struct AttributeSpan {
    /// The prefix, empty if there is none.
    pub prefix: Range<usize>,
    /// The local name.
    pub local: Range<usize>,
    /// The value, with references expanded and white space normalized as XML prescribes.
    pub value: Range<usize>,
    /// The namespace.
    pub namespace: NamespaceId,
}

/// One attribute of a [`Tag`].
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    /// The prefix, empty if there is none.
    pub prefix: &'a str,
    /// The local name.
    pub local: &'a str,
    /// The value.
    pub value: &'a str,
    /// The namespace.
    pub namespace: NamespaceId,
}

impl<'a> Tag<'a> {
    /// The element's namespace URI.
    pub fn uri(&self) -> &'a str {
        self.scope.resolve(self.prefix).map_or("", |(_, uri)| uri)
    }

    /// The element's expanded name.
    pub fn name(&self) -> Name {
        Name::new(self.uri(), self.local)
    }

    /// The attribute that `span` describes.
    #[inline(always)]
    pub fn attribute(&self, span: &AttributeSpan) -> Attribute<'a> {
        let part = |range: &Range<usize>| self.text.get(range.clone()).unwrap_or_default();
        Attribute {
            prefix: part(&span.prefix),
            local: part(&span.local),
            value: part(&span.value),
            namespace: span.namespace,
        }
    }

    /// The attributes, in document order.
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'a>> {
        self.spans.iter().map(|span| self.attribute(span))
    }
}

impl Attribute<'_> {
    /// The attribute's namespace URI. The default namespace never applies.
    pub fn uri<'s>(&self, scope: &'s Scope) -> &'s str {
        match self.prefix {
            "" => "",
            prefix => scope.resolve(prefix).map_or("", |(_, uri)| uri),
        }
    }
}
