//! A checked start tag, for the constraints that look across elements.

use super::{Frame, Matched, Role};
use crate::plan::{AttributeDecl, Plan};
use crate::xml::{NamespaceId, Prefixes, Tag};

/// An element that has just been opened and checked.
pub(crate) struct Observed<'a, 'p> {
    pub plan: &'p Plan,
    /// The open elements; this one is the last.
    pub open: &'a [Frame<'p>],
    pub tag: &'a Tag<'a>,
    /// One for each of the tag's attributes.
    pub matched: &'a [Matched<'p>],
}

/// An attribute that is written, or supplied by a default.
pub(crate) struct ObservedAttribute<'a> {
    pub namespace: NamespaceId,
    pub local: &'a str,
    /// Not yet normalized for its type.
    pub text: &'a str,
    pub prefixes: &'a dyn Prefixes,
    pub declaration: Option<&'a AttributeDecl>,
}

impl<'a> Observed<'a, '_> {
    /// Whether a wildcard let this attribute pass without a type, so that it has no value.
    pub fn is_unassessed(&self, number: usize) -> bool {
        let passed = |m: &Matched| m.role == Role::Other && m.declaration.is_none();
        self.matched.get(number).is_some_and(passed) && !self.open.last().is_some_and(|f| f.untyped)
    }

    pub fn attributes(&self) -> impl Iterator<Item = ObservedAttribute<'a>> {
        let written = self
            .tag
            .attributes()
            .zip(self.matched)
            .map(|(attribute, matched)| ObservedAttribute {
                namespace: attribute.namespace,
                local: attribute.local,
                text: attribute.value,
                prefixes: self.tag.scope,
                declaration: matched.declaration,
            });
        let uses = self
            .open
            .last()
            .and_then(|frame| frame.ty)
            .into_iter()
            .flat_map(|ty| &ty.attributes);
        let defaults = (0..).zip(uses).filter_map(|(number, declaration)| {
            let default = &declaration.constraint.as_ref()?.value;
            let absent = self.matched.iter().all(|m| m.role != Role::Use(number));
            absent.then(|| ObservedAttribute {
                namespace: declaration.namespace,
                local: declaration.name.local(),
                text: &default.text,
                prefixes: default,
                declaration: Some(declaration),
            })
        });
        written.chain(defaults)
    }
}
