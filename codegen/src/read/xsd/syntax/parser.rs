//! Builds the tree of a schema, and reports where it breaks the schema for schemas.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use roxmltree::Node as Xml;
use rustc_hash::FxHashSet;
use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE};

use super::grammar::{self, Context, Rule, Slot};
use super::messages::{describe, invalid_value, needs_1_1, of_1_1, unknown_attribute};
use super::values::{Kind, count};
use super::{Attribute, Scope, SyntaxElement, Tag, documentation, versioning};
use crate::Diagnostic;
use crate::graph::FacetKind;
use crate::input::source::Source;
use crate::read::xsd::Settings;
use crate::read::xsd::findings::Findings;

/// In bytes. Every qualified name holds a copy of its namespace.
const LONGEST_NAMESPACE: usize = 2048;

/// `None` if the schema has too many errors to go on.
pub fn parse_schema(
    source: &Arc<Source>,
    root: Xml,
    settings: &Settings,
    findings: &mut Findings,
) -> Option<SyntaxElement> {
    let mut parser = Parser {
        source,
        allows_xsd11: settings.allows_xsd11,
        findings,
        ids: FxHashSet::default(),
        errors: 0,
    };
    let node = parser.node(root, Tag::Schema, Tag::Schema, &Scope::around(root));
    // Without what `xs:override` brings in, the rest cannot be judged.
    let overrides = |child: Xml| {
        child.has_tag_name((XSD_NAMESPACE, "override")) && versioning::exclusion(child).is_none()
    };
    let is_whole = !node.flawed || !root.children().any(overrides);
    (is_whole && !parser.findings.is_full()).then_some(node)
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    allows_xsd11: bool,
    findings: &'a mut Findings,
    ids: FxHashSet<Box<str>>,
    errors: usize,
}

/// How far the children have come through a rule's slots.
struct Progress {
    slots: &'static [Slot],
    /// Whether the first of `slots` has a child.
    filled: bool,
    started: bool,
}

impl Progress {
    fn accept(&mut self, tag: Tag) -> bool {
        for (index, slot) in self.slots.iter().enumerate() {
            let filled = index == 0 && self.filled;
            if slot.admits(tag) && (slot.repeats || !filled) {
                self.slots = &self.slots[index..];
                self.filled = true;
                return true;
            }
            if slot.required && !filled {
                break;
            }
        }
        false
    }

    fn missing(&self) -> Option<&'static Slot> {
        self.slots
            .iter()
            .skip(usize::from(self.filled))
            .find(|slot| slot.required)
    }
}

impl Parser<'_> {
    fn error(&mut self, range: Range<usize>, message: String) {
        self.report(range, Diagnostic::error(message));
    }

    fn report(&mut self, range: Range<usize>, diagnostic: Diagnostic) {
        self.errors += 1;
        self.findings.push(diagnostic.at(self.source.span(range)));
    }

    fn node(&mut self, xml: Xml, tag: Tag, parent: Tag, outer: &Rc<Scope>) -> SyntaxElement {
        let reported = self.errors;
        let is_derivation =
            |child: Xml| matches!(child.tag_name().name(), "simpleContent" | "complexContent");
        let context = Context {
            parent,
            has_ref: xml
                .attributes()
                .any(|found| found.name() == "ref" && found.namespace().is_none()),
            is_derived: tag == Tag::ComplexType && xml.children().any(is_derivation),
        };
        let rule = grammar::rule(tag, context);
        let mut node = SyntaxElement {
            tag,
            range: start_tag(xml),
            attributes: self.attributes(xml, tag, rule, context),
            children: Vec::new(),
            doc: None,
            logical_name: None,
            scope: outer.enter(xml),
            flawed: false,
        };
        match tag {
            Tag::AppInfo => {}
            Tag::Documentation => node.doc = Some(documentation::plain_text(xml)),
            _ => self.children(xml, &mut node, rule),
        }
        if parent == Tag::All && !self.allows_xsd11 {
            self.refuse_repeat(&node);
        }
        node.flawed = self.errors > reported;
        node
    }

    fn refuse_repeat(&mut self, member: &SyntaxElement) {
        if let Some(max) = member.attribute("maxOccurs")
            && count(&max.value).is_none_or(|max| max > 1)
        {
            let error = needs_1_1("an element that repeats in `xs:all`");
            self.report(max.range.clone(), error);
        }
    }

    fn children(&mut self, xml: Xml, node: &mut SyntaxElement, rule: &Rule) {
        let mut progress = Progress {
            slots: rule.content,
            filled: false,
            started: false,
        };
        let mut dropped = false;
        // The trees of all files are held at once, and most nodes have a single child.
        node.children
            .reserve_exact(xml.children().filter(Xml::is_element).count());
        for child in xml.children() {
            if self.findings.is_full() {
                return;
            }
            // An assertion that is meant only for XSD 1.1 is still to be listed.
            let is_kept = self.allows_xsd11
                && Tag::from_name(child.tag_name().name()).is_some_and(Tag::is_assertion);
            if let Some(condition) = versioning::exclusion(child).filter(|_| !is_kept) {
                let message = format!(
                    "`{}` is left out, as its `vc:{}` asks of XSD 1.0",
                    child.tag_name().name(),
                    condition.name()
                );
                self.findings
                    .push(Diagnostic::warning(message).at(self.source.span(condition.range())));
            } else if child.is_element() {
                match self.place(child, node.tag, rule, &mut progress) {
                    Some(tag) => {
                        let child = self.node(child, tag, node.tag, &node.scope);
                        adopt(node, child);
                    }
                    None => dropped = true,
                }
            } else if child.is_text() && !child.text().unwrap_or_default().trim_ascii().is_empty() {
                self.stray_text(child, node.tag);
            }
        }
        if let Some(slot) = progress.missing().filter(|_| !dropped) {
            self.missing_child(node, slot);
        }
    }

    fn stray_text(&mut self, text: Xml, parent: Tag) {
        let written = self.source.text.get(text.range()).unwrap_or_default();
        let start = text.range().end - written.trim_ascii_start().len();
        let range = start..start + written.trim_ascii().len();
        self.error(range, format!("{parent} cannot hold text"));
    }

    fn missing_child(&mut self, node: &SyntaxElement, slot: &Slot) {
        let tags: Vec<_> = slot.tags.iter().map(Tag::to_string).collect();
        self.error(
            node.range.clone(),
            format!("{} needs a child {}", node.tag, tags.join(" or ")),
        );
    }

    /// The child's tag, if it may stand here.
    fn place(
        &mut self,
        child: Xml,
        parent: Tag,
        rule: &Rule,
        progress: &mut Progress,
    ) -> Option<Tag> {
        let name = child.tag_name().name();
        let is_xsd = child.tag_name().namespace() == Some(XSD_NAMESPACE);
        let started = std::mem::replace(&mut progress.started, true);
        let error = match Tag::from_name(name).filter(|_| is_xsd) {
            Some(Tag::Annotation) if parent != Tag::Annotation => {
                if !started || matches!(parent, Tag::Schema | Tag::Redefine) {
                    return Some(Tag::Annotation);
                }
                Diagnostic::error(format!(
                    "{parent} can have only one `xs:annotation`, as its first child"
                ))
            }
            Some(tag) if tag.is_assertion() && !self.allows_xsd11 => needs_1_1(&tag.to_string()),
            Some(tag) if progress.accept(tag) => return Some(tag),
            Some(tag) if rule.content.iter().any(|slot| slot.admits(tag)) => {
                let message = format!("{tag} is out of order or one too many in {parent}");
                Diagnostic::error(message).with_help(describe(rule))
            }
            Some(tag @ (Tag::Any | Tag::Group)) if parent == Tag::All => {
                of_1_1(&format!("{tag} in `xs:all`"))
            }
            Some(tag) => Diagnostic::error(format!("{tag} is not allowed in this {parent}"))
                .with_help(describe(rule)),
            None if !is_xsd => {
                let message = format!(
                    "`{name}` is not in the XSD namespace, so it is not allowed in {parent}"
                );
                Diagnostic::error(message)
                    .with_help("foreign elements belong in `xs:appinfo` or `xs:documentation`")
            }
            None if grammar::is_element_of_1_1(name) => of_1_1(&format!("`xs:{name}`")),
            None => {
                let known = Tag::NAMES
                    .iter()
                    .copied()
                    .chain(FacetKind::ALL.map(FacetKind::name));
                Diagnostic::error(format!("XSD has no element `xs:{name}`")).suggest(name, known)
            }
        };
        self.report(start_tag(child), error);
        None
    }

    fn attributes(&mut self, xml: Xml, tag: Tag, rule: &Rule, context: Context) -> Vec<Attribute> {
        let mut attributes = Vec::with_capacity(xml.attributes().len());
        let reported = self.errors;
        let declared = || rule.required.iter().chain(rule.optional);
        let has_id = !matches!(tag, Tag::AppInfo | Tag::Documentation);
        for found in xml.attributes() {
            let known = match (found.namespace(), found.name()) {
                (None, "id") if has_id => Some(("id", Kind::NcName)),
                (None, name) => declared().find(|(known, _)| *known == name).copied(),
                (Some(XML_NAMESPACE), "lang") => Some(("xml:lang", Kind::Language)),
                (Some(XSD_NAMESPACE), _) => None,
                (Some(_), _) => continue,
            };
            let Some((name, kind)) = known else {
                let error =
                    unknown_attribute(found, tag, context, declared().map(|(name, _)| *name));
                self.report(found.range(), error);
                continue;
            };
            let value = if matches!(kind, Kind::Text | Kind::Language) {
                found.value()
            } else {
                found.value().trim_ascii()
            };
            if kind == Kind::Namespace && value.len() > LONGEST_NAMESPACE {
                let message =
                    format!("the namespace is longer than the limit of {LONGEST_NAMESPACE} bytes");
                self.error(found.range(), message);
            } else if !kind.admits(value) {
                self.report(found.range(), invalid_value(name, kind, value));
            } else if name == "id" && !self.ids.insert(value.into()) {
                self.error(
                    found.range(),
                    format!("the id `{value}` is used twice in this file"),
                );
            } else {
                let (value, range) = (value.into(), found.range());
                attributes.push(Attribute { name, value, range });
            }
        }
        // An attribute that was refused may be the missing one, misspelt.
        let is_missing = |name: &str| !attributes.iter().any(|found| found.name == name);
        if self.errors == reported {
            for (name, _) in rule.required.iter().filter(|(name, _)| is_missing(name)) {
                self.error(
                    start_tag(xml),
                    format!("{tag} needs the attribute `{name}`"),
                );
            }
        }
        attributes
    }
}

/// Adds a child; of an annotation only the documentation stays.
fn adopt(parent: &mut SyntaxElement, child: SyntaxElement) {
    match child.tag {
        Tag::AppInfo => {}
        Tag::Documentation
            if child.value("source") == Some("Name") && parent.logical_name.is_none() =>
        {
            parent.logical_name = child.doc.filter(|name| !name.is_empty());
        }
        Tag::Annotation | Tag::Documentation => {
            parent.logical_name = parent.logical_name.take().or(child.logical_name);
            if let Some(text) = child.doc.filter(|text| !text.is_empty()) {
                match &mut parent.doc {
                    Some(doc) => doc.extend(["\n\n", &text]),
                    None => parent.doc = Some(text),
                }
            }
        }
        _ => parent.children.push(child),
    }
}

/// From `<` to the end of the last attribute, or of the name.
pub fn start_tag(xml: Xml) -> Range<usize> {
    let start = xml.range().start;
    let end = xml
        .attributes()
        .next_back()
        .map(|last| last.range().end)
        .unwrap_or_else(|| {
            let rest = xml.document().input_text().get(start..).unwrap_or_default();
            start + rest.find([' ', '\t', '\r', '\n', '/', '>']).unwrap_or(0)
        });
    start..end
}
