//! Finishing a start tag: its prefixes, the engine's verdict and its markup.

use compact_str::CompactString;

use super::{Open, Writer};
use crate::bind::simple::check_characters;
use crate::engine::Holds;
use crate::plan::TypeIndex;
use crate::xml::{NamespaceId, Prefixes, Tag};
use crate::{Code, Position, Violation};

impl Writer<'_> {
    /// Makes room for a new tag's attributes and bindings.
    #[inline]
    pub(super) fn start_tag(&mut self) {
        self.output.text.clear();
        self.output.mark = self.output.scope.mark();
        self.output.relied_on.clear();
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

    /// The prefix that the root gave a namespace, as long as nothing else has been bound since.
    #[inline]
    pub(super) fn root_prefix(&self, namespace: NamespaceId) -> Option<&CompactString> {
        let prefix = self.prefixes.get(namespace.0 as usize)?.as_ref();
        prefix.filter(|_| self.output.scope.mark() == self.root_mark)
    }

    pub(super) fn element_prefix(&mut self, uri: &str) -> CompactString {
        if uri.is_empty() {
            self.output.declare("", "");
        }
        if self.output.scope.namespace_of("") == Some(uri) {
            CompactString::default()
        } else {
            self.prefix_for(uri)
        }
    }

    /// A prefix in force for `uri`, or else the one that the schema prefers.
    pub(super) fn prefix_for(&mut self, uri: &str) -> CompactString {
        let scope = &self.output.scope;
        let is_bound = scope
            .bound_since(0)
            .any(|(prefix, _)| !prefix.is_empty() && scope.namespace_of(prefix) == Some(uri));
        let mut preferred = self
            .entry
            .schema
            .prefixes
            .iter()
            .chain(&[("xsi", crate::name::XSI_NAMESPACE)]);
        let preferred = preferred.find(|(_, own)| *own == uri && !is_bound);
        self.output
            .prefix_for(uri, preferred.map_or("", |(prefix, _)| prefix))
    }

    /// Declares the schema's namespaces once, on the root. The root's own is the default
    /// unless unqualified children would have to undo that.
    fn declare_root_prefixes(&mut self, own: &str) {
        let plan = self.plan();
        let is_qualified = plan
            .elements
            .iter()
            .all(|element| element.namespace != NamespaceId::NONE);
        if is_qualified && !self.output.relied_on.iter().any(|prefix| prefix.is_empty()) {
            self.output.declare("", own);
        }
        for (prefix, uri) in self.entry.schema.prefixes {
            let is_served = self
                .output
                .scope
                .bound_since(0)
                .any(|(_, bound)| bound == *uri);
            if !is_served {
                self.output.prefix_for(uri, prefix);
            }
        }
        if plan
            .elements
            .iter()
            .any(|element| element.nillable || plan.ty(element.ty).is_abstract)
        {
            self.prefix_for(crate::name::XSI_NAMESPACE);
        }
        self.element_prefix(own);
        let scope = &self.output.scope;
        let prefix_of = |uri: &String| {
            let mut prefixes = scope.bound_since(0).map(|(prefix, _)| prefix);
            prefixes
                .find(|prefix| scope.namespace_of(prefix) == Some(uri))
                .map(CompactString::from)
        };
        self.prefixes = plan.namespaces.iter().map(prefix_of).collect();
        self.root_mark = scope.mark();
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
