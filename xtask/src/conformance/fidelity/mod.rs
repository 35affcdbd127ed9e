//! Whether a document that was read and written again has lost anything, judged on roxmltree's
//! trees and so without the engine.

#[cfg(test)]
mod tests;
mod value;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use roxmltree::{Document, Node, ParsingOptions};
use value::{InScope, Spelling, is_kept};
use venetian::internal::Typing;
use venetian::{Name, Schema};
use venetian_runtime::internal::XSI_NAMESPACE;
use venetian_runtime::internal::datatype::{Builtin, Datatype};
use venetian_runtime::internal::xml::decode_document;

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

/// Both must have the same elements in the same order, the same attributes and the same text.
/// A value may change only as its type allows: see [`is_kept`].
pub fn compare(schema: &Schema, original: &Path, written: &Path) -> Result<()> {
    compare_texts(schema, &text_of(original)?, &text_of(written)?)
}

fn compare_texts(schema: &Schema, original: &str, written: &str) -> Result<()> {
    let (original, written) = (parse(original)?, parse(written)?);
    let root = original.root_element();
    let mut pending = vec![(
        root,
        written.root_element(),
        Typing::root(schema, &name(root)),
    )];
    while let Some((old, new, declared)) = pending.pop() {
        let typing = instance_type(old).map_or(declared, |name| declared.with_type(&name));
        let line = || original.text_pos_at(old.range().start).row;
        compare_attributes(old, new, typing)
            .and_then(|()| compare_content(old, new, typing))
            .map_err(|error| anyhow!("line {}: {error}", line()))?;
        let [old, new] = [old, new].map(|node| node.children().filter(Node::is_element));
        pending.extend(
            old.zip(new)
                .map(|(old, new)| (old, new, typing.child(&name(old)))),
        );
    }
    Ok(())
}

fn name(node: Node) -> Name {
    let name = node.tag_name();
    Name::new(name.namespace().unwrap_or(""), name.name())
}

fn instance_type(node: Node) -> Option<Name> {
    let text = node.attribute((XSI_NAMESPACE, "type"))?;
    let prefixes = &InScope(node);
    let (namespace, local) = Spelling { text, prefixes }.expanded()?;
    Some(Name::new(namespace, local))
}

fn keeps(
    datatype: Option<&Datatype>,
    (old, before): (Node, &str),
    (new, after): (Node, &str),
) -> bool {
    let before = Spelling {
        text: before,
        prefixes: &InScope(old),
    };
    let after = Spelling {
        text: after,
        prefixes: &InScope(new),
    };
    is_kept(datatype, before, after)
}

fn compare_attributes(old: Node, new: Node, typing: Typing) -> Result<()> {
    ensure!(name(old) == name(new), "{} became {}", name(old), name(new));
    let (before, after) = (attributes(old), attributes(new));
    ensure!(
        before.keys().eq(after.keys()),
        "the attributes {before:?} became {after:?}"
    );
    for ((&(namespace, local), before), after) in before.iter().zip(after.values()) {
        let built_in = match (namespace, local) {
            (XSI_NAMESPACE, "type") => Some(Datatype::builtin(Builtin::QName)),
            (XSI_NAMESPACE, "nil") => Some(Datatype::builtin(Builtin::Boolean)),
            (XSI_NAMESPACE, _) => Some(Datatype::list(&Datatype::builtin(Builtin::AnyUri))),
            _ => None,
        };
        let datatype = built_in
            .as_deref()
            .or(typing.attribute(&Name::new(namespace, local)));
        ensure!(
            keeps(datatype, (old, before), (new, after)),
            "{local}: {before:?} became {after:?}"
        );
    }
    Ok(())
}

fn compare_content(old: Node, new: Node, typing: Typing) -> Result<()> {
    let (before, after) = (texts(old), texts(new));
    let is_blank = |text: &String| text.trim_ascii().is_empty();
    let is_whole = match (&before[..], &after[..], typing.default()) {
        _ if before.len() != after.len() => false,
        _ if typing.is_element_only() => before.iter().chain(&after).all(is_blank),
        ([before], [after], _) if before.is_empty() && after.is_empty() => true,
        // An empty element has its default, which may be written out.
        ([before], [after], Some(default)) if before.is_empty() => {
            let before = Spelling {
                text: &default.text,
                prefixes: default,
            };
            let after = Spelling {
                text: after,
                prefixes: &InScope(new),
            };
            is_kept(typing.text(), before, after)
        }
        ([before], [after], _) => keeps(typing.text(), (old, before), (new, after)),
        _ => before == after,
    };
    ensure!(is_whole, "the text {before:?} became {after:?}");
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
