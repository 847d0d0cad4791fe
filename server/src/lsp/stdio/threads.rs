//! Runs each lane of work on threads of its own, so that nothing quick waits for anything slow.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use futures::future::BoxFuture;
use tokio::runtime::Handle;

use crate::lsp::scheduler::{Job, Lane, Scheduler};

/// For the threads that analyse. Recursion is bounded by the nesting limit, with room to spare in this.
pub const STACK_BYTES: usize = 8 << 20;

pub struct Threads {
    runtime: Handle,
    diagnostics: mpsc::Sender<Job>,
    slow_checks: mpsc::Sender<Job>,
}

impl Threads {
    pub fn start(runtime: Handle) -> Self {
        Self { runtime, diagnostics: serial_thread(), slow_checks: serial_thread() }
    }
}

fn serial_thread() -> mpsc::Sender<Job> {
    let (sender, jobs) = mpsc::channel::<Job>();
    let run_all = move || jobs.into_iter().for_each(|job| _ = catch_unwind(AssertUnwindSafe(job)));
    // Without this thread there are no pushed diagnostics, but requests still work.
    let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run_all);
    sender
}

impl Scheduler for Threads {
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        self.runtime.spawn(task);
    }

    fn queue(&self, lane: Lane, job: Job) {
        match lane {
            Lane::Diagnostics => _ = self.diagnostics.send(job),
            Lane::Requests => _ = self.runtime.spawn_blocking(job),
            Lane::SlowChecks => _ = self.slow_checks.send(job),
        }
    }
}
