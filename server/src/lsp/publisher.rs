//! Pushes diagnostics, always for the newest text. What is slow to find follows from a second thread, so that it
//! holds up no other document.
//!
//! There is no timer. Edits that arrive while one is analysed are all taken together, and a result is
//! sent only if its revision is still current, checked under the lock that edits take.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, mpsc};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use super::documents::Documents;
use super::handlers::diagnostics;
use super::revision::Revision;
use super::transport::{Frame, Outbox};
use super::{STACK_BYTES, lock};
use crate::base::timing;

pub struct Publisher(mpsc::Sender<Url>);

impl Publisher {
    pub fn start(documents: Arc<Mutex<Documents>>, outbox: Outbox) -> Self {
        let (sender, changes) = mpsc::channel();
        let (unfinished, revisions) = mpsc::channel();
        let worker = Arc::new(Worker { documents, outbox });
        let finisher = worker.clone();
        let thread = || std::thread::Builder::new().stack_size(STACK_BYTES);
        // Without a thread there are no pushed diagnostics, but requests still work.
        let _ = thread().spawn(move || worker.run(&changes, &unfinished));
        let _ = thread()
            .spawn(move || revisions.into_iter().for_each(|revision: Arc<Revision>| finisher.finish(&revision)));
        Self(sender)
    }

    /// The document was opened, changed or closed.
    pub fn notify(&self, uri: Url) {
        let _ = self.0.send(uri);
    }
}

struct Worker {
    documents: Arc<Mutex<Documents>>,
    outbox: Outbox,
}

impl Worker {
    fn run(&self, changes: &mpsc::Receiver<Url>, unfinished: &mpsc::Sender<Arc<Revision>>) {
        let mut waiting: Vec<Url> = Vec::new();
        while let Some(uri) = if waiting.is_empty() { changes.recv().ok() } else { Some(waiting.remove(0)) } {
            for other in changes.try_iter() {
                if other != uri && !waiting.contains(&other) {
                    waiting.push(other);
                }
            }
            let revision = lock(&self.documents).get(&uri);
            match revision {
                None => self.outbox.send(&Frame::notification::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                    uri,
                    Vec::new(),
                    None,
                ))),
                Some(revision) => {
                    if !self.publish(&revision) {
                        let _ = unfinished.send(revision);
                    }
                }
            }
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
        if !revision.is_overtaken() && self.guarded(revision, || revision.finish_slow_checks()).is_some() {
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
        let frame = timing::phase("encode", || Frame::notification::<PublishDiagnostics>(params));
        let _no_edits = lock(&self.documents);
        (!revision.is_overtaken()).then(|| self.outbox.send(&frame)).is_some()
    }
}
