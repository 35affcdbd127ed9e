//! The entries of the data dictionary.

use std::collections::BTreeMap;

use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;

use super::{Reader, attribute, children, content, doc, metaclass, text};
use crate::graph::{Builtin, FacetKind, Wildcard};
use crate::read::iso20022::datatype::DatatypeKind;
use crate::read::iso20022::model::{Code, Datatype, Definition, Shape, TypeRef};
use crate::read::iso20022::wildcard;

/// How many `trace` references are followed to find a code's value. It also ends a cycle.
const MOST_HOPS: usize = 8;

impl<'d> Reader<'_, 'd> {
    /// Adds an entry, unless it is of the business model, which no XSD reflects.
    pub(super) fn enter(
        &mut self,
        node: Node<'d, 'd>,
        dictionary: &mut BTreeMap<String, Definition>,
    ) {
        let Some(shape) = self.shape(node) else {
            return;
        };
        let key = self.key(node);
        let definition = Definition {
            xsd_name: self.name(node).filter(|name| *name != key),
            doc: doc(node),
            shape,
            constraints: self.constraints(node),
            place: self.place(node),
        };
        if let Some(other) = dictionary.insert(key.clone(), definition) {
            self.problems
                .error(&other.place, format!("the type `{key}` is defined twice"));
        }
    }

    /// An entry's key in the dictionary: its name, numbered if an earlier entry has that name too.
    fn key(&self, entry: Node) -> String {
        let name = text(entry, "name").unwrap_or_default();
        match self.namesakes.get(&entry.id()) {
            Some(number) => format!("{name}_{number}"),
            None => name,
        }
    }

    fn shape(&mut self, node: Node<'d, 'd>) -> Option<Shape> {
        Some(match metaclass(node) {
            "MessageComponent" => {
                Shape::Component(self.container(node, "messageElement", "impactedElements"))
            }
            "ChoiceComponent" => Shape::Choice(self.elements(node, "messageElement")),
            "ExternalSchema" => Shape::ExternalSchema(self.wildcard(node)?),
            "UserDefined" => Shape::UserDefined(self.wildcard(node)?),
            other => Shape::Datatype(self.datatype(node, datatype_kind(other)?)),
        })
    }

    pub(super) fn element_type(&self, element: Node) -> TypeRef {
        let names = ["type", "simpleType", "complexType"];
        match names
            .into_iter()
            .find_map(|name| self.references.list(element, name).next())
        {
            Some((_, Some(target))) if metaclass(target) == "SchemaType" => {
                let kind = attribute(target, "kind").unwrap_or("anySimpleType");
                let unknown = || TypeRef::Named(format!("xs:{kind}"));
                Builtin::from_name(kind).map_or_else(unknown, TypeRef::Builtin)
            }
            Some(found) => TypeRef::Named(self.target_key(found)),
            None => TypeRef::Named(String::new()),
        }
    }

    /// A reference that dangles stays as it is, and is reported if a message uses it.
    fn target_key(&self, (reference, target): (&str, Option<Node>)) -> String {
        let entry = target.filter(|target| is_definition(*target));
        entry.map_or_else(|| reference.to_owned(), |entry| self.key(entry))
    }

    fn wildcard(&mut self, node: Node) -> Option<Wildcard> {
        let listed = children(node, "namespaceList")
            .map(content)
            .chain(text(node, "namespaceList"));
        let listed = listed.collect::<Vec<_>>().join(" ");
        let namespace = match attribute(node, "namespace") {
            Some("any") => "##any",
            Some("other") => "##other",
            None | Some("list") => &listed,
            Some(words) => words,
        };
        let process = attribute(node, "processContent").or(attribute(node, "processContents"));
        let parsed = wildcard::parse(
            Some(namespace).filter(|words| !words.trim().is_empty()),
            process,
        );
        parsed
            .map_err(|problem| self.problems.add(&self.place(node), problem))
            .ok()
    }

    fn datatype(&self, node: Node<'d, 'd>, kind: DatatypeKind) -> Datatype {
        let mut datatype = Datatype::new(kind);
        for facet in FacetKind::ALL {
            if let Some(value) = attribute(node, facet.name()).filter(|value| !value.is_empty()) {
                datatype
                    .facets
                    .insert(facet, (value.to_owned(), self.place(node)));
            }
        }
        if kind == DatatypeKind::Amount {
            let currency = self.references.list(node, "currencyIdentifierSet").next();
            datatype.currency = currency.map(|found| self.target_key(found));
        }
        if kind == DatatypeKind::CodeSet {
            datatype.codes = self.codes(node);
            datatype.external = is_external(node);
        }
        datatype
    }

    /// A derived set gives only names. Values and definitions come from the sets that it traces to.
    fn codes(&self, set: Node<'d, 'd>) -> Vec<Code> {
        let parent = |set: &Node<'d, 'd>| self.references.list(*set, "trace").next()?.1;
        let ancestors = std::iter::successors(parent(&set), parent).take(MOST_HOPS);
        let mut inherited = FxHashMap::default();
        for code in ancestors.flat_map(|ancestor| children(ancestor, "code")) {
            if let (Some(name), Some(_)) = (attribute(code, "name"), attribute(code, "codeName")) {
                inherited.entry(name.trim()).or_insert(code);
            }
        }
        let codes = children(set, "code").map(|code| {
            let name = text(code, "name");
            let original = name
                .as_deref()
                .and_then(|name| inherited.get(name))
                .copied();
            Code {
                value: text(code, "codeName").or_else(|| text(original?, "codeName")),
                doc: doc(code).or_else(|| doc(original?)),
                name,
                place: self.place(code),
            }
        });
        codes.collect()
    }
}

/// For each entry that repeats the name of an earlier one, which bearer of that name it is.
pub(super) fn namesakes<'d>(entries: impl Iterator<Item = Node<'d, 'd>>) -> FxHashMap<NodeId, u32> {
    let mut counts = FxHashMap::<_, u32>::default();
    let numbered = entries
        .filter(|entry| is_definition(*entry))
        .filter_map(|entry| {
            let count = counts.entry(attribute(entry, "name")?.trim()).or_default();
            *count += 1;
            (*count > 1).then_some((entry.id(), *count))
        });
    numbered.collect()
}

fn is_definition(node: Node) -> bool {
    let metaclass = metaclass(node);
    let structures = [
        "MessageComponent",
        "ChoiceComponent",
        "ExternalSchema",
        "UserDefined",
    ];
    structures.contains(&metaclass) || datatype_kind(metaclass).is_some()
}

fn datatype_kind(metaclass: &str) -> Option<DatatypeKind> {
    match metaclass {
        "String" => Some(DatatypeKind::Text),
        "Boolean" => Some(DatatypeKind::Indicator),
        _ => DatatypeKind::ALL
            .iter()
            .copied()
            .find(|kind| kind.name() == metaclass),
    }
}

fn is_external(set: Node) -> bool {
    let mut properties =
        children(set, "semanticMarkup").flat_map(|markup| children(markup, "elements"));
    properties.any(|property| {
        attribute(property, "name") == Some("IsExternalCodeSet")
            && attribute(property, "value").is_some_and(|value| value.eq_ignore_ascii_case("true"))
    })
}
