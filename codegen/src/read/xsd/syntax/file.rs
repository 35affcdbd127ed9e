//! Finds the schemas of one file: its root, or those that a WSDL embeds.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use roxmltree::Node as Xml;
use venetian_runtime::internal::XSD_NAMESPACE;

use super::SyntaxElement;
use super::parser::{parse_schema, start_tag};
use crate::input::parse_xml_with;
use crate::input::source::Source;
use crate::read::xsd::Settings;
use crate::read::xsd::findings::Findings;
use crate::{Diagnostic, Name};

/// The roots of WSDL 1.1 and 2.0.
const WSDL_ROOTS: [(&str, &str); 2] = [
    ("http://schemas.xmlsoap.org/wsdl/", "definitions"),
    ("http://www.w3.org/ns/wsdl", "description"),
];

/// An XSD or a WSDL.
#[derive(Clone)]
pub enum SchemaFile {
    Xsd(Rc<SyntaxElement>),
    Wsdl {
        schemas: Rc<[Rc<SyntaxElement>]>,
        links: Rc<[Link]>,
    },
}

/// A further WSDL or XSD that a WSDL names.
pub struct Link {
    pub location: String,
    pub range: Range<usize>,
}

impl SchemaFile {
    pub fn schemas(&self) -> &[Rc<SyntaxElement>] {
        match self {
            Self::Xsd(root) => std::slice::from_ref(root),
            Self::Wsdl { schemas, .. } => schemas,
        }
    }
}

/// `None` if the file holds no schema at all, or has too many errors to go on.
pub fn parse(
    source: &Arc<Source>,
    settings: &Settings,
    findings: &mut Findings,
) -> Option<SchemaFile> {
    let document = parse_xml_with(source, &settings.limits)
        .map_err(|error| findings.push(error))
        .ok()?;
    let root = document.root_element();
    if is_schema(&root) {
        let schema = parse_schema(source, root, settings, findings)?;
        return Some(SchemaFile::Xsd(Rc::new(schema)));
    }
    let refuse = |message: String| Diagnostic::error(message).at(source.span(start_tag(root)));
    let Some((wsdl, _)) = WSDL_ROOTS.into_iter().find(|name| root.has_tag_name(*name)) else {
        let name = root.tag_name();
        let found = Name::new(name.namespace().unwrap_or_default(), name.name());
        findings.push(refuse(format!(
            "not an XML Schema: the root is `{found}`, not `{{{XSD_NAMESPACE}}}schema`"
        )));
        return None;
    };
    let types = root
        .children()
        .filter(|it| it.has_tag_name((wsdl, "types")));
    let embedded: Vec<Xml> = types.flat_map(|types| types.children()).collect();
    let candidates = root.children().chain(embedded.iter().copied());
    let links: Rc<[Link]> = candidates.filter_map(|node| link(node, wsdl)).collect();
    // Each schema is parsed, so that an error in one does not hide those in the next.
    let schemas: Vec<_> = embedded
        .into_iter()
        .filter(is_schema)
        .map(|schema| parse_schema(source, schema, settings, findings).map(Rc::new))
        .collect();
    if schemas.is_empty() && links.is_empty() {
        findings.push(refuse("the WSDL has no schema under `types`".into()));
        return None;
    }
    let schemas = schemas.into_iter().collect::<Option<_>>()?;
    Some(SchemaFile::Wsdl { schemas, links })
}

fn is_schema(node: &Xml) -> bool {
    node.has_tag_name((XSD_NAMESPACE, "schema"))
}

fn link(node: Xml, wsdl: &str) -> Option<Link> {
    let attribute = match (node.tag_name().namespace()?, node.tag_name().name()) {
        (XSD_NAMESPACE, "import") => "schemaLocation",
        (namespace, "import" | "include") if namespace == wsdl => "location",
        _ => return None,
    };
    let found = node.attribute_node(attribute)?;
    Some(Link {
        location: found.value().trim_ascii().to_owned(),
        range: found.range(),
    })
}
