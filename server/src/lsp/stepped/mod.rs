//! The transport for a host with one thread, such as a browser's worker. The host passes in each message, and then
//! asks for one step of work at a time.
//!
//! Between two steps it passes in what has arrived meanwhile. So a burst of edits is analysed once, and a cancelled
//! request is never started. A step that has begun runs to its end, which the budgets keep near.

#[cfg(target_family = "wasm")]
mod bindings;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock};

use futures::channel::mpsc;
use futures::executor::LocalPool;
use futures::future::BoxFuture;
use futures::task::SpawnExt;

use super::messages::{Incoming, Outbox};
use super::scheduler::{Job, Lane, Scheduler};
use super::{lock, main_loop};

pub struct Stepped {
    inbox: mpsc::UnboundedSender<Incoming>,
    queues: Arc<Queues>,
    tasks: LocalPool,
    exit_status: Arc<OnceLock<u8>>,
}

#[derive(Default)]
struct Queues {
    new_tasks: Mutex<Vec<BoxFuture<'static, ()>>>,
    /// By `Lane`, so the most urgent come first.
    jobs: Mutex<[VecDeque<Job>; 3]>,
}

impl Scheduler for Queues {
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        lock(&self.new_tasks).push(task);
    }

    fn queue(&self, lane: Lane, job: Job) {
        lock(&self.jobs)[lane as usize].push_back(job);
    }
}

impl Stepped {
    pub fn new(outbox: Outbox) -> Self {
        let (inbox, messages) = mpsc::unbounded();
        let (queues, exit_status) = (Arc::<Queues>::default(), Arc::<OnceLock<u8>>::default());
        let (serving, status) = (main_loop::serve(messages, outbox, queues.clone()), exit_status.clone());
        queues.spawn(Box::pin(async move { _ = status.set(serving.await.status) }));
        Self { inbox, queues, tasks: LocalPool::new(), exit_status }
    }

    /// Applies an edit at once. All that takes time is left for `step`.
    pub fn receive(&mut self, message: &[u8]) {
        // After `exit` nobody reads.
        let _ = self.inbox.unbounded_send(Incoming::parse(message));
        self.run_tasks();
    }

    /// Does the most urgent job, and says whether there was one.
    pub fn step(&mut self) -> bool {
        let Some(job) = lock(&self.queues.jobs).iter_mut().find_map(VecDeque::pop_front) else { return false };
        job();
        self.run_tasks();
        true
    }

    /// `None` until the client has sent `exit`.
    pub fn exit_status(&self) -> Option<u8> {
        self.exit_status.get().copied()
    }

    /// Returns when every task waits for a message or a job.
    fn run_tasks(&mut self) {
        loop {
            self.tasks.run_until_stalled();
            let new_tasks = std::mem::take(&mut *lock(&self.queues.new_tasks));
            if new_tasks.is_empty() {
                return;
            }
            // Spawning fails only once the pool is dropped.
            new_tasks.into_iter().for_each(|task| _ = self.tasks.spawner().spawn(task));
        }
    }
}
