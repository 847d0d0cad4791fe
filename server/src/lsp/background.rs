//! Work off the main loop, which can be cancelled and whose panics are contained.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tower_lsp::jsonrpc::{Error, Result};

use super::handlers::diagnostics;
use crate::base::budget::cancellable;

pub fn internal_fault() -> Error {
    Error { message: diagnostics::FAULT_MESSAGE.into(), ..Error::internal_error() }
}

/// Runs `work` on another thread. A panic fails this request alone, and cancelling it exhausts its budgets.
pub async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let (sender, mut receiver) = tokio::sync::oneshot::channel();
    run_blocking(Box::new(move || _ = sender.send(work()))).await;
    receiver.try_recv().map_err(|_| internal_fault())
}

/// Not generic, since tokio's task machinery is slow to compile once for each request.
async fn run_blocking(work: Box<dyn FnOnce() + Send>) {
    struct CancelOnDrop(Arc<AtomicBool>);
    impl Drop for CancelOnDrop {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let guard = CancelOnDrop(Arc::default());
    let flag = guard.0.clone();
    let unless_cancelled = move || (!flag.load(Ordering::Relaxed)).then(|| cancellable(flag, work));
    _ = tokio::task::spawn_blocking(unless_cancelled).await;
}
