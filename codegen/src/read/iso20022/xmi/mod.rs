//! Reads the XMI of the e-Repository (`.iso20022`).

mod dictionary;
mod expression;
mod references;

use std::sync::Arc;

use references::References;
use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;
use venetian_runtime::internal::XSI_NAMESPACE;

use super::model::{Constraint, Container, Element, Message, MessageSet, Model, Place, Xor};
use super::problems::Problems;
use super::prose;
use crate::graph::Occurs;
use crate::input::parse_xml_with;
use crate::input::source::Source;
use crate::{Diagnostic, SchemaLimits};

struct Reader<'r, 'd> {
    source: &'r Arc<Source>,
    limits: &'r SchemaLimits,
    problems: &'r mut Problems,
    references: References<'d>,
    namesakes: FxHashMap<NodeId, u32>,
}

pub(super) fn read(source: &Arc<Source>, limits: &SchemaLimits, problems: &mut Problems) -> Model {
    let mut model = Model {
        is_extract: true,
        ..Model::default()
    };
    let document = match parse_xml_with(source, limits) {
        Ok(document) => document,
        Err(problem) => {
            problems.push(problem);
            return model;
        }
    };
    let root = document.root_element();
    let found = root.tag_name().name();
    if found != "Repository" {
        let text = format!("not an ISO 20022 model: the root is `{found}`, not `Repository`");
        problems.error(&place(source, root), text);
        return model;
    }
    let entries =
        |section, entry| children(root, section).flat_map(move |section| children(section, entry));
    let definitions = || entries("dataDictionary", "topLevelDictionaryEntry");
    let mut reader = Reader {
        source,
        limits,
        problems,
        references: References::new(root),
        namesakes: dictionary::namesakes(definitions()),
    };
    for entry in definitions() {
        reader.enter(entry, &mut model.dictionary);
    }
    for entry in entries("businessProcessCatalogue", "topLevelCatalogueEntry") {
        if metaclass(entry) == "MessageSet" {
            model.message_sets.extend(reader.message_set(entry));
        } else {
            let messages = children(entry, "messageDefinition");
            model
                .messages
                .extend(messages.filter_map(|node| reader.message(node)));
        }
    }
    model
}

impl<'d> Reader<'_, 'd> {
    fn place(&self, node: Node) -> Place {
        place(self.source, node)
    }

    fn name(&mut self, node: Node) -> Option<String> {
        let name = text(node, "name");
        if name.is_none() {
            let text = format!("the {} has no name", node.tag_name().name());
            self.problems.error(&self.place(node), text);
        }
        name
    }

    fn message(&mut self, node: Node<'d, 'd>) -> Option<Message> {
        let name = self.name(node)?;
        let Some(id) = message_id(node) else {
            let text = format!("the message `{name}` has no complete messageDefinitionIdentifier");
            self.problems.error(&self.place(node), text);
            return None;
        };
        let mut tag = text(node, "xmlTag");
        let root = text(node, "rootElement").filter(|root| root != Message::DEFAULT_WRAPPER);
        // The headers have no wrapper, although their models do not always say so.
        let wrapped = !id.starts_with("head.") && (root.is_none() || root != tag);
        if !wrapped {
            tag = root.clone().or(tag);
        }
        Some(Message {
            id,
            name,
            tag,
            wrapper: wrapped.then(|| root.unwrap_or_else(|| Message::DEFAULT_WRAPPER.to_owned())),
            namespace: None,
            xsd_name: text(node, "xmlName"),
            doc: doc(node),
            body: self.container(
                node,
                "messageBuildingBlock",
                "impactedMessageBuildingBlocks",
            ),
            constraints: self.constraints(node),
            place: self.place(node),
        })
    }

    fn message_set(&mut self, node: Node) -> Option<MessageSet> {
        let name = self.name(node)?;
        let place = self.place(node);
        let members = self.references.list(node, "messageDefinition");
        let ids = members.map(|(_, message)| Some((message_id(message?)?, place.clone())));
        let Some(messages) = ids.collect::<Option<Vec<_>>>() else {
            let text = format!(
                "the message set `{name}` is left out: this file lacks some of its messages"
            );
            self.problems.add(&place, Diagnostic::warning(text));
            return None;
        };
        Some(MessageSet {
            name,
            doc: doc(node),
            messages,
            place,
        })
    }

    fn container(
        &mut self,
        node: Node<'d, 'd>,
        member: &'static str,
        impacted: &'static str,
    ) -> Container {
        let xors = children(node, "xors").map(|xor| {
            // A reference that leads elsewhere stays as it is, and is reported if the xor is used.
            let members = self
                .references
                .list(xor, impacted)
                .map(|(reference, target)| {
                    let sibling = target.filter(|target| target.parent() == Some(node));
                    let name = sibling.and_then(|sibling| text(sibling, "name"));
                    name.unwrap_or_else(|| reference.to_owned())
                });
            Xor {
                name: text(xor, "name"),
                elements: members.collect(),
                place: self.place(xor),
            }
        });
        Container {
            xors: xors.collect(),
            elements: self.elements(node, member),
        }
    }

    fn elements(&mut self, owner: Node<'d, 'd>, member: &'static str) -> Vec<Element> {
        children(owner, member)
            .filter_map(|node| self.element(node))
            .collect()
    }

    fn element(&mut self, node: Node) -> Option<Element> {
        let max = match attribute(node, "maxOccurs").map(str::trim) {
            None | Some("-1" | "*" | "unbounded") => None,
            Some(_) => self.parsed(node, "maxOccurs"),
        };
        Some(Element {
            name: self.name(node)?,
            tag: text(node, "xmlTag"),
            ty: self.element_type(node),
            occurs: Occurs::new(self.parsed(node, "minOccurs").unwrap_or(0), max),
            composite: self.parsed(node, "isComposite").unwrap_or(true),
            doc: doc(node),
            place: self.place(node),
        })
    }

    fn parsed<T: std::str::FromStr>(&mut self, node: Node, name: &str) -> Option<T> {
        let value = attribute(node, name)?;
        let parsed = value.trim().parse().ok();
        if parsed.is_none() {
            self.problems.error(
                &self.place(node),
                format!("{value:?} is not a value of {name}"),
            );
        }
        parsed
    }

    /// The constraints of a definition and of its elements.
    fn constraints(&self, owner: Node<'d, 'd>) -> Vec<Constraint> {
        let members =
            children(owner, "messageElement").chain(children(owner, "messageBuildingBlock"));
        let holders = std::iter::once(owner).chain(members);
        let nodes = holders
            .flat_map(|holder| children(holder, "constraint").map(move |node| (holder, node)));
        let constraints = nodes.map(|(holder, node)| Constraint {
            name: text(node, "name").unwrap_or_default(),
            doc: doc(node),
            element: text(holder, "name").filter(|_| holder != owner),
            expression: text(node, "expression").map(|it| expression::parse(it, self.limits)),
            place: self.place(node),
        });
        constraints.collect()
    }
}

/// The start of a tag, up to the end of its name.
fn place(source: &Arc<Source>, node: Node) -> Place {
    let start = node.range().start;
    let rest = source.text.get(start..).unwrap_or_default();
    let length = rest.find([' ', '\t', '\r', '\n', '>', '/']).unwrap_or(0);
    source.span(start..start + length).into()
}

fn message_id(message: Node) -> Option<String> {
    let identifier = children(message, "messageDefinitionIdentifier").next()?;
    let parts = ["businessArea", "messageFunctionality", "flavour", "version"];
    let parts = parts.into_iter().map(|part| text(identifier, part));
    Some(parts.collect::<Option<Vec<_>>>()?.join("."))
}

fn children<'a, 'i>(node: Node<'a, 'i>, name: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children()
        .filter(move |child| child.tag_name().name() == name)
}

/// An attribute in no namespace, so that `type` is never `xsi:type`.
fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut attributes = node.attributes();
    let found =
        attributes.find(|attribute| attribute.name() == name && attribute.namespace().is_none());
    found.map(|attribute| attribute.value())
}

/// An attribute, trimmed, unless it is blank.
fn text(node: Node, name: &str) -> Option<String> {
    let value = attribute(node, name)?.trim();
    (!value.is_empty()).then(|| value.to_owned())
}

fn doc(node: Node) -> Option<String> {
    prose(attribute(node, "definition")?)
}

/// The character data of an element, which comments may split.
fn content(node: Node) -> String {
    let parts = node
        .children()
        .filter(Node::is_text)
        .filter_map(|part| part.text());
    parts.collect::<String>().trim().to_owned()
}

/// The local part of `xsi:type`, or of `xmi:type`, which some tools write instead.
fn metaclass<'a>(node: Node<'a, '_>) -> &'a str {
    let name = node
        .attribute((XSI_NAMESPACE, "type"))
        .or_else(|| references::xmi_attribute(node, "type"));
    name.and_then(|name| name.rsplit(':').next())
        .unwrap_or_default()
        .trim()
}
