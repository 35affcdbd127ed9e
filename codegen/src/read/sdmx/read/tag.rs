//! The elements of a structure message, with their places.

use std::sync::Arc;

use roxmltree::Node;
use venetian_runtime::internal::{XML_NAMESPACE, shortened};

use super::Result;
use crate::Diagnostic;
use crate::graph::Meta;
use crate::input::source::{Source, Span};

/// Ids and names are copied wherever they are used, so their length is bounded: a longer id is
/// refused, and a longer name is cut.
const MAX_ID: usize = 1024;
const MAX_NAME: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct Tag<'a> {
    pub node: Node<'a, 'a>,
    pub source: &'a Arc<Source>,
}

impl<'a> Tag<'a> {
    pub const BOOLEANS: [(&'static str, bool); 4] =
        [("true", true), ("false", false), ("1", true), ("0", false)];

    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// The opening bracket and the name.
    pub fn span(self) -> Span {
        let start = self.node.range().start;
        let rest = self.source.text.get(start..).unwrap_or_default();
        let end = rest.find(|c: char| c.is_whitespace() || c == '>' || c == '/');
        self.source.span(start..start + end.unwrap_or(0))
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span())
    }

    pub fn warning(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(message).at(self.span())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let elements = self.node.children().filter(Node::is_element);
        elements.map(move |node| Self { node, ..self })
    }

    /// Names are matched without their namespace, which providers often get wrong.
    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &str) -> Result<Option<Self>> {
        let mut found = self.all(name);
        match (found.next(), found.next()) {
            (_, Some(second)) => {
                Err(second.error(format!("`{}` can have only one `{name}`", self.name())))
            }
            (first, None) => Ok(first),
        }
    }

    pub fn required_child(self, name: &str) -> Result<Self> {
        let lacking = || self.error(format!("`{}` needs the element `{name}`", self.name()));
        self.child(name)?.ok_or_else(lacking)
    }

    /// Refuses any child but these and annotations, so that a misspelt one is not lost.
    pub fn allow(self, names: &[&str]) -> Result<Self> {
        let known = |child: &Self| child.name() == "Annotations" || names.contains(&child.name());
        match self.children().find(|child| !known(child)) {
            Some(child) => Err(child
                .error(format!(
                    "`{}` does not belong in `{}`",
                    child.name(),
                    self.name()
                ))
                .suggest(child.name(), names.iter().copied())),
            None => Ok(self),
        }
    }

    /// An attribute's value, trimmed.
    pub fn get(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name).map(str::trim)
    }

    pub fn required(self, name: &str) -> Result<&'a str> {
        let value = self.get(name).filter(|value| !value.is_empty());
        self.id(value.ok_or_else(|| self.lacks(name))?)
    }

    /// An id that this element gives, unless it is too long.
    pub fn id<T: AsRef<str>>(self, id: T) -> Result<T> {
        if id.as_ref().len() > MAX_ID {
            return Err(self.error(format!("an id is longer than the limit of {MAX_ID} bytes")));
        }
        Ok(id)
    }

    pub fn lacks(self, attribute: &str) -> Diagnostic {
        self.error(format!(
            "`{}` needs the attribute `{attribute}`",
            self.name()
        ))
    }

    /// An attribute whose value is one of these words.
    pub fn word<T: Copy>(self, name: &str, words: &[(&str, T)]) -> Result<Option<T>> {
        let Some(value) = self.get(name) else {
            return Ok(None);
        };
        let found = words.iter().find(|(word, _)| *word == value);
        let unknown = || {
            let words: Vec<_> = words.iter().map(|(word, _)| *word).collect();
            self.bad_value(name, &format!("one of {}", words.join(", ")))
        };
        Ok(Some(found.ok_or_else(unknown)?.1))
    }

    /// Like [`word`](Self::word), for providers that write `False`.
    pub fn word_in_any_case<T: Copy>(self, name: &str, words: &[(&str, T)]) -> Result<Option<T>> {
        let value = self.get(name).unwrap_or_default();
        match words
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(value))
        {
            Some((_, meaning)) => Ok(Some(*meaning)),
            None => self.word(name, words),
        }
    }

    pub fn boolean(self, name: &str) -> Result<Option<bool>> {
        self.word(name, &Self::BOOLEANS)
    }

    /// A boolean attribute that is false by default.
    pub fn flag(self, name: &str) -> Result<bool> {
        Ok(self.boolean(name)? == Some(true))
    }

    pub fn count(self, name: &str) -> Result<Option<u64>> {
        let parsed = self.get(name).map(str::parse).transpose();
        parsed.map_err(|_| self.bad_value(name, "a whole number"))
    }

    fn bad_value(self, name: &str, expected: &str) -> Diagnostic {
        let found = self.get(name).unwrap_or_default();
        let attribute = self.node.attribute_node(name);
        Diagnostic::error(format!("`{name}` is {found:?}, but must be {expected}"))
            .at(attribute.map(|attribute| self.source.span(attribute.range())))
    }

    /// The text, with its white space collapsed.
    pub fn text(self) -> String {
        let parts = self.node.children().filter(Node::is_text);
        let text: String = parts.filter_map(|part| part.text()).collect();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The place, and the text of the English child called `label`, or else of the first.
    pub fn meta(self, label: &str) -> Meta {
        let is_foreign = |name: &Self| {
            let language = name.node.attribute((XML_NAMESPACE, "lang")).unwrap_or("en");
            !language
                .split('-')
                .next()
                .is_some_and(|code| code.eq_ignore_ascii_case("en"))
        };
        let name = self.all(label).min_by_key(is_foreign);
        let doc = name.map(Self::text).filter(|text| !text.is_empty());
        Meta {
            span: Some(self.span()),
            doc: doc.map(|text| shortened(&text, MAX_NAME).into_owned()),
            logical_name: None,
        }
    }
}
