//! What must hold for every conversion.

use std::collections::BTreeMap;

use venetian::{Options, Schema};
use venetian_runtime::internal::xml::{push_attribute, push_text};

/// Converts, and checks that the result is valid and has each value that no finding holds.
pub fn convert(schema: &Schema, input: &str, options: &Options) {
    let mut output = Vec::new();
    let report = schema
        .convert(input.as_bytes(), &mut output, options)
        .unwrap();
    let output = String::from_utf8(output).expect("the output is UTF-8");
    let new = roxmltree::Document::parse(&output);
    if !report.is_valid() {
        assert!(new.is_err(), "a refusal leaves a complete document");
        return;
    }
    let Ok(old) = roxmltree::Document::parse(input) else {
        return;
    };
    let new = new.unwrap_or_else(|error| panic!("{error}\n{output}"));
    let root = new.root_element().tag_name();
    let name = (root.namespace().unwrap_or_default(), root.name());
    if !schema
        .roots()
        .any(|it| (it.namespace(), it.local()) == name)
    {
        return;
    }
    let again = schema.validate(output.as_bytes()).unwrap();
    assert!(again.is_valid(), "{again}\n{output}");
    let pieces = report
        .violations()
        .iter()
        .filter_map(|it| it.skipped.as_deref());
    let skipped: String = pieces.collect();
    let (before, after) = (values(&old), values(&new));
    for (value, count) in &after {
        assert!(
            before.get(value) >= Some(count),
            "{value:?} is invented\n{output}"
        );
    }
    for (value, count) in &before {
        let (mut text, mut attribute) = (String::new(), String::new());
        push_text(&mut text, value);
        push_attribute(&mut attribute, "", "", value);
        let is_listed = [value, &text, &attribute]
            .iter()
            .any(|it| skipped.contains(it.trim_start_matches(' ')));
        assert!(
            after.get(value) == Some(count) || is_listed,
            "{value:?} is lost\n{output}\n{report}"
        );
    }
}

/// How often each text and attribute value occurs. Comments do not split a text.
fn values(document: &roxmltree::Document) -> BTreeMap<String, usize> {
    let mut values = Vec::new();
    for element in document.descendants().filter(|it| it.is_element()) {
        values.extend(element.attributes().map(|it| it.value().to_owned()));
        values.push(String::new());
        for child in element.children() {
            match values.last_mut() {
                Some(text) if child.is_text() => text.push_str(child.text().unwrap_or_default()),
                _ if child.is_element() => values.push(String::new()),
                _ => {}
            }
        }
    }
    let mut counts = BTreeMap::new();
    for value in values.into_iter().filter(|it| !it.trim_ascii().is_empty()) {
        *counts.entry(value).or_default() += 1;
    }
    counts
}
