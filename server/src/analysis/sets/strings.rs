//! FIRST and FOLLOW for several tokens of lookahead, by the textbook's iteration on sets of strings.

use std::collections::BTreeSet;

use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Run;
use crate::grammar::{RuleId, Slot, Symbol, TerminalId};

/// Strings of up to k tokens. A shorter one is all that there is, and in FOLLOW it ends with the end of input.
pub type Strings = BTreeSet<Vec<TerminalId>>;

pub struct FirstStrings<'a> {
    analysis: &'a Analysis,
    pub k: usize,
    /// By rule.
    pub sets: Vec<Strings>,
}

impl<'a> FirstStrings<'a> {
    pub fn of(analysis: &'a Analysis, k: usize, budget: &mut Budget) -> Result<Self, Exhausted> {
        let grammar = &analysis.grammar;
        let mut first = Self { analysis, k, sets: vec![Strings::new(); grammar.rules.len()] };
        let mut pending = Worklist::of_all(analysis);
        while let Some(rule) = pending.pop() {
            let known = first.sets[rule].len();
            for production in grammar.productions_of(rule) {
                let strings = first.of_slots(grammar.slots(production), budget)?;
                first.sets[rule].extend(strings);
            }
            if first.sets[rule].len() > known {
                budget.spend(grammar.uses(rule).len())?;
                grammar.uses(rule).iter().for_each(|&slot| pending.push(grammar.rule_at(slot)));
            }
        }
        Ok(first)
    }

    pub fn is_full(&self, string: &[TerminalId]) -> bool {
        string.len() >= self.k || string.last() == Some(&self.analysis.grammar.end())
    }

    pub fn of_slots(&self, slots: Run<Slot>, budget: &mut Budget) -> Result<Strings, Exhausted> {
        self.followed_by_slots(Strings::from([Vec::new()]), slots, budget)
    }

    pub fn followed_by_slots(
        &self,
        mut starts: Strings,
        slots: Run<Slot>,
        budget: &mut Budget,
    ) -> Result<Strings, Exhausted> {
        for symbol in slots.of(&self.analysis.grammar.symbols) {
            if starts.iter().all(|start| self.is_full(start)) {
                break;
            }
            starts = match *symbol {
                Symbol::Terminal(token) => self.followed_by(starts, &Strings::from([vec![token]]), budget)?,
                Symbol::Rule(rule) => self.followed_by(starts, &self.sets[rule], budget)?,
            };
        }
        Ok(starts)
    }

    /// A string that is full looks no further.
    pub fn followed_by(&self, starts: Strings, ends: &Strings, budget: &mut Budget) -> Result<Strings, Exhausted> {
        budget.spend(1 + starts.len())?;
        let (mut joined, short): (Strings, Strings) = starts.into_iter().partition(|start| self.is_full(start));
        for start in short {
            budget.spend(ends.len() * (1 + self.k))?;
            joined.extend(ends.iter().map(|end| start.iter().chain(end).take(self.k).copied().collect::<Vec<_>>()));
        }
        Ok(joined)
    }

    pub fn end_of_input(&self) -> Strings {
        Strings::from([vec![self.analysis.grammar.end()]])
    }

    /// By rule.
    pub fn follow(&self, budget: &mut Budget) -> Result<Vec<Strings>, Exhausted> {
        let grammar = &self.analysis.grammar;
        let mut follow = vec![Strings::new(); grammar.rules.len()];
        grammar.starts.iter().for_each(|&start| follow[start] = self.end_of_input());
        let mut pending = Worklist::of_all(self.analysis);
        while let Some(rule) = pending.pop() {
            for slot in grammar.productions_of(rule).flat_map(|production| grammar.slots(production).iter()) {
                let Some(used) = grammar.symbols[slot].rule() else { continue };
                let strings = self.followed_by(self.of_slots(grammar.after(slot), budget)?, &follow[rule], budget)?;
                let known = follow[used].len();
                follow[used].extend(strings);
                if follow[used].len() > known {
                    pending.push(used);
                }
            }
        }
        Ok(follow)
    }
}

/// A queue that holds each rule at most once.
struct Worklist {
    queue: std::collections::VecDeque<RuleId>,
    is_queued: Vec<bool>,
}

impl Worklist {
    fn of_all(analysis: &Analysis) -> Self {
        Self { queue: analysis.grammar.all_rules().collect(), is_queued: vec![true; analysis.grammar.rules.len()] }
    }

    fn push(&mut self, rule: RuleId) {
        if !std::mem::replace(&mut self.is_queued[rule], true) {
            self.queue.push_back(rule);
        }
    }

    fn pop(&mut self) -> Option<RuleId> {
        self.queue.pop_front().inspect(|&rule| self.is_queued[rule] = false)
    }
}
