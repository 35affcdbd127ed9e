//! A time series in memory, to which updates are applied.

use std::collections::HashMap;

use crate::jobs::sdmx::data::Values;

/// A map that keeps the order in which its keys first came.
pub(super) struct Ordered<K, V> {
    pub indexes: HashMap<K, usize>,
    pub values: Vec<Option<V>>,
}

impl<K, V> Default for Ordered<K, V> {
    fn default() -> Self {
        Self {
            indexes: HashMap::new(),
            values: Vec::new(),
        }
    }
}

impl<K: Eq + std::hash::Hash, V> Ordered<K, V> {
    /// The place of a key, which is empty if the key is new or its value was deleted.
    pub fn slot(&mut self, key: K) -> &mut Option<V> {
        let index = *self.indexes.entry(key).or_insert_with(|| {
            self.values.push(None);
            self.values.len() - 1
        });
        &mut self.values[index]
    }
}

#[derive(Default)]
pub(super) struct Series {
    /// Its key and its attributes.
    pub values: Values,
    /// By the numbers of their moments.
    pub observations: Ordered<u32, Values>,
    /// For each attribute, the number of the last set that gave it.
    given_by: HashMap<usize, usize>,
    /// Whether an observation has its own value for an attribute of a series or group.
    has_exceptions: bool,
}

impl Series {
    pub fn new(key: Values) -> Self {
        Self {
            values: key,
            ..Self::default()
        }
    }

    /// Removes attributes from the series and from its observations. Gives whether there was any.
    pub fn remove_all(&mut self, attributes: &Values) -> bool {
        let mut was_any = self.values.remove_all(attributes);
        if self.has_exceptions && !attributes.is_empty() {
            for observation in self.observations.values.iter_mut().flatten() {
                was_any |= observation.remove_all(attributes);
            }
        }
        was_any
    }

    /// Takes attributes from the set of this number. If that set has given the series other
    /// values already, gives these back: they hold for one observation only.
    pub fn update(&mut self, attributes: &Values, set: usize) -> Values {
        let is_settled = |column| self.given_by.get(&column) == Some(&set);
        let exceptions =
            attributes.only(|it| is_settled(it) && self.values.get(it) != attributes.get(it));
        let new = attributes.only(|column| !is_settled(column));
        self.remove_all(&new);
        self.values.update(&new);
        self.given_by
            .extend(new.columns().map(|column| (column, set)));
        self.has_exceptions |= !exceptions.is_empty();
        exceptions
    }
}
