//! The elements around the record of a stream.

use super::any::AnyAttribute;
use crate::Name;
use crate::xml::Tag;

/// An element around the current record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ancestor {
    /// The element's name.
    pub name: Name,
    /// Its attributes, as written.
    pub attributes: Vec<AnyAttribute>,
}

/// The open elements. Most close again with no record inside, so their texts first go end to end
/// into one buffer, which allocates nothing.
#[derive(Default)]
pub(super) struct Ancestors {
    /// The outer ones, which have been around a record.
    built: Vec<Ancestor>,
    /// For each of the others, the number of its first piece.
    pending: Vec<usize>,
    /// Where each piece starts: a namespace and a local name, then those and a value for each
    /// attribute.
    starts: Vec<usize>,
    text: String,
}

impl Ancestors {
    pub fn open(&mut self, tag: &Tag) {
        self.pending.push(self.starts.len());
        self.push(&[tag.uri(), tag.local]);
        for attribute in tag.attributes() {
            self.push(&[attribute.uri(tag.scope), attribute.local, attribute.value]);
        }
    }

    fn push(&mut self, pieces: &[&str]) {
        for piece in pieces {
            self.starts.push(self.text.len());
            self.text.push_str(piece);
        }
    }

    /// Keeps the outermost `depth`.
    pub fn close_to(&mut self, depth: usize) {
        self.built.truncate(depth);
        let kept = depth - self.built.len();
        if let Some(&first) = self.pending.get(kept) {
            self.text.truncate(self.starts[first]);
            self.starts.truncate(first);
            self.pending.truncate(kept);
        }
    }

    /// Brings [`built`](Self::built) up to date.
    pub fn build(&mut self) {
        let piece = |number: usize| {
            let end = self.starts.get(number + 1).copied();
            &self.text[self.starts[number]..end.unwrap_or(self.text.len())]
        };
        let name = |first: usize| Name::new(piece(first), piece(first + 1));
        let ends = self
            .pending
            .iter()
            .copied()
            .skip(1)
            .chain([self.starts.len()]);
        for (&first, end) in self.pending.iter().zip(ends) {
            let attributes = (first + 2..end)
                .step_by(3)
                .map(|at| AnyAttribute::new(name(at), piece(at + 2)));
            self.built.push(Ancestor {
                name: name(first),
                attributes: attributes.collect(),
            });
        }
        self.pending.clear();
        self.starts.clear();
        self.text.clear();
    }

    pub fn built(&self) -> &[Ancestor] {
        &self.built
    }
}
