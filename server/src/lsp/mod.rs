//! The language server: the only code that knows tower-lsp, lsp-types, tokio and ropey.
//!
//! A transport, `stdio` or `stepped`, brings the `messages`, and has a `scheduler` for the work. From there on both
//! builds are the same: `main_loop` feeds the messages to tower-lsp in order, `server` keeps the `documents`, and
//! `publisher` pushes diagnostics. A request runs in the `background` on one `revision`, where one of the `handlers`
//! converts, calls and converts back.

mod address;
mod background;
mod capabilities;
mod client;
mod context;
mod documents;
mod editor;
mod handlers;
mod main_loop;
mod messages;
mod publisher;
mod revision;
mod scheduler;
mod server;
mod settings;
mod stale_findings;
#[cfg(not(target_family = "wasm"))]
pub mod stdio;
#[cfg(any(test, target_family = "wasm"))]
mod stepped;
#[cfg_attr(target_family = "wasm", path = "system/wasm.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "system/native.rs")]
mod system;
mod uris;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic in one request must not lock out the rest, and no lock here guards a half-made change.
fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
