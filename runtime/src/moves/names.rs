//! Sets and maps of names that tell at a glance that they lack one, as they nearly always do.

use rustc_hash::FxHashMap;

/// Says no to most names that were not added, without reading all of them.
#[derive(Clone, Copy, Default)]
struct Sieve([u64; 4]);

impl Sieve {
    #[inline(always)]
    fn place(name: &[u8]) -> (usize, u64) {
        let [first, last] = [name.first(), name.last()].map(|it| usize::from(*it.unwrap_or(&0)));
        let hash = name.len() * 37 + first * 11 + last;
        (hash / 64 % 4, 1 << (hash % 64))
    }

    fn add(&mut self, name: &str) {
        let (word, bit) = Self::place(name.as_bytes());
        self.0[word] |= bit;
    }

    #[inline(always)]
    fn passes(&self, name: &[u8]) -> bool {
        let (word, bit) = Self::place(name);
        self.0[word] & bit != 0
    }
}

/// A set of names, in which "" stands for any.
#[derive(Clone, Default)]
pub(crate) struct Names {
    sieve: Sieve,
    names: Vec<&'static str>,
}

impl Names {
    pub fn add(&mut self, name: &'static str) {
        if name.is_empty() {
            self.sieve = Sieve([u64::MAX; 4]);
        }
        self.sieve.add(name);
        if !self.names.contains(&name) {
            self.names.push(name);
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    #[inline(always)]
    pub fn contains(&self, name: &[u8]) -> bool {
        let is_meant = |it: &&str| it.is_empty() || crate::xml::same(it.as_bytes(), name);
        self.sieve.passes(name) && self.names.iter().any(is_meant)
    }
}

/// The numbers of some statements, by a name.
#[derive(Default)]
pub(super) struct Index {
    sieve: Sieve,
    numbers: FxHashMap<&'static str, Vec<usize>>,
}

impl Index {
    pub fn add(&mut self, name: &'static str, number: usize) {
        self.sieve.add(name);
        self.numbers.entry(name).or_default().push(number);
    }

    #[inline(always)]
    pub fn get(&self, name: &str) -> &[usize] {
        if self.sieve.passes(name.as_bytes()) {
            self.look_up(name)
        } else {
            &[]
        }
    }

    #[inline(never)]
    fn look_up(&self, name: &str) -> &[usize] {
        self.numbers.get(name).map_or(&[], Vec::as_slice)
    }
}
