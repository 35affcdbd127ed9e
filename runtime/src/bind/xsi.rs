//! What an instance says that a type has no field for.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::any::AnyAttribute;
use crate::Name;
use crate::name::XSI_NAMESPACE;

/// What a document says about an element beyond its fields, kept so that it is written back:
/// `xsi:schemaLocation`, an `xsi:type` that the Rust type does not imply, the same for
/// children that are plain values, and the order of an `xs:all`. It is nearly always empty.
#[derive(Clone, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Xsi(pub(super) Option<Box<Details>>);

#[derive(Clone, Debug, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default)
)]
pub(super) struct Details {
    /// Notes by path from this element: empty for itself, else like `/Amt[2]`.
    pub notes: Vec<(String, Note)>,
    /// The slots of an `xs:all`, if they came out of order.
    pub order: Vec<u32>,
}

/// What one element says that its Rust value cannot.
#[derive(Clone, Debug, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default)
)]
pub(super) struct Note {
    pub attributes: Vec<AnyAttribute>,
    /// Bindings for a text that only its `xsi:type` makes a QName.
    pub namespaces: Vec<(String, String)>,
    /// A text whose spelling only its own, narrower type constrains.
    pub spelling: Option<String>,
}

impl Xsi {
    /// Whether there is nothing to keep.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The element's attributes that have no field: the `xsi:` ones, and after tolerant
    /// reading those of a type that is not loaded.
    pub fn attributes(&self) -> &[AnyAttribute] {
        self.note("").map_or(&[], |note| &note.attributes)
    }

    /// Sets `xsi:schemaLocation`: namespaces and locations in turn, separated by spaces.
    pub fn set_schema_location(&mut self, pairs: impl Into<String>) {
        let attribute = AnyAttribute::new(Name::new(XSI_NAMESPACE, "schemaLocation"), pairs);
        let notes = &mut self.details().notes;
        if notes.first().is_none_or(|(path, _)| !path.is_empty()) {
            notes.insert(0, Default::default());
        }
        let attributes = &mut notes[0].1.attributes;
        attributes.retain(|other| other.name != attribute.name);
        attributes.push(attribute);
    }

    pub(super) fn details(&mut self) -> &mut Details {
        self.0.get_or_insert_default()
    }

    /// Sorts the notes, so that [`note`](Self::note) can search them.
    pub(super) fn sorted(mut self) -> Self {
        if let Some(details) = &mut self.0 {
            details.notes.sort_by(|a, b| a.0.cmp(&b.0));
        }
        self
    }

    pub(super) fn note(&self, path: &str) -> Option<&Note> {
        let notes = &self.0.as_ref()?.notes;
        let index = notes
            .binary_search_by(|(own, _)| own.as_str().cmp(path))
            .ok()?;
        Some(&notes[index].1)
    }

    fn compared(&self) -> impl Iterator<Item = (&str, &[AnyAttribute])> {
        let notes = self.0.iter().flat_map(|details| &details.notes);
        notes
            .map(|(path, note)| (path.as_str(), note.attributes.as_slice()))
            .filter(|(_, attributes)| !attributes.is_empty())
    }
}

impl PartialEq for Xsi {
    /// The order of an `xs:all` means nothing, so it does not count.
    fn eq(&self, other: &Self) -> bool {
        self.compared().eq(other.compared())
    }
}

impl Eq for Xsi {}

impl Hash for Xsi {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.compared().for_each(|note| note.hash(state));
    }
}

impl fmt::Debug for Xsi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.compared()).finish()
    }
}
