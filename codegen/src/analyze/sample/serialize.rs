//! Writes a tree as indented XML.

use std::collections::BTreeSet;

use venetian_runtime::Name;
use venetian_runtime::internal::datatype::Reference;
use venetian_runtime::internal::{XML_NAMESPACE, XSI_NAMESPACE, is_unprintable};

use super::SampleElement;
use crate::graph::{Graph, Literal};

impl SampleElement {
    /// The document that has this element as its root.
    pub(crate) fn to_xml(&self, graph: &Graph) -> String {
        let mut writer = Writer {
            graph,
            out: String::new(),
            scope: Vec::new(),
            own: 0,
            entities: BTreeSet::new(),
        };
        let root = writer.element(self, 0);
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        if !writer.entities.is_empty() {
            xml += &format!("<!DOCTYPE {root} [\n  <!NOTATION data SYSTEM \"data\">\n");
            for entity in &writer.entities {
                xml += &format!("  <!ENTITY {entity} SYSTEM \"data\" NDATA data>\n");
            }
            xml += "]>\n";
        }
        xml + &writer.out + "\n"
    }
}

struct Writer<'g> {
    graph: &'g Graph,
    out: String,
    /// The prefixes in scope and their namespaces. The open tag relies on those from the index
    /// `own` on.
    scope: Vec<(String, String)>,
    own: usize,
    /// The unparsed entities that values name.
    entities: BTreeSet<String>,
}

fn lookup<'a>(scope: &'a [(String, String)], prefix: &str) -> Option<&'a str> {
    let binding = scope.iter().rfind(|(bound, _)| bound == prefix);
    binding.map(|(_, namespace)| namespace.as_str())
}

impl Writer<'_> {
    /// Writes the element, and returns its qualified name.
    fn element(&mut self, node: &SampleElement, depth: usize) -> String {
        let outer = self.scope.len();
        self.own = outer;
        self.note_entities(node);
        // A name in no namespace cannot have a prefix, so it needs the default namespace to be
        // empty.
        let bindings = node
            .values()
            .flat_map(|(_, sample_value)| &sample_value.value.namespaces);
        let names = [&node.name]
            .into_iter()
            .chain(&node.xsi_type)
            .map(Name::namespace);
        if names
            .chain(bindings.map(|(_, uri)| uri.as_str()))
            .any(str::is_empty)
        {
            self.claim("", "");
        }
        let text = node
            .text
            .as_ref()
            .map(|sample_value| self.literal(&sample_value.value));
        let attributes = self.attributes(node);
        let tag = self.qualified(&node.name, true);

        self.out += &format!("<{tag}");
        self.declare(outer);
        for (name, value) in attributes {
            self.out += &format!(" {name}=\"{}\"", escape(&value, true));
        }
        if text.is_none() && node.children.is_empty() {
            self.out += "/>";
        } else {
            self.out += &format!(">{}", escape(text.as_deref().unwrap_or(""), false));
            self.children(node, depth);
            self.out += &format!("</{tag}>");
        }
        self.scope.truncate(outer);
        tag
    }

    fn children(&mut self, node: &SampleElement, depth: usize) {
        let is_mixed =
            node.text.is_some() || node.children.iter().any(|child| !child.tail.is_empty());
        let indent = |depth: usize| {
            if is_mixed {
                String::new()
            } else {
                format!("\n{}", "  ".repeat(depth))
            }
        };
        for child in &node.children {
            self.out += &indent(depth + 1);
            self.element(child, depth + 1);
            self.out += &escape(&child.tail, false);
        }
        self.out += &indent(depth);
    }

    fn attributes(&mut self, node: &SampleElement) -> Vec<(String, String)> {
        let values = node
            .attributes
            .iter()
            .map(|(name, sample_value)| (name.clone(), self.literal(&sample_value.value)));
        let values: Vec<_> = values.collect();
        let xsi = |local| Name::new(XSI_NAMESPACE, local);
        let xsi_type = node
            .xsi_type
            .as_ref()
            .map(|ty| (xsi("type"), self.qualified(ty, false)));
        let nil = node.nil.then(|| (xsi("nil"), "true".to_owned()));
        let all = xsi_type.into_iter().chain(nil).chain(values);
        all.map(|(name, value)| (self.qualified(&name, false), value))
            .collect()
    }

    /// Writes the open tag's bindings that are not in force already.
    fn declare(&mut self, outer: usize) {
        let (inherited, own) = self.scope.split_at(outer);
        for (prefix, namespace) in own {
            if lookup(inherited, prefix).unwrap_or("") != namespace && prefix != "xml" {
                let colon = if prefix.is_empty() { "" } else { ":" };
                self.out += &format!(" xmlns{colon}{prefix}=\"{}\"", escape(namespace, true));
            }
        }
    }

    fn note_entities(&mut self, node: &SampleElement) {
        for (_, sample_value) in node.values() {
            let datatype = sample_value.ty.and_then(|ty| self.graph.datatype(ty));
            if let Some(datatype) = datatype.filter(|datatype| datatype.holds_references()) {
                datatype.references(
                    &sample_value.value.text,
                    &sample_value.value,
                    &mut |kind, name| {
                        if kind == Reference::Entity {
                            self.entities.insert(name.to_owned());
                        }
                    },
                );
            }
        }
    }

    /// Binds a prefix on the open tag, and tells whether that was possible. It is not if the tag
    /// needs the prefix for another namespace.
    fn claim(&mut self, prefix: &str, namespace: &str) -> bool {
        if let Some(taken) = lookup(&self.scope[self.own..], prefix) {
            return taken == namespace;
        }
        self.scope.push((prefix.into(), namespace.into()));
        true
    }

    fn prefix_for(&mut self, namespace: &str) -> String {
        let usual = match namespace {
            XML_NAMESPACE => return "xml".into(),
            XSI_NAMESPACE => "xsi",
            _ => self
                .graph
                .namespaces
                .get(namespace)
                .and_then(|known| known.prefix.as_deref())
                .unwrap_or(""),
        };
        let usual = Some(usual.to_owned()).filter(|usual| !usual.is_empty());
        let mut prefixes = usual
            .into_iter()
            .chain((1..).map(|number| format!("ns{number}")));
        let is_free =
            |prefix: &String| lookup(&self.scope, prefix).is_none_or(|bound| bound == namespace);
        let prefix = prefixes.find(is_free).unwrap_or_default();
        self.claim(&prefix, namespace);
        prefix
    }

    fn qualified(&mut self, name: &Name, may_default: bool) -> String {
        let namespace = name.namespace();
        if namespace.is_empty()
            || (may_default && namespace != XML_NAMESPACE && self.claim("", namespace))
        {
            return name.local().into();
        }
        format!("{}:{}", self.prefix_for(namespace), name.local())
    }

    /// The text of a value. Its prefixes change only if they clash.
    fn literal(&mut self, literal: &Literal) -> String {
        let mut renamed = Vec::new();
        for (prefix, namespace) in &literal.namespaces {
            if !self.claim(prefix, namespace) {
                renamed.push((prefix.clone(), self.prefix_for(namespace)));
            }
        }
        if renamed.is_empty() {
            return literal.text.clone();
        }
        let names = literal.text.split_ascii_whitespace().map(|name| {
            let (prefix, local) = name.split_once(':').unwrap_or(("", name));
            lookup(&renamed, prefix).map_or(name.to_owned(), |prefix| format!("{prefix}:{local}"))
        });
        names.collect::<Vec<_>>().join(" ")
    }
}

fn escape(text: &str, in_attribute: bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' if in_attribute => escaped += "&quot;",
            '\t' | '\n' if !in_attribute => escaped.push(c),
            // Also keeps a terminal safe from the control characters that XML allows.
            _ if is_unprintable(c) => escaped += &format!("&#{};", u32::from(c)),
            _ => escaped.push(c),
        }
    }
    escaped
}
