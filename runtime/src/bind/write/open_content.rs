//! Writing content that has no generated type.

use super::Writer;
use crate::Name;
use crate::bind::any::{AnyContent, AnyElement, Node};
use crate::bind::nillable::Nil;
use crate::name::XSI_NAMESPACE;
use crate::plan::TypeIndex;
use crate::xml::{NamespaceId, is_ncname};

impl Writer<'_> {
    pub(in crate::bind) fn nil(&mut self, slot: u32, nil: &Nil) {
        self.count_child(slot);
        self.open_slot(slot, None);
        self.other_attributes(&nil.attributes);
        self.add_attribute(&Name::new(XSI_NAMESPACE, "nil"), &|output| {
            output.push("true")
        });
        self.finish_choice();
    }

    /// Writes a declared element of `xs:anyType`.
    pub(in crate::bind) fn any_content(&mut self, slot: u32, content: &AnyContent) {
        self.count_child(slot);
        if let Some(pending) = self.open_slot(slot, None) {
            self.pending = None;
            self.write_untyped(&pending.element.name, content);
        }
    }

    pub(in crate::bind) fn any_element(&mut self, element: &AnyElement) {
        self.flush();
        if self.verbatim == 0 {
            self.count_name(element.name.local());
        }
        self.start_tag();
        self.write_untyped(&element.name, &element.content);
    }

    fn write_untyped(&mut self, name: &Name, content: &AnyContent) {
        if !is_ncname(name.local()) {
            self.output
                .refuse(name.local(), "the local name of an element");
        }
        for (prefix, uri) in &content.namespaces {
            self.output.declare(prefix, uri);
        }
        self.other_attributes(&content.attributes);
        let prefix = self.element_prefix(name.namespace());
        let namespace = self
            .output
            .scope
            .resolve(&prefix)
            .map_or(NamespaceId::UNKNOWN, |(id, _)| id);
        self.emit(&prefix, name.local(), namespace, TypeIndex::ANY);
        self.output.text.clear();
        self.verbatim += 1;
        for child in &content.children {
            match child {
                _ if self.halted => break,
                Node::Element(element) => self.any_element(element),
                Node::Text(text) => self.text(text),
            }
        }
        self.close();
        self.verbatim -= 1;
    }
}
