//! The time of each phase of an edit, on standard error, when `GRAMMAR_LSP_TIMING` is set. The benchmark reads it.

use std::io::Write;
use std::sync::LazyLock;
use std::time::Instant;

static IS_ON: LazyLock<bool> = LazyLock::new(|| std::env::var_os("GRAMMAR_LSP_TIMING").is_some());

pub fn phase<T>(name: &str, work: impl FnOnce() -> T) -> T {
    let started = IS_ON.then(Instant::now);
    let result = work();
    if let Some(started) = started {
        // With nobody reading, there is nobody to tell.
        let _ = std::io::stderr().write_all(format!("timing {name} {}\n", started.elapsed().as_micros()).as_bytes());
    }
    result
}
