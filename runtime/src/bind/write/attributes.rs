//! Adding attributes to the pending start tag.

use std::ops::Range;

use super::Writer;
use crate::Name;
use crate::bind::any::AnyAttribute;
use crate::bind::output::Output;
use crate::bind::simple::{Simple, check_normalized};
use crate::xml::{AttributeSpan, NamespaceId, is_ncname};

impl Writer<'_> {
    pub fn attribute<T: Simple>(&mut self, number: usize, value: &T) {
        self.write_attribute(number, &|output| value.format(output));
    }

    pub fn optional_attribute<T: Simple>(&mut self, number: usize, value: &Option<T>) {
        if let Some(value) = value {
            self.attribute(number, value);
        }
    }

    fn write_attribute(&mut self, number: usize, format: &dyn Fn(&mut Output)) {
        let plan = self.plan();
        let Some(declaration) = self
            .pending
            .and_then(|pending| plan.ty(pending.ty).attributes.get(number))
        else {
            return;
        };
        let value = self.add_attribute(&declaration.name, format);
        if let Err(error) = check_normalized(&self.output.text[value], &declaration.datatype) {
            self.output.error.get_or_insert(error);
        }
    }

    /// Writes attributes that have no field. They go first, since they bring their own prefixes.
    pub fn other_attributes(&mut self, attributes: &[AnyAttribute]) {
        for (prefix, uri) in attributes
            .iter()
            .flat_map(|attribute| &attribute.namespaces)
        {
            self.output.declare(prefix, uri);
        }
        for attribute in attributes {
            let name = &attribute.name;
            if !is_ncname(name.local()) || (name.namespace().is_empty() && name.local() == "xmlns")
            {
                self.output
                    .refuse(name.local(), "the local name of an attribute");
            }
            self.add_attribute(name, &|output| output.push(&attribute.value));
        }
    }

    /// Adds an attribute, and tells where its value is.
    pub(super) fn add_attribute(
        &mut self,
        name: &Name,
        format: &dyn Fn(&mut Output),
    ) -> Range<usize> {
        let (mut prefix, mut namespace) = (0..0, NamespaceId::NONE);
        if !name.namespace().is_empty() {
            let bound = self.prefix_for(name.namespace());
            namespace = self
                .output
                .scope
                .resolve(&bound)
                .map_or(NamespaceId::UNKNOWN, |(id, _)| id);
            prefix = self.append(&|output| output.push(&bound));
        }
        let text = &self.output.text;
        let is_same = |span: &AttributeSpan| {
            let uri = || {
                self.output
                    .scope
                    .resolve(&text[span.prefix.clone()])
                    .map(|(_, uri)| uri)
            };
            span.namespace == namespace
                && text[span.local.clone()] == *name.local()
                && (namespace != NamespaceId::UNKNOWN || uri() == Some(name.namespace()))
        };
        if self.attributes.iter().any(is_same) {
            self.output.refuse(name.local(), "each attribute only once");
        }
        let local = self.append(&|output| output.push(name.local()));
        let value = self.append(format);
        self.attributes.push(AttributeSpan {
            prefix,
            local,
            value: value.clone(),
            namespace,
        });
        value
    }

    #[inline]
    fn append(&mut self, format: &dyn Fn(&mut Output)) -> Range<usize> {
        let start = self.output.text.len();
        format(&mut self.output);
        start..self.output.text.len()
    }
}
