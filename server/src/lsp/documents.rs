//! The open documents. An edit only changes a rope, and makes a new `Revision` of it.

use std::sync::Arc;

use lsp_types::{Position, TextDocumentContentChangeEvent, Url};
use ropey::Rope;
use rustc_hash::FxHashMap;

use super::address::Address;
use super::client::Client;
use super::revision::Revision;
use super::settings::Settings;
use super::uris;
use crate::base::lines::Unit;
use crate::syntax::{Format, Markup};

#[derive(Default)]
pub struct Documents {
    pub client: Arc<Client>,
    pub settings: Arc<Settings>,
    /// By the normal form of the URI. Each revision has the spelling that the document was opened with.
    open: FxHashMap<Url, Arc<Revision>>,
    /// Of those that the editor has opened in the language of a document.
    markups: FxHashMap<Url, Markup>,
    /// For a document that is on no disk, the files beside it that the editor has read for us.
    supplied: FxHashMap<Url, Vec<(String, Rope)>>,
}

impl Documents {
    pub fn get(&self, uri: &Url) -> Option<Arc<Revision>> {
        self.open.get(&*uris::normal(uri)).cloned()
    }

    pub fn all(&self) -> Vec<Arc<Revision>> {
        self.open.values().cloned().collect()
    }

    pub fn open(&mut self, uri: Url, version: i32, text: &str, language: &str) {
        let key = uris::normal(&uri).into_owned();
        self.markups.remove(&key);
        self.markups.extend(Markup::named(language).map(|markup| (key, markup)));
        self.store(uri, version, Rope::from_str(text));
    }

    /// Returns false, and does nothing, for a document that is not open.
    pub fn change(&mut self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) -> bool {
        let Some(previous) = self.get(uri) else { return false };
        let mut rope = previous.rope.clone();
        for change in changes {
            let Some(range) = change.range else {
                rope = Rope::from_str(&change.text);
                continue;
            };
            let [one, other] = [range.start, range.end].map(|position| char_index(&rope, position, self.client.unit));
            rope.remove(one.min(other)..one.max(other));
            rope.insert(one.min(other), &change.text);
        }
        self.store(previous.uri.clone(), version, rope);
        true
    }

    /// Returns false, and does nothing, for a document that is not open.
    pub fn supply(&mut self, uri: &Url, files: Vec<(String, Rope)>) -> bool {
        let Some(revision) = self.get(uri) else { return false };
        self.supplied.insert(uris::normal(uri).into_owned(), files);
        self.store(revision.uri.clone(), revision.version, revision.rope.clone());
        true
    }

    pub fn close(&mut self, uri: &Url) {
        self.supplied.remove(&*uris::normal(uri));
        self.markups.remove(&*uris::normal(uri));
        if let Some(old) = self.open.remove(&*uris::normal(uri)) {
            old.overtake();
        }
    }

    pub fn apply_settings(&mut self, settings: Settings) {
        self.settings = Arc::new(settings);
        self.all()
            .into_iter()
            .for_each(|revision| self.store(revision.uri.clone(), revision.version, revision.rope.clone()));
    }

    /// Makes new revisions of the open files that draw on this one, and returns them.
    pub fn renew_importers(&mut self, changed: &Url) -> Vec<Url> {
        let Some(grammar) = Address::of(changed).and_then(|address| Some(address.name.rsplit_once('.')?.0.to_string()))
        else {
            return Vec::new();
        };
        let importers = self.neighbours(changed).into_iter().filter(|(_, revision)| revision.may_import(&grammar));
        let mut renewed = Vec::new();
        for (_, revision) in importers {
            self.store(revision.uri.clone(), revision.version, revision.rope.clone());
            renewed.push(revision.uri.clone());
        }
        renewed
    }

    /// For a file that can import: those of its kind and its folder that are open, with their names.
    fn neighbours(&self, uri: &Url) -> Vec<(String, Arc<Revision>)> {
        let place = |uri: &Url| {
            let Address { name, folder, .. } = Address::of(uri)?;
            Format::of_file_name(&name)?.profile().imports_files.then_some((folder, name))
        };
        let Some((folder, own_name)) = place(uri) else { return Vec::new() };
        let neighbour = |revision: &Arc<Revision>| {
            let (_, name) = place(&revision.uri).filter(|(other, name)| *other == folder && *name != own_name)?;
            Some((name, revision.clone()))
        };
        self.open.values().filter_map(neighbour).collect()
    }

    fn store(&mut self, uri: Url, version: i32, rope: Rope) {
        let key = uris::normal(&uri).into_owned();
        let mut revision = Revision::new(uri, version, rope, self.client.clone(), self.settings.clone());
        revision.markup = self.markups.get(&key).copied();
        revision.neighbours =
            self.neighbours(&key).into_iter().map(|(name, other)| (name, other.rope.clone())).collect();
        revision.neighbours.extend(self.supplied.get(&key).into_iter().flatten().cloned());
        if let Some(previous) = self.open.get(&key) {
            revision.succeed(previous);
        }
        self.open.insert(key, Arc::new(revision));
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
