//! A sentence that one table can accept and another cannot, where the second has settled a conflict of the first.
//!
//! The conflict's own example may well be accepted by both, since it is ambiguous. So both parsers are run from there on
//! every token in turn, each with all its actions, until only the first can go on.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use rustc_hash::FxHashSet;

use super::Way;
use super::trials::{Stacks, after_token, is_rejected};
use crate::analysis::lr::{StateId, Table};
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Item, LrSymbol};

impl Way {
    /// It starts as this way's sentence does, up to the conflict's token.
    pub fn lost_variant(
        &self,
        old: &Table,
        new: &Table,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TerminalId>>, Exhausted> {
        let prefix = Vec::from_iter(self.sentence.iter().copied().chain([old.lr_form.end()]).take(self.read + 1));
        let mut run = |table| {
            let start = Stacks::from([vec![self.start]]);
            prefix.iter().try_fold(start, |stacks, &token| after_token(table, stacks, token, &|_, _, _| true, budget))
        };
        let (mut pending, mut seen) = (VecDeque::from([(run(old)?, run(new)?, prefix.clone())]), FxHashSet::default());
        while let Some((of_old, of_new, tokens)) = pending.pop_front() {
            // Where the new parser is in the same place, it has the same future.
            let of_old = &of_old - &of_new;
            if of_new.is_empty() {
                for stack in &of_old {
                    let sentence = [tokens.clone(), shortest_ending(old, stack, budget)?].concat();
                    if !is_rejected(old, self.start, &sentence, &|_, _, _| true, budget)? {
                        return Ok(Some(sentence));
                    }
                }
            } else if seen.insert((of_old.clone(), of_new.clone())) {
                let tops = of_old.iter().filter_map(|stack| stack.last());
                for token in BTreeSet::from_iter(tops.flat_map(|&state| old.row(state).into_keys())) {
                    budget.spend(tokens.len())?;
                    let mut step =
                        |table, stacks: &Stacks| after_token(table, stacks.clone(), token, &|_, _, _| true, budget);
                    pending.push_back((step(old, &of_old)?, step(new, &of_new)?, [&tokens[..], &[token]].concat()));
                }
            }
        }
        Ok(None)
    }
}

/// The fewest tokens that finish all that is begun on the stack, by the rules alone.
fn shortest_ending(table: &Table, stack: &[StateId], budget: &mut Budget) -> Result<Vec<TerminalId>, Exhausted> {
    let (lr_form, automaton) = (&*table.lr_form, &table.automaton);
    let Some(&top) = stack.last() else { return Ok(Vec::new()) };
    let (mut pending, mut seen) =
        (BinaryHeap::from([Reverse((0, stack.len(), top, Vec::<Item>::new()))]), FxHashSet::default());
    while let Some(Reverse((length, height, state, finished))) = pending.pop() {
        budget.spend(1 + finished.len())?;
        if !seen.insert((height, state)) {
            continue;
        }
        for &item in automaton.kernel(state) {
            let finished = [&finished[..], &[item]].concat();
            if lr_form.is_start(lr_form.production_of(item)) {
                return shortest_tokens(table, finished.iter().flat_map(|&item| lr_form.rest(item)), budget);
            }
            let Some(below) = height.checked_sub(lr_form.dot(item) + 1) else { continue };
            let length = table.useful.rest_length(item).saturating_add(length);
            let target = automaton.target(lr_form, stack[below], lr_form.head_of(item));
            pending.extend(target.map(|target| Reverse((length, below + 2, target, finished))));
        }
    }
    Ok(Vec::new())
}

fn shortest_tokens(
    table: &Table,
    symbols: impl DoubleEndedIterator<Item = LrSymbol>,
    budget: &mut Budget,
) -> Result<Vec<TerminalId>, Exhausted> {
    let (mut pending, mut tokens) = (Vec::from_iter(symbols.rev()), Vec::new());
    while let Some(symbol) = pending.pop() {
        budget.spend(1)?;
        match table.lr_form.terminal(symbol) {
            Some(token) => tokens.push(token),
            None => {
                pending.extend(table.lr_form.body(table.useful.shortest_production(symbol).ok_or(Exhausted)?).rev())
            }
        }
    }
    Ok(tokens)
}
