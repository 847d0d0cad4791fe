//! The sentences of a grammar, shortest first and each once.
//!
//! A depth-first walk over an Earley chart, repeated for each length. It knows the least number of tokens
//! that would finish each prefix, so it enters no prefix in vain.

use rustc_hash::FxHashMap;

use super::earley::{Chart, Item};
use super::shortest::{Length, NEVER, plus};
use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId};

/// Why the list of sentences ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Count,
    /// The language has no more.
    Complete,
    /// The next is longer than was allowed.
    Length,
    Budget,
}

impl Analysis {
    pub fn generate(&self, count: usize, most_tokens: usize, budget: &mut Budget) -> (Vec<Vec<TerminalId>>, Stop) {
        let mut sentences = Vec::new();
        let stop = Chart::at_start(self, budget).and_then(|chart| {
            let mut walk = Walk { chart, to_finish: Vec::new(), sentences: &mut sentences, count };
            let mut length = 0;
            while length <= most_tokens as Length && walk.sentences.len() < count {
                length = walk.sentences_of(length, budget)?;
            }
            Ok(match length {
                _ if walk.sentences.len() >= count => Stop::Count,
                NEVER => Stop::Complete,
                _ => Stop::Length,
            })
        });
        (sentences, stop.unwrap_or(Stop::Budget))
    }
}

struct Walk<'a, 's> {
    chart: Chart<'a>,
    /// By column: for each rule that is waited for there, the least number of tokens that must follow it.
    to_finish: Vec<FxHashMap<RuleId, Length>>,
    sentences: &'s mut Vec<Vec<TerminalId>>,
    count: usize,
}

impl Walk<'_, '_> {
    /// Lists the sentences of one length, and returns the next length that has any.
    fn sentences_of(&mut self, length: Length, budget: &mut Budget) -> Result<Length, Exhausted> {
        let mut next_length = NEVER;
        let mut prefix = Vec::new();
        // For the prefix and each shorter one, the tokens still to try.
        let mut choices: Vec<Vec<TerminalId>> = Vec::new();
        loop {
            if choices.len() == prefix.len() {
                if prefix.len() as Length == length && self.chart.root().is_some() {
                    self.sentences.push(prefix.clone());
                }
                let (fitting, longer): (Vec<_>, Vec<_>) =
                    self.continuations(budget)?.into_iter().partition(|&(_, total)| total <= length);
                next_length = longer.into_iter().fold(next_length, |least, (_, total)| least.min(total));
                choices.push(fitting.into_iter().rev().map(|(token, _)| token).collect());
            }
            if let Some(token) = choices.last_mut().and_then(Vec::pop)
                && self.sentences.len() < self.count
            {
                prefix.push(token);
                self.chart.push(token, budget)?;
            } else if prefix.pop().is_some() {
                choices.pop();
                self.chart.pop();
            } else {
                return Ok(next_length);
            }
        }
    }

    /// Each token that can come next, with the length of the shortest sentence that goes on with it.
    fn continuations(&mut self, budget: &mut Budget) -> Result<Vec<(TerminalId, Length)>, Exhausted> {
        let (chart, here) = (&self.chart, self.chart.position());
        let (grammar, shortest) = (&chart.analysis.grammar, chart.analysis.shortest());
        self.to_finish.truncate(here);
        let starts = if here == 0 { &grammar.starts[..] } else { &[] };
        self.to_finish.push(starts.iter().map(|&start| (start, 0)).collect());
        let behind = |to_finish: &[FxHashMap<RuleId, Length>], item: &Item| {
            let outer = to_finish[item.origin as usize].get(&grammar.productions[item.production].rule);
            plus(shortest.rest(chart.rest(item).skip(1)), outer.copied().unwrap_or(NEVER))
        };
        let waiting =
            || chart.current_items().iter().filter_map(|item| Some((grammar.symbols[chart.rest(item).first()?], item)));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            budget.spend(chart.current_items().len())?;
            for (symbol, item) in waiting() {
                let Symbol::Rule(rule) = symbol else { continue };
                let length = behind(&self.to_finish, item);
                let known = self.to_finish[here].entry(rule).or_insert(NEVER);
                has_changed |= length < *known;
                *known = length.min(*known);
            }
        }
        let total = |item| plus(here as Length + 1, behind(&self.to_finish, item));
        let mut tokens: Vec<_> = waiting()
            .filter_map(|(symbol, item)| symbol.rule_or(|_| None, |token| Some((token, total(item)))))
            .collect();
        tokens.sort();
        tokens.dedup_by_key(|&mut (token, _)| token);
        Ok(tokens)
    }
}
