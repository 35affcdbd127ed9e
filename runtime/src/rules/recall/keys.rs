//! Millions of keys in little memory.

use std::hash::{BuildHasher, RandomState};

/// The mean length of a shard at which all are split in two.
const SHARD: usize = 128;

/// 96 bits of a hash whose seed no document can know. Among ten million keys, two share one
/// less than once in 10^15 files.
type Fingerprint = [u32; 3];

/// A number for each key, in 16 bytes whatever the key's length.
///
/// A hash table would need three times that while it doubles. These sorted shards grow a little
/// at a time.
#[derive(Debug, Default)]
pub(super) struct Keys {
    seed: RandomState,
    /// A power of two of them, by the first bits of the fingerprint.
    shards: Vec<Vec<(Fingerprint, u32)>>,
    count: usize,
}

impl Keys {
    pub fn get(&self, key: &[&str]) -> Option<u32> {
        let print = self.fingerprint(key);
        let shard = self.shards.get(place(print, self.shards.len()))?;
        let found = shard.binary_search_by_key(&print, |entry| entry.0);
        found.ok().map(|at| shard[at].1)
    }

    /// Adds a key with this number. If it is there already, gives its number instead.
    pub fn add(&mut self, key: &[&str], number: u32) -> Option<&mut u32> {
        if self.count >= self.shards.len() * SHARD {
            self.split();
        }
        let print = self.fingerprint(key);
        let index = place(print, self.shards.len());
        let shard = &mut self.shards[index];
        match shard.binary_search_by_key(&print, |entry| entry.0) {
            Ok(at) => Some(&mut shard[at].1),
            Err(at) => {
                if shard.len() == shard.capacity() {
                    shard.reserve_exact(SHARD / 8);
                }
                shard.insert(at, (print, number));
                self.count += 1;
                None
            }
        }
    }

    fn fingerprint(&self, key: &[&str]) -> Fingerprint {
        let [high, low] = [0_u8, 1].map(|half| self.seed.hash_one((half, key)));
        [(high >> 32) as u32, high as u32, low as u32]
    }

    fn split(&mut self) {
        let count = (2 * self.shards.len()).max(1);
        let mut halves = Vec::with_capacity(count);
        for shard in std::mem::take(&mut self.shards) {
            let middle = shard.partition_point(|entry| place(entry.0, count) == halves.len());
            halves.extend([shard[..middle].to_vec(), shard[middle..].to_vec()]);
        }
        halves.resize_with(count, Vec::new);
        self.shards = halves;
    }
}

/// The shard of a fingerprint, if there are so many.
fn place(print: Fingerprint, shards: usize) -> usize {
    ((u64::from(print[0]) * shards as u64) >> 32) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_survive_splits_in_under_twenty_bytes_each() {
        const COUNT: u32 = 20_000;
        let mut keys = Keys::default();
        assert_eq!(keys.get(&["0"]), None);
        for number in 0..COUNT {
            assert_eq!(keys.add(&[&number.to_string()], number), None);
        }
        for number in 0..2 * COUNT {
            let known = (number < COUNT).then_some(number);
            assert_eq!(keys.get(&[&number.to_string()]), known);
        }
        assert_eq!(keys.add(&["7"], 0), Some(&mut 7));
        let entries: usize = keys.shards.iter().map(Vec::capacity).sum();
        assert!(entries * size_of::<(Fingerprint, u32)>() < 20 * COUNT as usize);
    }

    #[test]
    fn the_parts_of_a_key_do_not_run_together() {
        let mut keys = Keys::default();
        keys.add(&["ab", "c"], 1);
        assert_eq!(keys.get(&["a", "bc"]), None);
    }
}
