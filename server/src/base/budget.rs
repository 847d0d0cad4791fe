//! Work that can cost more than linear time is counted in steps, so that its results repeat.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The budget ran out, or nobody waits for the result any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

#[derive(Clone)]
pub struct Budget {
    left: usize,
    cancelled: Option<Arc<AtomicBool>>,
}

thread_local! {
    static CANCELLED: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Runs `work` so that setting `flag` exhausts every budget that it makes on this thread.
pub fn cancellable<T>(flag: Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Arc<AtomicBool>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CANCELLED.set(self.0.take());
        }
    }
    let _restore = Restore(CANCELLED.replace(Some(flag)));
    work()
}

/// For an estimate that multiplies sizes of the input, which can pass 32 bits in WebAssembly. The result stops well
/// above every budget, with room for more to be added.
pub fn product<const N: usize>(sizes: [usize; N]) -> usize {
    sizes.into_iter().fold(1, usize::saturating_mul).min(usize::MAX / 4)
}

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self { left: steps, cancelled: CANCELLED.with_borrow(Clone::clone) }
    }

    /// For work whose result is shared, which one request's cancellation must not cut short.
    pub fn uncancellable(steps: usize) -> Self {
        Self { left: steps, cancelled: None }
    }

    /// For shared work that ends when `flag` is set, and not with the request that happened to start it.
    pub fn until(flag: Arc<AtomicBool>, steps: usize) -> Self {
        Self { left: steps, cancelled: Some(flag) }
    }

    pub fn left(&self) -> usize {
        self.left
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        if steps > self.left || self.is_cancelled() {
            self.left = 0;
            return Err(Exhausted);
        }
        self.left -= steps;
        Ok(())
    }

    /// Lends `work` at most `steps` of this budget.
    pub fn lend<T>(&mut self, steps: usize, work: impl FnOnce(&mut Budget) -> T) -> T {
        let kept = self.withhold(steps);
        let result = work(self);
        self.restore(kept);
        result
    }

    /// Leaves at most `steps`, and returns the rest for `restore`.
    pub fn withhold(&mut self, steps: usize) -> usize {
        let kept = self.left.saturating_sub(steps);
        self.left -= kept;
        kept
    }

    pub fn restore(&mut self, kept: usize) {
        self.left += kept;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_that_overflows_exhausts_a_budget() {
        assert_eq!(product([3, 4, 5]), 60);
        assert_eq!(Budget::new(1 << 29).spend(product([1 << 30; 3]) + 1), Err(Exhausted));
    }

    #[test]
    fn cancelling_exhausts_only_the_budgets_of_that_work() {
        let flag = Arc::new(AtomicBool::new(false));
        let mut inside = cancellable(flag.clone(), || Budget::new(10));
        assert_eq!(inside.spend(1), Ok(()));
        flag.store(true, Ordering::Relaxed);
        assert_eq!(inside.spend(1), Err(Exhausted));
        assert_eq!(Budget::new(10).spend(1), Ok(()));
    }
}
