//! Tokens that are put into a tokenizer instead of being read by it.
//!
//! Whoever looks at a tokenizer's current token thus sees what the step before the engine gives,
//! and pays nothing for it where there is no such step.

use super::Tokenizer;
use crate::xml::{AttributeSpan, Tag};
use crate::{Limits, Position};

impl Tokenizer<'_> {
    /// A tokenizer without input.
    pub(crate) fn stage(limits: Limits) -> Self {
        Self::from_text("", limits)
    }

    /// Shows a start tag, whose scope had the height `mark` before it.
    pub(crate) fn show_start(&mut self, tag: &Tag, mark: usize) {
        self.scope.release(mark);
        for (prefix, uri) in tag.scope.bound_since(mark) {
            self.scope.bind(prefix, uri);
        }
        self.window.clear_characters();
        let text = &mut self.window.text;
        text.clear();
        text.push('<');
        crate::xml::push_name(text, tag.prefix, tag.local);
        (self.tag.local, self.tag.name_end) = (text.len() - tag.local.len(), text.len());
        (self.tag.namespace, self.position) = (tag.namespace, tag.position);
        let mut copy = |part: &str| {
            text.push_str(part);
            text.len() - part.len()..text.len()
        };
        self.tag.spans.clear();
        self.tag
            .spans
            .extend(tag.attributes().map(|it| AttributeSpan {
                prefix: copy(it.prefix),
                local: copy(it.local),
                value: copy(it.value),
                namespace: it.namespace,
            }));
    }

    /// Shows characters, in a scope of the height `mark`.
    pub(crate) fn show_text(&mut self, text: &str, mark: usize, position: Position) {
        self.scope.release(mark);
        self.set_text(text);
        self.position = position;
    }

    /// Replaces the current characters.
    pub(crate) fn set_text(&mut self, text: &str) {
        self.window.clear_characters();
        self.window.joined.push_str(text);
    }

    /// Lets the limits that grow with the input count what another tokenizer has read.
    pub(crate) fn keep_pace_with(&mut self, other: &Self) {
        self.window.decoder.total = other.window.decoder.total;
    }

    /// Lets a further root follow the first.
    pub fn allow_several_roots(&mut self) {
        self.has_several_roots = true;
    }

    /// Starts or stops keeping the text that is read, as it is written.
    pub fn keep_source(&mut self, on: bool) {
        self.window.source = on.then(|| (String::new(), self.window.at));
    }

    /// The text that has been read since the last call, while it is [kept](Self::keep_source).
    pub fn take_source(&mut self) -> String {
        let window = &mut self.window;
        let Some((kept, from)) = &mut window.source else {
            return String::new();
        };
        kept.push_str(window.text.get(*from..window.at).unwrap_or_default());
        *from = window.at;
        std::mem::take(kept)
    }
}
