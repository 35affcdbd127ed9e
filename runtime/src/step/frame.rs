//! What the step remembers of the input's elements.

use super::Step;
use super::payload::Payload;
use super::tree::{Attribute, HeldId, Span};
use crate::Position;
use crate::plan::TypeIndex;
use crate::xml::{NamespaceId, Tag};

/// A start tag of the input, copied into the tree's buffers.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub prefix: Span,
    pub local: Span,
    pub namespace: NamespaceId,
    /// Kept only if `namespace` does not tell it.
    pub uri: Span,
    pub attributes: Span,
    pub bindings: Span,
    pub position: Position,
    /// The height of the scope, with this tag's bindings.
    pub mark: usize,
    pub instance_type: InstanceType,
    pub is_nil: bool,
}

/// What `xsi:type` says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum InstanceType {
    Absent,
    Known(TypeIndex),
    Unknown,
}

/// An open element of the input.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub found: Found,
    /// Where its content goes. `None` if it has no place, but moves may take things out of it.
    pub node: Option<HeldId>,
    pub tenure: Tenure,
    pub skips_blanks: bool,
    /// It is under a wildcard, where typed reading keeps the white space between elements.
    pub is_spaced: bool,
    /// It is, or is inside, an element whose `xsi:type` is not loaded.
    pub is_untyped: bool,
    pub has_children: bool,
    /// The text since the last tag.
    pub text: Span,
    pub text_position: Position,
    /// The name of the last child that had no place.
    pub last_placeless: Span,
    pub repetition: Repetition,
    pub payload: Payload,
}

/// How an element of the input stands to its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tenure {
    /// It has none, or none of its own.
    Shared,
    /// The node stands for this element alone, and so has its bindings.
    Own,
    /// It also has the same name and the same parent as in the input.
    Plain,
}

/// How an element without a place stands to an earlier sibling of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repetition {
    First,
    /// It repeats one, so its content must start a new element of something that repeats.
    Starts,
    /// It has started one.
    Continues,
}

impl Frame {
    #[inline(always)]
    pub fn owns_node(&self) -> bool {
        self.tenure != Tenure::Shared
    }

    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.tenure == Tenure::Plain
    }

    #[inline]
    pub fn new(found: &Found, node: Option<HeldId>, parent: Option<&Self>) -> Self {
        Self {
            found: *found,
            node,
            tenure: Tenure::Shared,
            skips_blanks: false,
            is_spaced: parent.is_some_and(|parent| parent.is_spaced),
            is_untyped: parent.is_some_and(|parent| parent.is_untyped),
            has_children: false,
            text: Span::default(),
            text_position: found.position,
            last_placeless: Span::default(),
            repetition: Repetition::First,
            payload: Payload::default(),
        }
    }
}

impl<'p> Step<'p, '_> {
    /// Copies the start tag that the tokenizer stands on.
    #[inline]
    pub(super) fn take_tag(&mut self) -> Found {
        let (tag, tree) = (self.tokens.tag(), &mut self.tree);
        let mut found = Found {
            prefix: tree.store(tag.prefix),
            local: tree.store(tag.local),
            namespace: tag.namespace,
            uri: Span::default(),
            attributes: Span::default(),
            bindings: Span::default(),
            position: tag.position,
            mark: tag.scope.mark(),
            instance_type: InstanceType::Absent,
            is_nil: false,
        };
        if tag.namespace == NamespaceId::UNKNOWN {
            found.uri = tree.store(tag.uri());
        }
        if !tag.spans.is_empty() {
            self.take_attributes(&mut found);
        }
        // The first binding is that of `xml`.
        let owner = self.frames.iter().rfind(|frame| frame.owns_node());
        let mark = owner.map_or(1, |frame| frame.found.mark);
        if mark < found.mark {
            let start = self.tree.bindings.len();
            for (prefix, uri) in self.tokens.scope().bound_since(mark) {
                let binding = (self.tree.store(prefix), self.tree.store(uri));
                self.tree.bindings.push(binding);
            }
            found.bindings = Span::new(start..self.tree.bindings.len());
        }
        found
    }

    pub(super) fn take_attributes(&mut self, found: &mut Found) {
        let (tag, start) = (self.tokens.tag(), self.tree.attributes.len());
        for attribute in tag.attributes() {
            match (attribute.namespace, attribute.local) {
                (NamespaceId::XSI, "type") => {
                    let named = self.named_type(&tag, attribute.value.trim_ascii());
                    found.instance_type = named.map_or(InstanceType::Unknown, InstanceType::Known);
                }
                (NamespaceId::XSI, "nil") => {
                    found.is_nil = matches!(attribute.value.trim_ascii(), "true" | "1");
                }
                _ => {}
            }
            let attribute = Attribute {
                prefix: self.tree.store(attribute.prefix),
                local: self.tree.store(attribute.local),
                value: self.tree.store(attribute.value),
                namespace: attribute.namespace,
                declaration: None,
                is_invalid: false,
            };
            self.tree.attributes.push(attribute);
        }
        found.attributes = Span::new(start..self.tree.attributes.len());
    }

    fn named_type(&self, tag: &Tag, written: &str) -> Option<TypeIndex> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let (mut namespace, _) = tag.scope.resolve(prefix)?;
        if self.is_source(namespace) {
            namespace = self.tree.nodes.first()?.declaration?.namespace;
        }
        self.plan.global_type(namespace, local)
    }

    /// Whether a conversion starts from this namespace.
    #[inline]
    pub(super) fn is_source(&self, namespace: NamespaceId) -> bool {
        self.converting
            .as_ref()
            .is_some_and(|it| it.source_id == namespace)
    }

    pub(super) fn uri(&self, found: &Found) -> &str {
        match &self.converting {
            Some(converting) if converting.source_id == found.namespace => &converting.source,
            _ => (self.plan.uri(found.namespace)).unwrap_or_else(|| self.tree.str(found.uri)),
        }
    }

    /// The node of the innermost open element that has one.
    pub(super) fn anchor(&self) -> HeldId {
        let mut nodes = self.frames.iter().rev().filter_map(|frame| frame.node);
        nodes.next().unwrap_or(HeldId::ROOT)
    }
}
