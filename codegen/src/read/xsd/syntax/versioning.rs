//! Conditional inclusion, by which one file serves both XSD 1.0 and 1.1.

use roxmltree::{Attribute, Node};
use venetian_runtime::internal::XSD_NAMESPACE;

use crate::graph::{AnyType, Builtin, FacetKind};

const VERSIONING_NAMESPACE: &str = "http://www.w3.org/2007/XMLSchema-versioning";

/// The attribute, if any, by which the element asks an XSD 1.0 processor to leave it out.
pub fn exclusion<'a, 'i>(element: Node<'a, 'i>) -> Option<Attribute<'a, 'i>> {
    let mut conditions = element
        .attributes()
        .filter(|found| found.namespace() == Some(VERSIONING_NAMESPACE));
    conditions.find(|condition| {
        let version = condition.value().trim_ascii().parse::<f64>().ok();
        let all_known = |is_known: fn(&str) -> bool| {
            condition.value().split_ascii_whitespace().all(|qname| {
                let (prefix, local) = qname
                    .split_once(':')
                    .map_or((None, qname), |(prefix, local)| (Some(prefix), local));
                element.lookup_namespace_uri(prefix) == Some(XSD_NAMESPACE) && is_known(local)
            })
        };
        let is_type =
            |local: &str| local == AnyType::LOCAL_NAME || Builtin::from_name(local).is_some();
        let is_facet = |local: &str| FacetKind::from_name(local).is_some();
        match condition.name() {
            "minVersion" => version.is_some_and(|version| version > 1.0),
            "maxVersion" => version.is_some_and(|version| version <= 1.0),
            "typeAvailable" => !all_known(is_type),
            "typeUnavailable" => all_known(is_type),
            "facetAvailable" => !all_known(is_facet),
            "facetUnavailable" => all_known(is_facet),
            _ => false,
        }
    })
}
