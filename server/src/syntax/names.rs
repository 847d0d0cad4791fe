//! Interned symbol names.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::base::index::{Id, id_type};
use crate::base::text::Span;

id_type!(NameId);

#[derive(Default)]
pub struct Names {
    text: String,
    spans: Vec<Span>,
    table: HashTable<NameId>,
}

fn hash(name: &[u8]) -> u64 {
    FxBuildHasher.hash_one(name)
}

impl Names {
    pub fn with_capacity(names: usize) -> Self {
        Self { text: String::new(), spans: Vec::with_capacity(names), table: HashTable::with_capacity(names) }
    }

    pub fn intern(&mut self, name: &str) -> NameId {
        let Self { text, spans, table } = self;
        let bytes_of = |id: &NameId| &text.as_bytes()[spans[*id].range()];
        let name_hash = hash(name.as_bytes());
        if let Some(&known) = table.find(name_hash, |id| bytes_of(id) == name.as_bytes()) {
            return known;
        }
        let id = NameId::new(spans.len());
        table.insert_unique(name_hash, id, |id| hash(bytes_of(id)));
        spans.push(Span::new(text.len(), text.len() + name.len()));
        text.push_str(name);
        id
    }

    /// Interns a rule's name, in which all kinds of prime are one.
    pub fn intern_word(&mut self, word: &str) -> NameId {
        if word.is_ascii() { self.intern(word) } else { self.intern(&with_plain_primes(word)) }
    }

    pub fn find(&self, name: &str) -> Option<NameId> {
        self.table.find(hash(name.as_bytes()), |&id| self.get(id) == name).copied()
    }

    /// Finds a name as a user may type it: as it is, or with other primes, quotes or angle brackets.
    pub fn find_spelt(&self, spelling: &str) -> Option<NameId> {
        self.find(spelling).or_else(|| self.find(&with_plain_primes(unwrapped(spelling))))
    }

    pub fn get(&self, id: NameId) -> &str {
        self.spans[id].of(&self.text)
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }
}

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′' | '″' | '´')
}

pub fn with_plain_primes(word: &str) -> String {
    word.replace(['’', '′', '´'], "'").replace('″', "''")
}

/// The spelling without its quotes or angle brackets.
pub fn unwrapped(spelling: &str) -> &str {
    let inside = |(open, close): (char, char)| spelling.strip_prefix(open)?.strip_suffix(close);
    let wrappers = [('"', '"'), ('\'', '\''), ('<', '>'), ('⟨', '⟩'), ('‘', '’'), ('“', '”')];
    wrappers.into_iter().find_map(inside).filter(|inner| !inner.is_empty()).unwrap_or(spelling)
}
