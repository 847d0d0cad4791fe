//! The terminals of a grammar over characters are pieces of ranges. People are shown the ranges that those make up.

use std::borrow::Cow;

use crate::grammar::TerminalId;
use crate::snapshot::Snapshot;
use crate::syntax::{CharacterRange, unwrapped};

impl Snapshot {
    /// `None` in a grammar over tokens, and for a terminal that is only named or described.
    pub fn range_of(&self, terminal: TerminalId) -> Option<CharacterRange> {
        if !self.syntax.is_over_characters() {
            return None;
        }
        CharacterRange::named(self.syntax.names.get(self.grammar().terminals[terminal].name?))
    }

    /// The terminals that share a character with one such as `7`, or with a range such as `%x30-39`.
    pub fn pieces_of(&self, spelling: &str) -> Vec<TerminalId> {
        if !self.syntax.is_over_characters() {
            return Vec::new();
        }
        let Some(asked) = CharacterRange::named(unwrapped(spelling)) else { return Vec::new() };
        let overlaps = |piece: CharacterRange| piece.first <= asked.last && asked.first <= piece.last;
        self.grammar().all_terminals().filter(|&token| self.range_of(token).is_some_and(overlaps)).collect()
    }

    /// The one terminal that has all of the character or range.
    pub(super) fn piece_holding(&self, spelling: &str) -> Option<TerminalId> {
        let (asked, &token) = (CharacterRange::named(unwrapped(spelling))?, self.pieces_of(spelling).first()?);
        self.range_of(token).filter(|piece| piece.first <= asked.first && asked.last <= piece.last).map(|_| token)
    }

    /// Whether `next` starts right behind `token`.
    pub fn adjoin(&self, token: TerminalId, next: TerminalId) -> bool {
        self.range_of(token).zip(self.range_of(next)).is_some_and(|(token, next)| token.boundaries()[1] == next.first)
    }

    /// One range for tokens that adjoin, unless they are just two characters.
    pub fn joined(&self, run: &[TerminalId]) -> Option<String> {
        let (first, last) = (self.range_of(*run.first()?)?.first, self.range_of(*run.last()?)?.last);
        (last > first.saturating_add(1)).then(|| CharacterRange { first, last }.to_string())
    }

    /// The tokens for people, in their order.
    pub fn shown(&self, tokens: &[TerminalId]) -> Vec<Cow<'_, str>> {
        let mut shown = Vec::with_capacity(tokens.len());
        for run in tokens.chunk_by(|&token, &next| self.adjoin(token, next)) {
            match self.joined(run) {
                Some(range) => shown.push(range.into()),
                None => shown.extend(run.iter().map(|&token| self.token(token))),
            }
        }
        shown
    }

    /// How many tokens of a set to look at, so as to have `most` to show and know whether there are more.
    pub(super) fn enough_to_show(&self, most: usize) -> usize {
        if self.syntax.is_over_characters() { most.saturating_add(1_000) } else { most.saturating_add(1) }
    }
}
