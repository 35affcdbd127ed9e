//! Random choices that do not depend on the width of `usize`, as `fastrand`'s own do.

use fastrand::Rng;

pub(super) trait PortableRandom {
    /// A number below `count`, or 0 if there is none.
    fn below(&mut self, count: usize) -> usize;

    /// Shuffles.
    fn mix<T>(&mut self, items: &mut [T]) {
        for index in 1..items.len() {
            items.swap(index, self.below(index + 1));
        }
    }
}

impl PortableRandom for Rng {
    fn below(&mut self, count: usize) -> usize {
        self.u64(..count.max(1) as u64) as usize
    }
}
