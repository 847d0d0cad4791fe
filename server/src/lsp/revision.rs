//! One version of an open document. Its analysis is made once, by whoever first needs it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use lsp_types::Url;
use ropey::Rope;

use super::client::Client;
use super::context::Context;
use super::lock;
use super::settings::Settings;
use crate::base::budget::cancellable;
use crate::base::timing;
use crate::ide::diagnostics::{Finding, check_all_examples, check_examples, find};
use crate::snapshot::{Options, Snapshot};
use crate::syntax::TokenCache;

pub struct Revision {
    pub uri: Url,
    pub version: i32,
    pub client: Arc<Client>,
    pub settings: Arc<Settings>,
    /// Set once the document has changed again or is closed.
    overtaken: Arc<AtomicBool>,
    pub rope: Rope,
    /// Shared by all revisions of the document.
    cache: Arc<Mutex<TokenCache>>,
    snapshot: OnceLock<Snapshot>,
    /// The failures of `%accept` and `%reject` lines, once `check_slow_examples` has run.
    failed_examples: OnceLock<Vec<Finding>>,
}

impl Revision {
    pub fn new(uri: Url, version: i32, rope: Rope, client: Arc<Client>, settings: Arc<Settings>) -> Self {
        let (overtaken, cache, snapshot, failed_examples) = Default::default();
        Self { uri, version, client, settings, overtaken, rope, cache, snapshot, failed_examples }
    }

    /// Takes the place of the document's previous revision.
    pub fn succeed(&mut self, previous: &Self) {
        previous.overtake();
        self.cache = previous.cache.clone();
    }

    pub fn overtake(&self) {
        self.overtaken.store(true, Ordering::Relaxed);
    }

    pub fn is_overtaken(&self) -> bool {
        self.overtaken.load(Ordering::Relaxed)
    }

    /// The findings, and whether they are all. Examples get only a few steps here: enough that ordinary ones do
    /// not flicker, and too few to hold up a keystroke.
    pub fn findings(&self) -> (Vec<Finding>, bool) {
        const QUICK_EXAMPLE_STEPS: usize = 20_000;
        let snapshot = self.context().snapshot;
        let mut findings = timing::phase("find", || find(snapshot));
        if let Some(failed) = self.failed_examples.get() {
            findings.extend_from_slice(failed);
            return (findings, true);
        }
        let mut checked = check_examples(snapshot, QUICK_EXAMPLE_STEPS);
        findings.append(&mut checked.failures);
        (findings, checked.unchecked_from.is_none())
    }

    /// Makes `findings` complete, unless the next edit cuts it short.
    pub fn check_slow_examples(&self) {
        if self.failed_examples.get().is_none() {
            let failed = cancellable(self.overtaken.clone(), || check_all_examples(self.context().snapshot));
            // A check that was cut short would blame the step limit.
            if !self.is_overtaken() {
                self.failed_examples.get_or_init(|| failed);
            }
        }
    }

    /// Analyses the text if nobody has yet.
    pub fn context(&self) -> Context<'_> {
        let snapshot = self.snapshot.get_or_init(|| self.analyse());
        Context { snapshot, uri: &self.uri, version: self.version, client: &self.client, settings: &self.settings }
    }

    fn analyse(&self) -> Snapshot {
        let text = timing::phase("copy", || String::from(&self.rope));
        let options = Options { markers: self.settings.markers.clone(), ..Options::default() };
        // Taken out, so that no other revision waits for it, and a panic cannot leave it half updated.
        let mut cache = std::mem::take(&mut *lock(&self.cache));
        let snapshot = Snapshot::with_cache(text, options, &mut cache);
        *lock(&self.cache) = cache;
        snapshot
    }
}
