//! The facets in force after all restriction steps.

use std::cmp::Ordering;
use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Literal, Pattern, Value, WhiteSpace};

/// The facets of all restriction steps, those of the built-in types included.
#[derive(Clone, Debug, Default)]
pub struct Facets {
    /// `Preserve` for a union.
    pub white_space: WhiteSpace,
    /// `length`. See [`Facets::lengths`] for the three length facets together.
    pub length: Option<u64>,
    /// `minLength`.
    pub min_length: Option<u64>,
    /// `maxLength`.
    pub max_length: Option<u64>,
    /// `totalDigits`.
    pub total_digits: Option<u64>,
    /// `fractionDigits`; 0 for the integer types.
    pub fraction_digits: Option<u64>,
    /// The tightest `minInclusive` or `minExclusive`.
    pub min: Option<Bound>,
    /// The tightest `maxInclusive` or `maxExclusive`.
    pub max: Option<Bound>,
    /// The codes of the last step that has any. The other facets may still exclude some.
    pub enumeration: Option<Arc<Enumeration>>,
    /// One for each step that has patterns, the base's first. A value must match them all.
    pub patterns: Vec<Arc<Pattern>>,
}

impl Facets {
    /// The least and the greatest length: in items, octets or characters, as the type has it.
    /// QNames and notations have no length.
    #[inline]
    pub fn lengths(&self) -> (u64, Option<u64>) {
        let min = self.length.or(self.min_length);
        (min.unwrap_or(0), self.length.or(self.max_length))
    }
}

/// One end of a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    /// The normalized text of the facet.
    pub text: CompactString,
    /// Its value.
    pub value: Value,
    /// Whether the value itself is in the range.
    pub inclusive: bool,
}

impl Bound {
    /// Whether a value that has `order` against the bound is within it, the inside being `side`.
    #[inline]
    pub(super) fn admits(&self, order: Option<Ordering>, side: Ordering) -> bool {
        order == Some(side) || (self.inclusive && order == Some(Ordering::Equal))
    }
}

/// The enumeration facets of one step.
#[derive(Debug)]
pub struct Enumeration {
    literals: Vec<Literal>,
    values: Vec<Value>,
    /// Empty if the meaning of a text depends on prefixes, or on the member of a union.
    by_text: FxHashMap<CompactString, u32>,
    /// Empty for strings, which have only one spelling.
    by_value: FxHashMap<Value, u32>,
}

impl Enumeration {
    pub(super) fn new(codes: Vec<(Literal, Value)>, is_ambiguous: bool, is_text: bool) -> Self {
        let (mut by_text, mut by_value) = (FxHashMap::default(), FxHashMap::default());
        for (index, (literal, value)) in (0..).zip(&codes) {
            let first = if is_text {
                index
            } else {
                *by_value.entry(value.clone()).or_insert(index)
            };
            if !is_ambiguous {
                by_text.entry(literal.text.as_str().into()).or_insert(first);
            }
        }
        let (literals, values) = codes.into_iter().unzip();
        Self {
            literals,
            values,
            by_text,
            by_value,
        }
    }

    /// The codes in schema order, normalized, repeats included.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// The value of each of the [`literals`](Self::literals).
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// The index of the first equal code. The value is asked for only if the text is no code.
    #[inline]
    pub(super) fn find(&self, text: &str, value: impl FnOnce() -> Option<Value>) -> Option<u32> {
        match self.by_text.get(text) {
            Some(index) => Some(*index),
            None if self.by_value.is_empty() => None,
            None => self.by_value.get(&value()?).copied(),
        }
    }
}
