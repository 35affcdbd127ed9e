//! Remembers the keys of a data set compactly, to find those that come twice.
//!
//! Texts and periods are numbered as they first appear. The periods of a series then tend to be
//! one run of numbers, so memory grows with the series and not with the observations.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, RandomState};

use compact_str::CompactString;
use rustc_hash::FxSeededState;

use crate::jobs::sdmx::period::Extent;

/// The number of a text or a period.
pub(super) type Number = u32;

/// Stands in a key for a dimension that has no value.
const ABSENT: Number = 0;

/// A map for lookups that every observation makes. The seed keeps a sender from choosing collisions.
pub(super) type QuickMap<K, V> = HashMap<K, V, FxSeededState>;

pub(super) fn quick_map<K, V>() -> QuickMap<K, V> {
    let seed = RandomState::new().hash_one(0_u8);
    HashMap::with_hasher(FxSeededState::with_seed(seed as usize))
}

pub(super) struct Keys {
    texts: HashMap<CompactString, Number>,
    periods: QuickMap<Extent, Number>,
    /// The index in `seen` of each key.
    indexes: HashMap<Box<[Number]>, usize>,
    seen: Vec<Seen>,
    last_key: Vec<Number>,
    last_texts: Vec<Option<CompactString>>,
    last_index: Option<usize>,
}

/// What has come under one key.
enum Seen {
    Nothing,
    /// The first and the last number.
    Run(Number, Number),
    /// The last number of each run, by its first.
    Runs(BTreeMap<Number, Number>),
}

impl Default for Keys {
    fn default() -> Self {
        Self {
            texts: HashMap::new(),
            periods: quick_map(),
            indexes: HashMap::new(),
            seen: Vec::new(),
            last_key: Vec::new(),
            last_texts: Vec::new(),
            last_index: None,
        }
    }
}

impl Keys {
    fn next_number(&self) -> Number {
        (self.texts.len() + self.periods.len() + 1) as Number
    }

    pub fn text(&mut self, text: Option<&str>) -> Number {
        let Some(text) = text else { return ABSENT };
        if let Some(known) = self.texts.get(text) {
            return *known;
        }
        let number = self.next_number();
        self.texts.insert(text.into(), number);
        number
    }

    pub fn period(&mut self, extent: Extent) -> Number {
        let number = self.next_number();
        *self.periods.entry(extent).or_insert(number)
    }

    /// The index of a key, and whether it is new. All keys have the same number of parts.
    pub fn key<'t>(&mut self, parts: impl Iterator<Item = Option<&'t str>>) -> (usize, bool) {
        // Flat data repeats most of a key from one observation to the next.
        let mut is_same = self.last_index.is_some();
        for (column, part) in parts.enumerate() {
            if self
                .last_texts
                .get(column)
                .is_some_and(|last| last.as_deref() == part)
            {
                continue;
            }
            is_same = false;
            let length = self.last_key.len().max(column + 1);
            self.last_key.resize(length, ABSENT);
            self.last_texts.resize(length, None);
            self.last_key[column] = self.text(part);
            self.last_texts[column] = part.map(Into::into);
        }
        if let Some(index) = self.last_index.filter(|_| is_same) {
            return (index, false);
        }
        let known = self.indexes.get(self.last_key.as_slice()).copied();
        let index = known.unwrap_or(self.seen.len());
        if known.is_none() {
            self.indexes.insert(self.last_key.as_slice().into(), index);
            self.seen.push(Seen::Nothing);
        }
        self.last_index = Some(index);
        (index, known.is_none())
    }

    /// Notes a number under the key of this index. Gives whether it is new there.
    #[inline]
    pub fn insert(&mut self, index: usize, number: Number) -> bool {
        let seen = &mut self.seen[index];
        match seen {
            Seen::Nothing => *seen = Seen::Run(number, number),
            Seen::Run(first, last) if (*first..=*last).contains(&number) => return false,
            Seen::Run(_, last) if *last + 1 == number => *last = number,
            Seen::Run(first, _) if number + 1 == *first => *first = number,
            Seen::Run(first, last) => {
                *seen = Seen::Runs([(*first, *last), (number, number)].into())
            }
            Seen::Runs(runs) => match runs.range_mut(..=number).next_back() {
                Some((_, last)) if number <= *last => return false,
                Some((_, last)) if *last + 1 == number => *last = number,
                _ => {
                    let last = runs.remove(&(number + 1)).unwrap_or(number);
                    runs.insert(number, last);
                }
            },
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn keys_are_numbered_as_they_first_come() {
        let mut random = fastrand::Rng::with_seed(18);
        let (mut keys, mut plain) = (Keys::default(), HashMap::new());
        for _ in 0..500 {
            let key = [(); 3].map(|()| [None, Some("A"), Some("B")][random.usize(..3)]);
            let count = plain.len();
            let index = *plain.entry(key).or_insert(count);
            assert_eq!(keys.key(key.into_iter()), (index, index == count));
        }
    }

    #[test]
    fn runs_remember_what_a_set_would() {
        let mut random = fastrand::Rng::with_seed(18);
        for _ in 0..200 {
            let (mut keys, mut plain) = (Keys::default(), HashSet::new());
            let (index, _) = keys.key([Some("A")].into_iter());
            for _ in 0..40 {
                let number = random.u32(1..30);
                assert_eq!(keys.insert(index, number), plain.insert(number));
            }
        }
    }
}
