//! Wildcard content as XML text, and as a generated root.

use super::any::{AnyAttribute, AnyContent, AnyElement, Node};
use super::root::{Entry, advance};
use super::table::{Namespaces, Particle, Schema, Type, any, complex, element, schema};
use super::write::{Target, Writer};
use crate::plan::ProcessContents;
use crate::xml::{Prefixes, Tag, Token, Tokenizer};
use crate::{Code, Document, Error, Limits, Name, Options, Violation};

/// A schema whose root holds any one element. The writer needs one, and leaves that root out.
static HOLDER_SCHEMA: Schema = schema("", &[&HOLDER]);
static HOLDER: Particle = element("AnyElement", &HOLDER_TYPE);
static HOLDER_TYPE: Type = complex("").sequence(&[any(Namespaces::Any, ProcessContents::Skip)]);

fn bare_layout() -> Options {
    Options::new().indent(false).declaration(false)
}

impl AnyElement {
    /// Reads one element from well-formed XML. No schema is involved.
    pub fn from_xml(xml: &str) -> Result<Self, Error> {
        let mut tokens = Tokenizer::from_text(xml, Limits::default());
        // Each open element, with the height of the scope inside it.
        let (mut open, mut root) = (Vec::<(Self, usize)>::new(), None);
        loop {
            let child = match advance(&mut tokens)? {
                Token::Start => {
                    let element = start(&tokens.tag(), open.last().map_or(0, |(_, mark)| *mark));
                    let paid = tokens.pay_for_copies(element.namespace_bytes());
                    paid.map_err(|violation| Error::Invalid((*violation).into()))?;
                    open.push((element, tokens.scope().mark()));
                    continue;
                }
                Token::Text => Some(Node::Text(tokens.text().into())),
                Token::End => open.pop().map(|(element, _)| Node::Element(element)),
                Token::Eof => break,
            };
            match (open.last_mut(), child) {
                (Some((parent, _)), child) => parent.content.children.extend(child),
                (None, Some(Node::Element(element))) => root = Some(element),
                (None, _) => {}
            }
        }
        root.ok_or_else(|| {
            Error::Invalid(Violation::new(Code::Truncated, "there is no element").into())
        })
    }

    /// The element as XML, with its namespace declarations and without an XML declaration.
    /// It fails if XML cannot hold a name or a character.
    pub fn to_xml(&self) -> Result<String, Error> {
        let entry = Entry {
            schema: &HOLDER_SCHEMA,
            element: &HOLDER,
        };
        let mut writer = Writer::new(entry, Target::Memory, bare_layout())?;
        writer.held_element(self);
        writer.into_result().map(|(xml, _)| xml)
    }

    /// Reads and validates the element as a generated root.
    pub fn to<D: Document>(&self) -> Result<D, Error> {
        D::from_xml(&self.to_xml()?)
    }

    /// A valid document as content for a wildcard.
    pub fn from_document(document: &impl Document) -> Result<Self, Error> {
        // Choosing any prefix leaves out the declarations that the document does not use.
        let options = bare_layout().prefix(crate::name::XSI_NAMESPACE, "xsi");
        Self::from_xml(&document.to_xml_with(&options)?.0)
    }

    fn namespace_bytes(&self) -> usize {
        let attributes = self.content.attributes.iter().map(|it| &it.name);
        attributes
            .chain([&self.name])
            .map(|name| name.namespace().len())
            .sum()
    }
}

/// An element without children yet, and with the bindings made since `mark`.
fn start(tag: &Tag, mark: usize) -> AnyElement {
    let namespaces = (tag.scope.bound_since(mark))
        .filter(|(prefix, uri)| *prefix != "xml" && tag.scope.namespace_of(prefix) == Some(uri))
        .map(|(prefix, uri)| (prefix.into(), uri.into()));
    let attributes = tag
        .attributes()
        .map(|it| AnyAttribute::new(Name::new(it.uri(tag.scope), it.local), it.value));
    AnyElement {
        name: tag.name(),
        content: AnyContent {
            namespaces: namespaces.collect(),
            attributes: attributes.collect(),
            children: Vec::new(),
        },
    }
}
