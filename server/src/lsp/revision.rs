//! One version of an open document. Its analysis is made once, by whoever first needs it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use lsp_types::Url;
use ropey::Rope;

use super::address::Address;
use super::client::Client;
use super::context::Context;
use super::lock;
use super::settings::Settings;
use super::stale_findings::StaleFindings;
use crate::base::budget::cancellable;
use crate::base::files::{Folder, SavedFiles};
use crate::base::limits;
use crate::base::timing;
use crate::ide::diagnostics::{
    Finding, check_all_examples, check_examples, find, find_ambiguities, find_in_tokens, find_lr, gather,
    may_disagree_with_parser, parser_disagreements,
};
use crate::snapshot::{Options, Patience, Snapshot, TableCache};
use crate::syntax::{Format, Markup, Surroundings, TokenCache};

pub struct Revision {
    pub uri: Url,
    pub version: i32,
    pub client: Arc<Client>,
    pub settings: Arc<Settings>,
    /// Set once the document has changed again or is closed.
    overtaken: Arc<AtomicBool>,
    pub rope: Rope,
    /// The files of its folder that it could import and that the editor has opened or supplied, by name.
    pub neighbours: Vec<(String, Rope)>,
    /// What the editor says it is, which tells for a file with no name.
    pub markup: Option<Markup>,
    shared: Arc<Shared>,
    snapshot: OnceLock<Snapshot>,
    /// The failures of `%accept` and `%reject` lines, once `finish_slow_checks` has run.
    failed_examples: OnceLock<Vec<Finding>>,
    /// Likewise, those of the lines on which the file's own parser differs from its rules.
    disagreements: OnceLock<Vec<Finding>>,
}

/// What all revisions of a document have in common.
#[derive(Default)]
struct Shared {
    tokens: Mutex<TokenCache>,
    tables: Arc<TableCache>,
    saved_files: SavedFiles,
    stale_conflicts: Mutex<StaleFindings>,
    stale_token_findings: Mutex<StaleFindings>,
    stale_disagreements: Mutex<StaleFindings>,
    stale_ambiguities: Mutex<StaleFindings>,
}

impl Revision {
    pub fn new(uri: Url, version: i32, rope: Rope, client: Arc<Client>, settings: Arc<Settings>) -> Self {
        let (overtaken, shared, snapshot, failed_examples, disagreements) = Default::default();
        Self {
            uri,
            version,
            client,
            settings,
            overtaken,
            rope,
            neighbours: Vec::new(),
            markup: None,
            shared,
            snapshot,
            failed_examples,
            disagreements,
        }
    }

    /// Takes the place of the document's previous revision.
    pub fn succeed(&mut self, previous: &Self) {
        previous.overtake();
        self.shared = previous.shared.clone();
    }

    pub fn overtake(&self) {
        self.overtaken.store(true, Ordering::Relaxed);
    }

    pub fn is_overtaken(&self) -> bool {
        self.overtaken.load(Ordering::Relaxed)
    }

    /// The findings, and whether they are all. Examples and LR tables get only a few steps here: enough that ordinary
    /// ones come with the rest, and too few to hold up a keystroke. The checks of tokens always come later.
    pub fn findings(&self) -> (Vec<Finding>, bool) {
        let snapshot = self.context().snapshot;
        let mut findings = timing::phase("find", || find(snapshot));
        let of_tokens = snapshot.has_token_notes().then(|| find_in_tokens(snapshot));
        let mut of_table = find_lr(snapshot, Patience::Quick);
        of_table.iter_mut().for_each(|findings| gather(snapshot, findings));
        let of_parser =
            if may_disagree_with_parser(snapshot) { self.disagreements.get().cloned() } else { Some(Vec::new()) };
        let is_complete = self.add(of_table, &self.shared.stale_conflicts, &mut findings)
            & self.add(of_tokens, &self.shared.stale_token_findings, &mut findings)
            & self.add(find_ambiguities(snapshot, Patience::Quick), &self.shared.stale_ambiguities, &mut findings)
            & self.add(of_parser, &self.shared.stale_disagreements, &mut findings);
        if let Some(failed) = self.failed_examples.get() {
            findings.extend_from_slice(failed);
            return (findings, is_complete);
        }
        let mut checked = check_examples(snapshot, limits::QUICK_EXAMPLE_LINES_STEPS);
        findings.append(&mut checked.failures);
        (findings, is_complete && checked.unchecked_from.is_none())
    }

    /// Adds the fresh findings, or else those of an earlier revision, and says whether there were fresh ones.
    fn add(&self, fresh: Option<Vec<Finding>>, stale: &Mutex<StaleFindings>, findings: &mut Vec<Finding>) -> bool {
        let snapshot = self.context().snapshot;
        let Some(mut fresh) = fresh else {
            findings.extend(lock(stale).moved_to(&snapshot.text));
            return false;
        };
        if !self.is_overtaken() {
            *lock(stale) = StaleFindings::of(snapshot, &fresh);
        }
        findings.append(&mut fresh);
        true
    }

    /// Makes `findings` complete, unless the next edit cuts it short.
    pub fn finish_slow_checks(&self) {
        if self.is_overtaken() {
            return;
        }
        self.context().snapshot.checked_table(Patience::Wait);
        self.context().snapshot.token_notes();
        cancellable(self.overtaken.clone(), || find_ambiguities(self.context().snapshot, Patience::Wait));
        self.check_once(&self.failed_examples, check_all_examples);
        self.check_once(&self.disagreements, parser_disagreements);
    }

    fn check_once(&self, result: &OnceLock<Vec<Finding>>, check: fn(&Snapshot) -> Vec<Finding>) {
        if result.get().is_none() {
            let findings = cancellable(self.overtaken.clone(), || check(self.context().snapshot));
            // A check that was cut short would blame the step limit.
            if !self.is_overtaken() {
                result.get_or_init(|| findings);
            }
        }
    }

    /// Analyses the text if nobody has yet.
    pub fn context(&self) -> Context<'_> {
        let snapshot = self.snapshot.get_or_init(|| self.analyse());
        Context { snapshot, uri: &self.uri, version: self.version, client: &self.client, settings: &self.settings }
    }

    /// Whether it has to be read again when the grammar of this name changes. Until it is read, that is not known.
    pub fn may_import(&self, grammar: &str) -> bool {
        let is_named = |import: &String| import == grammar || import.strip_suffix("Lexer") == Some(grammar);
        self.snapshot.get().is_none_or(|snapshot| snapshot.syntax.imports.iter().any(is_named))
    }

    fn surroundings(&self) -> Surroundings {
        let surroundings_at = |address: Address| {
            let open_files =
                self.neighbours.iter().map(|(name, rope)| (name.clone(), String::from(rope).into())).collect();
            let folder =
                Folder { path: address.folder_on_disk(), open_files, saved_files: self.shared.saved_files.clone() };
            Surroundings::in_folder(Some(&address.name), Some(folder))
        };
        let mut surroundings = Address::of(&self.uri).map(surroundings_at).unwrap_or_default();
        // A file named as a grammar is one, whatever language the editor has guessed for it.
        let is_grammar = surroundings.file_name.as_deref().is_some_and(Format::is_grammar_file);
        let by_name = surroundings.markup.or_else(|| Markup::of_file_name(self.uri.path()));
        surroundings.markup = by_name.or(self.markup.filter(|_| !is_grammar));
        surroundings
    }

    fn analyse(&self) -> Snapshot {
        let text = timing::phase("copy", || String::from(&self.rope));
        let options = Options {
            glyphs: self.settings.glyphs.clone(),
            preferred_method: self.settings.method,
            surroundings: self.surroundings(),
            ..Options::default()
        };
        // Taken out, so that no other revision waits for it, and a panic cannot leave it half updated.
        let mut cache = std::mem::take(&mut *lock(&self.shared.tokens));
        let mut snapshot = Snapshot::with_cache(text, options, &mut cache);
        snapshot.share_tables(self.shared.tables.clone(), self.overtaken.clone());
        *lock(&self.shared.tokens) = cache;
        snapshot
    }
}
