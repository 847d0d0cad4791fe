//! For any production, a shortest sentence that uses it.
//!
//! Dijkstra's algorithm finds for each rule the way down from a start rule that has the fewest tokens around it.
//! A sentence is then that way's surroundings, with the production's own shortest sentence in the middle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest::{Length, NEVER, Shortest, plus};
use crate::analysis::Analysis;
use crate::base::budget::Budget;
use crate::base::index::Run;
use crate::grammar::{ProductionId, RuleId, Slot, TerminalId};

pub struct Cover<'a> {
    analysis: &'a Analysis,
    /// By rule: how it is best reached, or `None` if no sentence uses it.
    entries: Vec<Option<Entry>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Entry {
    Start,
    Through(Slot),
}

impl<'a> Cover<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self::by(analysis, analysis.shortest())
    }

    pub(super) fn by(analysis: &'a Analysis, shortest: &Shortest) -> Self {
        let grammar = &analysis.grammar;
        let mut entries = vec![None; grammar.rules.len()];
        let mut queue: BinaryHeap<Reverse<(Length, RuleId, Entry)>> =
            grammar.starts.iter().map(|&start| Reverse((0, start, Entry::Start))).collect();
        while let Some(Reverse((around, rule, entry))) = queue.pop() {
            if entries[rule].is_some() {
                continue;
            }
            entries[rule] = Some(entry);
            for slots in grammar.productions_of(rule).map(|production| grammar.slots(production)) {
                let mut before = around;
                if shortest.rest(slots) != NEVER {
                    for slot in slots.iter() {
                        let (symbol, around) = (grammar.symbols[slot], plus(before, shortest.rest(slots.after(slot))));
                        queue.extend(symbol.rule().map(|used| Reverse((around, used, Entry::Through(slot)))));
                        before = plus(before, shortest.length(symbol));
                    }
                }
            }
        }
        Self { analysis, entries }
    }

    /// Whether any sentence uses the rule.
    pub fn reaches(&self, rule: RuleId) -> bool {
        self.entries[rule].is_some()
    }

    /// A start rule, and the slots that lead from it down to the rule.
    pub(super) fn way_to(&self, mut rule: RuleId, budget: &mut Budget) -> Option<(RuleId, Vec<Slot>)> {
        let mut slots = Vec::new();
        while let Entry::Through(slot) = self.entries[rule]? {
            budget.spend(1).ok()?;
            slots.push(slot);
            rule = self.analysis.grammar.rule_at(slot);
        }
        slots.reverse();
        Some((rule, slots))
    }

    /// `None` if no sentence uses the production, or if the shortest is too long to build.
    pub fn sentence_with(&self, production: ProductionId, budget: &mut Budget) -> Option<Vec<TerminalId>> {
        let production = self.analysis.grammar.productions[production];
        self.sentence_around(production.rule, production.slots, &[], budget)
    }

    /// A shortest sentence in which the rule derives the shortest that `start` does, and then `tokens`.
    pub fn sentence_around(
        &self,
        rule: RuleId,
        start: Run<Slot>,
        tokens: &[TerminalId],
        budget: &mut Budget,
    ) -> Option<Vec<TerminalId>> {
        let grammar = &self.analysis.grammar;
        let (_, way_down) = self.way_to(rule, budget)?;
        let mut sentence = Vec::new();
        for slots in way_down.iter().map(|&slot| grammar.before(slot)).chain([start]) {
            self.analysis.write_shortest(slots.of(&grammar.symbols), &mut sentence, budget).ok()?;
        }
        sentence.extend(tokens);
        for slots in way_down.iter().rev().map(|&slot| grammar.after(slot)) {
            self.analysis.write_shortest(slots.of(&grammar.symbols), &mut sentence, budget).ok()?;
        }
        Some(sentence)
    }
}
