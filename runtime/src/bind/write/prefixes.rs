//! Which prefix a name gets, and which namespaces the root declares.

use std::collections::HashSet;

use compact_str::CompactString;

use super::Writer;
use crate::name::{XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE};
use crate::options::Layout;
use crate::violation::quoted;
use crate::xml::{NamespaceId, Prefixes, is_ncname};
use crate::{Code, Error, Violation};

/// Refuses prefixes that XML does not allow, rather than quietly writing others.
pub(super) fn check_chosen(layout: &Layout) -> Result<(), Error> {
    let mut taken = HashSet::new();
    for (uri, prefix) in layout.chosen {
        let expected = match (uri.as_str(), prefix.as_str()) {
            (XML_NAMESPACE, "xml") => continue,
            (XML_NAMESPACE | XMLNS_NAMESPACE, _) | (_, "xml" | "xmlns") => "none that XML reserves",
            (_, "") => continue,
            ("", _) => "no prefix for names without a namespace",
            _ if !is_ncname(prefix) => "a name without a colon",
            _ if !taken.insert(prefix) => "a prefix of its own for each namespace",
            _ => continue,
        };
        let found = format!("{} for {}", quoted(prefix), quoted(uri));
        let violation = Violation::mismatch(
            Code::Unrepresentable,
            "invalid prefix",
            found,
            expected.into(),
        );
        return Err(Error::Invalid(violation.into()));
    }
    Ok(())
}

impl Writer<'_> {
    pub(super) fn layout(&self) -> Layout {
        self.validator.options.layout
    }

    /// The prefix that the root gave a namespace, as long as nothing else has been bound since.
    #[inline]
    pub(super) fn root_prefix(&self, namespace: NamespaceId) -> Option<&CompactString> {
        let prefix = self.prefixes.get(namespace.0 as usize)?.as_ref();
        prefix.filter(|_| self.output.scope.mark() == self.root_mark)
    }

    /// The default namespace on an element of `uri`, unless one of its values needs another.
    pub(super) fn default_on<'s>(&'s self, uri: &'s str) -> &'s str {
        let is_default = uri.is_empty() || self.layout().prefix_of(uri) == Some("");
        if is_default && uri != XML_NAMESPACE {
            uri
        } else {
            self.output.scope.namespace_of("").unwrap_or_default()
        }
    }

    pub(super) fn element_prefix(&mut self, uri: &str) -> CompactString {
        let has_own_prefix = self
            .layout()
            .prefix_of(uri)
            .is_some_and(|it| !it.is_empty());
        let may_bind = uri.is_empty() || !self.output.relies_on("");
        if !has_own_prefix && may_bind && self.default_on(uri) == uri {
            self.output.declare("", uri);
        }
        if !has_own_prefix && self.output.scope.namespace_of("") == Some(uri) {
            CompactString::default()
        } else {
            self.prefix_for(uri)
        }
    }

    /// The caller's prefix for `uri`, or else one that is in force, or else the usual one.
    pub(super) fn prefix_for(&mut self, uri: &str) -> CompactString {
        let (layout, scope) = (self.layout(), &self.output.scope);
        if layout.is_chosen() && uri != XML_NAMESPACE && !self.prefixed.contains(uri) {
            self.prefixed.insert(uri.into());
        }
        let is_bound = scope
            .bound_since(0)
            .any(|(prefix, _)| !prefix.is_empty() && scope.namespace_of(prefix) == Some(uri));
        let as_read = self.as_read.bound_since(0).rev();
        let usual = as_read
            .chain(self.entry.schema.prefixes.iter().copied())
            .chain([("xsi", XSI_NAMESPACE)]);
        let usual = usual
            .filter(|(prefix, own)| *own == uri && !prefix.is_empty() && !is_bound)
            .map(|(prefix, _)| prefix)
            .find(|prefix| layout.chosen.values().all(|chosen| chosen != prefix));
        let chosen = layout.prefix_of(uri).filter(|prefix| !prefix.is_empty());
        let preferred = CompactString::from(chosen.or(usual).unwrap_or_default());
        self.output.prefix_for(uri, &preferred)
    }

    /// Declares namespaces once, on the root. The root's own is the default unless unqualified
    /// children would have to undo that.
    pub(super) fn declare_root_prefixes(&mut self, own: &str) {
        let (plan, layout) = (self.plan(), self.layout());
        let is_qualified = plan
            .elements
            .iter()
            .all(|it| it.namespace != NamespaceId::NONE);
        if is_qualified && layout.prefix_of(own).is_none() && !self.output.relies_on("") {
            self.output.declare("", own);
        }
        if layout.is_chosen() {
            self.element_prefix(own);
            for uri in std::mem::take(&mut self.on_root) {
                self.prefix_for(&uri);
            }
        } else {
            self.declare_all_prefixes();
            self.element_prefix(own);
        }
        let scope = &self.output.scope;
        let prefix_of = |uri: &String| {
            let bound = scope.bound_since(0).map(|(prefix, _)| prefix);
            let mut serving = bound.filter(|prefix| scope.namespace_of(prefix) == Some(uri));
            let wanted = layout.prefix_of(uri);
            serving
                .find(|prefix| wanted.is_none_or(|it| it == *prefix))
                .map(CompactString::from)
        };
        self.prefixes = plan.namespaces.iter().map(prefix_of).collect();
        self.root_mark = scope.mark();
    }

    /// Declares every namespace that the schema's documents may need.
    fn declare_all_prefixes(&mut self) {
        for (prefix, uri) in self.entry.schema.prefixes {
            if self
                .output
                .scope
                .bound_since(0)
                .all(|(_, bound)| bound != *uri)
            {
                self.output.prefix_for(uri, prefix);
            }
        }
        let plan = self.plan();
        if plan
            .elements
            .iter()
            .any(|it| it.nillable || plan.ty(it.ty).is_abstract)
        {
            self.prefix_for(XSI_NAMESPACE);
        }
    }
}
