//! A map from expanded names that can be asked without allocating.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::xml::NamespaceId;

#[derive(Debug)]
pub(crate) struct NameMap<T> {
    by_namespace: FxHashMap<NamespaceId, FxHashMap<CompactString, T>>,
}

impl<T> Default for NameMap<T> {
    fn default() -> Self {
        Self {
            by_namespace: FxHashMap::default(),
        }
    }
}

impl<T: Copy> NameMap<T> {
    /// Keeps the first value given for a name.
    pub fn insert(&mut self, namespace: NamespaceId, local: &str, value: T) {
        let names = self.by_namespace.entry(namespace).or_default();
        names.entry(local.into()).or_insert(value);
    }

    pub fn get(&self, namespace: NamespaceId, local: &str) -> Option<T> {
        self.by_namespace.get(&namespace)?.get(local).copied()
    }
}
