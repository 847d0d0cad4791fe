//! Random choices that one seed makes alike on every system. Those of fastrand depend on the width of `usize`.

use fastrand::Rng;

pub trait Choose {
    /// `bound` must not be 0.
    fn below(&mut self, bound: usize) -> usize;

    fn one_of<I: IntoIterator<IntoIter: ExactSizeIterator>>(&mut self, items: I) -> Option<I::Item> {
        let mut items = items.into_iter();
        let index = (items.len() > 0).then(|| self.below(items.len()))?;
        items.nth(index)
    }
}

impl Choose for Rng {
    fn below(&mut self, bound: usize) -> usize {
        self.u64(..bound as u64) as usize
    }
}
