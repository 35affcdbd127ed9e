//! Remembers the keys of a data set compactly, to find those that come twice.
//!
//! Texts and periods are numbered as they first appear. The periods of a series then tend to be
//! one run of numbers, so memory grows with the series and not with the observations.

use std::collections::{BTreeMap, HashMap};

use compact_str::CompactString;

use crate::jobs::sdmx::period::Extent;

/// The number of a text or a period.
pub(super) type Number = u32;

/// Stands in a key for a dimension that has no value.
const ABSENT: Number = 0;

#[derive(Default)]
pub(super) struct Keys {
    texts: HashMap<CompactString, Number>,
    periods: HashMap<Extent, Number>,
    /// The index in `seen` of each key.
    indexes: HashMap<Box<[Number]>, usize>,
    seen: Vec<Seen>,
    scratch: Vec<Number>,
}

/// What has come under one key.
enum Seen {
    Nothing,
    /// The first and the last number.
    Run(Number, Number),
    /// The last number of each run, by its first.
    Runs(BTreeMap<Number, Number>),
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

    /// The index of a key, and whether it is new.
    pub fn key<'t>(&mut self, parts: impl Iterator<Item = Option<&'t str>>) -> (usize, bool) {
        self.scratch.clear();
        for part in parts {
            let number = self.text(part);
            self.scratch.push(number);
        }
        if let Some(known) = self.indexes.get(self.scratch.as_slice()) {
            return (*known, false);
        }
        self.indexes
            .insert(self.scratch.as_slice().into(), self.seen.len());
        self.seen.push(Seen::Nothing);
        (self.seen.len() - 1, true)
    }

    /// Notes a number under the key of this index. Gives whether it is new there.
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
