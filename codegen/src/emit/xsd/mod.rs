//! Writes one namespace of the graph as an XSD, in the layout of the ISO 20022 Registration
//! Authority: four spaces a level, attributes in alphabetical order, defaults left out.

mod declaration;
mod definition;
mod markup;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use markup::XsdElement;
use venetian_runtime::Name;
use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE};

use crate::Diagnostic;
use crate::emit::notation;
use crate::graph::{DerivationSet, Graph, Meta, TypeId};

/// How to write a namespace.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// A comment for the line after the XML declaration.
    pub comment: Option<String>,
    /// Written in this order. Any other namespace that is referred to is imported without a location.
    pub imports: Vec<Import>,
    /// The target namespace's prefix; with `None` it is the default namespace.
    pub prefix: Option<String>,
    /// Whether `elementFormDefault` is `qualified`. Elements of the other form say so themselves.
    pub qualified: bool,
    /// Whether `Meta::doc` becomes `xs:documentation`.
    pub documentation: bool,
    /// Compares type names; with `None`, types keep the order in which they entered the graph.
    pub type_order: Option<fn(&str, &str) -> Ordering>,
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub namespace: String,
    pub prefix: String,
    pub location: Option<String>,
}

/// The global elements, attributes and types of `namespace`, in that order.
/// It is an error if one schema document cannot express them.
pub(crate) fn write(graph: &Graph, namespace: &str, options: &Options) -> Result<String> {
    let mut writer = Writer {
        graph,
        target: namespace,
        options,
        imports: options.imports.clone(),
        open_types: Vec::new(),
    };
    let globals = writer.globals()?;
    let hides_no_namespace = options.prefix.is_none()
        && !namespace.is_empty()
        && writer.imports.iter().any(|i| i.namespace.is_empty());
    if hides_no_namespace {
        let options = Options {
            prefix: Some(writer.free_prefix()),
            ..options.clone()
        };
        return write(graph, namespace, &options);
    }
    markup::document(
        options.comment.as_deref(),
        &writer.schema().children(globals),
    )
}

type Result<T> = std::result::Result<T, Diagnostic>;

struct Writer<'a> {
    graph: &'a Graph,
    target: &'a str,
    options: &'a Options,
    imports: Vec<Import>,
    /// The anonymous types that are being written, outermost first.
    open_types: Vec<TypeId>,
}

impl Writer<'_> {
    fn globals(&mut self) -> Result<Vec<XsdElement>> {
        let graph = self.graph;
        let mut nodes = Vec::new();
        for (_, id) in self.own(&graph.global_elements) {
            nodes.push(self.element(XsdElement::new("element"), id)?);
        }
        for (_, id) in self.own(&graph.global_attributes) {
            nodes.push(self.attribute(id, graph[id].constraint.as_ref())?);
        }
        let mut types = self.own(&graph.global_types);
        if let Some(compare) = self.options.type_order {
            types.sort_by(|a, b| compare(a.0.local(), b.0.local()));
        }
        for (_, id) in types {
            nodes.push(self.definition(id)?);
        }
        Ok(nodes)
    }

    /// The entries in the target namespace, in the order of their ids.
    fn own<'g, Id: Copy + Ord>(
        &self,
        globals: &'g std::collections::BTreeMap<Name, Id>,
    ) -> Vec<(&'g Name, Id)> {
        let mut own: Vec<_> = globals
            .range(Name::new(self.target, "")..)
            .take_while(|(name, _)| name.namespace() == self.target)
            .map(|(name, id)| (name, *id))
            .collect();
        own.sort_by_key(|(_, id)| *id);
        own
    }

    fn schema(&self) -> XsdElement {
        let target = Some(self.target).filter(|target| !target.is_empty());
        let own = match &self.options.prefix {
            Some(prefix) => format!("xmlns:{prefix}"),
            None => "xmlns".to_owned(),
        };
        let mut schema = XsdElement::new("schema")
            .maybe(own, target)
            .with("xmlns:xs", XSD_NAMESPACE)
            .maybe(
                "elementFormDefault",
                self.options.qualified.then_some("qualified"),
            )
            .maybe("targetNamespace", target);
        if let Some(namespace) = self.graph.namespaces.get(self.target) {
            schema = schema.children(self.annotation(&namespace.meta));
        }
        for import in &self.imports {
            let namespace = Some(import.namespace.as_str()).filter(|uri| !uri.is_empty());
            let declared = namespace.filter(|uri| *uri != XML_NAMESPACE);
            let node = XsdElement::new("import")
                .maybe("namespace", namespace)
                .maybe("schemaLocation", import.location.as_deref());
            schema = schema
                .maybe(format!("xmlns:{}", import.prefix), declared)
                .child(node);
        }
        schema
    }

    /// The QName that refers to a component.
    fn reference(&mut self, name: &Name) -> String {
        let prefix = match name.namespace() {
            XSD_NAMESPACE => Some("xs".to_owned()),
            own if own == self.target => self.options.prefix.clone(),
            other => Some(self.import(other)),
        };
        match prefix.filter(|_| !name.namespace().is_empty()) {
            Some(prefix) => format!("{prefix}:{}", name.local()),
            None => name.local().to_owned(),
        }
    }

    /// Imports a namespace if need be, and gives its prefix.
    fn import(&mut self, namespace: &str) -> String {
        if let Some(known) = self.imports.iter().find(|i| i.namespace == namespace) {
            return known.prefix.clone();
        }
        let prefix = match namespace {
            XML_NAMESPACE => "xml".to_owned(),
            _ => self.free_prefix(),
        };
        self.imports.push(Import {
            namespace: namespace.to_owned(),
            prefix: prefix.clone(),
            location: None,
        });
        prefix
    }

    fn free_prefix(&self) -> String {
        let taken = |prefix: &String| {
            self.options.prefix.as_ref() == Some(prefix)
                || self.imports.iter().any(|import| import.prefix == *prefix)
        };
        let mut prefixes = (1u64..).map(|n| format!("ns{n}"));
        prefixes.find(|prefix| !taken(prefix)).unwrap_or_default()
    }

    fn annotation(&self, meta: &Meta) -> Option<XsdElement> {
        let doc = meta.doc.as_ref().filter(|_| self.options.documentation)?;
        Some(XsdElement::new("annotation").child(XsdElement::new("documentation").text(doc)))
    }
}

/// The value of `block` or `final`, unless the set is empty.
fn methods(set: DerivationSet) -> Option<String> {
    let names = Vec::from_iter(notation::method_names(set));
    (!names.is_empty()).then(|| names.join(" "))
}

fn inexpressible(what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write {what} in one XSD"))
}
