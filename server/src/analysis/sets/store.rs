//! Sets of terminals, as bitsets that store only their non-zero words, all in one arena.
//!
//! Dense bitsets would cost rules times terminals on every edit. These cost what the sets hold, and a
//! union that adds nothing to one of its parts is that part, not a copy.

use crate::base::budget::product;
use crate::base::index::{Id, Run, id_type};
use crate::base::limits;
use crate::grammar::TerminalId;

id_type!(SetId);

/// The sets are past `limits::SET_MEMBERS`.
#[derive(Clone, Copy, Debug)]
pub struct TooManyMembers;

/// Terminals `64 * index` and up.
#[derive(Clone, Copy)]
struct Word {
    index: u32,
    bits: u64,
}

#[derive(Clone, Copy)]
pub struct Set<'a> {
    words: &'a [Word],
    len: usize,
}

impl<'a> Set<'a> {
    pub fn len(self) -> usize {
        self.len
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    pub fn contains(self, terminal: TerminalId) -> bool {
        self.word(terminal.index() as u32 / 64) >> (terminal.index() % 64) & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = TerminalId> + Clone + use<'a> {
        self.words.iter().flat_map(|&word| members(word))
    }

    pub fn intersection(self, other: Self) -> impl Iterator<Item = TerminalId> + use<'a> {
        let (small, large) = if self.words.len() <= other.words.len() { (self, other) } else { (other, self) };
        small.words.iter().flat_map(move |&word| members(Word { bits: word.bits & large.word(word.index), ..word }))
    }

    pub fn union(self, other: Self) -> impl Iterator<Item = TerminalId> + use<'a> {
        let (mut one, mut other) = (self.iter().peekable(), other.iter().peekable());
        std::iter::from_fn(move || {
            let least = *one.peek().into_iter().chain(other.peek()).min()?;
            one.next_if_eq(&least);
            other.next_if_eq(&least);
            Some(least)
        })
    }

    pub fn meets(self, other: Self) -> bool {
        let (small, large) = if self.words.len() <= other.words.len() { (self, other) } else { (other, self) };
        small.words.iter().any(|word| word.bits & large.word(word.index) != 0)
    }

    fn word(self, index: u32) -> u64 {
        self.words.binary_search_by_key(&index, |word| word.index).map_or(0, |at| self.words[at].bits)
    }
}

fn members(word: Word) -> impl Iterator<Item = TerminalId> + Clone {
    let remaining = std::iter::successors(Some(word.bits), |&bits| Some(bits & bits.wrapping_sub(1)));
    remaining
        .take_while(|&bits| bits != 0)
        .map(move |bits| TerminalId::new(word.index as usize * 64 + bits.trailing_zeros() as usize))
}

#[derive(Clone)]
pub struct SetStore {
    words: Vec<Word>,
    /// Each set's words and number of members.
    sets: Vec<(Run<SetId>, u32)>,
    /// The union being built: dense words, and which of them are not zero.
    dense: Vec<u64>,
    touched: Vec<u32>,
    /// Its largest part, which goes into `dense` only if there are other parts.
    largest: SetId,
    members_left: usize,
    /// Unions of large sets that add nothing make no members, but take time.
    words_left: usize,
}

impl SetStore {
    pub const EMPTY: SetId = SetId(0);
    const WORDS_READ: usize = 50 * limits::SET_MEMBERS;

    pub fn new(terminals: usize) -> Self {
        let words = (0..terminals).map(|terminal| Word { index: terminal as u32 / 64, bits: 1 << (terminal % 64) });
        let singles = (0..terminals).map(|terminal| (Run::new(terminal, terminal + 1), 1));
        Self {
            words: words.collect(),
            sets: std::iter::once((Run::default(), 0)).chain(singles).collect(),
            dense: vec![0; terminals.div_ceil(64)],
            touched: Vec::new(),
            largest: Self::EMPTY,
            members_left: limits::SET_MEMBERS,
            words_left: Self::WORDS_READ,
        }
    }

    /// The same sets, with the limits counted from zero.
    pub fn fresh_copy(&self) -> Self {
        Self { members_left: limits::SET_MEMBERS, words_left: Self::WORDS_READ, ..self.clone() }
    }

    pub fn single(terminal: TerminalId) -> SetId {
        SetId::new(terminal.index() + 1)
    }

    pub fn get(&self, set: SetId) -> Set<'_> {
        let (words, len) = self.sets[set];
        Set { words: words.of(&self.words), len: len as usize }
    }

    /// Adds a part to the union being built.
    #[inline]
    pub fn add(&mut self, mut part: SetId) {
        if part == self.largest || part == Self::EMPTY {
            return;
        }
        if self.largest == Self::EMPTY {
            self.largest = part;
            return;
        }
        if self.sets[part].1 > self.sets[self.largest].1 {
            std::mem::swap(&mut part, &mut self.largest);
        }
        self.spread(part);
    }

    fn spread(&mut self, part: SetId) {
        let words = self.sets[part].0.of(&self.words);
        self.words_left = self.words_left.saturating_sub(words.len());
        if self.words_left == 0 {
            return;
        }
        for word in words {
            let bits = &mut self.dense[word.index as usize];
            if *bits == 0 {
                self.touched.push(word.index);
            }
            *bits |= word.bits;
        }
    }

    /// Ends the union, which is to be a set of `rules` rules.
    #[inline]
    pub fn finish(&mut self, rules: usize) -> Result<SetId, TooManyMembers> {
        let mut union = std::mem::take(&mut self.largest);
        let mut copies = rules;
        if !self.touched.is_empty() {
            self.spread(union);
            if self.touched.len() > 1 {
                self.touched.sort_unstable();
            }
            let first = self.words.len();
            let mut len = 0;
            for &index in &self.touched {
                let bits = std::mem::take(&mut self.dense[index as usize]);
                len += bits.count_ones();
                self.words.push(Word { index, bits });
            }
            self.touched.clear();
            if len == self.sets[union].1 {
                self.words.truncate(first);
            } else {
                union = SetId::new(self.sets.len());
                self.sets.push((Run::new(first, self.words.len()), len));
                copies = copies.max(1);
            }
        }
        self.members_left =
            self.members_left.checked_sub(product([copies, self.sets[union].1 as usize])).ok_or(TooManyMembers)?;
        if self.words_left == 0 { Err(TooManyMembers) } else { Ok(union) }
    }
}
