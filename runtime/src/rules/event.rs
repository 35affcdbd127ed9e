//! What the engine shows the evaluator.

use crate::Position;
use crate::index::{ElementIndex, TypeIndex};

/// An element that starts.
pub(crate) struct Arrival {
    pub depth: usize,
    pub element: Option<ElementIndex>,
    pub is_global: bool,
    /// Whether it starts a document, perhaps an embedded one.
    pub is_root: bool,
    pub ty: TypeIndex,
    /// The index that its path shows, or 0.
    pub index: u64,
}

/// What there is to do at an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Work {
    pub has_start: bool,
    pub has_end: bool,
    /// Whether it is global, and so may be a root after all.
    pub is_global: bool,
}

/// What an element or attribute holds.
#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    /// No text and no child element.
    Empty,
    /// Child elements, or mixed content.
    Children,
    /// A value that the schema has refused, and that no rule need complain of again.
    Invalid,
    Value {
        raw: &'a str,
        normalized: &'a str,
    },
}

impl<'a> Content<'a> {
    /// The normalized value, if there is a valid one.
    #[inline]
    pub(super) fn value(self) -> Option<&'a str> {
        match self {
            Self::Value { normalized, .. } => Some(normalized),
            _ => None,
        }
    }
}

/// An element that ends.
#[derive(Clone, Copy)]
pub(crate) struct Departure<'a> {
    pub depth: usize,
    /// Where it started.
    pub position: Position,
    pub content: Content<'a>,
}

impl Departure<'_> {
    /// The characters of its two tags, without attributes, and of its value.
    pub(super) fn markup_length(&self, local: &str) -> u64 {
        let value = self.content.value().map_or(0, |text| text.chars().count());
        (2 * local.len() + "<></>".len() + value) as u64
    }
}
