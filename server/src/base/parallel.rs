//! Two independent pieces of work on two cores.

use std::panic::resume_unwind;
use std::thread;

/// Runs both, `aside` on a thread of its own if `is_large`. Starting one costs about a tenth of a millisecond.
pub fn both<A, B: Send>(is_large: bool, here: impl FnOnce() -> A, aside: impl Fn() -> B + Sync) -> (A, B) {
    thread::scope(|scope| {
        let helper = is_large.then(|| thread::Builder::new().spawn_scoped(scope, &aside).ok()).flatten();
        (here(), helper.map_or_else(&aside, |helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))))
    })
}
