//! How a document is laid out when it is written.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use super::Options;

/// The prefix of each namespace that the caller has named.
type Chosen = BTreeMap<String, String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub indent: bool,
    pub declaration: bool,
    pub unprefixed: bool,
    pub chosen: &'static Chosen,
}

impl Default for Layout {
    fn default() -> Self {
        static NONE: Chosen = Chosen::new();
        Self {
            indent: true,
            declaration: true,
            unprefixed: false,
            chosen: &NONE,
        }
    }
}

impl Layout {
    /// Whether the caller has a say in prefixes. Then only namespaces in use are declared.
    pub fn is_chosen(&self) -> bool {
        self.unprefixed || !self.chosen.is_empty()
    }

    /// The prefix that the caller wants for the elements of a namespace.
    pub fn prefix_of(&self, uri: &str) -> Option<&'static str> {
        self.chosen
            .get(uri)
            .map(String::as_str)
            .or(self.unprefixed.then_some(""))
    }
}

/// Keeps each distinct choice for good, so that [`Options`] can be `Copy`.
fn intern(chosen: Chosen) -> &'static Chosen {
    static ALL: Mutex<BTreeSet<&'static Chosen>> = Mutex::new(BTreeSet::new());
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = all.get(&chosen) {
        return known;
    }
    let kept = Box::leak(Box::new(chosen));
    all.insert(kept);
    kept
}

impl Options {
    /// Whether each element gets an indented line, as it does by default. Without that there is no
    /// white space between tags. Values, mixed content and wildcard content keep theirs.
    #[must_use]
    pub fn indent(mut self, on: bool) -> Self {
        self.layout.indent = on;
        self
    }

    /// Whether the document starts with `<?xml …?>`, as it does by default.
    #[must_use]
    pub fn declaration(mut self, on: bool) -> Self {
        self.layout.declaration = on;
        self
    }

    /// Writes the names of a namespace with this prefix. An empty prefix makes it the default
    /// namespace wherever one of its elements stands.
    ///
    /// Once a prefix is chosen, only the namespaces that the document uses are declared. An illegal
    /// prefix is an error when the document is written. Each distinct set of choices stays in
    /// memory until the program ends.
    #[must_use]
    pub fn prefix(mut self, namespace: &str, prefix: &str) -> Self {
        let mut chosen = self.layout.chosen.clone();
        chosen.insert(namespace.into(), prefix.into());
        self.layout.chosen = intern(chosen);
        self
    }

    /// Chooses the empty [`prefix`](Self::prefix) for every namespace that is given no other.
    /// Attributes in a namespace and QName values still get the prefixes that XML needs.
    #[must_use]
    pub fn unprefixed(mut self, on: bool) -> Self {
        self.layout.unprefixed = on;
        self
    }
}
