//! Finishing a start tag: the engine's verdict and its markup.

use super::{Open, Writer};
use crate::bind::simple::check_characters;
use crate::engine::Holds;
use crate::plan::TypeIndex;
use crate::xml::{NamespaceId, Tag};
use crate::{Code, Position, Violation};

impl Writer<'_> {
    /// Makes room for a new tag's attributes and bindings.
    #[inline]
    pub(super) fn start_tag(&mut self) {
        self.output.start_tag();
        self.attributes.clear();
    }

    /// Writes the pending start tag, if there is one.
    #[inline]
    pub(super) fn flush(&mut self) {
        if self.pending.is_some() {
            self.flush_keeping(self.output.text.len());
        }
    }

    /// Writes the pending start tag. The output from `text_start` on is the element's text.
    pub(super) fn flush_keeping(&mut self, text_start: usize) {
        let Some(pending) = self.pending.take() else {
            return;
        };
        let (name, namespace) = (&pending.element.name, pending.element.namespace);
        if self.open.is_empty() {
            self.declare_root_prefixes(name.namespace());
        }
        let prefix = match self.root_prefix(namespace) {
            Some(prefix) => prefix.clone(),
            None => self.element_prefix(name.namespace()),
        };
        self.emit(&prefix, name.local(), namespace, pending.ty);
        if text_start > 0 {
            self.output.text.drain(..text_start);
        }
    }

    /// Shows a start tag to the engine and writes it.
    pub(super) fn emit(
        &mut self,
        prefix: &str,
        local: &str,
        namespace: NamespaceId,
        ty: TypeIndex,
    ) {
        let limits = &self.validator.options.limits;
        if self.open.len() >= limits.depth {
            let message = format!("elements nest deeper than the limit of {}", limits.depth);
            return self.abandon(Violation::new(Code::Limit, message));
        }
        if let Err(violation) = self.stack.check(limits) {
            return self.abandon(*violation);
        }
        let indents = self.open.is_empty()
            || (self.validator.top().holds == Holds::Elements && self.verbatim == 0);
        let tag = Tag {
            prefix,
            local,
            namespace,
            spans: &self.attributes,
            text: &self.output.text,
            scope: &self.output.scope,
            position: Position { line: 1, column: 1 },
        };
        self.validator.start(&tag);
        let is_plain = self.markup.start_tag(&tag, self.output.mark, indents);
        let plan = self.plan();
        self.open.push(Open {
            ty,
            slots: plan
                .ty(ty)
                .model()
                .map_or(&[], |model| &model.automaton(plan).slots),
            mark: self.output.mark,
        });
        if !is_plain {
            self.check_tag_characters();
        }
        if let Some(error) = self.output.error.take() {
            self.refuse(&error, "");
        }
    }

    /// Looks closer at a tag with unusual characters in its values.
    fn check_tag_characters(&mut self) {
        let text = &self.output.text;
        let values = self.attributes.iter().map(|span| {
            (
                &text[span.value.clone()],
                format!("/@{}", &text[span.local.clone()]),
            )
        });
        let uris = self
            .output
            .scope
            .bound_since(self.output.mark)
            .map(|(_, uri)| (uri, String::new()));
        let refusals: Vec<_> = values
            .chain(uris)
            .filter_map(|(text, step)| Some((check_characters(text).err()?, step)))
            .collect();
        for (error, step) in refusals {
            self.refuse(&error, &step);
        }
    }
}
