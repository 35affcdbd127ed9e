//! Small changes to the text of a message.

use std::ops::Range;

use anyhow::{Context, Result};
use roxmltree::{Attribute, Document, Node};

/// Replaces ranges that do not overlap.
pub fn splice(text: &str, mut edits: Vec<(Range<usize>, &str)>) -> String {
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    let mut text = text.to_owned();
    for (range, new) in edits {
        text.replace_range(range, new);
    }
    text
}

/// A fault that a structure-specific schema must catch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mutation {
    UnknownCode,
    DroppedDimension,
    WrongLevel,
}

const UNKNOWN: &str = "NO_SUCH_CODE";

impl Mutation {
    pub const ALL: [Self; 3] = [Self::UnknownCode, Self::DroppedDimension, Self::WrongLevel];

    pub fn label(self) -> &'static str {
        match self {
            Self::UnknownCode => "an unknown code",
            Self::DroppedDimension => "a dropped dimension",
            Self::WrongLevel => "an attribute at the wrong level",
        }
    }

    /// The message with this fault, still well-formed.
    pub fn apply(self, text: &str) -> Result<String> {
        let document = Document::parse(text)?;
        let mutated = match element(&document, "MetadataSet") {
            Some(_) => self.in_metadata(&document),
            None => self.in_data(&document),
        };
        let mutated = mutated.with_context(|| format!("no place for {}", self.label()))?;
        Document::parse(&mutated)?;
        Ok(mutated)
    }

    /// Every data structure in the corpus has a coded frequency.
    fn in_data(self, document: &Document) -> Option<String> {
        let text = document.input_text();
        let frequency = attribute(document, "FREQ");
        let edits = match (self, frequency) {
            (Self::UnknownCode, Some((_, code))) => vec![(code.range_value(), UNKNOWN)],
            (Self::UnknownCode, None) => {
                vec![(element(document, "FREQ")?.first_child()?.range(), UNKNOWN)]
            }
            (Self::DroppedDimension, Some((_, code))) => vec![(code.range(), "")],
            (Self::DroppedDimension, None) => vec![(element(document, "FREQ")?.range(), "")],
            (Self::WrongLevel, _) => {
                let names = ["OBS_CONF", "OBS_STATUS", "OBS_VALUE", "FREQ"];
                let (owner, moved) = names
                    .into_iter()
                    .find_map(|name| attribute(document, name))?;
                let start = owner.parent_element()?.range().start;
                let end = start + text[start..].find([' ', '\t', '\r', '\n', '>'])?;
                let added = format!(" {}", &text[moved.range()]);
                return Some(splice(text, vec![(moved.range(), ""), (end..end, &added)]));
            }
        };
        Some(splice(text, edits))
    }

    /// In a report, the target's values play the part of dimensions.
    fn in_metadata(self, document: &Document) -> Option<String> {
        let text = document.input_text();
        let country = element(document, "COUNTRY")?;
        let edits = match self {
            Self::UnknownCode => vec![(country.attribute_node("value")?.range_value(), UNKNOWN)],
            Self::DroppedDimension => vec![(element(document, "ReferenceValue")?.range(), "")],
            Self::WrongLevel => {
                let outside = country.parent()?.parent()?.range().end;
                vec![
                    (country.range(), ""),
                    (outside..outside, &text[country.range()]),
                ]
            }
        };
        Some(splice(text, edits))
    }
}

fn element<'a>(document: &'a Document, name: &str) -> Option<Node<'a, 'a>> {
    document
        .descendants()
        .find(|node| node.tag_name().name() == name)
}

fn attribute<'a>(document: &'a Document, name: &str) -> Option<(Node<'a, 'a>, Attribute<'a, 'a>)> {
    document.descendants().find_map(|node| {
        let mut attributes = node.attributes();
        Some((
            node,
            attributes.find(|found| found.name().eq_ignore_ascii_case(name))?,
        ))
    })
}
