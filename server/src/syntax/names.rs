//! Interned symbol names.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::base::index::{Id, id_type};
use crate::base::text::Span;

id_type!(NameId);

#[derive(Default)]
pub struct Names {
    text: String,
    spans: Vec<Span>,
    /// Nearly every name is short, and is found by its bytes as one number, without reading `text`.
    short: HashTable<(Packed, NameId)>,
    long: HashTable<NameId>,
}

/// Up to 12 bytes, padded with zeros, which no grammar holds. With its id it fills 16 bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed(4))]
struct Packed(u64, u32);

impl Packed {
    const MOST_BYTES: usize = 12;

    /// The first `length` of `bytes`.
    #[inline]
    fn masked(bytes: [u8; 16], length: usize) -> Self {
        const MASKS: [u128; Packed::MOST_BYTES + 1] = {
            let (mut masks, mut length) = ([0; Packed::MOST_BYTES + 1], 0);
            while length <= Packed::MOST_BYTES {
                masks[length] = (1 << (8 * length)) - 1;
                length += 1;
            }
            masks
        };
        let number = u128::from_le_bytes(bytes) & MASKS[length];
        Self(number as u64, (number >> 64) as u32)
    }

    fn of(name: &str) -> Option<Self> {
        let mut bytes = [0; 16];
        bytes[..Self::MOST_BYTES].get_mut(..name.len())?.copy_from_slice(name.as_bytes());
        Some(Self::masked(bytes, name.len()))
    }

    #[inline]
    fn hash(self) -> u64 {
        // Folding a wide product lets every byte reach every bit.
        let product =
            u128::from(self.0 ^ 0x9E37_79B9_7F4A_7C15) * u128::from(u64::from(self.1) ^ 0xD1B5_4A32_D192_ED03);
        product as u64 ^ (product >> 64) as u64
    }
}

impl Names {
    pub fn with_capacity(names: usize) -> Self {
        Self {
            text: String::with_capacity(8 * names),
            spans: Vec::with_capacity(names),
            short: HashTable::with_capacity(names),
            long: HashTable::new(),
        }
    }

    pub fn intern(&mut self, name: &str) -> NameId {
        self.find(name).unwrap_or_else(|| self.insert(Packed::of(name), name))
    }

    /// `intern` for a piece of a longer text, from which a short name can be loaded in one go.
    #[inline(always)]
    pub fn intern_within(&mut self, text: &str, range: Range<usize>) -> NameId {
        let Some(&bytes) = text.as_bytes()[range.start..].first_chunk().filter(|_| range.len() <= Packed::MOST_BYTES)
        else {
            return self.intern(&text[range]);
        };
        let packed = Packed::masked(bytes, range.len());
        match self.find_short(packed) {
            Some(known) => known,
            None => self.insert(Some(packed), &text[range]),
        }
    }

    #[inline(never)]
    fn insert(&mut self, packed: Option<Packed>, name: &str) -> NameId {
        let Self { text, spans, short, long } = self;
        let id = NameId::new(spans.len());
        match packed {
            Some(packed) => _ = short.insert_unique(packed.hash(), (packed, id), |(packed, _)| packed.hash()),
            None => {
                _ = long
                    .insert_unique(FxBuildHasher.hash_one(name), id, |&id| FxBuildHasher.hash_one(spans[id].of(text)))
            }
        }
        spans.push(Span::new(text.len(), text.len() + name.len()));
        text.push_str(name);
        id
    }

    #[inline(always)]
    fn find_short(&self, packed: Packed) -> Option<NameId> {
        self.short.find(packed.hash(), |&(known, _)| known == packed).map(|&(_, id)| id)
    }

    /// Interns a rule's name, in which all kinds of prime are one.
    pub fn intern_word(&mut self, word: &str) -> NameId {
        if word.is_ascii() { self.intern(word) } else { self.intern(&with_plain_primes(word)) }
    }

    pub fn find(&self, name: &str) -> Option<NameId> {
        match Packed::of(name) {
            Some(packed) => self.find_short(packed),
            None => self.long.find(FxBuildHasher.hash_one(name), |&id| self.get(id) == name).copied(),
        }
    }

    /// Finds a name as a user may type it: as it is, or with other primes, quotes or angle brackets.
    pub fn find_spelt(&self, spelling: &str) -> Option<NameId> {
        let is_plain = || spelling.bytes().all(|byte| byte.is_ascii_alphanumeric());
        self.find(spelling)
            .or_else(|| if is_plain() { None } else { self.find(&with_plain_primes(unwrapped(spelling))) })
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
