//! Keeping content that has no generated type.

use super::{Ahead, Outcome, Reader};
use crate::Name;
use crate::bind::any::{AnyAttribute, AnyContent, AnyElement, Node};
use crate::bind::mentions::mentioned;
use crate::bind::nillable::Nil;
use crate::engine::{Matched, Role};
use crate::xml::{Attribute, NamespaceId, Prefixes, Scope, Tag, Token};

impl Reader<'_> {
    /// Reads the next child if it is nil.
    pub(in crate::bind) fn nil(&mut self, slot: u32) -> Outcome<Option<Nil>> {
        self.child(slot)?;
        if !self.run.validator.top().nil {
            return Ok(None);
        }
        let tag = self.run.tokens.tag();
        let written = tag.attributes().zip(&self.run.validator.matched);
        let attributes: Vec<_> = written
            .filter(|(_, matched)| matched.role != Role::Unexpected)
            .map(|(attribute, matched)| attribute_with_prefixes(&tag, &attribute, matched))
            .filter(|attribute| !attribute.is_xsi("nil"))
            .collect();
        self.pay_for_namespaces(&attributes, 0);
        self.ahead = Ahead::Nothing;
        self.close()?;
        Ok(Some(Nil { attributes }))
    }

    pub(in crate::bind) fn any_element(&mut self, slot: u32) -> Outcome<AnyElement> {
        self.child(slot)?;
        self.ahead = Ahead::Nothing;
        self.capture(0)
    }

    /// Reads the element that has just started, with the bindings made since `mark`.
    fn capture(&mut self, mark: usize) -> Outcome<AnyElement> {
        self.stack
            .check(&self.run.validator.options.limits)
            .map_err(|violation| self.refuse(*violation))?;
        let tag = self.run.tokens.tag();
        let (name, own_mark) = (tag.name(), tag.scope.mark());
        let mut content = AnyContent {
            namespaces: bindings_since(tag.scope, mark),
            attributes: tag
                .attributes()
                .map(|attribute| plain_attribute(&tag, &attribute))
                .collect(),
            children: Vec::new(),
        };
        let own = name.namespace().len() + size(&content.namespaces);
        self.pay_for_namespaces(&content.attributes, own);
        loop {
            let child = match self
                .run
                .advance_verbatim()
                .map_err(|halt| self.halt(halt))?
            {
                Token::Start => {
                    self.go_on()?;
                    Node::Element(self.capture(own_mark)?)
                }
                Token::Text => Node::Text(self.run.tokens.text().into()),
                Token::End | Token::Eof => break,
            };
            if content.children.is_empty() {
                content.children.reserve_exact(1);
            }
            content.children.push(child);
        }
        self.run.end();
        self.go_on().map(|()| AnyElement { name, content })
    }

    /// Accounts for the namespaces of kept attributes, and `more` bytes. A refusal ends the read.
    pub(super) fn pay_for_namespaces(&mut self, attributes: &[AnyAttribute], more: usize) {
        let each = |kept: &AnyAttribute| kept.name.namespace().len() + size(&kept.namespaces);
        let bytes = attributes.iter().map(each).sum::<usize>() + more;
        if let Err(violation) = self.run.tokens.pay_for_copies(bytes) {
            self.refuse(*violation);
        }
    }
}

pub(super) fn size(bindings: &[(String, String)]) -> usize {
    let texts = bindings
        .iter()
        .map(|(prefix, uri)| prefix.len() + uri.len());
    size_of_val(bindings) + texts.sum::<usize>()
}

/// The bindings since `mark` that are still in force, outermost first.
fn bindings_since(scope: &Scope, mark: usize) -> Vec<(String, String)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let innermost = scope
        .bound_since(mark)
        .rev()
        .filter(|(prefix, _)| *prefix != "xml" && seen.insert(*prefix));
    let mut bindings: Vec<_> = innermost
        .map(|(prefix, uri)| (prefix.into(), uri.into()))
        .collect();
    bindings.reverse();
    bindings
}

fn plain_attribute(tag: &Tag, attribute: &Attribute) -> AnyAttribute {
    AnyAttribute::new(
        Name::new(attribute.uri(tag.scope), attribute.local),
        attribute.value,
    )
}

/// An attribute that will be written away from its bindings.
pub(super) fn attribute_with_prefixes(
    tag: &Tag,
    attribute: &Attribute,
    matched: &Matched,
) -> AnyAttribute {
    let is_qname = (attribute.namespace == NamespaceId::XSI && attribute.local == "type")
        || matched
            .declaration
            .is_some_and(|d| d.datatype.holds_qnames());
    AnyAttribute {
        namespaces: prefixes_in(attribute.value, tag.scope, is_qname),
        ..plain_attribute(tag, attribute)
    }
}

/// The bindings of what look like prefixes in a text. Only in a known QName does the lack
/// of a prefix mean the default namespace.
pub(super) fn prefixes_in(text: &str, scope: &Scope, is_qname: bool) -> Vec<(String, String)> {
    let words = text.split_ascii_whitespace();
    let prefixes = words.filter_map(|word| {
        word.split_once(':')
            .map(|(prefix, _)| prefix)
            .or(is_qname.then_some(""))
    });
    let bound = prefixes.filter_map(|prefix| Some((prefix, scope.namespace_of(prefix)?)));
    let distinct: std::collections::BTreeSet<_> = bound.chain(mentioned(text, scope)).collect();
    distinct
        .into_iter()
        .map(|(prefix, uri)| (prefix.into(), uri.into()))
        .collect()
}
