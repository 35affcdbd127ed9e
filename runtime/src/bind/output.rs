//! The text of a value on its way out, and the prefixes that it needs.

use compact_str::{CompactString, format_compact};

use super::simple::unrepresentable;
use crate::name::{XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::xml::{Prefixes, Scope, is_ncname};
use crate::{QName, ValueError};

pub struct Output {
    pub(super) text: String,
    pub(super) scope: Scope,
    /// Where the bindings of the tag being written start.
    pub(super) mark: usize,
    /// The prefixes that this tag's values depend on, and that may not be bound again.
    pub(super) relied_on: Vec<CompactString>,
    /// Why the text would not come back as the same value.
    pub(super) error: Option<Box<ValueError>>,
}

impl Default for Output {
    fn default() -> Self {
        let scope = Scope::default();
        Self {
            text: String::new(),
            mark: scope.mark(),
            scope,
            relied_on: Vec::new(),
            error: None,
        }
    }
}

impl Output {
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Makes room for a new tag's values and bindings.
    #[inline]
    pub(super) fn start_tag(&mut self) {
        self.text.clear();
        self.mark = self.scope.mark();
        self.relied_on.clear();
    }

    pub(super) fn relies_on(&self, prefix: &str) -> bool {
        self.relied_on.iter().any(|taken| taken == prefix)
    }

    pub(super) fn push_qname(&mut self, qname: &QName) {
        let name = qname.name();
        if !is_ncname(name.local()) {
            self.refuse(name.local(), "a local name");
        }
        if name.namespace().is_empty() {
            self.declare("", "");
        } else {
            let prefix = self.prefix_for(name.namespace(), qname.prefix());
            self.text.extend([&prefix, ":"]);
        }
        self.push(name.local());
    }

    pub(super) fn refuse(&mut self, text: &str, expected: &str) {
        self.error
            .get_or_insert_with(|| unrepresentable(text, expected));
    }

    /// Makes a binding hold on the tag being written.
    pub(super) fn declare(&mut self, prefix: &str, uri: &str) {
        let is_taken = self.relies_on(prefix);
        if !is_taken {
            self.relied_on.push(prefix.into());
        }
        if self.scope.namespace_of(prefix) == Some(uri) {
            return;
        }
        let is_legal = (prefix.is_empty() || (is_ncname(prefix) && !uri.is_empty()))
            && !matches!(prefix, "xml" | "xmlns")
            && !matches!(uri, XML_NAMESPACE | XMLNS_NAMESPACE);
        if is_legal && !is_taken {
            self.scope.bind(prefix, uri);
        } else {
            self.refuse(
                &format!("{prefix}={uri}"),
                "one legal binding for each prefix of an element",
            );
        }
    }

    /// A prefix, never the empty one, that stands for `uri`. It is declared if need be.
    pub(super) fn prefix_for(&mut self, uri: &str, preferred: &str) -> CompactString {
        let scope = &self.scope;
        let stands_for =
            |prefix: &&str| !prefix.is_empty() && scope.namespace_of(prefix) == Some(uri);
        let is_free = |prefix: &str| {
            is_ncname(prefix) && prefix != "xmlns" && scope.namespace_of(prefix).is_none()
        };
        let bound = scope.bound_since(0).rev().map(|(prefix, _)| prefix);
        let prefix = match std::iter::once(preferred).chain(bound).find(stands_for) {
            Some(prefix) if prefix == preferred || !is_free(preferred) || uri == XML_NAMESPACE => {
                prefix.into()
            }
            _ if is_free(preferred) => preferred.into(),
            _ => (1..)
                .map(|n| format_compact!("ns{n}"))
                .find(|prefix| is_free(prefix))
                .unwrap_or_default(),
        };
        self.declare(&prefix, uri);
        prefix
    }
}
