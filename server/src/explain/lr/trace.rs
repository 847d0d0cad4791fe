//! The shift-reduce parser's moves on a sentence, in the grammar's names.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::tables::in_words;
use crate::analysis::Parser;
use crate::analysis::lr::{Action, ShiftReduceParser, StateId, Table};
use crate::base::budget::Budget;
use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::explain::sentence::expectation;
use crate::explain::trace::{Trace, TraceRow, input_column, start_for};
use crate::grammar::TerminalId;
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::reducing;

/// At a conflict it goes on as a parser generator would: it shifts, or else reduces the earlier production. Where
/// the parser tries each action, the trace follows one that leads to the end.
pub fn trace(snapshot: &Snapshot, table: &Table, tokens: &[TerminalId]) -> Trace {
    let mut trace = Trace { rows: Vec::new(), remarks: Vec::new() };
    let wanted = start_for(snapshot, tokens);
    let Some(start) = snapshot.grammar().starts.iter().position(|&start| Some(start) == wanted) else { return trace };
    let mut parser = ShiftReduceParser::new(table, snapshot.origins(), StateId::new(start));
    // Most traces meet no fork, and need no search.
    let path = LazyCell::new(|| path_to_the_end(snapshot, table, StateId::new(start), tokens));
    let mut forks = 0;
    for _ in 0..limits::TRACE_MOVES {
        let unread = tokens.get(parser.position..).unwrap_or_default();
        let token = next_token(snapshot, tokens, &parser);
        let (state, actions) = (parser.state(), parser.actions(token));
        let is_fork = actions.len() > 1 && snapshot.goes_each_way(table, state, token);
        let choice = if is_fork { path.as_ref().and_then(|choices| choices.get(forks)) } else { None };
        let taken = actions.get(choice.copied().unwrap_or(0));
        forks += usize::from(is_fork);
        let is_settled = table.resolutions_in(state).iter().any(|settled| settled.token == token);
        let (mut action, span) = match taken {
            None if is_settled => ("fail".into(), None),
            None => (prose!("fail: expected {}", expectation(snapshot, &parser.rejection().1)).plain(), None),
            Some(&Action::Reduce(way)) => {
                (format!("reduce {}", snapshot.lr_production(way)), Some(snapshot.lr_span(way)))
            }
            Some(&other) => (in_words(snapshot, other), None),
        };
        if actions.len() > 1 {
            action.push_str(if is_fork { " (one of several ways)" } else { " (conflict)" });
            let course = if !is_fork {
                "The trace takes the first, as yacc would."
            } else if path.is_some() {
                "It tries each, and the trace follows one that leads to the end."
            } else {
                "It tries each, and the trace follows only the first."
            };
            let remark = prose!("{} {course}", choice_remark(snapshot, state, token, &actions));
            trace.remarks.extend((!trace.remarks.contains(&remark)).then_some(remark));
        } else if is_settled {
            action.push_str(" (by precedence)");
        }
        let stack = stack_column(snapshot, table, &parser.stack);
        trace.rows.push(TraceRow { stack, input: input_column(snapshot, unread), action, span });
        match taken {
            Some(Action::Accept) => return trace,
            Some(&next) => parser.take(next),
            None if forks > 0 => return trace,
            None => {
                let is_derived = snapshot
                    .analysis
                    .accepts(tokens, &mut Budget::new(limits::PARSE_STEPS / 10))
                    .is_ok_and(|result| result.is_ok());
                trace.remarks.extend(is_derived.then(|| {
                    prose!("The rules derive this sentence, but the parser rejects it, because of precedence or a choice at a conflict.")
                }));
                return trace;
            }
        }
    }
    trace.remarks.push(prose!("The trace stops at its limit of {} moves.", limits::TRACE_MOVES));
    trace
}

fn next_token(snapshot: &Snapshot, tokens: &[TerminalId], parser: &ShiftReduceParser) -> TerminalId {
    tokens.get(parser.position).map_or(snapshot.grammar().end(), |&terminal| snapshot.origins().token_of(terminal))
}

/// Which action to take at each cell where the parser tries several, so that it accepts. It is a search in depth.
fn path_to_the_end(snapshot: &Snapshot, table: &Table, start: StateId, tokens: &[TerminalId]) -> Option<Vec<usize>> {
    let mut budget = Budget::new(limits::PARSE_STEPS / 10);
    let mut parser = ShiftReduceParser::new(table, snapshot.origins(), start);
    let (mut path, mut untried, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    // This ends a branch that reduces for ever, and none that is longer could be shown.
    let mut moves_left = limits::TRACE_MOVES;
    loop {
        budget.spend(1).ok()?;
        let (token, state) = (next_token(snapshot, tokens, &parser), parser.state());
        let mut actions = if moves_left > 0 { parser.actions(token) } else { Vec::new() };
        if actions.len() > 1 && snapshot.goes_each_way(table, state, token) {
            budget.spend(actions.len() * parser.stack.len()).ok()?;
            // Branches that have come to the same stack have the same future.
            if seen.insert((parser.stack.clone(), parser.position)) {
                let branch =
                    |(choice, action)| (parser.stack.clone(), parser.position, path.len(), moves_left, choice, action);
                untried.extend(actions.iter().copied().enumerate().rev().map(branch));
            }
            actions.clear();
        }
        let action = match actions.first() {
            Some(&action) => action,
            None => {
                let (depth, choice, action);
                (parser.stack, parser.position, depth, moves_left, choice, action) = untried.pop()?;
                path.truncate(depth);
                path.push(choice);
                action
            }
        };
        if action == Action::Accept {
            return Some(path);
        }
        moves_left -= 1;
        parser.take(action);
    }
}

/// `0 E 1 + 6`, with the top last.
fn stack_column(snapshot: &Snapshot, table: &Table, stack: &[StateId]) -> String {
    const MOST_STATES: usize = 10;
    let shown = &stack[stack.len().saturating_sub(MOST_STATES)..];
    let entries = shown.iter().map(|&state| match table.automaton.entry_symbol(&table.lr_form, state) {
        Some(symbol) => format!("{} {}", snapshot.lr_name(symbol), state.index()),
        None => state.index().to_string(),
    });
    (shown.len() < stack.len()).then(|| "…".into()).into_iter().chain(entries).collect::<Vec<String>>().join(" ")
}

fn choice_remark(snapshot: &Snapshot, state: StateId, token: TerminalId, actions: &[Action]) -> Prose {
    let [first, second] = [actions[0], actions[1]].map(|action| match action {
        Action::Accept => prose!("accept"),
        Action::Shift(_) => prose!("shift"),
        Action::Reduce(production) => reducing(snapshot, production),
    });
    prose!("In state {}, on {}, the parser can {first} or {second}.", state.index(), Code(snapshot.token(token)))
}
