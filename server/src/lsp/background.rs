//! Work off the main loop, which can be cancelled and whose panics are contained.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tower_lsp::jsonrpc::{Error, Result};

use super::handlers::diagnostics;
use super::scheduler::{Lane, Scheduler};
use crate::base::budget::cancellable;

pub fn internal_fault() -> Error {
    Error { message: diagnostics::FAULT_MESSAGE.into(), ..Error::internal_error() }
}

/// A panic in `work` fails this request alone, and cancelling the request exhausts its budgets.
pub async fn in_background<T: Send + 'static>(
    scheduler: &dyn Scheduler,
    lane: Lane,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let (sender, receiver) = tokio::sync::oneshot::channel();
    let guard = CancelOnDrop::default();
    let flag = guard.0.clone();
    let unless_cancelled = move || {
        if !flag.load(Ordering::Relaxed) {
            _ = sender.send(cancellable(flag, work));
        }
    };
    scheduler.queue(lane, Box::new(unless_cancelled));
    receiver.await.map_err(|_| internal_fault())
}

/// tower-lsp cancels a request by dropping its future.
#[derive(Default)]
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
