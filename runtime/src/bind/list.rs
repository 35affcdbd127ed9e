//! Values of list types.

use std::fmt;
use std::ops::{Deref, DerefMut};

use super::output::Output;
use super::read::{Outcome, Reader};
use super::simple::{Simple, display};
use super::term::Bind;
use super::write::Writer;
use crate::datatype::Variety;
use crate::engine::Lexical;

/// The items of an `xs:list`, which XML separates by white space.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct List<T>(pub Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for List<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T: Simple> fmt::Display for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(self, f)
    }
}

impl<T: Simple> Simple for List<T> {
    fn parse(value: &Lexical) -> Option<Self> {
        let Variety::List(item) = value.datatype.variety() else {
            return None;
        };
        let items = value.text.split_ascii_whitespace();
        items
            .map(|text| T::parse(&Lexical::check(text, item, value.prefixes).ok()?))
            .collect()
    }

    fn format(&self, output: &mut Output) {
        for (index, item) in self.iter().enumerate() {
            if index > 0 {
                output.push(" ");
            }
            let start = output.text.len();
            item.format(output);
            let text = &output.text[start..];
            if text.is_empty() || text.bytes().any(|byte| byte.is_ascii_whitespace()) {
                let text = text.to_owned();
                output.refuse(
                    &text,
                    "a list item that is not empty and has no white space",
                );
            }
        }
    }
}

impl<T: Simple + 'static> Bind for List<T> {
    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        reader.simple(slot)
    }

    fn write(&self, writer: &mut Writer, slot: u32) {
        writer.simple(slot, self);
    }
}
