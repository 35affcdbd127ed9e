//! Writing content that has no generated type.

use std::borrow::Cow;

use super::{Writer, holds_qnames};
use crate::bind::any::{AnyContent, AnyElement, Node};
use crate::bind::mentions::mentioned;
use crate::bind::nillable::Nil;
use crate::name::{XML_NAMESPACE, XSI_NAMESPACE};
use crate::plan::TypeIndex;
use crate::xml::{NamespaceId, Tag, is_ncname};
use crate::{Name, Position};

/// How many bindings every scope starts with: `xml`, and no default namespace.
const PREDECLARED: usize = 2;

impl Writer<'_> {
    pub(in crate::bind) fn nil(&mut self, slot: u32, nil: &Nil) {
        self.count_child(slot);
        self.open_slot(slot, None);
        let (mut attributes, mut bindings) = (Cow::from(&nil.attributes), Vec::new());
        if let Some(note) = self.wrapper_note() {
            note.lay_over(attributes.to_mut(), &mut bindings);
        }
        for (prefix, uri) in &bindings {
            self.output.declare(prefix, uri);
        }
        self.other_attributes(&attributes);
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
            let mut content = Cow::Borrowed(content);
            if let Some(note) = self.wrapper_note() {
                let own = content.to_mut();
                note.lay_over(&mut own.attributes, &mut own.namespaces);
            }
            self.write_untyped(&pending.element.name, &content);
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

    /// Writes an element as if it stood in the entry's root, which only the engine gets to see.
    pub(in crate::bind) fn held_element(&mut self, element: &AnyElement) {
        self.validator.start(&Tag {
            prefix: "",
            local: self.entry.name().1,
            namespace: NamespaceId::NONE,
            spans: &[],
            text: "",
            scope: &self.output.scope,
            position: Position { line: 1, column: 1 },
        });
        self.any_element(element);
    }

    fn write_untyped(&mut self, name: &Name, content: &AnyContent) {
        if !is_ncname(name.local()) {
            self.output
                .refuse(name.local(), "the local name of an element");
        }
        let mark = self.as_read.mark();
        if self.layout().is_chosen() {
            self.declare_needed(name, content);
        } else {
            for (prefix, uri) in &content.namespaces {
                self.output.declare(prefix, uri);
            }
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
        self.as_read.release(mark);
    }

    /// Of the bindings that an element came with, declares those that its values may need.
    fn declare_needed(&mut self, name: &Name, content: &AnyContent) {
        for (prefix, uri) in &content.namespaces {
            self.as_read.bind(prefix, uri);
        }
        let text = content.text();
        for value in content.attributes.iter().map(|it| &it.value).chain([&text]) {
            for (prefix, uri) in mentioned(value, &self.as_read) {
                self.output.declare(prefix, uri);
            }
        }
        let mut given = self.as_read.bound_since(PREDECLARED);
        let Some((_, default)) = given.rfind(|(prefix, _)| prefix.is_empty()) else {
            return;
        };
        let stays = default == name.namespace() && self.layout().prefix_of(default).is_none();
        if stays || self.may_hold_bare_qname(name, content) {
            self.output.declare("", default);
        }
    }

    /// Whether a value of the element may be a QName that depends on the default namespace.
    fn may_hold_bare_qname(&self, name: &Name, content: &AnyContent) -> bool {
        let by_attribute = content
            .attributes
            .iter()
            .any(|it| match it.name.namespace() {
                "" | XML_NAMESPACE => false,
                XSI_NAMESPACE => it.is_xsi("type"),
                _ => !it.value.contains(':'),
            });
        let plan = self.plan();
        let mut declared = plan.elements.iter().filter(|element| element.name == *name);
        by_attribute || declared.any(|element| holds_qnames(plan.ty(element.ty)))
    }
}
