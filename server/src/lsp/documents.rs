//! The open documents. An edit only changes a rope; the analysis is made once, by whoever first needs it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use lsp_types::{Position, TextDocumentContentChangeEvent, Url};
use ropey::Rope;
use rustc_hash::FxHashMap;

use super::capabilities::Client;
use super::context::Context;
use super::lock;
use super::settings::Settings;
use crate::base::budget::{Budget, cancellable};
use crate::base::lines::Unit;
use crate::base::timing;
use crate::ide::diagnostics::{EXAMPLE_STEPS, Finding, check_examples, find};
use crate::snapshot::{Options, Snapshot};
use crate::syntax::TokenCache;

/// One version of a document, under one set of settings.
pub struct Revision {
    pub uri: Url,
    pub version: i32,
    pub client: Arc<Client>,
    pub settings: Arc<Settings>,
    /// Set once the document has changed again or is closed.
    overtaken: Arc<AtomicBool>,
    rope: Rope,
    /// Shared by all revisions of the document.
    cache: Arc<Mutex<TokenCache>>,
    snapshot: OnceLock<Snapshot>,
    /// The failures of `%accept` and `%reject` lines, once `check_slow_examples` has run.
    failed_examples: OnceLock<Vec<Finding>>,
}

impl Revision {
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
        } else if !check_examples(snapshot, &mut Budget::new(QUICK_EXAMPLE_STEPS), &mut findings) {
            // The last entry says only that the steps ran out.
            findings.pop();
            return (findings, false);
        }
        (findings, true)
    }

    /// Makes `findings` complete. The next edit cuts it short.
    pub fn check_slow_examples(&self) {
        self.failed_examples.get_or_init(|| {
            let mut failed = Vec::new();
            cancellable(self.overtaken.clone(), || {
                check_examples(self.context().snapshot, &mut Budget::new(EXAMPLE_STEPS), &mut failed)
            });
            failed
        });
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

#[derive(Default)]
pub struct Documents {
    pub client: Arc<Client>,
    pub settings: Arc<Settings>,
    open: FxHashMap<Url, Arc<Revision>>,
}

impl Documents {
    pub fn get(&self, uri: &Url) -> Option<Arc<Revision>> {
        self.open.get(uri).cloned()
    }

    pub fn all(&self) -> Vec<Arc<Revision>> {
        self.open.values().cloned().collect()
    }

    pub fn open(&mut self, uri: Url, version: i32, text: &str) {
        self.store(uri, version, Rope::from_str(text));
    }

    /// Returns false, and does nothing, for a document that is not open.
    pub fn change(&mut self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) -> bool {
        let Some(mut rope) = self.open.get(uri).map(|revision| revision.rope.clone()) else { return false };
        for change in changes {
            let Some(range) = change.range else {
                rope = Rope::from_str(&change.text);
                continue;
            };
            let [one, other] = [range.start, range.end].map(|position| char_index(&rope, position, self.client.unit));
            rope.remove(one.min(other)..one.max(other));
            rope.insert(one.min(other), &change.text);
        }
        self.store(uri.clone(), version, rope);
        true
    }

    pub fn close(&mut self, uri: &Url) {
        if let Some(old) = self.open.remove(uri) {
            old.overtaken.store(true, Ordering::Relaxed);
        }
    }

    pub fn apply_settings(&mut self, settings: Settings) {
        self.settings = Arc::new(settings);
        self.all()
            .into_iter()
            .for_each(|revision| self.store(revision.uri.clone(), revision.version, revision.rope.clone()));
    }

    fn store(&mut self, uri: Url, version: i32, rope: Rope) {
        let revision = Revision {
            uri: uri.clone(),
            version,
            client: self.client.clone(),
            settings: self.settings.clone(),
            overtaken: Arc::default(),
            rope,
            cache: self.open.get(&uri).map(|old| old.cache.clone()).unwrap_or_default(),
            snapshot: OnceLock::new(),
            failed_examples: OnceLock::new(),
        };
        self.close(&uri);
        self.open.insert(uri, Arc::new(revision));
    }
}

/// A position past the end of its line or of the text is clamped, and one inside a character rounds down.
fn char_index(rope: &Rope, position: Position, unit: Unit) -> usize {
    let Some(line) = rope.get_line(position.line as usize) else { return rope.len_chars() };
    let breaks = line.chars_at(line.len_chars()).reversed().take_while(|&c| c == '\n' || c == '\r').count();
    let (line, column) = (line.slice(..line.len_chars() - breaks), position.character as usize);
    rope.line_to_char(position.line as usize)
        + match unit {
            Unit::Byte => line.byte_to_char(column.min(line.len_bytes())),
            Unit::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Unit::Char => column.min(line.len_chars()),
        }
}
