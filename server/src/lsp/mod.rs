//! The language server: the only code that knows tower-lsp, lsp-types, tokio and ropey.
//!
//! `transport` reads and writes frames, `main_loop` feeds them to tower-lsp in order, `server` keeps the
//! `documents`, and `publisher` pushes diagnostics. A request runs in the `background` on one `revision`, where one
//! of the `handlers` converts, calls and converts back.

mod background;
mod capabilities;
mod carried;
mod client;
mod context;
mod documents;
mod editor;
mod handlers;
mod main_loop;
mod publisher;
mod revision;
mod server;
mod settings;
mod transport;
mod uris;

#[cfg(test)]
mod tests;

use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// For the threads that analyse. Recursion is bounded by the nesting limit, with room to spare in this.
const STACK_BYTES: usize = 8 << 20;

pub fn serve() -> ExitCode {
    main_loop::run(std::io::stdin(), std::io::stdout()).into()
}

/// A panic in one request must not lock out the rest, and no lock here guards a half-made change.
fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
