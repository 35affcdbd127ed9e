//! An element of a schema document, with what is needed to read it.

use std::collections::BTreeSet;

use venetian_runtime::internal::XSD_NAMESPACE;

use super::definitions::DefinitionId;
use super::documents::Document;
use super::syntax::{SyntaxElement, Tag};
use crate::graph::{DerivationSet, Graph, Literal, Meta, TypeId};
use crate::input::source::Span;
use crate::{Diagnostic, Name};

#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub document: &'a Document,
    pub node: &'a SyntaxElement,
    /// Inside a redefinition, what it replaces: there its own name means that.
    pub original: Option<DefinitionId>,
}

impl<'a> Item<'a> {
    pub fn root(document: &'a Document) -> Self {
        Self {
            document,
            node: &document.root,
            original: None,
        }
    }

    pub fn tag(self) -> Tag {
        self.node.tag
    }

    pub fn value(self, attribute: &str) -> Option<&'a str> {
        self.node.value(attribute)
    }

    pub fn boolean(self, attribute: &str) -> Option<bool> {
        self.value(attribute)
            .map(|value| matches!(value, "true" | "1"))
    }

    pub fn flag(self, attribute: &str) -> bool {
        self.boolean(attribute).unwrap_or(false)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node
            .children
            .iter()
            .map(move |node| Self { node, ..self })
    }

    pub fn child(self, tags: &[Tag]) -> Option<Self> {
        self.children().find(|child| tags.contains(&child.tag()))
    }

    pub fn span(self) -> Span {
        self.document.source.span(self.node.range.clone())
    }

    /// The span of an attribute, or of the start tag if there is none.
    pub fn span_of(self, attribute: &str) -> Span {
        let found = self.node.attribute(attribute);
        found.map_or_else(
            || self.span(),
            |found| self.document.source.span(found.range.clone()),
        )
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span())
    }

    pub fn error_at(self, attribute: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span_of(attribute))
    }

    pub fn meta(self) -> Meta {
        Meta {
            span: Some(self.span()),
            doc: self.node.doc.clone(),
            logical_name: self.node.logical_name.clone(),
        }
    }

    pub fn local_name(self) -> &'a str {
        self.value("name").unwrap_or_default()
    }

    /// The name in the target namespace.
    pub fn global_name(self) -> Name {
        Name::new(&self.document.namespace, self.local_name())
    }

    /// The name of a local declaration, by its `form` or the schema's default for it.
    pub fn formed_name(self, default: &str) -> Name {
        match self.value("form").or(self.document.root.value(default)) {
            Some("qualified") => self.global_name(),
            _ => Name::new("", self.local_name()),
        }
    }

    /// The namespace and local name of a reference; `None` if its prefix is not declared.
    pub fn expand<'n>(self, qname: &'n str) -> Option<(&'a str, &'n str)> {
        let (prefix, local) = qname.split_once(':').unwrap_or(("", qname));
        match self.node.namespace_of(prefix)? {
            "" if self.document.is_chameleon => Some((&self.document.namespace, local)),
            namespace => Some((namespace, local)),
        }
    }

    /// `block` or `final`, or the schema's default for it, cut down to what applies.
    pub fn derivations(self, attribute: &str, default: &str, applicable: &[&str]) -> DerivationSet {
        let value = self
            .value(attribute)
            .or(self.document.root.value(default))
            .unwrap_or_default();
        let has = |method| {
            (value == "#all" || value.split_ascii_whitespace().any(|word| word == method))
                && applicable.contains(&method)
        };
        DerivationSet {
            extension: has("extension"),
            restriction: has("restriction"),
            substitution: has("substitution"),
            list: has("list"),
            union: has("union"),
        }
    }

    /// A value, with the bindings of the prefixes in it if it may hold QNames.
    pub fn literal(self, text: &str, holds_qnames: bool) -> Literal {
        let mut literal = Literal::from(text);
        if holds_qnames {
            let words = text.split_ascii_whitespace();
            let prefixes = words.map(|word| word.split_once(':').map_or("", |(prefix, _)| prefix));
            let bound = |prefix: &str| Some((prefix.into(), self.node.scope.get(prefix)?.into()));
            literal.namespaces = BTreeSet::from_iter(prefixes)
                .into_iter()
                .filter_map(bound)
                .collect();
        }
        literal
    }
}

/// `path:line`, for a message that points to a second place.
pub fn place(span: &Span) -> String {
    format!("{}:{}", span.source.path.display(), span.position().line)
}

/// A type, for a message.
pub fn type_name(graph: &Graph, id: TypeId) -> String {
    match &graph[id].name {
        Some(name) if name.namespace() == XSD_NAMESPACE => format!("`xs:{}`", name.local()),
        Some(name) => format!("`{}`", name.local()),
        None => "an anonymous type".into(),
    }
}
