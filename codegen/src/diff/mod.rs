//! Compares the documents that two schemas accept.
//!
//! [`Schema::diff`] walks both schemas from their roots, once in each direction. A verdict of
//! `compatible` is proved, and one of `breaking` has a witness that the validator confirmed.

mod automaton;
mod change;
mod render;
mod version;

use serde::Serialize;

pub use change::{Change, Kind, NamespaceChange, Side, Verdict, Verdicts, Witness};
pub use version::{Breach, Rule, Step, Version};

use crate::Schema;

/// What changed between two schemas, and whom it breaks. It displays as text for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// The worst verdicts of all changes.
    #[serde(flatten)]
    pub verdicts: Verdicts,
    /// The target namespaces that changed. Everything else is compared across them.
    pub namespaces: Vec<NamespaceChange>,
    /// The version step that the changes need.
    pub version: Version,
    /// The changes, those nearest to a root first.
    pub changes: Vec<Change>,
}

impl Diff {
    /// The witnesses of all changes.
    pub fn witnesses(&self) -> impl Iterator<Item = &Witness> {
        self.changes.iter().flat_map(|change| &change.witnesses)
    }

    /// JSON for tools.
    pub fn to_json(&self) -> String {
        // Strings, lists and unit variants always serialize.
        serde_json::to_string_pretty(self).unwrap_or_default()
    }
}

impl Schema {
    /// Compares this schema, the old one, with `new`.
    pub fn diff(&self, _new: &Schema) -> Diff {
        todo!()
    }
}
