//! Keeping the namespace declarations that only values use, as in an XPath.

use super::Reader;
use super::capture::size;
use crate::bind::mentions::{may_mention, mentioned};
use crate::engine::Role;
use crate::plan::TypeDecl;

fn owned((prefix, uri): (&str, &str)) -> (String, String) {
    (prefix.into(), uri.into())
}

impl Reader<'_> {
    /// Notes the prefixes in the text that has just been read. A QName keeps its own.
    #[inline]
    pub(super) fn note_text_prefixes(&mut self) {
        if may_mention(self.run.tokens.text().as_bytes()) {
            self.note_prefixes_in_text();
        }
    }

    #[cold]
    fn note_prefixes_in_text(&mut self) {
        let datatype = self.run.validator.top().ty.and_then(TypeDecl::datatype);
        if datatype.is_none_or(|datatype| !datatype.holds_qnames()) {
            let bindings = mentioned(self.run.tokens.text(), self.run.tokens.scope());
            self.note_bindings(bindings.into_iter().map(owned).collect());
        }
    }

    /// Notes the prefixes in the declared attributes of the element that has just started.
    #[inline(never)]
    pub(super) fn note_attribute_prefixes(&mut self) {
        let tag = self.run.tokens.tag();
        let mut values = tag
            .spans
            .iter()
            .filter_map(|span| tag.text.as_bytes().get(span.value.clone()));
        if values.any(may_mention) {
            self.note_prefixes_in_attributes();
        }
    }

    #[cold]
    fn note_prefixes_in_attributes(&mut self) {
        let tag = self.run.tokens.tag();
        let mut bindings = Vec::new();
        for (attribute, matched) in tag.attributes().zip(&self.run.validator.matched) {
            if matches!(matched.role, Role::Use(_))
                && matched
                    .declaration
                    .is_some_and(|it| !it.datatype.holds_qnames())
            {
                bindings.extend(mentioned(attribute.value, tag.scope).into_iter().map(owned));
            }
        }
        self.note_bindings(bindings);
    }

    #[inline]
    fn note_bindings(&mut self, bindings: Vec<(String, String)>) {
        if !bindings.is_empty() {
            self.pay_for_namespaces(&[], size(&bindings));
            self.with_note(|note| note.namespaces.extend(bindings));
        }
    }
}
