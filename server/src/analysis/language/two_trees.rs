//! Finds the shortest sentences with two trees, by listing all that each part of the grammar derives, length by length.
//!
//! A *part* is a rule, or the symbols from some slot to its production's end. In `E -> E + E | id`, the part
//! `E + E` gets the word `id + id + id` twice at length 5: once with one token for its first symbol, and once
//! with three. A word that a part gets in two ways, put into that part's shortest surroundings, has two trees,
//! and every sentence with two trees holds such a word. The lists grow exponentially, so in a large grammar this
//! reaches only a few tokens.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cover::Cover;
use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::base::limits;
use crate::grammar::{ProductionId, RuleId, Slot, Symbol, TerminalId};

/// Tokens of a fixed number of bits each, the first in the highest place.
type Word = u128;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Rule(RuleId),
    From(Slot),
}

/// How a part got a word: the number of a rule's production, or the tokens that a slot's symbol took.
type Origin = usize;

/// Sorted, since the order decides which sentence is shown, and that of a hash map differs between systems.
type Words = BTreeMap<Word, Origin>;

pub struct WordLists<'a> {
    analysis: &'a Analysis,
    cover: Cover<'a>,
    bits: usize,
    /// By length.
    words: Vec<FxHashMap<Part, Words>>,
    /// One sentence is enough for each pair of productions, and for each slot.
    reported: FxHashSet<(Part, Origin, Origin)>,
}

impl<'a> WordLists<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let bits = analysis.grammar.terminals.len().next_power_of_two().ilog2().max(1) as usize;
        Self { analysis, cover: Cover::new(analysis), bits, words: Vec::new(), reported: FxHashSet::default() }
    }

    /// Every word shorter than this has been listed.
    pub fn horizon(&self) -> usize {
        self.words.len()
    }

    /// Lists the words of the next length, and adds to `found` the sentences with two trees that they show.
    pub fn grow(&mut self, found: &mut Vec<Vec<TerminalId>>, budget: &mut Budget) -> Result<(), Exhausted> {
        let (analysis, length) = (self.analysis, self.words.len());
        budget.spend(analysis.grammar.size())?;
        if length > limits::LISTED_TOKENS.min(Word::BITS as usize / self.bits) {
            return Err(Exhausted);
        }
        let mut pending = if length == 0 { self.empty_words() } else { self.joined_words(length, budget)? };
        let mut lists: FxHashMap<Part, Words> = FxHashMap::default();
        while let Some((part, word, origin)) = pending.pop() {
            budget.spend(2)?;
            match lists.entry(part).or_default().insert(word, origin) {
                None if length > 0 => self.pass_on(part, word, length, &mut pending),
                Some(other) if other != origin => found.extend(self.sentence(part, word, [origin, other], budget)),
                _ => {}
            }
        }
        self.words.push(lists);
        Ok(())
    }

    fn used_productions(&self) -> impl Iterator<Item = ProductionId> {
        let grammar = &self.analysis.grammar;
        grammar.all_productions().filter(|&production| self.cover.reaches(grammar.productions[production].rule))
    }

    fn empty_words(&self) -> Vec<(Part, Word, Origin)> {
        let grammar = &self.analysis.grammar;
        let empty = self.used_productions().filter(|&way| self.analysis.can_be_empty(grammar.slots(way)));
        empty.map(|way| (Part::Rule(grammar.productions[way].rule), 0, way.index())).collect()
    }

    /// The words in which a slot's symbol and what follows it both have tokens, and those of a single terminal.
    fn joined_words(&self, length: usize, budget: &mut Budget) -> Result<Vec<(Part, Word, Origin)>, Exhausted> {
        let grammar = &self.analysis.grammar;
        let listed = |part: Part, length: usize| self.words[length].get(&part).into_iter().flat_map(Words::keys);
        let mut words = Vec::new();
        for slot in self.used_productions().flat_map(|production| grammar.slots(production).iter()) {
            let (symbol, after) = (grammar.symbols[slot], grammar.after(slot));
            if let Symbol::Terminal(token) = symbol
                && length == 1
                && self.analysis.can_be_empty(after)
            {
                words.push((Part::From(slot), token.index() as Word, 1));
            }
            let Some(next) = after.first() else { continue };
            for taken in 1..length {
                let starts: Vec<Word> = match symbol {
                    Symbol::Terminal(token) => Vec::from_iter((taken == 1).then_some(token.index() as Word)),
                    Symbol::Rule(rule) => listed(Part::Rule(rule), taken).copied().collect(),
                };
                budget.spend(starts.len() / 8)?;
                if !starts.is_empty() {
                    for &end in listed(Part::From(next), length - taken) {
                        budget.spend(starts.len())?;
                        let shift = self.bits * (length - taken);
                        words.extend(starts.iter().map(|start| (Part::From(slot), (start << shift) | end, taken)));
                    }
                }
            }
        }
        // They are taken from the end, and a sentence of the first tokens in the file reads best.
        words.reverse();
        Ok(words)
    }

    /// A new word of a part is also one of each part that holds it among symbols that can be empty.
    fn pass_on(&self, part: Part, word: Word, length: usize, pending: &mut Vec<(Part, Word, Origin)>) {
        let (analysis, grammar) = (self.analysis, &self.analysis.grammar);
        match part {
            Part::Rule(rule) => {
                let is_alone = |slot: &&Slot| {
                    analysis.can_be_empty(grammar.after(**slot)) && self.cover.reaches(grammar.rule_at(**slot))
                };
                pending
                    .extend(grammar.uses(rule).iter().filter(is_alone).map(|&slot| (Part::From(slot), word, length)));
            }
            Part::From(slot) => match grammar.before(slot).iter().next_back() {
                None => pending.push((Part::Rule(grammar.rule_at(slot)), word, grammar.production_at(slot).index())),
                Some(previous) if analysis.is_nullable(grammar.symbols[previous]) => {
                    pending.push((Part::From(previous), word, 0));
                }
                Some(_) => {}
            },
        }
    }

    fn sentence(
        &mut self,
        part: Part,
        word: Word,
        origins: [Origin; 2],
        budget: &mut Budget,
    ) -> Option<Vec<TerminalId>> {
        let grammar = &self.analysis.grammar;
        let (key, rule, before) = match part {
            Part::Rule(rule) => {
                ((part, origins[0].min(origins[1]), origins[0].max(origins[1])), rule, Default::default())
            }
            Part::From(slot) => ((part, 0, 0), grammar.rule_at(slot), grammar.before(slot)),
        };
        if !self.reported.insert(key) {
            return None;
        }
        let token = |place: usize| TerminalId::new((word >> (self.bits * place)) as usize & ((1 << self.bits) - 1));
        let tokens: Vec<TerminalId> = (0..self.words.len()).rev().map(token).collect();
        self.cover.sentence_around(rule, before, &tokens, budget)
    }
}
