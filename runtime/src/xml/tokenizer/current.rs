//! What a tokenizer tells of its current token, and of the document so far.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::{Token, Tokenizer};
use crate::xml::{NamespaceId, Scope, Tag, Wording};
use crate::{Code, Position, Violation};

impl Tokenizer<'_> {
    /// The tag of a `Start`.
    #[inline(always)]
    pub fn tag(&self) -> Tag<'_> {
        let text = self.window.text.get(self.tag_at..).unwrap_or_default();
        let part = |range: Range<usize>| text.get(range).unwrap_or_default();
        Tag {
            prefix: part(self.tag.prefix()),
            local: part(self.tag.local..self.tag.name_end),
            namespace: self.tag.namespace,
            spans: &self.tag.spans,
            text: if self.tag.is_rewritten {
                &self.tag.rewritten
            } else {
                text
            },
            scope: &self.scope,
            position: self.position,
        }
    }

    /// The prefix, the local name and the namespace of a `Start`, for less than its tag costs.
    #[inline(always)]
    pub(crate) fn name(&self) -> Option<(&[u8], &[u8], NamespaceId)> {
        let (tag, bytes) = (&self.tag, self.window.text.as_bytes());
        let name = bytes.get(self.tag_at + 1..self.tag_at + tag.name_end)?;
        let (prefix, local) = name.split_at_checked(tag.local - 1)?;
        let prefix = prefix.split_last().map_or(prefix, |(_colon, rest)| rest);
        Some((prefix, local, tag.namespace))
    }

    #[inline(always)]
    pub(crate) fn namespace(&self) -> NamespaceId {
        self.tag.namespace
    }

    #[inline(always)]
    pub(crate) fn has_attributes(&self) -> bool {
        !self.tag.spans.is_empty()
    }

    /// What the values of a `Start`'s attributes are made of.
    #[inline(always)]
    pub(crate) fn attribute_wording(&self) -> Wording {
        self.tag.wording
    }

    /// The characters of a `Text`, and still after the `End` that directly follows it.
    /// Empty after any other `End`.
    #[inline(always)]
    pub fn text(&self) -> &str {
        self.window.characters()
    }

    /// Where the token starts. Both tokens of an empty-element tag start at its `<`.
    #[inline]
    pub fn position(&self) -> Position {
        self.position
    }

    /// The bindings in force.
    #[inline]
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Renumbers the namespaces, those of the current tag included.
    pub fn set_known(&mut self, known: &Arc<[String]>) {
        self.scope.set_known(known);
        if self.token == Token::Start {
            let text = self.window.text.get(self.tag_at..).unwrap_or_default();
            // The tag's prefixes resolved before, and they still do.
            let _ = self.tag.number(text, &self.scope);
        }
    }

    /// Accounts for namespaces that a value keeps. Like an entity, a namespace is written once
    /// and can be repeated for next to nothing.
    pub(crate) fn pay_for_copies(&mut self, bytes: usize) -> Result<(), Box<Violation>> {
        const TIMES: usize = 64;
        self.copied = self.copied.saturating_add(bytes);
        let (earned, limit) = (self.window.decoder.total, self.limits.entity_expansion);
        if self.copied <= earned.saturating_mul(TIMES).saturating_add(limit) {
            return Ok(());
        }
        let message = format!(
            "the namespaces that open content keeps take over {TIMES} times the input, \
             and the entity expansion limit of {limit} bytes besides"
        );
        Err(Box::new(Violation::new(Code::Limit, message)))
    }

    /// The name of the input's encoding, once there has been a token.
    pub fn encoding(&self) -> &'static str {
        self.window.decoder.encoding().name()
    }

    /// Whether the XML declaration names an encoding.
    pub(crate) fn declares_encoding(&self) -> bool {
        self.prolog.declares_encoding
    }

    /// The names of the unparsed entities that the DOCTYPE declares.
    pub(crate) fn unparsed_entities(&self) -> Arc<BTreeSet<String>> {
        Arc::clone(&self.dtd.entities.unparsed)
    }

    /// Asks, before the first token, for [`prolog_markup`](Self::prolog_markup).
    pub(crate) fn keep_prolog(&mut self) {
        self.prolog.kept = Some(Vec::new());
    }

    /// The processing instructions and the DOCTYPE before the root, as written.
    pub(crate) fn prolog_markup(&self) -> &[String] {
        self.prolog.kept.as_deref().unwrap_or_default()
    }

    /// Where the DOCTYPE stood, if there was one.
    pub fn doctype(&self) -> Option<Position> {
        self.prolog.doctype
    }
}
