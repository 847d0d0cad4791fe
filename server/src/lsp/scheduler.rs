//! Where and when the server's work runs. Each transport has its own way: threads, or one step at a time.

use futures::future::BoxFuture;

/// Work in one lane never waits for work in a later one to start.
#[derive(Clone, Copy)]
pub enum Lane {
    /// The first diagnostics after an edit. They run in the order in which they were queued.
    Diagnostics,
    Requests,
    /// LR tables and examples that were too slow for the first diagnostics. These run in order too.
    SlowChecks,
}

pub type Job = Box<dyn FnOnce() + Send>;

pub trait Scheduler: Send + Sync {
    /// For a task that mostly waits, such as for the editor's answer.
    fn spawn(&self, task: BoxFuture<'static, ()>);

    /// For work that computes. A job that cannot be run is dropped.
    fn queue(&self, lane: Lane, job: Job);
}
