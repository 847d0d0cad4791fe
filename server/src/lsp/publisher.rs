//! Pushes diagnostics, always for the newest text. What is slow to find follows in another lane, so that it holds up
//! no other document.
//!
//! There is no timer. Edits that arrive while one is analysed are all taken together, and a result is
//! sent only if its revision is still current, checked under the lock that edits take.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use rustc_hash::FxHashSet;

use super::documents::Documents;
use super::handlers::diagnostics;
use super::lock;
use super::messages::{Outbox, Outgoing};
use super::revision::Revision;
use super::scheduler::{Lane, Scheduler};
use crate::base::timing;

pub struct Publisher {
    documents: Arc<Mutex<Documents>>,
    outbox: Outbox,
    scheduler: Arc<dyn Scheduler>,
    /// The documents that have a job in the queue, which will see any further edit too.
    waiting: Mutex<FxHashSet<Url>>,
}

impl Publisher {
    pub fn new(documents: Arc<Mutex<Documents>>, outbox: Outbox, scheduler: Arc<dyn Scheduler>) -> Arc<Self> {
        Arc::new(Self { documents, outbox, scheduler, waiting: Mutex::default() })
    }

    /// The document was opened, changed or closed.
    pub fn notify(self: &Arc<Self>, uri: Url) {
        if lock(&self.waiting).insert(uri.clone()) {
            let publisher = self.clone();
            self.scheduler.queue(Lane::Diagnostics, Box::new(move || publisher.update(uri)));
        }
    }

    fn update(self: Arc<Self>, uri: Url) {
        lock(&self.waiting).remove(&uri);
        let revision = lock(&self.documents).get(&uri);
        let Some(revision) = revision else {
            let cleared = PublishDiagnosticsParams::new(uri, Vec::new(), None);
            return self.outbox.send(&Outgoing::notification::<PublishDiagnostics>(cleared));
        };
        if !self.publish(&revision) {
            let publisher = self.clone();
            self.scheduler.queue(Lane::SlowChecks, Box::new(move || publisher.finish(&revision)));
        }
    }

    /// Says whether there is nothing more to do for the revision.
    fn publish(&self, revision: &Revision) -> bool {
        let attempt = || {
            let context = revision.context();
            if revision.is_overtaken() {
                return true;
            }
            let (findings, is_complete) = revision.findings();
            !self.send(revision, timing::phase("describe", || diagnostics::convert(&context, findings))) || is_complete
        };
        self.guarded(revision, attempt).unwrap_or(true)
    }

    fn finish(&self, revision: &Revision) {
        if self.guarded(revision, || revision.finish_slow_checks()).is_some() && !revision.is_overtaken() {
            self.publish(revision);
        }
    }

    /// A panic becomes the document's one diagnostic.
    fn guarded<T>(&self, revision: &Revision, work: impl FnOnce() -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(work))
            .inspect_err(|_| _ = self.send(revision, vec![diagnostics::internal_fault()]))
            .ok()
    }

    fn send(&self, revision: &Revision, diagnostics: Vec<Diagnostic>) -> bool {
        let params = PublishDiagnosticsParams::new(revision.uri.clone(), diagnostics, Some(revision.version));
        let message = timing::phase("encode", || Outgoing::notification::<PublishDiagnostics>(params));
        let _no_edits = lock(&self.documents);
        (!revision.is_overtaken()).then(|| self.outbox.send(&message)).is_some()
    }
}
