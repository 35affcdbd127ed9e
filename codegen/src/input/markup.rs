//! The limits on a file's tags, checked before a tree is built of them.

use std::sync::Arc;

use super::{SchemaLimits, past_limit};
use crate::Diagnostic;
use crate::input::source::Source;

/// The start and end of the markup that starts a text, if it is of a kind that may hold any `<`.
fn opaque(text: &str) -> Option<(&'static str, &'static str)> {
    let kinds = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    kinds.into_iter().find(|(start, _)| text.starts_with(start))
}

/// The bytes outside quotes, with their offsets.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut quote = None;
    text.bytes().enumerate().filter(move |(_, byte)| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(*byte),
            None => return true,
            Some(open) if open == *byte => quote = None,
            Some(_) => {}
        }
        false
    })
}

/// The offset of each start and end tag, and the text between its `<` and the next.
pub(super) fn tags(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let find = |from: usize| Some(from + text[from..].find('<')?);
    let mut next = find(0);
    std::iter::from_fn(move || {
        loop {
            let at = next?;
            if let Some((start, end)) = opaque(&text[at..]) {
                // The end cannot overlap the start: `<!-->` only opens a comment.
                let inside = at + start.len();
                next = find(inside + text[inside..].find(end)?);
                continue;
            }
            next = find(at + 1);
            let tag = &text[at + 1..next.unwrap_or(text.len())];
            if !tag.starts_with('!') {
                return Some((at, tag));
            }
        }
    })
}

#[derive(Default)]
struct StartTag {
    attributes: usize,
    /// The namespace declarations among them.
    declarations: usize,
    is_empty: bool,
}

impl StartTag {
    fn scan(text: &str) -> Self {
        let mut tag = Self::default();
        for (at, byte) in unquoted(text).take_while(|(_, byte)| *byte != b'>') {
            tag.attributes += usize::from(byte == b'=');
            tag.declarations += usize::from(byte == b'x' && text[at..].starts_with("xmlns"));
            tag.is_empty = byte == b'/';
        }
        tag
    }
}

pub(super) fn check(source: &Arc<Source>, limits: &SchemaLimits) -> Result<(), Diagnostic> {
    let text = source.text.as_str();
    let limit = limits.tags;
    if text.len() > limit && text.bytes().filter(|byte| *byte == b'<').count() > limit {
        let message = format!("the file has more than the limit of {limit} tags");
        return Err(past_limit("tags", message).at(source.span(0..0)));
    }
    // For each open element, the namespace declarations on and around it.
    let mut open: Vec<usize> = Vec::new();
    for (at, tag) in tags(text) {
        if tag.starts_with('/') {
            open.pop();
            continue;
        }
        let (tag, around) = (StartTag::scan(tag), open.last().copied().unwrap_or(0));
        // roxmltree compares each of these with all the others.
        if tag.attributes + around > limits.attributes {
            let message = format!(
                "the tag has more than the limit of {} attributes and namespace declarations",
                limits.attributes
            );
            return Err(past_limit("attributes", message).at(source.span(at..at + 1)));
        }
        if open.len() >= limits.nesting {
            return Err(too_deep(source, at, limits.nesting));
        }
        if !tag.is_empty {
            open.push(around + tag.declarations);
        }
    }
    Ok(())
}

fn too_deep(source: &Arc<Source>, at: usize, limit: usize) -> Diagnostic {
    let message = format!("elements nest deeper than the limit of {limit}");
    past_limit("nesting", message).at(source.span(at..at + 1))
}
