//! What roxmltree does not handle in a DOCTYPE's internal subset.

use std::ops::Range;

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::markup::{opaque_end, unquoted};

/// How deep roxmltree follows entity references.
const ENTITY_DEPTH: usize = 10;

/// roxmltree looks an entity up by passing those before it. This many cost as much as a byte.
const PASSED_PER_BYTE: usize = 16;

/// The declarations and parameter entity references of the internal subset, up to any fault.
fn subset(text: &str) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    let mut rest = text.trim_ascii_start();
    let mut inside = false;
    loop {
        let past = |end: &str| rest.find(end).map(|at| at + end.len());
        let length = match opaque_end(rest) {
            Some(end) => past(end),
            None if rest.starts_with("<!") => markup_length(rest),
            None if inside && rest.starts_with('%') => past(";"),
            None => None,
        };
        let Some(length) = length else {
            return parts;
        };
        let start = text.len() - rest.len();
        parts.extend(inside.then_some(start..start + length));
        inside |= rest[..length].ends_with('[');
        rest = rest[length..].trim_ascii_start();
    }
}

/// Up to and including the first `>` or `[` outside quotes.
fn markup_length(text: &str) -> Option<usize> {
    unquoted(text)
        .find(|(_, byte)| matches!(byte, b'>' | b'['))
        .map(|(at, _)| at + 1)
}

/// Blanks out parameter entity references, which roxmltree refuses. They are never read, and
/// the use of an entity that one would have declared is still an error.
pub(super) fn without_parameter_references(text: String) -> String {
    let references: Vec<_> = subset(&text)
        .into_iter()
        .filter(|part| text[part.clone()].starts_with('%'))
        .collect();
    if references.is_empty() {
        return text;
    }
    let mut blanked = String::with_capacity(text.len());
    for reference in references {
        blanked.push_str(&text[blanked.len()..reference.start]);
        let is_name =
            !text[reference.clone()].contains(|c: char| c.is_ascii_whitespace() || c == '<');
        blanked.extend(std::iter::repeat_n(
            ' ',
            if is_name { reference.len() } else { 0 },
        ));
    }
    let rest = &text[blanked.len()..];
    blanked + rest
}

/// An element that relies on a default from an `ATTLIST`, which roxmltree would drop silently.
pub(super) fn defaulted<'a, 'i>(document: &'a Document<'i>) -> Option<(Node<'a, 'i>, &'i str)> {
    let text = document.input_text();
    let local = |qname: &'i str| qname.rsplit(':').next().unwrap_or(qname);
    let mut defaults: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for list in subset(text)
        .into_iter()
        .filter_map(|part| text[part].strip_prefix("<!ATTLIST"))
    {
        let element = local(list.split_ascii_whitespace().next()?);
        // Each piece before a literal ends with: name, type, and perhaps #FIXED.
        let pieces: Vec<_> = list.split(['"', '\'']).collect();
        for piece in pieces.chunks_exact(2).map(|pair| pair[0].trim_ascii_end()) {
            let typed = piece.trim_end_matches("#FIXED").trim_ascii_end();
            let named = if typed.ends_with(')') {
                typed.rsplit_once('(')
            } else {
                typed.rsplit_once(char::is_whitespace)
            };
            let name = named.and_then(|(named, _)| named.split_ascii_whitespace().next_back());
            defaults
                .entry(element)
                .or_default()
                .extend(name.filter(|name| !name.starts_with("xmlns")));
        }
    }
    if defaults.is_empty() {
        return None;
    }
    document.descendants().find_map(|node| {
        let is_absent = |name: &&str| {
            !node
                .attributes()
                .any(|found| Some(found.name()) == name.rsplit(':').next())
        };
        Some((
            node,
            defaults
                .get(node.tag_name().name())?
                .iter()
                .copied()
                .find(is_absent)?,
        ))
    })
}

/// Whether the entities, or what references to them add, may take more than `limit` bytes.
/// roxmltree bounds only their depth.
pub(super) fn entities_exceed(text: &str, limit: usize) -> bool {
    let mut declared = Vec::new();
    let mut scanned = 0usize;
    for (at, keyword) in text.match_indices("<!ENTITY") {
        let rest = &text[at + keyword.len()..];
        let quote = rest.find(['"', '\'']).unwrap_or(rest.len());
        let (head, rest) = rest.split_at(quote);
        let value = rest
            .split_at_checked(1)
            .and_then(|(quote, rest)| rest.split(quote).next());
        scanned += head.len() + value.map_or(0, str::len);
        if scanned > limit {
            return true;
        }
        declared.extend(head.split_whitespace().find(|word| *word != "%").zip(value));
    }
    if declared.is_empty() {
        return false;
    }
    let added = |text: &str, sizes: &FxHashMap<&str, usize>| {
        let names = text
            .split('&')
            .skip(1)
            .filter_map(|rest| rest.split_once(';'));
        let sizes = names.filter_map(|(name, _)| sizes.get(name).copied());
        sizes.fold(0, usize::saturating_add)
    };
    let mut sizes = FxHashMap::default();
    for _ in 0..=ENTITY_DEPTH {
        for (index, (name, value)) in declared.iter().enumerate() {
            let own = value.len() + index / PASSED_PER_BYTE;
            let size = added(value, &sizes).saturating_add(own);
            let known = sizes.entry(*name).or_insert(0);
            *known = size.max(*known);
        }
    }
    added(text, &sizes) > limit
}
