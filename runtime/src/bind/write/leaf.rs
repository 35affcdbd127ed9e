//! The short way to write the commonest element: a plain value without attributes.

use super::{CHUNK, Writer};
use crate::Position;
use crate::bind::output::Output;
use crate::engine::Holds;
use crate::plan::ElementIndex;
use crate::xml::Tag;

impl Writer<'_> {
    /// The element of a slot, if it needs no notes, prefixes or care about defaults.
    #[inline]
    pub(super) fn plain_leaf(&self, slot: u32) -> Option<ElementIndex> {
        let parent = self.open.last()?;
        let index = parent.slots.get(slot as usize)?.element?;
        let (plan, top) = (self.plan(), self.validator.top());
        let element = plan.element(index);
        let is_plain = !self.halted
            && self.member == 0
            && !self.has_notes()
            && top.type_index == parent.ty
            && top.holds == Holds::Elements
            && self.open.len() < self.validator.options.limits.depth
            && element.constraint.is_none()
            && !plan.ty(element.ty).datatype()?.holds_qnames()
            && self.root_prefix(element.namespace).is_some();
        is_plain.then_some(index)
    }

    pub(super) fn write_leaf(&mut self, index: ElementIndex, format: &dyn Fn(&mut Output)) {
        let element = self.plan().element(index);
        self.output.text.clear();
        format(&mut self.output);
        let prefix = self
            .prefixes
            .get(element.namespace.0 as usize)
            .and_then(Option::as_deref);
        let tag = Tag {
            prefix: prefix.unwrap_or_default(),
            local: element.name.local(),
            namespace: element.namespace,
            spans: &[],
            text: "",
            scope: &self.output.scope,
            position: Position { line: 1, column: 1 },
        };
        self.validator.start(&tag);
        let text = &self.output.text;
        let is_plain = self.markup.leaf(index, &tag, text);
        let survives = self.check_text_survives(is_plain);
        if let Some(error) = self.output.error.take().or(survives.err()) {
            self.refuse(&error, "");
        }
        self.end_element();
        if self.markup.text.len() >= CHUNK {
            self.pass_on();
        }
    }
}
