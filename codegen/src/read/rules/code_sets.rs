//! Reads ISO 20022's external code sets, as ISO publishes them in XSD and in JSON.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use venetian_runtime::internal::XSD_NAMESPACE;

use crate::input::parse_xml_with;
use crate::input::source::Source;
use crate::{Diagnostic, SchemaLimits};

/// The codes of each set in a file, by the set's name.
pub(crate) fn read(
    source: &Arc<Source>,
    limits: &SchemaLimits,
) -> Result<Vec<(String, Vec<String>)>, Diagnostic> {
    let sets = if source.text.trim_start().starts_with('<') {
        from_xsd(source, limits)?
    } else {
        from_json(source)?
    };
    // A message's XSD names the same sets, but without their codes.
    if !(sets.iter()).any(|(name, codes)| name.starts_with("External") && !codes.is_empty()) {
        return Err(Diagnostic::error("this file has no external code sets")
            .at(source.span(0..0))
            .with_help(HELP));
    }
    Ok(sets)
}

const HELP: &str = "iso20022.org publishes them each quarter: take the XSD or the JSON file";

fn from_xsd(
    source: &Arc<Source>,
    limits: &SchemaLimits,
) -> Result<Vec<(String, Vec<String>)>, Diagnostic> {
    let document = parse_xml_with(source, limits)?;
    let types = document.root_element().children();
    let types = types.filter(|it| it.has_tag_name((XSD_NAMESPACE, "simpleType")));
    let sets = types.filter_map(|ty| {
        let facets = ty.descendants();
        let facets = facets.filter(|it| it.has_tag_name((XSD_NAMESPACE, "enumeration")));
        let codes = facets.filter_map(|it| it.attribute("value").map(str::to_owned));
        Some((ty.attribute("name")?.to_owned(), codes.collect()))
    });
    Ok(sets.collect())
}

#[derive(Deserialize)]
struct JsonSchema {
    #[serde(default, alias = "$defs")]
    definitions: BTreeMap<String, Definition>,
}

#[derive(Deserialize)]
struct Definition {
    #[serde(default, rename = "enum")]
    codes: Vec<String>,
}

fn from_json(source: &Arc<Source>) -> Result<Vec<(String, Vec<String>)>, Diagnostic> {
    let schema: JsonSchema = serde_json::from_str(&source.text).map_err(|error| {
        let lines = source.text.split_inclusive('\n');
        let line: usize = lines
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let offset = (line + error.column().saturating_sub(1)).min(source.text.len());
        let offset = (0..=offset)
            .rfind(|at| source.text.is_char_boundary(*at))
            .unwrap_or(0);
        Diagnostic::error(format!(
            "not ISO's external code sets in XSD or JSON: {error}"
        ))
        .at(source.span(offset..offset))
        .with_help(HELP)
    })?;
    let sets = schema.definitions.into_iter();
    Ok(sets.map(|(name, set)| (name, set.codes)).collect())
}
