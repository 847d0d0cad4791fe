//! Finds how far each token matches at one place in a text.
//!
//! Most tokens share one lazy DFA of regex-automata. It is stepped by hand, since a search would report one match and
//! a lexer needs them all.

use std::cell::RefCell;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;

use super::token::Token;
use super::{Cursor, Limit};
use crate::base::budget::Budget;
use crate::base::limits;

pub struct Matcher {
    pub tokens: Vec<Token>,
    shared: Automaton,
    /// Each for one token: one that is lazy, nests, or is to be run only when it is wanted.
    own: Vec<(Automaton, Option<Automaton>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match {
    /// A position in `tokens`.
    pub token: usize,
    pub length: usize,
}

struct Automaton {
    dfa: DFA,
    cache: RefCell<Cache>,
    /// By pattern.
    tokens: Vec<usize>,
}

impl Matcher {
    /// `runs_apart` picks tokens that may run far into a text where they are not wanted.
    pub fn new(tokens: Vec<Token>, runs_apart: impl Fn(&Token) -> bool) -> Result<Self, Limit> {
        let mut bytes_left = limits::MATCHER_BYTES;
        let (mut shared, mut own) = (Vec::new(), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            let kind = if token.is_lazy() { MatchKind::LeftmostFirst } else { MatchKind::All };
            if kind == MatchKind::All && token.widened.is_none() && !runs_apart(token) {
                shared.push((index, &token.regex));
            } else {
                let mut alone = |regex| Automaton::new(&[(index, regex)], kind, &mut bytes_left);
                own.push((alone(&token.regex)?, token.widened.as_ref().map(alone).transpose()?));
            }
        }
        Ok(Self { shared: Automaton::new(&shared, MatchKind::All, &mut bytes_left)?, own, tokens })
    }

    /// The longest match of each token that `is_wanted`, or for a lazy one its first. None is empty.
    pub fn find(
        &self,
        cursor: &mut Cursor,
        is_wanted: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<Vec<Match>, Limit> {
        let (text, mut found) = (cursor.rest().as_bytes(), Vec::new());
        budget.spend(1 + self.own.len() / 2)?;
        self.shared.run(text, &mut found, budget)?;
        found.retain(|found| is_wanted(found.token));
        for (exact, widened) in &self.own {
            if !widened.as_ref().unwrap_or(exact).can_start(text)? || !is_wanted(exact.tokens[0]) {
                continue;
            }
            let (mut exactly, mut at_most) = (Vec::new(), Vec::new());
            exact.run(text, &mut exactly, budget)?;
            if let Some(widened) = widened.as_ref()
                && cursor.too_deep.is_none()
            {
                widened.run(text, &mut at_most, budget)?;
                cursor.too_deep = (at_most != exactly).then_some(self.tokens[exact.tokens[0]].name);
            }
            found.append(&mut exactly);
        }
        Ok(found)
    }
}

impl Automaton {
    fn new(patterns: &[(usize, &Hir)], kind: MatchKind, bytes_left: &mut usize) -> Result<Self, Limit> {
        let (tokens, regexes): (Vec<usize>, Vec<&Hir>) = patterns.iter().copied().unzip();
        let options = thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(*bytes_left));
        let nfa =
            thompson::Compiler::new().configure(options).build_many_from_hir(&regexes).map_err(|_| Limit::Patterns)?;
        *bytes_left = bytes_left.saturating_sub(nfa.memory_usage());
        // A pattern whose states fill the cache again and again is given up.
        let options = DFA::config()
            .match_kind(kind)
            .cache_capacity(limits::MATCHER_BYTES)
            .skip_cache_capacity_check(true)
            .minimum_cache_clear_count(Some(1));
        let dfa = DFA::builder().configure(options).build_from_nfa(nfa).map_err(|_| Limit::Patterns)?;
        Ok(Self { cache: dfa.create_cache().into(), dfa, tokens })
    }

    fn start(&self, cache: &mut Cache, text: &[u8]) -> Result<LazyStateID, Limit> {
        self.dfa.start_state_forward(cache, &Input::new(text).anchored(Anchored::Yes)).map_err(|_| Limit::Patterns)
    }

    fn can_start(&self, text: &[u8]) -> Result<bool, Limit> {
        let cache = &mut self.cache.borrow_mut();
        let (start, Some(&first)) = (self.start(cache, text)?, text.first()) else { return Ok(false) };
        Ok(!self.dfa.next_state(cache, start, first).map_err(|_| Limit::Patterns)?.is_dead())
    }

    fn run(&self, text: &[u8], found: &mut Vec<Match>, budget: &mut Budget) -> Result<(), Limit> {
        self.walk(text, budget, |Match { token, length }| {
            match found.iter_mut().find(|known| known.token == token) {
                Some(known) => known.length = length,
                None => found.extend((length > 0).then_some(Match { token, length })),
            }
            found.len() / 8
        })
    }

    /// Visits every match, from the shortest. `visit` returns the steps that it took.
    fn walk(&self, text: &[u8], budget: &mut Budget, mut visit: impl FnMut(Match) -> usize) -> Result<(), Limit> {
        let cache = &mut self.cache.borrow_mut();
        let mut state = self.start(cache, text)?;
        let mut steps = 0;
        // The automaton shows a match one byte after its end.
        for length in 0..=text.len() {
            let next = match text.get(length) {
                Some(&byte) => self.dfa.next_state(cache, state, byte),
                None => self.dfa.next_eoi_state(cache, state),
            };
            state = next.map_err(|_| Limit::Patterns)?;
            steps += 1;
            if state.is_dead() {
                break;
            }
            for index in 0..if state.is_match() { self.dfa.match_len(cache, state) } else { 0 } {
                budget
                    .spend(visit(Match { token: self.tokens[self.dfa.match_pattern(cache, state, index)], length }))?;
            }
        }
        Ok(budget.spend(steps / 2)?)
    }
}

/// For a scanner whose choice depends on every match on the way, and not only on the longest of each token.
pub struct EveryMatch(Automaton);

impl EveryMatch {
    /// Each regular expression comes with the number that its matches are to have.
    pub fn new(tokens: &[(usize, &Hir)]) -> Result<Self, Limit> {
        Automaton::new(tokens, MatchKind::All, &mut limits::MATCHER_BYTES.clone()).map(Self)
    }

    /// From the shortest, which may be empty.
    pub fn find(&self, text: &str, found: &mut Vec<Match>, budget: &mut Budget) -> Result<(), Limit> {
        found.clear();
        self.0.walk(text.as_bytes(), budget, |next| {
            found.push(next);
            0
        })
    }
}
