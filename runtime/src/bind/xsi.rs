//! What an instance says that a type has no field for.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::any::AnyAttribute;
use crate::name::XSI_NAMESPACE;
use crate::{Name, PrologItem};

/// What a document says about an element beyond its fields, kept so that it is written back:
/// `xsi:schemaLocation`, an `xsi:type` that the Rust type does not imply, the same for
/// children that are plain values, the order of an `xs:all`, namespace declarations that only a
/// value uses, and on a root the prolog. It is nearly always empty.
#[derive(Clone, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Xsi(pub(super) Option<Box<Details>>);

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(default))]
pub(super) struct Details {
    /// Notes by path from this element: empty for itself, else like `/Amt[2]`.
    pub notes: Vec<(String, Note)>,
    /// The slots of an `xs:all`, if they came out of order.
    pub order: Vec<u32>,
    pub prolog: Vec<PrologItem>,
}

/// Readable formats leave out an empty prolog. Positional ones need every field.
#[cfg(feature = "serde")]
impl serde::Serialize for Details {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        let has_prolog = !(self.prolog.is_empty() && serializer.is_human_readable());
        let mut fields = serializer.serialize_struct("Details", 2 + usize::from(has_prolog))?;
        fields.serialize_field("notes", &self.notes)?;
        fields.serialize_field("order", &self.order)?;
        if has_prolog {
            fields.serialize_field("prolog", &self.prolog)?;
        }
        fields.end()
    }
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
    /// Bindings for the prefixes in its values, where the Rust value is plain text.
    pub namespaces: Vec<(String, String)>,
    /// A text whose spelling only its own, narrower type constrains.
    pub spelling: Option<String>,
}

impl Note {
    /// Adds its attributes and bindings to an element's, in place of their namesakes.
    pub fn lay_over(
        &self,
        attributes: &mut Vec<AnyAttribute>,
        bindings: &mut Vec<(String, String)>,
    ) {
        attributes.retain(|other| self.attributes.iter().all(|own| own.name != other.name));
        attributes.extend_from_slice(&self.attributes);
        bindings.retain(|other| self.namespaces.iter().all(|own| own.0 != other.0));
        bindings.extend_from_slice(&self.namespaces);
    }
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
        let attributes = &mut self.own_note().attributes;
        attributes.retain(|other| other.name != attribute.name);
        attributes.push(attribute);
    }

    /// Declares a prefix on the element, for a value in or below it, such as an XPath.
    pub fn declare_prefix(&mut self, namespace: &str, prefix: &str) {
        let bindings = &mut self.own_note().namespaces;
        bindings.retain(|(other, _)| other != prefix);
        bindings.push((prefix.into(), namespace.into()));
    }

    pub(super) fn own_note(&mut self) -> &mut Note {
        let notes = &mut self.details().notes;
        if notes.first().is_none_or(|(path, _)| !path.is_empty()) {
            notes.insert(0, Default::default());
        }
        &mut notes[0].1
    }

    /// The processing instructions and the DOCTYPE before a root. Equality ignores them.
    pub fn prolog(&self) -> &[PrologItem] {
        self.0.as_ref().map_or(&[], |details| &details.prolog)
    }

    /// Replaces the prolog, which is written only if this is a document's root.
    pub fn set_prolog(&mut self, items: impl IntoIterator<Item = PrologItem>) {
        let details = self.details();
        details.prolog = items.into_iter().collect();
        if details.prolog.is_empty() && details.notes.is_empty() && details.order.is_empty() {
            self.0 = None;
        }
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
