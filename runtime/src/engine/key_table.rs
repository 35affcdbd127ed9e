//! Keys packed end to end, so that each costs its bytes and at most fifteen more.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

/// Where an entry starts. Forty bits reach a terabyte.
type Offset = [u8; 5];

/// A map from keys to `N` bytes of data.
#[derive(Default)]
pub(super) struct KeyTable<const N: usize> {
    /// Each entry is a key with its length, and then the data.
    entries: Vec<u8>,
    index: HashTable<Offset>,
    /// Seeded, since a document chooses the keys.
    hasher: RandomState,
}

pub(super) type KeySet = KeyTable<0>;

impl KeySet {
    /// Whether the key is new.
    pub fn insert(&mut self, key: &[u8]) -> bool {
        self.replace(key, []).is_none()
    }
}

impl<const N: usize> KeyTable<N> {
    pub fn get(&self, key: &[u8]) -> Option<[u8; N]> {
        let data = self.find(self.hasher.hash_one(key), key)?;
        self.entries[data..].first_chunk().copied()
    }

    /// Gives a key its data, and gives back what it had before.
    pub fn replace(&mut self, key: &[u8], data: [u8; N]) -> Option<[u8; N]> {
        let hash = self.hasher.hash_one(key);
        if let Some(at) = self.find(hash, key) {
            let earlier = self.entries[at..].first_chunk_mut()?;
            return Some(std::mem::replace(earlier, data));
        }
        if self.index.len() == self.index.capacity() {
            self.grow();
        }
        let at = self.entries.len();
        push_bytes(&mut self.entries, key);
        self.entries.extend(data);
        self.enter(hash, at);
        None
    }

    /// The keys, in the order in which they came.
    pub fn keys(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = Packed(&self.entries);
        std::iter::from_fn(move || {
            let key = rest.bytes()?;
            rest.0 = rest.0.get(N..)?;
            Some(key)
        })
    }

    /// Where the data of a key starts.
    fn find(&self, hash: u64, key: &[u8]) -> Option<usize> {
        let entry = |offset: &Offset| entry_at(&self.entries, unpack(*offset));
        let offset = self.index.find(hash, |offset| entry(offset).0 == key)?;
        Some(entry(offset).1)
    }

    fn enter(&mut self, hash: u64, at: usize) {
        let [offset @ .., _, _, _] = (at as u64).to_le_bytes();
        let key = |offset: &Offset| entry_at(&self.entries, unpack(*offset)).0;
        self.index
            .insert_unique(hash, offset, |offset| self.hasher.hash_one(key(offset)));
    }

    /// Builds a larger index from the entries, so that the old one can be freed first.
    #[cold]
    fn grow(&mut self) {
        let capacity = std::mem::take(&mut self.index).capacity();
        self.index = HashTable::with_capacity(capacity + 1);
        let mut at = 0;
        while at < self.entries.len() {
            let (key, data) = entry_at(&self.entries, at);
            self.enter(self.hasher.hash_one(key), at);
            at = data + N;
        }
    }
}

fn unpack([a, b, c, d, e]: Offset) -> usize {
    u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]) as usize
}

/// The key of the entry that starts at `at`, and where its data starts.
fn entry_at(entries: &[u8], at: usize) -> (&[u8], usize) {
    let mut rest = Packed(&entries[at..]);
    let key = rest.bytes().unwrap_or_default();
    (key, entries.len() - rest.0.len())
}

/// Appends a number in LEB128.
pub(super) fn push_number(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// Appends bytes with their length.
pub(super) fn push_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    push_number(out, bytes.len() as u64);
    out.extend_from_slice(bytes);
}

/// Reads what [`push_number`] and [`push_bytes`] wrote.
pub(super) struct Packed<'a>(pub &'a [u8]);

impl<'a> Packed<'a> {
    pub fn number(&mut self) -> Option<u64> {
        let last = self.0.iter().position(|byte| *byte < 0x80)?;
        let groups = self.0.split_off(..=last)?.iter().rev();
        Some(groups.fold(0, |number, group| number << 7 | u64::from(group & 0x7f)))
    }

    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()? as usize;
        self.0.split_off(..length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_keeps_keys_of_any_length_as_it_grows() {
        let keys: Vec<_> = (0..300).map(|length| vec![b'k'; length]).collect();
        let mut table = KeyTable::<1>::default();
        for key in &keys {
            assert_eq!(table.replace(key, [1]), None);
            assert_eq!(table.replace(key, [key.len() as u8]), Some([1]));
        }
        assert!(table.keys().eq(&keys));
        for key in &keys {
            assert_eq!(table.get(key), Some([key.len() as u8]));
        }
        assert_eq!(table.get(b"x"), None);
    }

    #[test]
    fn a_key_costs_its_text_and_at_most_fifteen_bytes() {
        let (mut set, mut text) = (KeySet::default(), 0);
        for count in 1..5_000 {
            let key = format!("key{count}");
            assert!(set.insert(key.as_bytes()));
            text += key.len();
            let size = set.entries.len() + set.index.allocation_size();
            assert!(size <= text + 15 * count + 64, "{size} for {count}");
        }
    }
}
