//! Whether a document that was read and written again has lost anything, judged on roxmltree's
//! trees and so without the engine.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use roxmltree::{Document, Node, ParsingOptions};
use venetian_runtime::internal::xml::decode_document;

/// The default and fixed values of a schema's elements, which may fill an empty element.
pub struct Defaults(BTreeSet<String>);

pub fn text_of(path: &Path) -> Result<String> {
    decode_document(&fs::read(path)?)
        .map_err(|violation| anyhow!("{}: {violation}", path.display()))
}

pub fn parse(text: &str) -> Result<Document<'_>> {
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    Ok(Document::parse_with_options(text, options)?)
}

impl Defaults {
    pub fn of(schema_files: &[PathBuf]) -> Result<Self> {
        let mut values = BTreeSet::new();
        for file in schema_files
            .iter()
            .filter(|file| file.extension().is_some_and(|e| e != "toml"))
        {
            let text = text_of(file)?;
            // roxmltree cannot read every DOCTYPE. Fewer defaults only make the comparison stricter.
            let Ok(document) = parse(&text) else {
                continue;
            };
            let elements = document
                .descendants()
                .filter(|node| node.tag_name().name() == "element");
            values.extend(
                elements
                    .filter_map(|node| node.attribute("default").or(node.attribute("fixed")))
                    .map(String::from),
            );
        }
        Ok(Self(values))
    }
}

/// Both must have the same elements in the same order, the same attributes and the same text.
/// A value may change only as its type allows: see [`is_same_value`].
pub fn compare(original: &Path, written: &Path, defaults: &Defaults) -> Result<()> {
    let (original, written) = (text_of(original)?, text_of(written)?);
    let (original, written) = (parse(&original)?, parse(&written)?);
    let mut pending = vec![(original.root_element(), written.root_element())];
    while let Some((old, new)) = pending.pop() {
        let line = || original.text_pos_at(old.range().start).row;
        compare_element(old, new, defaults).map_err(|error| anyhow!("line {}: {error}", line()))?;
        pending.extend(
            old.children()
                .filter(Node::is_element)
                .zip(new.children().filter(Node::is_element)),
        );
    }
    Ok(())
}

fn compare_element(old: Node, new: Node, defaults: &Defaults) -> Result<()> {
    let name = |node: Node| {
        (
            node.tag_name().namespace().unwrap_or("").to_owned(),
            node.tag_name().name().to_owned(),
        )
    };
    ensure!(
        name(old) == name(new),
        "{:?} became {:?}",
        name(old),
        name(new)
    );
    let (before, after) = (attributes(old), attributes(new));
    ensure!(
        before.keys().eq(after.keys()),
        "the attributes {before:?} became {after:?}"
    );
    for ((name, before), after) in before.iter().zip(after.values()) {
        ensure!(
            is_same_value((old, before), (new, after)),
            "{name:?}: {before:?} became {after:?}"
        );
    }
    let (before, after) = (texts(old), texts(new));
    let is_blank = |texts: &[String]| texts.iter().all(|text| text.trim_ascii().is_empty());
    match (&before[..], &after[..]) {
        _ if before == after => {}
        ([before], [after]) if is_same_value((old, before), (new, after)) => {}
        ([before], [after])
            if before.is_empty()
                && defaults
                    .0
                    .iter()
                    .any(|d| is_same_value((old, d), (new, after))) => {}
        // Indentation between elements.
        ([_, _, ..], _) if before.len() == after.len() && is_blank(&before) && is_blank(&after) => {
        }
        _ => bail!("the text {before:?} became {after:?}"),
    }
    Ok(())
}

fn attributes<'a>(node: Node<'a, '_>) -> BTreeMap<(&'a str, &'a str), &'a str> {
    node.attributes()
        .map(|a| ((a.namespace().unwrap_or(""), a.name()), a.value()))
        .collect()
}

/// The text before, between and after the child elements.
fn texts(node: Node) -> Vec<String> {
    let mut texts = vec![String::new()];
    for child in node.children() {
        match texts.last_mut() {
            Some(last) if child.is_text() => last.push_str(child.text().unwrap_or("")),
            _ if child.is_element() => texts.push(String::new()),
            _ => {}
        }
    }
    texts
}

/// The same text; or that text with its white space normalized, a QName under another prefix,
/// or an integer or boolean in its canonical form.
fn is_same_value((old, before): (Node, &str), (new, after): (Node, &str)) -> bool {
    let words: Vec<&str> = after.split(' ').filter(|_| !after.is_empty()).collect();
    let is_same_word = |(before, after): (&str, &&str)| {
        before == *after
            || before
                .parse::<i128>()
                .is_ok_and(|number| number.to_string() == *after)
            || matches!((before, *after), ("1", "true") | ("0", "false"))
            || qname(old, before).is_some_and(|name| Some(name) == qname(new, after))
    };
    before.replace(['\t', '\n', '\r'], " ") == after
        || before == after
        || (before.split_ascii_whitespace().count() == words.len()
            && before
                .split_ascii_whitespace()
                .zip(&words)
                .all(is_same_word))
}

fn qname<'a>(node: Node<'a, '_>, word: &'a str) -> Option<(&'a str, &'a str)> {
    match word.split_once(':') {
        Some((prefix, local)) => Some((node.lookup_namespace_uri(Some(prefix))?, local)),
        None => Some((node.default_namespace().unwrap_or(""), word)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn losses_are_noticed() {
        let original = r#"<a xmlns:p="urn:p" n="+01" q="p:x"><b>1.50</b><c/></a>"#;
        let judge = |written: &str| {
            let folder = tempfile::tempdir().unwrap();
            let (old, new) = (folder.path().join("old"), folder.path().join("new"));
            fs::write(&old, original).unwrap();
            fs::write(&new, written).unwrap();
            compare(&old, &new, &Defaults(BTreeSet::new())).is_ok()
        };
        assert!(judge(
            "<a xmlns:z='urn:p' q='z:x' n='1'>\n <b>1.50</b>\n <c/>\n</a>"
        ));
        for (from, to) in [
            ("1.50", "1.5"),
            ("<c/>", ""),
            ("<c/>", "<c>x</c>"),
            (r#" n="+01""#, ""),
            ("+01", "2"),
            ("p:x", "x"),
        ] {
            assert!(!judge(&original.replace(from, to)), "{from} to {to}");
        }
    }
}
