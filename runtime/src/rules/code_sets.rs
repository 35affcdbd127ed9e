//! Lists of codes that are published apart from the schemas that use them.

use std::collections::{BTreeMap, BTreeSet};

/// Code sets by name, such as ISO 20022's external code sets.
///
/// `venetian::Loader::code_sets` reads ISO's files. Sets of your own are collected from pairs:
///
/// ```
/// use venetian_runtime::{CodeSets, Options};
///
/// let codes = CodeSets::from_iter([("ExternalPurpose1Code", ["SALA", "SUPP"])]);
/// assert_eq!(codes.contains("ExternalPurpose1Code", "SALE"), Some(false));
/// let options = Options::new().codes(codes.leak());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CodeSets(BTreeMap<String, BTreeSet<String>>);

impl CodeSets {
    /// Whether there is a set of this name. One without codes does not count.
    pub fn has_set(&self, set: &str) -> bool {
        self.0.contains_key(set)
    }

    /// Whether a set has a code, or `None` if there is no such set.
    pub fn contains(&self, set: &str, code: &str) -> Option<bool> {
        Some(self.0.get(set)?.contains(code))
    }

    /// Whether there is no set.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Keeps the sets for the rest of the program, as [`Options`](crate::Options) needs.
    pub fn leak(self) -> &'static Self {
        Box::leak(Box::new(self))
    }
}

impl<N: Into<String>, C: IntoIterator<Item: Into<String>>> FromIterator<(N, C)> for CodeSets {
    fn from_iter<I: IntoIterator<Item = (N, C)>>(pairs: I) -> Self {
        let mut sets = BTreeMap::<String, BTreeSet<String>>::new();
        for (name, codes) in pairs {
            let set = sets.entry(name.into()).or_default();
            set.extend(codes.into_iter().map(Into::into));
        }
        // ISO lists a set without codes when it publishes them elsewhere.
        sets.retain(|_, codes| !codes.is_empty());
        Self(sets)
    }
}
