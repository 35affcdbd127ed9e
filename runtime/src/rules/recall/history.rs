//! The state that each record had in an earlier file.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use super::keys::Keys;

/// The most states that a life cycle can have. One more bit stands for all others.
pub const MOST_STATES: usize = 31;

/// What the life-cycle rules have learnt from earlier files. Its clones share that.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// By rule id.
    tables: Arc<RwLock<BTreeMap<String, Table>>>,
    /// Whether documents add to it, or are judged by it.
    pub is_learning: bool,
}

#[derive(Debug, Default)]
struct Table {
    states: Vec<String>,
    /// For each key, a bit for each of its states. A file can have a record twice, as during
    /// a transfer.
    keys: Keys,
}

/// What an earlier file says of one record.
pub(super) enum Past {
    /// It has no records for this rule at all.
    NoRecords,
    /// It lacks the record, or gives it a state that the life cycle does not know.
    Unknown,
    States(Vec<String>),
}

impl History {
    /// `state` is `None` if the life cycle does not know it.
    pub(super) fn learn(&self, rule: &str, key: &[&str], state: Option<&str>) {
        let mut tables = self.tables.write().unwrap_or_else(PoisonError::into_inner);
        let table = tables.entry(rule.to_owned()).or_default();
        let number = state.map_or(MOST_STATES, |state| table.number(state));
        let bit = 1 << number.min(MOST_STATES);
        if let Some(bits) = table.keys.add(key, bit) {
            *bits |= bit;
        }
    }

    pub(super) fn past(&self, rule: &str, key: &[&str]) -> Past {
        let tables = self.tables.read().unwrap_or_else(PoisonError::into_inner);
        let Some(table) = tables.get(rule) else {
            return Past::NoRecords;
        };
        let Some(bits) = table.keys.get(key).filter(|bits| bits >> MOST_STATES == 0) else {
            return Past::Unknown;
        };
        let states = (0..MOST_STATES).zip(&table.states);
        let states = states.filter(|(number, _)| bits & (1 << number) != 0);
        Past::States(states.map(|(_, state)| state.clone()).collect())
    }
}

impl Table {
    fn number(&mut self, state: &str) -> usize {
        let known = self.states.iter().position(|known| known == state);
        known.unwrap_or_else(|| {
            self.states.push(state.to_owned());
            self.states.len() - 1
        })
    }
}
